//! What a user pays to load many textures, by the direct route and by Metal's own two.

use std::time::{Duration, Instant};

use agx_swizzle::metal::{Route, Texture};
use anyhow::{Result, ensure};
use objc2::rc::autoreleasepool;
use objc2_metal::{MTLStorageMode, MTLTexture};

use crate::common::timing::median_of;
use crate::metal::{Gpu, Object, RawTexture};
use crate::shape::Shape;

/// A batch is about this large, within limits on its number of textures.
const BATCH_BYTES: usize = 64 << 20;

/// Where a batch of textures gets its memory.
#[derive(Clone, Copy)]
pub enum Memory {
    /// From Metal, for each texture. Its pages have never been touched.
    New,
    /// From one placement heap, which earlier batches have used.
    UsedAgain,
}

/// Each time runs from linear data in the CPU's memory to the end of one command buffer that reads
/// every texture, so that all three routes pay for the GPU's first use. The direct route is
/// `new_texture` and `write_all`, since `load_direct` has the threshold that this is to place. They
/// differ in one more way: `write_all` streams a texture of 6 MiB or more, and a load does not.
pub fn routes(gpu: &Gpu, shape: Shape, memory: Memory) -> Result<String> {
    let (linear, size_bytes) = (shape.noise(1)?, shape.linear()?.size());
    let count = (BATCH_BYTES / size_bytes).clamp(8, 500);
    let [shared, private] =
        [MTLStorageMode::Shared, MTLStorageMode::Private].map(|it| Gpu::descriptor(shape, it));
    let (shared, private, reader) = (shared?, private?, gpu.reader()?);
    let pool = |descriptor, needs| match memory {
        Memory::New => Ok(None),
        Memory::UsedAgain => gpu.pool(descriptor, needs, count).map(Some),
    };

    let direct_pool = pool(&shared, gpu.uploader.size_and_align(&shared)?)?;
    let direct = time(|| {
        let textures = batch(count, |index| {
            let mut texture: Texture = match &direct_pool {
                // SAFETY: `time` frees each batch before it makes the next.
                Some(pool) => unsafe { pool.place_direct(&gpu.uploader, index) }?,
                None => gpu.uploader.new_texture(&shared)?,
            };
            ensure!(texture.route() == Route::Direct, "{texture:?}");
            gpu.write_all(&mut texture, &linear).map(|()| texture.into_raw())
        })?;
        gpu.read_all(&reader, &borrowed(&textures), None).map(|()| textures)
    })?;

    let shared_pool = pool(&shared, gpu.size_and_align(&shared))?;
    let replaced = time(|| {
        let textures = batch(count, |index| {
            let texture = match &shared_pool {
                // SAFETY: as above.
                Some(pool) => unsafe { pool.place(index) }?,
                None => gpu.new_texture(&shared)?,
            };
            gpu.replace_regions(&texture, shape, &linear).map(|()| texture)
        })?;
        gpu.read_all(&reader, &borrowed(&textures), None).map(|()| textures)
    })?;

    // An engine keeps its staging buffer, and blits in the command buffer that then reads.
    let staging = gpu.buffer(&linear.repeat(count))?;
    let private_pool = pool(&private, gpu.size_and_align(&private))?;
    let blitted = time(|| {
        let textures = batch(count, |index| match &private_pool {
            // SAFETY: as above.
            Some(pool) => unsafe { pool.place(index) },
            None => gpu.new_texture(&private),
        })?;
        gpu.refill(&staging, &linear)?;
        gpu.read_all(&reader, &borrowed(&textures), Some((shape, &staging))).map(|()| textures)
    })?;
    let [over_replaced, over_blitted] = [replaced, blitted].map(|it| it.div_duration_f64(direct));
    Ok(format!(
        "{count} of {} KiB, {:.1?} each; replaceRegion takes {over_replaced:.2}x as long, and one blit of all {over_blitted:.2}x",
        size_bytes >> 10,
        direct / count as u32
    ))
}

type Batch = Vec<Object<dyn MTLTexture>>;

fn batch(count: usize, make: impl FnMut(usize) -> Result<Object<dyn MTLTexture>>) -> Result<Batch> {
    (0..count).map(make).collect()
}

fn borrowed(batch: &Batch) -> Vec<&RawTexture> {
    batch.iter().map(|texture| &**texture).collect()
}

/// A first run warms what an engine would keep. Neither it nor freeing the textures is timed.
fn time(mut load: impl FnMut() -> Result<Batch>) -> Result<Duration> {
    let mut run = || {
        autoreleasepool(|_| {
            let start = Instant::now();
            load().map(|_textures| start.elapsed())
        })
    };
    run()?;
    median_of(run)
}

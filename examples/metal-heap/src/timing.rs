//! What a user pays to load many new textures, by the direct route and by Metal's own two.

use std::time::{Duration, Instant};

use agx_swizzle::metal::Route;
use anyhow::{Result, ensure};
use objc2::rc::autoreleasepool;
use objc2_metal::MTLStorageMode;

use crate::common::timing::median_of;
use crate::metal::Gpu;
use crate::shape::Shape;

/// A batch is about this large, within limits on its number of textures.
const BATCH_BYTES: usize = 64 << 20;

/// Each time runs from linear data in the CPU's memory to new textures that a shader could read.
/// The direct route is `load_direct`'s work without its threshold, which this is to place.
pub fn routes(gpu: &Gpu, shape: Shape) -> Result<String> {
    let (linear, size_bytes) = (shape.noise(1)?, shape.linear()?.size());
    let count = (BATCH_BYTES / size_bytes).clamp(8, 500);
    let [shared, private] =
        [MTLStorageMode::Shared, MTLStorageMode::Private].map(|it| Gpu::descriptor(shape, it));
    let (shared, private) = (shared?, private?);

    let direct = time(|| {
        batch(count, || {
            let mut texture = gpu.uploader.new_texture(&shared)?;
            ensure!(texture.route() == Route::Direct, "{texture:?}");
            gpu.write_all(&mut texture, &linear).map(|()| texture.into_raw())
        })
    })?;
    let replaced = time(|| {
        batch(count, || {
            let texture = gpu.new_texture(&shared)?;
            gpu.replace_regions(&texture, shape, &linear).map(|()| texture)
        })
    })?;
    // An engine keeps its staging buffer, and encodes a batch into one command buffer.
    let staging = gpu.buffer(&linear.repeat(count))?;
    let blitted = time(|| {
        let textures = batch(count, || gpu.new_texture(&private))?;
        gpu.refill(&staging, &linear)?;
        gpu.blit_in(&Vec::from_iter(textures.iter().map(|it| &**it)), shape, &staging)?;
        Ok(textures)
    })?;
    let [over_replaced, over_blitted] = [replaced, blitted].map(|it| it.div_duration_f64(direct));
    Ok(format!(
        "{count} of {} KiB, {:.1?} each; replaceRegion takes {over_replaced:.2}x as long, and one blit of all {over_blitted:.2}x",
        size_bytes >> 10,
        direct / count as u32
    ))
}

fn batch<T>(count: usize, mut make: impl FnMut() -> Result<T>) -> Result<Vec<T>> {
    (0..count).map(|_| make()).collect()
}

/// Freeing the textures is not timed.
fn time<T>(mut load: impl FnMut() -> Result<T>) -> Result<Duration> {
    median_of(|| {
        autoreleasepool(|_| {
            let start = Instant::now();
            load().map(|_textures| start.elapsed())
        })
    })
}

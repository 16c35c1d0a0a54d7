//! Raw memory as the GPU wrote it: the probe's textures, and lossy ones.

use std::path::Path;

use agx_swizzle::{Error, MortonOrder, Pitch, Region, lossy, probe};
use anyhow::{Context, Result, ensure};
use objc2_metal::{MTLPixelFormat, MTLStorageMode, MTLTextureCompressionType};

use crate::common::scene;
use crate::metal::Gpu;
use crate::shape::{Kind, Shape};

const WIDTH: u32 = 384;
const HEIGHT: u32 = 256;

/// Gives one channel of a whole image.
type Paint = fn(u32) -> Vec<u8>;

pub const CONTENTS: [(&str, Paint); 3] = [
    ("noise", |channel| {
        // Its strength grows from row to row, so that every width of delta occurs.
        let mut random = fastrand::Rng::with_seed(channel.into());
        (0..WIDTH * HEIGHT).map(|n| random.u8(..) >> (7 - n / WIDTH * 8 / HEIGHT)).collect()
    }),
    ("gradient", |channel| {
        let value = |x: u32, y: u32| (x * (1 + y / 32 + channel) / 4 + y * (x / 64) / 2) as u8;
        (0..WIDTH * HEIGHT).map(|n| value(n % WIDTH, n / WIDTH)).collect()
    }),
    ("landscape", |channel| {
        scene::landscape(WIDTH, HEIGHT).into_iter().map(|it| it - it / 8 * channel as u8).collect()
    }),
];

/// The bit pattern, even of a layout that no platform has.
pub fn probe(gpu: &Gpu, folder: Option<&Path>) -> Result<String> {
    let mut captures = Vec::new();
    for (index, texture) in probe::TEXTURES.iter().enumerate() {
        let ([width, height, _], format) = (texture.desc().extent(), texture.metal_format());
        let shape = Shape::new(MTLPixelFormat(format as usize), Kind::Image, [width, height]);
        let shape = if texture.desc().level_count() > 1 { shape.with_mips() } else { shape };
        let mut linear = vec![0; shape.linear()?.linear_size()];
        probe::Pattern::new(texture.desc())?.write(0, &mut linear)?;

        let descriptor = Gpu::descriptor(shape, MTLStorageMode::Shared)?;
        descriptor.setAllowGPUOptimizedContents(false);
        let forced = gpu.force_alias(&descriptor)?;
        gpu.replace_regions(&forced.texture, shape, &linear)?;
        captures.push(gpu.edit_memory(&forced, |_| Ok(()))?);
        save(folder, &format!("probe-{index}.bin"), &captures[index])?;
    }
    let desc = probe::TEXTURES[0].desc();
    let [width, height, _] = desc.extent();
    let found = probe::infer(&captures[..1], [width, height], desc.format().element_bytes())?;
    Ok(format!("{}, {} tiles a row", found.surface().tiling(), found.surface().tiles_per_row()))
}

/// Has the GPU compress an image. In R8 it also compares our decoding with the GPU's own.
pub fn lossy(
    gpu: &Gpu,
    folder: Option<&Path>,
    name: &str,
    format: MTLPixelFormat,
    paint: Paint,
) -> Result<String> {
    if !gpu.has_lossy() {
        return Ok("not run: it needs an Apple8 GPU or later".into());
    }
    let shape = Shape::new(format, Kind::Image, [WIDTH, HEIGHT]);
    let planes: Vec<_> = (0..shape.linear()?.element_bytes() as u32).map(paint).collect();
    let pixels: Vec<u8> =
        (0..planes[0].len()).flat_map(|n| planes.iter().map(move |it| it[n])).collect();
    let descriptor = Gpu::descriptor(shape, MTLStorageMode::Private)?;
    descriptor.setCompressionType(MTLTextureCompressionType::Lossy);
    let forced = gpu.force_alias(&descriptor)?;
    gpu.blit_in(&[&forced.texture], shape, &*gpu.buffer(&pixels)?)?;

    let (memory, shown) =
        (gpu.edit_memory(&forced, |_| Ok(()))?, gpu.blit_out(&forced.texture, shape)?);
    for (part, bytes) in [("source", &pixels), ("memory", &memory), ("shown", &shown)] {
        save(folder, &format!("{name}-{WIDTH}x{HEIGHT}-{part}.bin"), bytes)?;
    }
    let mut line = format!("{} bytes in Metal", memory.len());
    if planes.len() > 1 {
        return Ok(line);
    }
    line += &format!(", {} here", lossy::Layout::new(shape.desc()?)?.size());
    let mut some_order_fits = false;
    for order in [MortonOrder::YFirst, MortonOrder::XFirst] {
        let layout = lossy::Layout::with_tile_order(shape.desc()?, order)?;
        let [equal, different, unpublished] =
            compare_blocks(&layout, &memory, &shown).with_context(|| line.clone())?;
        line += &format!(
            "; {order:?}: {equal} blocks equal, {different} not, {unpublished} unpublished"
        );
        some_order_fits |= equal > 0 && different == 0;
    }
    ensure!(some_order_fits, line);
    Ok(line)
}

fn save(folder: Option<&Path>, name: &str, bytes: &[u8]) -> Result<()> {
    let Some(path) = folder.map(|folder| folder.join(name)) else { return Ok(()) };
    std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// Counts the blocks that decode to what the GPU shows, those that do not, and the unpublished.
fn compare_blocks(layout: &lossy::Layout, memory: &[u8], shown: &[u8]) -> Result<[u32; 3]> {
    let ([across, down], width) = (layout.block_counts(), layout.extent()[0]);
    let mut counts = [0; 3];
    for [x, y] in (0..across * down).map(|block| [block % across * 8, block / across * 4]) {
        let expected: [u8; 32] =
            std::array::from_fn(|n| shown[((y + n as u32 / 8) * width + x) as usize + n % 8]);
        let mut pixels = [0; 32];
        match layout.decode(Region::new(x, y, 8, 4), memory, &mut pixels, Pitch::TIGHT) {
            Ok(()) if pixels == expected => counts[0] += 1,
            Ok(()) | Err(Error::InvalidBlock { .. }) => counts[1] += 1,
            Err(Error::UnpublishedBlock { .. }) => counts[2] += 1,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(counts)
}

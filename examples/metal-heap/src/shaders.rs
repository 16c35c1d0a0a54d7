//! What shaders make of the crate's bytes and addresses. Every published placement comes from
//! `replaceRegion` or a blit, and nobody has published sampling bytes that the CPU wrote under Metal.

use std::collections::BTreeSet;

use agx_swizzle::{Compression, FileOrder, Pitch, Region};
use anyhow::{Result, bail, ensure};
use objc2_metal::{MTLPixelFormat, MTLStorageMode};

use crate::metal::{Gpu, RawTexture};
use crate::shape::{Kind, Shape};

const NO_FORMAT: &str = "not run: this GPU lacks the format";

/// A direct texture that the feature wrote.
pub fn swizzled(gpu: &Gpu, shape: Shape) -> Result<String> {
    if !gpu.has_format(shape.format) {
        return Ok(NO_FORMAT.into());
    }
    let (linear, descriptor) = (shape.noise(1)?, Gpu::descriptor(shape, MTLStorageMode::Shared)?);
    let mut texture = gpu.uploader.new_texture(&descriptor)?;
    // If the sizes differ, this gives Metal's and ours.
    if let Some(reason) = texture.fallback_reason() {
        bail!("it is not direct: {reason}");
    }
    gpu.write_all(&mut texture, &linear)?;
    compare(gpu, texture.raw(), shape, &linear)
}

/// Holds `texture` against one that Metal filled from `linear`.
pub fn compare(gpu: &Gpu, texture: &RawTexture, shape: Shape, linear: &[u8]) -> Result<String> {
    let expected = shown_by_metal(gpu, shape, linear)?;
    // A level that looks the same with other data could not show a fault. One texel may do so by
    // chance, so several sets are tried.
    let mut telling = BTreeSet::new();
    for seed in 10..14 {
        telling.extend(wrong_levels(&shown_by_metal(gpu, shape, &shape.noise(seed)?)?, &expected));
    }
    ensure!(telling.len() == expected.len(), "only levels {telling:?} show their data");

    let wrong = wrong_levels(&gpu.show(texture, shape)?, &expected);
    let blits_back = gpu.blit_out(texture, shape)? == linear;
    ensure!(
        wrong.is_empty() && blits_back,
        "levels {wrong:?} differ; the blit back is equal: {blits_back}"
    );
    Ok("equal to Metal's upload, and so is the blit back".into())
}

/// On macOS 26 Metal places this shape in two ways. A texture of one level has only one, so each
/// level is compared with such a texture.
pub fn disputed(gpu: &Gpu) -> Result<String> {
    let shape = Shape::new(MTLPixelFormat::BC1_RGBA, Kind::Image, [513, 300]).with_mips();
    if !gpu.has_format(shape.format) {
        return Ok(NO_FORMAT.into());
    }
    let (layout, linear) = (shape.desc()?.layout(gpu.uploader.platform()?)?, shape.noise(1)?);
    let (mut truth, mut rest) = (Vec::new(), &linear[..]);
    for level in layout.levels() {
        let alone = Shape::new(shape.format, Kind::Image, [level.extent()[0], level.extent()[1]]);
        truth.extend(shown_by_metal(gpu, alone, rest)?);
        rest = &rest[level.linear_size()..];
    }

    let ours = gpu.force_alias(&*Gpu::descriptor(shape, MTLStorageMode::Shared)?)?;
    gpu.edit_memory(&ours, |memory| {
        Ok(layout.swizzle_texture(FileOrder::JoinedLevels, &linear, memory)?)
    })?;
    let blitted = gpu.ordinary(shape, MTLStorageMode::Shared)?;
    gpu.blit_in(&[&blitted], shape, &*gpu.buffer(&linear)?)?;
    let wrong = |texture: &RawTexture| gpu.show(texture, shape).map(|it| wrong_levels(&it, &truth));
    let (swizzled, blitted) = (wrong(&ours.texture)?, wrong(&blitted)?);
    let replaced = wrong_levels(&shown_by_metal(gpu, shape, &linear)?, &truth);
    let line = format!(
        "a shader reads wrong levels {swizzled:?} after a swizzle, {replaced:?} after replaceRegion and {blitted:?} after a blit"
    );
    ensure!(swizzled.is_empty() || !layout.matches_blits(), line);
    Ok(line)
}

/// Has Metal compress a gradient, then writes raw tiles over a part of it, and over all its mips.
pub fn raw_lossless(gpu: &Gpu) -> Result<String> {
    let mut line = String::new();
    for (name, format) in [
        ("R8", MTLPixelFormat::R8Unorm),
        ("RG8", MTLPixelFormat::RG8Unorm),
        ("RGBA8", MTLPixelFormat::RGBA8Unorm),
        ("RGBA16", MTLPixelFormat::RGBA16Unorm),
    ] {
        // Level 1 has room for 4×4 tiles but has 2×4, so its part tests the shape of its curve.
        let shape = Shape::new(format, Kind::Image, [65, 128]).with_mips();
        let layout =
            shape.desc()?.compression(Compression::Lossless).layout(gpu.uploader.platform()?)?;
        let (noise, mut linear) =
            (shape.noise(1)?, Vec::from_iter((0..layout.linear_size()).map(|n| (n >> 10) as u8)));
        let ours = gpu.force_alias(&*Gpu::descriptor(shape, MTLStorageMode::Private)?)?;
        gpu.blit_in(&[&ours.texture], shape, &*gpu.buffer(&linear)?)?;

        gpu.edit_memory(&ours, |memory| {
            ensure!(
                memory.len() == layout.size(),
                "{name} is {} bytes, not {}",
                memory.len(),
                layout.size()
            );
            let mut start_bytes = 0;
            for level in layout.levels() {
                let [width, height, _] = level.extent();
                let (top, rows) = if level.index() < 2 { (32, 16) } else { (0, height) };
                let row_bytes = width as usize * layout.element_bytes();
                let band = start_bytes + top as usize * row_bytes
                    ..start_bytes + (top + rows) as usize * row_bytes;
                linear[band.clone()].copy_from_slice(&noise[band.clone()]);
                let region = Region::new(0, top, width, rows).level(level.index());
                layout.swizzle_raw(region, &linear[band], Pitch::TIGHT, memory)?;
                start_bytes += level.linear_size();
            }
            Ok(())
        })?;
        let wrong =
            wrong_levels(&gpu.show(&ours.texture, shape)?, &shown_by_metal(gpu, shape, &linear)?);
        if !wrong.is_empty() {
            line += &format!("{name}: levels {wrong:?} differ. ");
        }
    }
    ensure!(line.is_empty(), line);
    Ok("equal to Metal's upload in R8, RG8, RGBA8 and RGBA16".into())
}

/// Compiles `shader::MSL`, and has it address a private array with mips.
pub fn scatter(gpu: &Gpu) -> Result<String> {
    let shape = Shape::new(MTLPixelFormat::R32Uint, Kind::Array(2), [300, 70]).with_mips();
    let texture = gpu.uploader.new_texture(&*Gpu::descriptor(shape, MTLStorageMode::Private)?)?;
    gpu.scatter(&texture)?;
    let mut expected = Vec::new();
    for [width, height, slices] in shape.linear()?.levels().map(|level| level.extent()) {
        let name = |n: u32| 1 << 31 | (n / width % height) << 16 | (n % width);
        expected.extend((0..width * height * slices).map(name).flat_map(u32::to_le_bytes));
    }
    ensure!(
        gpu.blit_out(texture.raw(), shape)? == expected,
        "it compiles, but its slots are wrong"
    );
    Ok("the MSL compiles, and every slot is right".into())
}

fn shown_by_metal(gpu: &Gpu, shape: Shape, linear: &[u8]) -> Result<Vec<Vec<u8>>> {
    let texture = gpu.ordinary(shape, MTLStorageMode::Shared)?;
    gpu.replace_regions(&texture, shape, linear)?;
    let levels = gpu.show(&texture, shape)?;
    // Two blank readings would be equal too.
    ensure!(levels[0].iter().any(|&byte| byte != 0), "the shader read nothing");
    Ok(levels)
}

fn wrong_levels(shown: &[Vec<u8>], expected: &[Vec<u8>]) -> Vec<usize> {
    (0..expected.len()).filter(|&level| shown[level] != expected[level]).collect()
}

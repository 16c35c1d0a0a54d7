//! Each of the feature's other ways to a filled texture.

use agx_swizzle::metal::Route;
use agx_swizzle::{FileOrder, Pitch};
use anyhow::{Context, Result, ensure};
use objc2::rc::{Weak, autoreleasepool};
use objc2_metal::{MTLPixelFormat, MTLResource, MTLStorageMode};

use crate::metal::Gpu;
use crate::shaders::compare;
use crate::shape::{Kind, Shape};

const BLOCKS: Shape =
    Shape::new(MTLPixelFormat::ASTC_6x5_LDR, Kind::Image, [1000, 600]).with_mips();
const TEXELS: Shape = Shape::new(MTLPixelFormat::RGBA8Unorm, Kind::Array(3), [130, 70]).with_mips();

/// From private storage, as engines ask. Only the plain texture is kept, so it must hold its heap.
pub fn load_direct(gpu: &Gpu) -> Result<String> {
    let linear = BLOCKS.noise(1)?;
    let texture = autoreleasepool(|_| {
        let descriptor = Gpu::descriptor(BLOCKS, MTLStorageMode::Private)?;
        anyhow::Ok(
            gpu.uploader.load_direct(&descriptor, FileOrder::JoinedLevels, &linear)?.into_raw(),
        )
    })?;
    compare(gpu, &texture, BLOCKS, &linear)
}

/// A plain texture must keep its heap alive, and must not leak it. The pools release whatever Metal
/// has only autoreleased.
pub fn heap_lifetime(gpu: &Gpu) -> Result<String> {
    let (texture, heap) = autoreleasepool(|_| {
        let descriptor = Gpu::descriptor(BLOCKS, MTLStorageMode::Private)?;
        let texture = gpu
            .uploader
            .load_direct(&descriptor, FileOrder::JoinedLevels, &BLOCKS.noise(1)?)?
            .into_raw();
        let heap = Weak::from_retained(&texture.heap().context("the texture has no heap")?);
        anyhow::Ok((texture, heap))
    })?;
    let is_alive = || autoreleasepool(|_| heap.load().is_some());
    ensure!(is_alive(), "the heap was freed before its texture");
    autoreleasepool(|_| drop(texture));
    ensure!(!is_alive(), "the heap outlives its texture");
    Ok("the heap lives as long as its texture, and no longer".into())
}

pub fn load(gpu: &Gpu) -> Result<String> {
    for (shape, storage, route) in [
        (BLOCKS, MTLStorageMode::Managed, Route::Direct),
        (TEXELS, MTLStorageMode::Private, Route::Blit),
        (TEXELS, MTLStorageMode::Managed, Route::ReplaceRegion),
    ] {
        let linear = shape.noise(1)?;
        let texture = gpu.uploader.load(
            &*Gpu::descriptor(shape, storage)?,
            FileOrder::JoinedLevels,
            &linear,
        )?;
        ensure!(texture.route() == route, "{texture:?} did not go by {route:?}");
        compare(gpu, texture.raw(), shape, &linear)?;
    }
    Ok("equal to Metal's upload directly, by a blit and by replaceRegion".into())
}

/// A direct texture that is private, so that the feature writes it by a blit.
pub fn blit(gpu: &Gpu) -> Result<String> {
    let mut texture =
        gpu.uploader.new_texture(&*Gpu::descriptor(BLOCKS, MTLStorageMode::Private)?)?;
    ensure!(texture.route() == Route::Direct, "{texture:?}");
    let linear = BLOCKS.noise(1)?;
    gpu.write_all(&mut texture, &linear)?;
    compare(gpu, texture.raw(), BLOCKS, &linear)
}

/// Two neighbours in one heap, of which the second is written last.
pub fn new_texture_in(gpu: &Gpu) -> Result<String> {
    let descriptor = Gpu::descriptor(TEXELS, MTLStorageMode::Shared)?;
    let pool = gpu.pool(&descriptor, gpu.uploader.size_and_align(&descriptor)?, 2)?;
    // SAFETY: the pool is new, and each of its places is taken once.
    let place = |index| unsafe { pool.place_direct(&gpu.uploader, index) };
    let (mut textures, linears) = ([place(0)?, place(1)?], [TEXELS.noise(1)?, TEXELS.noise(3)?]);
    for (texture, linear) in textures.iter_mut().zip(&linears) {
        ensure!(texture.route() == Route::Direct, "{texture:?}");
        gpu.write_all(texture, linear)?;
    }
    compare(gpu, textures[0].raw(), TEXELS, &linears[0])?;
    compare(gpu, textures[1].raw(), TEXELS, &linears[1])
}

pub fn view_mut(gpu: &Gpu) -> Result<String> {
    let mut texture =
        gpu.uploader.new_texture(&*Gpu::descriptor(TEXELS, MTLStorageMode::Shared)?)?;
    let linear = TEXELS.noise(1)?;
    let mut rest = &linear[..];
    for level in TEXELS.linear()?.levels() {
        // SAFETY: the texture is new, so the GPU is not using it.
        for mut band in unsafe { texture.view_mut(level.region()) }?.bands(16) {
            band.swizzle(rest, Pitch::TIGHT.at(0, 0))?;
            rest = &rest[band.linear_size()..];
        }
    }
    compare(gpu, texture.raw(), TEXELS, &linear)
}

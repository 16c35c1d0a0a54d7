//! From a `wgpu::Device` to Metal, and from a written texture back to `wgpu`.

use agx_swizzle::metal::Uploader;
use agx_swizzle::{Pitch, Region};
use anyhow::{Context, Result, ensure};
use objc2::Message;
use objc2_metal::{MTLPixelFormat, MTLTextureDescriptor, MTLTextureType};
use wgpu::hal::api::Metal;

pub fn uploader(device: &wgpu::Device) -> Result<Uploader> {
    // SAFETY: the device is only retained, and is not destroyed.
    let metal = unsafe { device.as_hal::<Metal>() }.context("wgpu is not using Metal")?;
    Ok(Uploader::new(metal.raw_device()))
}

/// `uploader` is that of `device`.
pub fn upload(
    device: &wgpu::Device,
    uploader: &Uploader,
    [width, height]: [u32; 2],
    texels: &[u32],
) -> Result<wgpu::Texture> {
    ensure!(
        width.max(height) <= device.limits().max_texture_dimension_2d,
        "the image is too large"
    );
    // SAFETY: the check above keeps the size within the device's.
    let descriptor = unsafe {
        MTLTextureDescriptor::texture2DDescriptorWithPixelFormat_width_height_mipmapped(
            MTLPixelFormat::RGBA8Unorm,
            width as usize,
            height as usize,
            false,
        )
    };
    let mut texture = uploader.new_texture(&descriptor)?;
    // SAFETY: the texture is new, so the GPU is not using it.
    unsafe { texture.write(Region::new(0, 0, width, height), texels, Pitch::TIGHT) }?;

    let same = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let (raw, size) = (texture.raw().retain(), wgpu::hal::CopyExtent { width, height, depth: 1 });
    // The callback owns our texture, and so its heap, until wgpu has finished with it.
    let release = Box::new(move || drop(texture));
    // Otherwise wgpu would clear it on first use.
    let is_written = true;
    // SAFETY: the texture is of this device, matches `same`, and has just been written whole.
    Ok(unsafe {
        let hal = wgpu::hal::metal::Device::texture_from_raw(
            raw,
            same.format,
            MTLTextureType::Type2D,
            1,
            1,
            size,
            Some(release),
        );
        device.create_texture_from_hal::<Metal>(hal, &same, wgpu::TextureUses::RESOURCE, is_written)
    })
}

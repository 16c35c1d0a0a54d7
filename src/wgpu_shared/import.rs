//! From a `wgpu::Device` to Metal, and from a loaded texture back. **None of it has been run.**
#![allow(unsafe_code)]

use objc2::rc::autoreleasepool;
use objc2_foundation::NSString;
use objc2_metal::{MTLResource, MTLTexture};
use wgpu::hal::api::Metal;
use wgpu::util::TextureDataOrder;
use wgpu::{Device, Texture, TextureDescriptor, TextureUses};

use super::descriptor::file_order;
use super::{NOT_METAL, Uploader};
use crate::error::Error;
use crate::metal;

/// The public type is `Send` and `Sync` with Metal's objects in it, as it is without.
const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<Uploader>();
};

/// `None` if wgpu is using another back end.
pub(super) fn uploader(device: &Device) -> Option<metal::Uploader> {
    // SAFETY: the device is only retained, and is never destroyed.
    let hal = unsafe { device.as_hal::<Metal>() }?;
    Some(metal::Uploader::new(hal.raw_device()))
}

impl Uploader {
    pub(super) fn load_direct(
        &self,
        desc: &TextureDescriptor<'_>,
        order: TextureDataOrder,
        data: &[u8],
    ) -> Result<Texture, Error> {
        let metal = self.metal.as_ref().ok_or(NOT_METAL)?;
        let raw = metal.load_request(&self.request(desc)?, file_order(order), data)?.into_raw();
        if let Some(label) = desc.label {
            autoreleasepool(|_| raw.setLabel(Some(&NSString::from_str(label))));
        }
        let (raw_type, layers, levels) =
            (raw.textureType(), desc.array_layer_count(), desc.mip_level_count);
        let size = wgpu::hal::CopyExtent::map_extent_to_copy_size(&desc.size, desc.dimension);
        // Otherwise wgpu would clear it on first use.
        let is_written = true;
        // SAFETY: `request` had wgpu validate `desc`, and translated it. The texture was made from
        // that on this device, and has been written whole. Metal's textures have no state to match.
        Ok(unsafe {
            let hal = wgpu::hal::metal::Device::texture_from_raw(
                raw,
                desc.format,
                raw_type,
                layers,
                levels,
                size,
                None,
            );
            self.device.create_texture_from_hal::<Metal>(
                hal,
                desc,
                TextureUses::COPY_DST,
                is_written,
            )
        })
    }
}

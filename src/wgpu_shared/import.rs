//! From a `wgpu::Device` to Metal, and from a loaded texture back. **None of it has been run.**
#![allow(unsafe_code)]

use objc2::rc::autoreleasepool;
use objc2_foundation::NSString;
use objc2_metal::{MTLResource, MTLTexture};

use super::Uploader;
use super::descriptor::file_order;
use super::wgpu::hal::{self, api::Metal};
use super::wgpu::util::TextureDataOrder;
use super::wgpu::{Device, ErrorFilter, Texture, TextureDescriptor};
use crate::error::Error;
use crate::metal;

/// The public type is `Send` and `Sync` with Metal's objects in it, as it is without.
const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<Uploader>();
};

/// What the direct route needs of a device that runs on Metal.
#[derive(Clone, Debug)]
pub(super) struct Importer {
    pub(super) uploader: metal::Uploader,
    has_labels: bool,
}

impl Importer {
    /// `None` if wgpu is using another back end.
    pub(super) fn new(device: &Device) -> Option<Self> {
        // SAFETY: the device is only retained, and is never destroyed.
        let uploader = metal::Uploader::new(unsafe { device.as_hal::<Metal>() }?.raw_device());
        Some(Self { uploader, has_labels: has_labels(device) })
    }
}

/// A device does not show its instance's `DISCARD_HAL_LABELS`, but a texture of its own does.
fn has_labels(device: &Device) -> bool {
    // A failure here is none of the caller's, so it is kept from their error handler.
    let scopes =
        [ErrorFilter::OutOfMemory, ErrorFilter::Validation].map(|it| device.push_error_scope(it));
    let texture = device.create_texture(&super::super::ONE_TEXEL);
    scopes.into_iter().rev().for_each(drop);
    // SAFETY: the texture is only read, and is never destroyed.
    let hal = unsafe { texture.as_hal::<Metal>() };
    hal.is_some_and(|hal| autoreleasepool(|_| hal.raw_handle().label().is_some()))
}

impl Uploader {
    pub(super) fn load_direct(
        &self,
        metal: &Importer,
        desc: &TextureDescriptor<'_>,
        order: TextureDataOrder,
        data: &[u8],
    ) -> Result<Texture, Error> {
        let raw =
            metal.uploader.load_request(&self.request(desc)?, file_order(order), data)?.into_raw();
        if let Some(label) = desc.label.filter(|_| metal.has_labels) {
            autoreleasepool(|_| raw.setLabel(Some(&NSString::from_str(label))));
        }
        let raw_type = raw.textureType();
        let layers = desc.array_layer_count();
        let levels = desc.mip_level_count;
        let size = hal::CopyExtent::map_extent_to_copy_size(&desc.size, desc.dimension);
        // SAFETY: `request` validated `desc`, and translated it. The texture was made from that on
        // this device, and has been written whole.
        Ok(unsafe {
            let texture = hal::metal::Device::texture_from_raw(
                raw,
                desc.format,
                raw_type,
                layers,
                levels,
                size,
                None,
            );
            super::super::import_texture(&self.device, texture, desc)
        })
    }
}

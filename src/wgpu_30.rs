//! wgpu 30's `create_texture_with_data`, without the staging buffer where that is possible.
//!
//! On an Apple GPU, [`Uploader`] writes suitable textures straight into their memory, which we call
//! the *direct route*. For all others it calls wgpu's own function.
//!
//! wgpu 30 does not expose its validation, so this module is more cautious than the one for wgpu 31.
//! A texture takes the direct route only if it is just sampled and copied. The module also cannot
//! tell that a queue belongs to another device, and then makes a texture where wgpu would not.
//!
//! **The direct route is type-checked, and has never been run.** Its translation of descriptors is
//! tested against wgpu on a software GPU.
//!
//! ```
//! # extern crate wgpu30 as wgpu;
//! use agx_swizzle::{Error, wgpu_30::Uploader};
//! use wgpu::{Queue, Texture, TextureDescriptor, util::TextureDataOrder};
//!
//! /// `data` is what follows the header of a DDS file. KTX2 levels, joined largest first, are `MipMajor`.
//! fn load(uploader: &Uploader, queue: &Queue, desc: &TextureDescriptor, data: &[u8]) -> Result<Texture, Error> {
//!     uploader.create_texture_with_data(queue, desc, TextureDataOrder::LayerMajor, data)
//! }
//! ```

#[allow(clippy::duplicate_mod, reason = "it is compiled once for each version of wgpu")]
#[path = "wgpu_shared/mod.rs"]
mod shared;

pub use shared::Uploader;
use wgpu::{Device, Features, TextureDescriptor, TextureDimension, TextureUsages};
use wgpu30 as wgpu;

use crate::error::Error;

/// Passes only what wgpu is sure to accept on Metal. Any other usage depends on the adapter, which
/// a device does not show.
fn validate(device: &Device, desc: &TextureDescriptor<'_>) -> Result<(), Error> {
    shared::rules::check(device, desc)?;
    let usages = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    let has_volumes = |feature| device.features().contains(feature);
    let is_viewable =
        |view: &wgpu::TextureFormat| view.remove_srgb_suffix() == desc.format.remove_srgb_suffix();
    let suits_dimension = match desc.dimension {
        TextureDimension::D2 => true,
        TextureDimension::D3 if desc.format.is_bcn() => {
            has_volumes(Features::TEXTURE_COMPRESSION_BC_SLICED_3D)
        }
        TextureDimension::D3 if desc.format.is_astc() => {
            has_volumes(Features::TEXTURE_COMPRESSION_ASTC_SLICED_3D)
        }
        _ => !desc.format.is_compressed() && !desc.format.is_depth_stencil_format(),
    };
    let reason = if !suits_dimension {
        "wgpu would refuse the descriptor: this device has no such format in this dimension"
    } else if !desc.view_formats.iter().all(is_viewable) {
        "wgpu would refuse the descriptor: a view format differs by more than sRGB"
    } else if !usages.contains(desc.usage) {
        "wgpu would refuse some usages besides sampling and copies, as a render target or \
         storage, and wgpu 30 does not say which; such textures are left to it"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

/// wgpu 30 cannot tell. The direct route does not use the queue, so a wrong one does no harm.
#[cfg(target_vendor = "apple")]
const fn is_queue_of(_: &Device, _: &wgpu::Queue) -> bool {
    true
}

/// # Safety
///
/// `texture` was made from `desc` on `device`, and has been written whole.
#[cfg(target_vendor = "apple")]
#[allow(unsafe_code)]
unsafe fn import_texture(
    device: &Device,
    texture: wgpu::hal::metal::Texture,
    desc: &TextureDescriptor<'_>,
) -> wgpu::Texture {
    let state = wgpu::TextureUses::COPY_DST;
    // SAFETY: the caller vouches for the texture, and Metal's textures have no state to match.
    unsafe { device.create_texture_from_hal::<wgpu::hal::api::Metal>(texture, desc, state) }
}

/// The versions' descriptors have different fields, so the shared code starts from this one.
#[cfg(any(test, target_vendor = "apple"))]
const ONE_TEXEL: TextureDescriptor<'static> = TextureDescriptor {
    label: Some("agx-swizzle"),
    size: wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: 1 },
    mip_level_count: 1,
    sample_count: 1,
    dimension: wgpu::TextureDimension::D2,
    format: wgpu::TextureFormat::R8Unorm,
    usage: wgpu::TextureUsages::TEXTURE_BINDING,
    view_formats: &[],
};

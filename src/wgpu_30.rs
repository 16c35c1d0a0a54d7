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
use shared::rules::Verdict;
use wgpu::{Device, TextureDescriptor, TextureUsages};
use wgpu30 as wgpu;

use crate::error::Error;

/// For a descriptor that passes `rules::check`. On Metal, wgpu is then sure to accept sampling and
/// copies. Any other usage depends on the adapter, which a device does not show.
fn verdict(_: &Device, desc: &TextureDescriptor<'_>) -> Verdict {
    let usages = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    let reason = "wgpu would refuse some usages besides sampling and copies, as a render target or \
        storage, and wgpu 30 does not say which; such textures are left to it";
    match usages.contains(desc.usage) {
        true => Verdict::Accepts,
        false => Verdict::Unknown(Error::Unsupported { reason }),
    }
}

/// wgpu 30 cannot tell. The direct route does not use the queue, so a wrong one does no harm there.
const fn is_foreign_queue(_: &Device, _: &wgpu::Queue) -> bool {
    false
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

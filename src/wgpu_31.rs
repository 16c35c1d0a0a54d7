//! wgpu 31's `create_texture_with_data`, without the staging buffer where that is possible.
//!
//! On an Apple GPU, [`Uploader`] writes suitable textures straight into their memory, which we call
//! the *direct route*. For all others it calls wgpu's own function.
//!
//! **The direct route is type-checked, and has never been run.** Its translation of descriptors is
//! tested against wgpu on a software GPU.
//!
//! ```
//! use agx_swizzle::{Error, wgpu_31::Uploader};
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

use ::wgpu;
pub use shared::Uploader;
use wgpu::{Device, TextureDescriptor};

use crate::error::Error;

/// Runs wgpu's own validation.
#[cfg(not(target_family = "wasm"))]
fn validate(device: &Device, desc: &TextureDescriptor<'_>) -> Result<(), Error> {
    let desc = desc.map_label_and_view_formats(|label| label.map(Into::into), |it| it.to_vec());
    let reason = "wgpu would refuse the descriptor, and its own call says why";
    let result = device.as_core().ok_or(shared::NOT_METAL)?.validate_texture_descriptor(&desc);
    result.map_err(|_| Error::Unsupported { reason })
}

#[cfg(target_family = "wasm")]
fn validate(_: &Device, _: &TextureDescriptor<'_>) -> Result<(), Error> {
    Err(shared::NOT_METAL)
}

/// This avoids `Device::queue`, which panics once the device's own queue has been dropped.
#[cfg(any(test, target_vendor = "apple"))]
fn is_queue_of(device: &Device, queue: &wgpu::Queue) -> bool {
    let own_queue = device.as_core().and_then(|device| device.get_queue());
    own_queue.zip(queue.as_core()).is_some_and(|(own, given)| std::sync::Arc::ptr_eq(&own, &given))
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
    // Otherwise wgpu would clear it on first use.
    let state = wgpu::TextureUses::COPY_DST;
    let is_written = true;
    // SAFETY: the caller vouches for the texture, and Metal's textures have no state to match.
    unsafe {
        device.create_texture_from_hal::<wgpu::hal::api::Metal>(texture, desc, state, is_written)
    }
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
    texture_binding_view_dimension: None,
};

#[test]
#[ignore = "needs wgpu's noop back end"]
fn a_queue_is_told_from_another_devices_even_after_that_is_dropped() {
    let [(device, queue), (_, other)] =
        [(); 2].map(|()| shared::tests::noop_device(Default::default(), Default::default()));
    assert!(is_queue_of(&device, &queue) && !is_queue_of(&device, &other));
    drop(queue);
    assert!(!is_queue_of(&device, &other));
}

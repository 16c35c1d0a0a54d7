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
use shared::rules::Verdict;
use wgpu::{Device, TextureDescriptor};

#[cfg(not(target_family = "wasm"))]
use crate::error::Error;

/// Runs wgpu's own validation.
#[cfg(not(target_family = "wasm"))]
fn verdict(device: &Device, desc: &TextureDescriptor<'_>) -> Verdict {
    use wgpu::wgc::resource::CreateTextureError as Cause;

    let Some(device) = device.as_core() else { return Verdict::Unknown(shared::NOT_METAL) };
    let desc = desc.map_label_and_view_formats(|label| label.map(Into::into), |it| it.to_vec());
    let reason = match device.validate_texture_descriptor(&desc) {
        Ok(()) => return Verdict::Accepts,
        // wgpu reports a loss by its own callback, and goes on without an error.
        Err(Cause::Device(_)) => {
            return Verdict::Unknown(Error::Unsupported { reason: "the device is lost" });
        }
        Err(Cause::InvalidFormatUsages(..)) => {
            "wgpu would refuse the descriptor: on this device, the format lacks one of the usages"
        }
        Err(Cause::InvalidTextureBindingViewDimension(_)) => {
            "wgpu would refuse the descriptor: the binding's view dimension does not suit the layer count"
        }
        Err(Cause::MissingDownlevelFlags(_)) => {
            "wgpu would refuse the descriptor: this device lacks view formats or cube arrays"
        }
        Err(_) => "wgpu would refuse the descriptor, and Device::create_texture says why",
    };
    Verdict::Refuses(Error::Unsupported { reason })
}

/// This avoids `Device::queue`, which panics once the device's own queue has been dropped.
#[cfg(not(target_family = "wasm"))]
fn is_foreign_queue(device: &Device, queue: &wgpu::Queue) -> bool {
    device.as_core().zip(queue.as_core()).is_some_and(|(device, given)| {
        device.get_queue().is_none_or(|own| !std::sync::Arc::ptr_eq(&own, &given))
    })
}

#[cfg(target_family = "wasm")]
const fn verdict(_: &Device, _: &TextureDescriptor<'_>) -> Verdict {
    Verdict::Unknown(shared::NOT_METAL)
}

#[cfg(target_family = "wasm")]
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
fn another_devices_queue_is_an_error_even_after_the_own_one_is_dropped() {
    let [(device, queue), (_, other)] =
        [(); 2].map(|()| shared::tests::noop_device(Default::default(), Default::default()));
    let create = |queue| {
        Uploader::new(&device).create_texture_with_data(queue, &ONE_TEXEL, Default::default(), &[0])
    };
    assert!(create(&queue).is_ok());
    assert!(create(&other).unwrap_err().to_string().contains("another device"));
    drop(queue);
    assert!(is_foreign_queue(&device, &other));
}

/// wgpu 30's tests allow for these, which only the adapter decides.
#[test]
#[ignore = "needs wgpu's noop back end"]
fn wgpus_own_validation_counts_unless_the_device_is_lost() {
    let (device, queue) = shared::tests::noop_device(Default::default(), Default::default());
    let storage = TextureDescriptor { usage: wgpu::TextureUsages::STORAGE_BINDING, ..ONE_TEXEL };
    let uploader = Uploader::new(&device);
    let create = || uploader.create_texture_with_data(&queue, &storage, Default::default(), &[0]);
    assert!(create().unwrap_err().to_string().contains("the format lacks one of the usages"));
    device.destroy();
    assert!(create().is_ok());
    assert_eq!(uploader.fallback_reason(&ONE_TEXEL).unwrap().to_string(), "the device is lost");
}

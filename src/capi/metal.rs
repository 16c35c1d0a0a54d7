//! The C calls of `metal::Uploader`. **It is type-checked, and has never been run.**

use core::ffi::c_void;
use std::boxed::Box;

use objc2::rc::Retained;
use objc2_metal::MTLTextureDescriptor;

use super::boundary::{buffer, non_null};
use super::copy::file_order;
use super::desc::{AgxPlatform, platform_code};
use super::status::{AgxStatus, guard};
use crate::error::Error;
use crate::metal::{Texture, Uploader};
use crate::texture::FileOrder;

/// Makes textures for one device, and threads may share it. It needs a library that was built with
/// the `metal` feature. Its calls to Metal are type-checked, and have never been run.
pub struct AgxUploader(Uploader);

type Load = fn(&Uploader, &MTLTextureDescriptor, FileOrder, &[u8]) -> Result<Texture, Error>;

/// Checks and probes `device`, an `id<MTLDevice>`, which it retains. It succeeds even if no texture
/// can go direct. Free the result with `agx_uploader_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_create(
    device: *mut c_void,
    out_uploader: *mut *mut AgxUploader,
) -> AgxStatus {
    guard(|| {
        let device = non_null("device", device)?;
        let out = non_null("out_uploader", out_uploader)?;
        // SAFETY: `non_null` checked both pointers, and the header asks for a device.
        unsafe {
            out.write(Box::into_raw(Box::new(AgxUploader(Uploader::new(device.cast().as_ref())))))
        };
        Ok(())
    })
}

/// Frees an uploader. Its textures live on. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_destroy(uploader: *mut AgxUploader) {
    if !uploader.is_null() {
        // SAFETY: it is not null, so this API boxed it.
        drop(unsafe { Box::from_raw(uploader) });
    }
}

/// Gives what the probe found, or the reason why no texture on this device goes direct.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_platform(
    uploader: *const AgxUploader,
    out_platform: *mut AgxPlatform,
) -> AgxStatus {
    guard(|| {
        let uploader = non_null("uploader", uploader)?;
        let out = non_null("out_platform", out_platform)?;
        // SAFETY: `non_null` checked both pointers; the header asks for the rest.
        unsafe { out.write(platform_code(uploader.as_ref().0.platform()?)) };
        Ok(())
    })
}

/// Gives the exact length of the data that both loads need for `descriptor`, an
/// `MTLTextureDescriptor *`. It fails if this device has no such texture, on which Metal would abort,
/// or if the CPU cannot write it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_linear_size(
    uploader: *const AgxUploader,
    descriptor: *mut c_void,
    out_bytes: *mut usize,
) -> AgxStatus {
    guard(|| {
        let uploader = non_null("uploader", uploader)?;
        let descriptor = non_null("descriptor", descriptor)?;
        let out = non_null("out_bytes", out_bytes)?;
        // SAFETY: `non_null` checked each pointer; the header asks for the rest.
        unsafe { out.write(uploader.as_ref().0.linear_size(descriptor.cast().as_ref())?) };
        Ok(())
    })
}

/// Makes a texture in shared storage, and swizzles all its levels and slices into it. It never waits
/// for the GPU. On any other status than `AGX_OK` it has made nothing. Then use your own upload,
/// if `agx_uploader_linear_size` succeeds and gives your data's length.
///
/// `descriptor` is an `MTLTextureDescriptor *`, which is only read. `order` is an `AGX_ORDER_` value.
/// `*out_texture` gets an `id<MTLTexture>` that **you own**: take it with `CFBridgingRelease`,
/// `NS::TransferPtr` or Swift's `Unmanaged<MTLTexture>.fromOpaque(texture).takeRetainedValue()`.
/// It keeps its heap alive by itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_load_direct(
    uploader: *const AgxUploader,
    descriptor: *mut c_void,
    order: u32,
    linear: *const c_void,
    linear_bytes: usize,
    out_texture: *mut *mut c_void,
) -> AgxStatus {
    // SAFETY: `load` checks each pointer; the header asks for the rest.
    unsafe {
        load(Uploader::load_direct, uploader, descriptor, order, linear, linear_bytes, out_texture)
    }
}

/// Like `agx_uploader_load_direct`, but falls back by itself, to an ordinary texture of the
/// descriptor as it was given. If that is private, it waits for a blit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_uploader_load(
    uploader: *const AgxUploader,
    descriptor: *mut c_void,
    order: u32,
    linear: *const c_void,
    linear_bytes: usize,
    out_texture: *mut *mut c_void,
) -> AgxStatus {
    // SAFETY: `load` checks each pointer; the header asks for the rest.
    unsafe { load(Uploader::load, uploader, descriptor, order, linear, linear_bytes, out_texture) }
}

/// The body of both loads.
///
/// # Safety
///
/// All pointers are as the header asks.
unsafe fn load(
    route: Load,
    uploader: *const AgxUploader,
    descriptor: *mut c_void,
    order: u32,
    linear: *const c_void,
    linear_bytes: usize,
    out_texture: *mut *mut c_void,
) -> AgxStatus {
    guard(|| {
        let linear = buffer("linear", linear, linear_bytes)?;
        let uploader = non_null("uploader", uploader)?;
        let descriptor = non_null("descriptor", descriptor)?;
        let order = file_order(order)?;
        let out = non_null("out_texture", out_texture)?;
        // SAFETY: `buffer` and `non_null` checked each pointer, and the caller vouches for the rest.
        unsafe {
            let texture = route(&uploader.as_ref().0, descriptor.cast().as_ref(), order, &*linear)?;
            out.write(Retained::into_raw(texture.into_raw()).cast());
        }
        Ok(())
    })
}

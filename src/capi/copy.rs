//! Copies between linear and tiled memory: regions, whole textures and raw tiles.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use super::boundary::{buffer, check_apart};
use super::layout::{AgxLayout, borrow};
use super::region::{AgxCopy, CheckedCopy, store_policy as policy_of};
use super::status::{AgxStatus, Refusal, guard};
use crate::copy::Buffers;
use crate::texture::{FileOrder, TextureLayout};

/// Layer by layer and face by face, each with all its levels. A 3D level keeps its slices together.
pub const AGX_ORDER_DDS: u32 = 0;
/// Level by level from the largest, each with all its layers. A KTX2 file stores the smallest first.
pub const AGX_ORDER_KTX2: u32 = 1;

/// Copies a region from `linear`, which starts at its first element, to its place in `tiled`, the
/// whole texture's memory. Threads may write different regions of one texture at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_swizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    let sides = sides(linear, linear_bytes, tiled, tiled_bytes);
    // SAFETY: the buffers that `on_region` passes are checked and apart; the header asks for the rest.
    unsafe {
        on_region(layout, copy, sides, |layout, copy, [linear, tiled]| {
            copy.at(layout, |place| {
                Buffers::<true>::from_raw(linear, tiled).copy(place, copy.pitch)
            })
        })
    }
}

/// Copies a region from `tiled`, the whole texture's memory, to the start of `linear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    let sides = sides(linear, linear_bytes, tiled, tiled_bytes);
    // SAFETY: the buffers that `on_region` passes are checked and apart; the header asks for the rest.
    unsafe {
        on_region(layout, copy, sides, |layout, copy, [linear, tiled]| {
            copy.at(layout, |place| {
                Buffers::<false>::from_raw(linear, tiled).copy(place, copy.pitch)
            })
        })
    }
}

/// Swizzles all levels and slices from `linear_size_bytes` of packed data. `order` is an
/// `AGX_ORDER_` value, and `store_policy` an `AGX_STORE_` value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_swizzle_texture(
    layout: *const AgxLayout,
    order: u32,
    store_policy: u32,
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let sides = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        unsafe { copy_texture::<true>(layout, order, store_policy, sides) }
    })
}

/// The inverse of `agx_swizzle_texture`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle_texture(
    layout: *const AgxLayout,
    order: u32,
    store_policy: u32,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let sides = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        unsafe { copy_texture::<false>(layout, order, store_policy, sides) }
    })
}

/// `agx_swizzle` for `AGX_COMPRESSION_LOSSLESS`. It marks the tiles of 16x16 texels that it covers
/// as raw. One that it covers in part must be raw already, or the result is `AGX_ERROR_COMPRESSED`.
/// No other thread may use `tiled` meanwhile. Nobody has published doing this through a Metal heap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_swizzle_raw(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    let sides = sides(linear, linear_bytes, tiled, tiled_bytes);
    // SAFETY: as in `agx_swizzle`, and the header gives this thread all of `tiled`.
    unsafe {
        on_region(layout, copy, sides, |layout, copy, [linear, tiled]| {
            let layout = layout.with_store_policy(copy.store_policy);
            Ok(layout.swizzle_raw(copy.region, &*linear, copy.pitch, &mut *tiled)?)
        })
    }
}

/// `agx_unswizzle` for `AGX_COMPRESSION_LOSSLESS`. Every tile that it touches must be raw. No other
/// thread may write either buffer meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle_raw(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    let sides = sides(linear, linear_bytes, tiled, tiled_bytes);
    // SAFETY: as in `agx_swizzle`, and the header keeps other threads from writing either.
    unsafe {
        on_region(layout, copy, sides, |layout, copy, [linear, tiled]| {
            let (layout, linear) =
                (layout.with_store_policy(copy.store_policy), linear as *mut [MaybeUninit<u8>]);
            Ok(layout.unswizzle_raw(copy.region, &*tiled, &mut *linear, copy.pitch)?)
        })
    }
}

/// The linear buffer and the tiled one, if they do not overlap.
fn sides(
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *const c_void,
    tiled_bytes: usize,
) -> Result<[*mut [u8]; 2], Refusal> {
    let sides = [buffer("linear", linear, linear_bytes)?, buffer("tiled", tiled, tiled_bytes)?];
    check_apart("linear and tiled", sides).map(|()| sides)
}

/// The body of each call that copies a region: its checks, then `operation`.
///
/// # Safety
///
/// `layout` and `copy` are as the header asks.
unsafe fn on_region(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    sides: Result<[*mut [u8]; 2], Refusal>,
    operation: impl FnOnce(&TextureLayout, &CheckedCopy, [*mut [u8]; 2]) -> Result<(), Refusal>,
) -> AgxStatus {
    guard(|| {
        let sides = sides?;
        // SAFETY: both check their pointers, and the caller vouches for the rest.
        let (layout, copy) = unsafe { (borrow(layout)?, CheckedCopy::read("copy", copy)?) };
        operation(layout, &copy, sides)
    })
}

/// # Safety
///
/// The buffers are from [`sides`], and all pointers are as the header asks.
unsafe fn copy_texture<const TO_TILED: bool>(
    layout: *const AgxLayout,
    order: u32,
    store_policy: u32,
    [linear, tiled]: [*mut [u8]; 2],
) -> Result<(), Refusal> {
    // SAFETY: `borrow` checks its pointer, and `sides` found no overlap.
    let (layout, buffers) =
        unsafe { (borrow(layout)?, Buffers::<TO_TILED>::from_raw(linear, tiled)) };
    let order = file_order(order)?;
    Ok(layout.with_store_policy(policy_of(store_policy)?).copy_texture(order, buffers)?)
}

pub(super) fn file_order(code: u32) -> Result<FileOrder, Refusal> {
    match code {
        AGX_ORDER_DDS => Ok(FileOrder::Dds),
        AGX_ORDER_KTX2 => Ok(FileOrder::Ktx2),
        other => Err(Refusal::invalid(format_args!("{other} is no AGX_ORDER_ value"))),
    }
}

//! Copies between linear and tiled memory: regions, whole textures and raw tiles.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use super::boundary::{buffer, check_apart};
use super::layout::{AgxLayout, borrow};
use super::region::{AgxCopy, CheckedCopy, store_policy as policy_of};
use super::status::{AgxStatus, Refusal, guard};
use crate::copy::Buffers;
use crate::texture::FileOrder;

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
    guard(|| {
        let sides = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        unsafe { copy_region::<true>(layout, copy, sides) }
    })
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
    guard(|| {
        let sides = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        unsafe { copy_region::<false>(layout, copy, sides) }
    })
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
    guard(|| {
        let [linear, tiled] = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        let (layout, copy, linear, tiled) =
            unsafe { (borrow(layout)?, CheckedCopy::read("copy", copy)?, &*linear, &mut *tiled) };
        Ok(layout.with_store_policy(copy.store_policy).swizzle_raw(
            copy.region,
            linear,
            copy.pitch,
            tiled,
        )?)
    })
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
    guard(|| {
        let [linear, tiled] = sides(linear, linear_bytes, tiled, tiled_bytes)?;
        let linear = linear as *mut [MaybeUninit<u8>];
        // SAFETY: `sides` checked both buffers; the header asks for the rest.
        let (layout, copy, linear, tiled) =
            unsafe { (borrow(layout)?, CheckedCopy::read("copy", copy)?, &mut *linear, &*tiled) };
        Ok(layout.with_store_policy(copy.store_policy).unswizzle_raw(
            copy.region,
            tiled,
            linear,
            copy.pitch,
        )?)
    })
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

/// # Safety
///
/// The buffers are from [`sides`], and all pointers are as the header asks.
unsafe fn copy_region<const TO_TILED: bool>(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    [linear, tiled]: [*mut [u8]; 2],
) -> Result<(), Refusal> {
    // SAFETY: the first two check their pointers, and `sides` found no overlap.
    let (layout, copy, buffers) = unsafe {
        (
            borrow(layout)?,
            CheckedCopy::read("copy", copy)?,
            Buffers::<TO_TILED>::from_raw(linear, tiled),
        )
    };
    copy.at(layout, |place| buffers.copy(place, copy.pitch))
}

/// # Safety
///
/// As for [`copy_region`].
unsafe fn copy_texture<const TO_TILED: bool>(
    layout: *const AgxLayout,
    order: u32,
    store_policy: u32,
    [linear, tiled]: [*mut [u8]; 2],
) -> Result<(), Refusal> {
    // SAFETY: `borrow` checks its pointer, and `sides` found no overlap.
    let (layout, buffers) =
        unsafe { (borrow(layout)?, Buffers::<TO_TILED>::from_raw(linear, tiled)) };
    let order = match order {
        AGX_ORDER_DDS => FileOrder::Dds,
        AGX_ORDER_KTX2 => FileOrder::Ktx2,
        other => return Err(Refusal::invalid(format_args!("{other} is no AGX_ORDER_ value"))),
    };
    Ok(layout.with_store_policy(policy_of(store_policy)?).copy_texture(order, buffers)?)
}

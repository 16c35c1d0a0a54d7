//! Copies between linear and tiled memory: regions, whole textures and raw tiles.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use super::boundary::{buffer, check_apart};
use super::layout::{AgxLayout, borrow};
use super::region::{AgxCopy, CheckedCopy, store_policy as policy_of};
use super::status::{AgxStatus, Refusal, guard};
use crate::copy::{Buffers, Window};
use crate::texture::FileOrder;

/// Layer by layer and face by face, each with all its levels. A 3D level keeps its slices together.
pub const AGX_ORDER_DDS: u32 = 0;
/// Level by level, each with all its layers and faces. You get it by joining a KTX2 file's levels,
/// largest first, since the file itself stores the smallest first.
pub const AGX_ORDER_JOINED_LEVELS: u32 = 1;

/// Copies a region from `linear` to its place in `tiled`, the whole texture's memory. Threads
/// may write different regions of one texture at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_swizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_region(Call::Swizzle, layout, copy, [(linear, linear_bytes), (tiled, tiled_bytes)])
    }
}

/// Copies a region from `tiled`, the whole texture's memory, to `linear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_region(Call::Unswizzle, layout, copy, [(linear, linear_bytes), (tiled, tiled_bytes)])
    }
}

/// Swizzles all levels and slices from exactly `linear_size_bytes` of packed data. `order` is an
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
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_texture::<true>(
            layout,
            order,
            store_policy,
            [(linear, linear_bytes), (tiled, tiled_bytes)],
        )
    }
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
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_texture::<false>(
            layout,
            order,
            store_policy,
            [(linear, linear_bytes), (tiled, tiled_bytes)],
        )
    }
}

/// `agx_swizzle` for `AGX_COMPRESSION_LOSSLESS`. It marks the tiles of 16x16 texels that it covers
/// as raw. One that it covers in part must be raw already, or the result is `AGX_ERROR_COMPRESSED`.
/// A level under 16 texels on either side is never compressed, so any region of it will do.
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
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_region(Call::SwizzleRaw, layout, copy, [(linear, linear_bytes), (tiled, tiled_bytes)])
    }
}

/// `agx_unswizzle` for `AGX_COMPRESSION_LOSSLESS`. In a compressed level, every tile that it touches
/// must be raw. No other thread may write either buffer meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle_raw(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    // SAFETY: the call checks what it can of each pointer; the header asks for the rest.
    unsafe {
        copy_region(
            Call::UnswizzleRaw,
            layout,
            copy,
            [(linear, linear_bytes), (tiled, tiled_bytes)],
        )
    }
}

/// The linear buffer and the tiled one, each with its length in bytes.
type Sides = [(*const c_void, usize); 2];

fn check_sides([linear, tiled]: Sides) -> Result<Buffers, Refusal> {
    let linear = buffer("linear", linear.0, linear.1)?;
    let tiled = buffer("tiled", tiled.0, tiled.1)?;
    check_apart("linear and tiled", [linear, tiled]).map(|()| Buffers { linear, tiled })
}

#[derive(Clone, Copy)]
enum Call {
    Swizzle,
    Unswizzle,
    SwizzleRaw,
    UnswizzleRaw,
}

/// # Safety
///
/// All pointers are as the header asks for this call.
#[inline(always)]
unsafe fn copy_region(
    call: Call,
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    sides: Sides,
) -> AgxStatus {
    guard(|| {
        let Buffers { linear, tiled } = check_sides(sides)?;
        // SAFETY: `borrow` and `read` check their pointers, and `check_sides` found no overlap. For
        // raw tiles, the header keeps other threads from both buffers.
        Ok(unsafe {
            let layout = borrow(layout)?;
            let copy = CheckedCopy::read("copy", copy)?;
            let CheckedCopy { region, pitch, store_policy } = copy;
            let raw = || layout.with_store_policy(store_policy);
            match call {
                Call::Swizzle => copy.at(layout, tiled, |it| it.copy::<true>(linear, pitch)),
                Call::Unswizzle => copy.at(layout, tiled, |it| it.copy::<false>(linear, pitch)),
                Call::SwizzleRaw => raw().swizzle_raw(region, &*linear, pitch, &mut *tiled),
                Call::UnswizzleRaw => {
                    let linear = linear as *mut [MaybeUninit<u8>];
                    raw().unswizzle_raw(region, &*tiled, &mut *linear, pitch)
                }
            }
        }?)
    })
}

/// # Safety
///
/// All pointers are as the header asks.
unsafe fn copy_texture<const TO_TILED: bool>(
    layout: *const AgxLayout,
    order: u32,
    store_policy: u32,
    sides: Sides,
) -> AgxStatus {
    guard(|| {
        let sides = check_sides(sides)?;
        // SAFETY: `borrow` checks its pointer, and the caller vouches for the rest.
        let layout = unsafe { borrow(layout) }?;
        let order = file_order(order)?;
        let layout = layout.with_store_policy(policy_of(store_policy)?);
        let top = layout.top()?;
        let levels = layout.file_levels(order);
        // SAFETY: the levels are the layout's own, and `check_sides` found no overlap.
        Ok(unsafe { Window::copy_levels::<TO_TILED>(top, levels, layout.linear_size(), sides) }?)
    })
}

pub(super) fn file_order(code: u32) -> Result<FileOrder, Refusal> {
    match code {
        AGX_ORDER_DDS => Ok(FileOrder::Dds),
        AGX_ORDER_JOINED_LEVELS => Ok(FileOrder::JoinedLevels),
        other => Err(Refusal::invalid(format_args!("{other} is no AGX_ORDER_ value"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capi::region::AGX_STORE_AUTO;
    use crate::capi::status::AGX_OK;
    use crate::copy::tests::spies::counted;
    use crate::{Backend, Format, Platform, TextureDesc};

    #[test]
    fn auto_streams_only_into_memory_that_starts_a_cache_line() {
        let layout = TextureDesc::d2(Format::RGBA8, 2048, 1024).layout(Platform::MACOS_27).unwrap();
        let (bytes, layout) = (layout.size(), AgxLayout(layout));
        let (linear, mut memory) = (vec![0u8; bytes], vec![0u8; bytes + 256]);
        let start = memory.as_ptr().align_offset(128);
        let fences = [0, 16].map(|skip_bytes| {
            let (from, to) =
                (linear.as_ptr().cast(), memory[start + skip_bytes..].as_mut_ptr().cast());
            let (order, policy) = (AGX_ORDER_DDS, AGX_STORE_AUTO);
            // SAFETY: both buffers hold `bytes`, and lie apart.
            let swizzle =
                || unsafe { agx_swizzle_texture(&layout, order, policy, from, bytes, to, bytes) };
            counted(|| assert_eq!(swizzle(), AGX_OK)).fences
        });
        assert_eq!(fences, [usize::from(Backend::current() != Backend::Portable), 0]);
    }
}

//! Where the operations call in.

use core::borrow::BorrowMut;

use super::backend_tables::{KernelFn, SWIZZLE_FEW, UNSWIZZLE_FEW, kernels};
use super::choose::{can_stream, choose_and_copy};
use super::two_passes::convert_through_stack;
use crate::coord::Axis;
use crate::copy::cpu::traffic::Stores;
use crate::copy::data::rect::Rect;
use crate::copy::kernels::few_elements::MAX_SIDE;

// Behind a static, the kernels are compiled once, with this crate's optimisation and not the caller's.
static SWIZZLE: unsafe fn(&Rect<'_>, &mut Stores) = dispatch::<true>;
static UNSWIZZLE: unsafe fn(&Rect<'_>, &mut Stores) = dispatch::<false>;

/// Does a copy, as a part of the operation that `stores` gives. A texel never asks for it.
///
/// # Safety
///
/// `rect` is checked.
#[inline(always)]
pub(crate) unsafe fn copy<const TO_TILED: bool, S: BorrowMut<Stores>>(
    rect: &Rect<'_>,
    stores: impl FnOnce() -> S,
) {
    debug_assert!(!rect.elements.is_empty());
    // SAFETY: the caller vouches for `rect`, and `few_elements` checks its shape.
    unsafe {
        match few_elements::<TO_TILED>(rect) {
            Some(kernel) => kernel(rect),
            None if TO_TILED => SWIZZLE(rect, stores().borrow_mut()),
            None => UNSWIZZLE(rect, stores().borrow_mut()),
        }
    }
}

/// For so few elements, choosing a kernel would cost more than the copy.
#[inline(always)]
fn few_elements<const TO_TILED: bool>(rect: &Rect<'_>) -> Option<KernelFn> {
    let grid = rect.grid;
    let [width, height, slices] = rect.elements.extent;
    // Many slices share the other kernels' set-up.
    let max_side = if slices == 1 { MAX_SIDE } else { 2 };
    if width.max(height) > max_side || rect.linear.conversion.converts() || grid.is_deep() {
        return None;
    }
    let kernels = if TO_TILED { &SWIZZLE_FEW } else { &UNSWIZZLE_FEW };
    kernels.get(usize::from(grid.element_bytes_log2)).copied()
}

/// # Safety
///
/// `rect` is checked.
unsafe fn dispatch<const TO_TILED: bool>(rect: &Rect<'_>, stores: &mut Stores) {
    // SAFETY: the caller vouches for `rect`.
    unsafe {
        if !rect.is_flat() {
            return slice_by_slice::<TO_TILED>(rect, stores);
        }
        let converter = convert_through_stack::<TO_TILED> as KernelFn;
        let converter = rect.linear.conversion.converts().then_some(converter);
        choose_and_copy::<TO_TILED>(rect, stores, converter)
    }
}

/// For tiles that are several slices deep. The kernels take each slice for the first of a grid.
///
/// # Safety
///
/// `rect` is checked.
#[inline(never)]
unsafe fn slice_by_slice<const TO_TILED: bool>(rect: &Rect<'_>, stores: &mut Stores) {
    let offsets = rect.grid.stepper(Axis::Z, rect.elements.origin[2], rect.tile_layer_bytes);
    for (elements, offset) in rect.elements.pieces(Axis::Z, 1).zip(offsets) {
        let mut slice = rect.part(elements);
        slice.tiled = rect.tiled.wrapping_add(offset);
        slice.elements.origin[2] = 0;
        // SAFETY: it has the bytes of one slice of `rect`.
        unsafe { copy::<TO_TILED, _>(&slice, || &mut *stores) };
    }
}

/// Writes whole tiles in address order.
///
/// # Safety
///
/// `rect` is checked, and has the shape that `WholeTiles` needs.
pub(crate) unsafe fn write_tiles<const REPEATS: bool>(rect: &Rect<'_>, stores: &mut Stores) {
    let streams = stores.streams_whole_tiles && can_stream::<true>(rect);
    stores.needs_fence |= streams;
    // SAFETY: `can_stream` checked the alignment and `kernels` the CPU, and `stores` will fence.
    unsafe { kernels::<true>().tiles[usize::from(REPEATS)][usize::from(streams)](rect) }
}

//! The kernel for the smallest copies.

use super::bytes::transfer;
use crate::copy::cpu::vector::Kernel;
use crate::copy::data::rect::{Rect, Rows};
use crate::tiling::step;

/// For up to 2×2 elements of `BYTES`, in any tiling: a texel, or the last levels of a chain. Each
/// element is a corner, and copying one twice costs less than a branch.
pub(crate) struct Corners<const BYTES: usize, const TO_TILED: bool>;

impl<V, const BYTES: usize, const TO_TILED: bool> Kernel<V> for Corners<BYTES, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        let (left, mut row) = (rect.first_column(), rect.first_row());
        let (top, [width, height, _]) = (row.offset(), rect.elements.extent);
        row.advance_group(BYTES);
        let right = step(left, rect.grid.row_mask & !(BYTES - 1));
        let columns = [(0, left), if width == 1 { (0, left) } else { (1, right) }];
        let rows = [(0, top), if height == 1 { (0, top) } else { (1, row.offset()) }];
        let copy_slice = |(tiled, linear): (*mut u8, Rows)| {
            for (y, row) in rows {
                for (x, column) in columns {
                    let (tiled, linear) =
                        (tiled.wrapping_add(row + column), linear.at(x * BYTES, y));
                    // SAFETY: this is a corner of `rect`, which is checked.
                    unsafe { transfer::<TO_TILED>(tiled, linear, BYTES) };
                }
            }
        };
        // Most have one slice, for which setting up a loop would cost more than the copy.
        match rect.elements.extent[2] {
            1 => rect.slices().take(1).for_each(copy_slice),
            _ => rect.slices().for_each(copy_slice),
        }
    }
}

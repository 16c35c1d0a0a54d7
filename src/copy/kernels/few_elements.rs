//! The kernel for the smallest copies.

use super::bytes::transfer;
use crate::copy::cpu::vector::Kernel;
use crate::copy::data::rect::{Rect, Slice};
use crate::tiling::step;

/// Beyond so many elements a side, kernels that move whole runs make up for their set-up.
pub(crate) const MAX_SIDE: u32 = 6;

/// For up to [`MAX_SIDE`] elements of `BYTES` a side, in any tiling and not converted: the plain
/// subtract-and-mask loop, on two rows at a time. An odd last row is copied twice, which costs less
/// than a branch.
pub(crate) struct FewElements<const BYTES: usize, const TO_TILED: bool>;

impl<V, const BYTES: usize, const TO_TILED: bool> Kernel<V> for FewElements<BYTES, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        debug_assert_eq!(1 << rect.grid.element_bytes_log2, BYTES);
        debug_assert!(rect.elements.extent[0].max(rect.elements.extent[1]) <= MAX_SIDE);
        debug_assert!(!rect.linear.conversion.converts());
        // SAFETY: the caller keeps this kernel's contract, and `rect` has the slices.
        unsafe {
            match rect.elements.extent[2] {
                1 => Self::copy_slices(rect, 1),
                _ => Self::copy_all_slices(rect),
            }
        }
    }
}

impl<const BYTES: usize, const TO_TILED: bool> FewElements<BYTES, TO_TILED> {
    /// Inlined, the registers of this loop would cost a single texel a quarter of its speed.
    ///
    /// # Safety
    ///
    /// As for [`Kernel::copy`].
    #[inline(never)]
    unsafe fn copy_all_slices(rect: &Rect<'_>) {
        // SAFETY: the caller keeps this kernel's contract, and `rect` has the slices.
        unsafe { Self::copy_slices(rect, rect.elements.extent[2] as usize) }
    }

    /// # Safety
    ///
    /// As for [`Kernel::copy`], and `rect` has `count` slices.
    #[inline(always)]
    unsafe fn copy_slices(rect: &Rect<'_>, count: usize) {
        let [width, height, _] = rect.elements.extent;
        let column_mask = rect.grid.row_mask & !(BYTES - 1);
        let first_column = rect.first_column();
        let first_row = rect.first_row();
        for index in 0..count {
            let Slice { tiled, mut rows } = rect.slice(index);
            let mut row = first_row.clone();
            let mut rows_left = height;
            loop {
                let upper = tiled.wrapping_add(row.offset());
                row.advance_group(BYTES);
                let (lower, lower_y) =
                    if rows_left > 1 { (tiled.wrapping_add(row.offset()), 1) } else { (upper, 0) };
                let mut column = first_column;
                // The constant bound has the compiler unroll this, with no loop for a remainder.
                for x in 0..MAX_SIDE as usize {
                    // SAFETY: both are elements of `rect`, which is checked.
                    unsafe {
                        transfer::<TO_TILED>(upper.add(column), rows.at(x * BYTES, 0), BYTES);
                        transfer::<TO_TILED>(lower.add(column), rows.at(x * BYTES, lower_y), BYTES);
                    }
                    if x + 1 == width as usize {
                        break;
                    }
                    column = step(column, column_mask);
                }
                if rows_left <= 2 {
                    break;
                }
                rows_left -= 2;
                row.advance_group(BYTES);
                rows = rows.below(2);
            }
        }
    }
}

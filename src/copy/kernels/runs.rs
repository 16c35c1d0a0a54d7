//! The kernel for tilings that are not Morton curves.

use super::bytes::transfer;
use crate::copy::cpu::vector::{Kernel, Vector};
use crate::copy::data::rect::{Rect, Slice};
use crate::tiling::step;

/// For any tiling: a row at a time, not converted. `RUN` is the length in bytes of the tiling's
/// runs, or 0 to have it looked up.
pub(crate) struct Runs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for Runs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        debug_assert!(RUN == 0 || 1 << rect.grid.run_bytes_log2() == RUN);
        debug_assert!(!rect.linear.conversion.converts());
        let row_mask = rect.grid.row_mask;
        // A tile one row high has no bit that ends a run, so the whole row is one.
        let run_bytes =
            if RUN == 0 { 1 << row_mask.trailing_ones().min(usize::BITS - 1) } else { RUN };
        let run_mask = row_mask & !(run_bytes - 1);

        let first_column = rect.first_column();
        let width_bytes = rect.width_bytes();
        let head_bytes = (first_column.wrapping_neg() % run_bytes).min(width_bytes);
        let first_run = match head_bytes {
            0 => first_column,
            _ => step(first_column & run_mask, run_mask),
        };
        let runs = (width_bytes - head_bytes) / run_bytes;
        let tail_bytes = (width_bytes - head_bytes) % run_bytes;

        for Slice { tiled, rows } in rect.slices() {
            for (y, row) in (0..rect.height()).zip(rect.first_row()) {
                // SAFETY: head, runs and tail add up to a row of `rect`, which is checked, and
                // none of them crosses the end of a run.
                unsafe {
                    let tiled = tiled.add(row);
                    let mut linear = rows.at(0, y);
                    if head_bytes != 0 {
                        transfer::<TO_TILED>(tiled.add(first_column), linear, head_bytes);
                        linear = linear.add(head_bytes);
                    }
                    let mut column = first_run;
                    for _ in 0..runs {
                        transfer::<TO_TILED>(tiled.add(column), linear, run_bytes);
                        column = step(column, run_mask);
                        linear = linear.add(run_bytes);
                    }
                    if tail_bytes != 0 {
                        transfer::<TO_TILED>(tiled.add(column), linear, tail_bytes);
                    }
                }
            }
        }
    }
}

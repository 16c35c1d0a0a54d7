//! Kernels for whatever is not whole lines. They move the widest runs that the tiling keeps
//! together.

use super::rect::{Rect, transfer};
use super::vector::{Kernel, Vector};
use crate::coord::Axis;
use crate::tiling::step;

/// For Morton tilings: runs of `RUN` bytes hold one element or two, and the run of an even row is
/// followed by the run below it. Two rows therefore share each step.
pub(super) struct RowPairs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for RowPairs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect) {
        let span = Span::<RUN, TO_TILED>::new(rect);
        for (tiled, mut rows) in rect.slices() {
            let (mut row, mut rows_left) = (rect.first(Axis::Y), rect.height());
            // SAFETY: `row` and `rows` visit only the rows of `rect`, which is checked.
            unsafe {
                if rect.elements.origin[1] % 2 == 1 {
                    span.copy::<1>(tiled.add(row.offset()), rows.start, rows.pitch_bytes);
                    row.advance_group(RUN);
                    (rows, rows_left) = (rows.below(1), rows_left - 1);
                }
                while rows_left >= 2 {
                    span.copy::<2>(tiled.add(row.offset()), rows.start, rows.pitch_bytes);
                    row.advance_group(2 * RUN);
                    (rows, rows_left) = (rows.below(2), rows_left - 2);
                }
                if rows_left == 1 {
                    span.copy::<1>(tiled.add(row.offset()), rows.start, rows.pitch_bytes);
                }
            }
        }
    }
}

/// A rectangle's columns: perhaps half a run, then whole runs, then perhaps another half.
struct Span<const RUN: usize, const TO_TILED: bool> {
    head: Option<usize>,
    first_run: usize,
    /// A count would do, but the compiler would unroll the loop, which slows short rows.
    end_run: usize,
    run_mask: usize,
    has_tail: bool,
}

impl<const RUN: usize, const TO_TILED: bool> Span<RUN, TO_TILED> {
    #[inline(always)]
    fn new(rect: &Rect) -> Self {
        let (column, run_mask) = (rect.first(Axis::X).offset(), rect.grid.row_mask() & !(RUN - 1));
        let (head, first_run) = match column % RUN {
            0 => (None, column),
            _ => (Some(column), step(column & run_mask, run_mask)),
        };
        let end = rect.grid.stepper(Axis::X, rect.elements.range(Axis::X).end).offset();
        Self { head, first_run, end_run: end & run_mask, run_mask, has_tail: end % RUN != 0 }
    }

    /// # Safety
    ///
    /// The pointers start `ROWS` rows of the checked rectangle, the first one even if there are two.
    #[inline(always)]
    unsafe fn copy<const ROWS: usize>(&self, tiled: *mut u8, mut linear: *mut u8, pitch: usize) {
        // SAFETY: head, runs and tail add up to the width of the rectangle that is checked.
        unsafe {
            if let Some(column) = self.head {
                Self::copy_column::<ROWS>(tiled.add(column), linear, pitch, RUN / 2);
                linear = linear.add(RUN / 2);
            }
            let mut column = self.first_run;
            while column != self.end_run {
                Self::copy_column::<ROWS>(tiled.add(column), linear, pitch, RUN);
                column = step(column, self.run_mask);
                linear = linear.add(RUN);
            }
            if self.has_tail {
                Self::copy_column::<ROWS>(tiled.add(column), linear, pitch, RUN / 2);
            }
        }
    }

    /// # Safety
    ///
    /// The `bytes` of all `ROWS` rows are in the checked rectangle.
    #[inline(always)]
    unsafe fn copy_column<const ROWS: usize>(
        tiled: *mut u8,
        linear: *mut u8,
        pitch: usize,
        bytes: usize,
    ) {
        for row in 0..ROWS {
            // SAFETY: `cut::choose` checked that y0 is the bit above the run.
            unsafe {
                transfer::<TO_TILED>(
                    tiled.add(row * RUN),
                    linear.wrapping_add(pitch.wrapping_mul(row)),
                    bytes,
                )
            };
        }
    }
}

/// For any tiling: a row at a time, in runs of `RUN` bytes, or of the tiling's own length if `RUN`
/// is 0.
pub(super) struct Runs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for Runs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect) {
        let row_mask = rect.grid.row_mask();
        // A tile one row high has no bit that ends a run, so the whole row is one.
        let run_bytes =
            if RUN == 0 { 1 << row_mask.trailing_ones().min(usize::BITS - 1) } else { RUN };
        let run_mask = row_mask & !(run_bytes - 1);

        let (first_column, width_bytes) = (rect.first(Axis::X).offset(), rect.width_bytes());
        let head_bytes = (first_column.wrapping_neg() % run_bytes).min(width_bytes);
        let first_run = match head_bytes {
            0 => first_column,
            _ => step(first_column & run_mask, run_mask),
        };
        let runs = (width_bytes - head_bytes) / run_bytes;
        let tail_bytes = (width_bytes - head_bytes) % run_bytes;

        for (tiled, rows) in rect.slices() {
            for (y, row) in (0..rect.height()).zip(rect.first(Axis::Y)) {
                // SAFETY: head, runs and tail add up to a row of `rect`, which is checked, and
                // none of them crosses the end of a run.
                unsafe {
                    let (tiled, mut linear) = (tiled.add(row), rows.at(0, y));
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

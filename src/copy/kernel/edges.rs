//! Kernels for whatever is not whole lines: edges, glyphs and small levels. They move the largest
//! pieces that the tiling keeps together.

use super::rect::{Rect, Rows, transfer};
use super::vector::{Half, Kernel, Vector};
use crate::coord::Axis;
use crate::tiling::step;

/// For Morton tilings, where a run of `RUN` bytes holds one element or two, and a *quad* of 2×2
/// runs lies together:
///
/// ```text
/// rows      tiled
/// a c       a b c d
/// b d
/// ```
pub(super) struct RowPairs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for RowPairs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        let span = Span::<RUN, TO_TILED>::new(rect);
        for (tiled, mut rows) in rect.slices() {
            let (mut row, mut rows_left) = (rect.first(Axis::Y), rect.height());
            // SAFETY: `row` and `rows` visit only the rows of `rect`, which is checked.
            unsafe {
                if rect.elements.origin[1] % 2 == 1 {
                    span.copy::<V::Half, 1>(tiled.add(row.offset()), rows);
                    row.advance_group(RUN);
                    (rows, rows_left) = (rows.below(1), rows_left - 1);
                }
                while rows_left >= 2 {
                    span.copy::<V::Half, 2>(tiled.add(row.offset()), rows);
                    row.advance_group(2 * RUN);
                    (rows, rows_left) = (rows.below(2), rows_left - 2);
                }
                if rows_left == 1 {
                    span.copy::<V::Half, 1>(tiled.add(row.offset()), rows);
                }
            }
        }
    }
}

/// A rectangle's columns: whole quads, with up to half a run and a run on each side.
struct Span<const RUN: usize, const TO_TILED: bool> {
    /// The first column's share of a tiled offset.
    column: usize,
    quad_mask: usize,
    /// The bytes of a row before its first whole quad, in those quads, and after them.
    head_bytes: usize,
    body_bytes: usize,
    tail_bytes: usize,
}

impl<const RUN: usize, const TO_TILED: bool> Span<RUN, TO_TILED> {
    #[inline(always)]
    fn new(rect: &Rect<'_>) -> Self {
        let left_bytes = (rect.elements.origin[0] as usize) << rect.grid.element_bytes_log2;
        let mut head_bytes = left_bytes.wrapping_neg() % (2 * RUN);
        if head_bytes > rect.width_bytes() {
            head_bytes %= RUN;
        }
        let rest_bytes = rect.width_bytes() - head_bytes;
        Self {
            column: rect.first(Axis::X).offset(),
            quad_mask: rect.grid.row_mask() & !(4 * RUN - 1),
            head_bytes,
            body_bytes: rest_bytes - rest_bytes % (2 * RUN),
            tail_bytes: rest_bytes % (2 * RUN),
        }
    }

    /// # Safety
    ///
    /// `row` and `rows` start `ROWS` rows of the checked rectangle, the first one even if there are
    /// two.
    #[inline(always)]
    unsafe fn copy<H: Half, const ROWS: usize>(&self, row: *mut u8, mut rows: Rows) {
        let (mut column, run_mask) = (self.column, self.quad_mask | (2 * RUN));
        // SAFETY: head, body and tail add up to the rectangle's width, and `cut::choose` checked
        // that the tiling has quads.
        unsafe {
            if self.head_bytes & (RUN / 2) != 0 {
                rows = Self::copy_column::<ROWS>(row.add(column), rows, RUN / 2);
                column = step(column & run_mask, run_mask);
            }
            if self.head_bytes & RUN != 0 {
                rows = Self::copy_column::<ROWS>(row.add(column), rows, RUN);
                column = step(column, run_mask);
            }
            let end = rows.at(self.body_bytes, 0);
            while rows.start != end {
                let quad = row.add(column);
                if ROWS == 2 && RUN <= 8 {
                    Self::zip_quad::<H>(quad, rows);
                } else {
                    let second = Self::copy_column::<ROWS>(quad, rows, RUN);
                    Self::copy_column::<ROWS>(quad.add(2 * RUN), second, RUN);
                }
                (column, rows) = (step(column, self.quad_mask), rows.right(2 * RUN));
            }
            if self.tail_bytes & RUN != 0 {
                rows = Self::copy_column::<ROWS>(row.add(column), rows, RUN);
                column += 2 * RUN;
            }
            if self.tail_bytes & (RUN / 2) != 0 {
                Self::copy_column::<ROWS>(row.add(column), rows, RUN / 2);
            }
        }
    }

    /// Copies `bytes` of a run in each of `ROWS` rows, and returns the place to their right.
    ///
    /// # Safety
    ///
    /// Those bytes are in the checked rectangle.
    #[inline(always)]
    unsafe fn copy_column<const ROWS: usize>(tiled: *mut u8, rows: Rows, bytes: usize) -> Rows {
        for row in 0..ROWS {
            // SAFETY: `cut::choose` checked that y0 is the bit above the run.
            unsafe { transfer::<TO_TILED>(tiled.add(row * RUN), rows.at(0, row), bytes) };
        }
        rows.right(bytes)
    }

    /// One zip turns `a c` and `b d` into `a b c d`, and `a b` and `c d` into `a c b d`.
    ///
    /// # Safety
    ///
    /// The quad is in the checked rectangle, and `RUN` is at most 8.
    #[inline(always)]
    unsafe fn zip_quad<H: Half>(quad: *mut u8, rows: Rows) {
        let (tiled, linear) = ([quad, quad.wrapping_add(2 * RUN)], [rows.at(0, 0), rows.at(0, 1)]);
        let (from, to) = if TO_TILED { (linear, tiled) } else { (tiled, linear) };
        let mut bytes = [0u8; 32];
        let first = bytes.as_mut_ptr();
        let second = first.wrapping_add(16);
        // SAFETY: each of the four places holds two runs, which fit 16 bytes. The compiler keeps
        // `bytes` in registers.
        unsafe {
            first.copy_from_nonoverlapping(from[0], 2 * RUN);
            second.copy_from_nonoverlapping(from[1], 2 * RUN);
            let [low, high] = H::zip::<RUN>(H::load(first), H::load(second));
            low.store(first);
            high.store(second);
            if TO_TILED {
                quad.copy_from_nonoverlapping(first, 4 * RUN);
            } else {
                to[0].copy_from_nonoverlapping(first, 2 * RUN);
                to[1].copy_from_nonoverlapping(first.add(2 * RUN), 2 * RUN);
            }
        }
    }
}

/// For any tiling: a row at a time, in runs of `RUN` bytes, or of the tiling's own length if `RUN`
/// is 0.
pub(super) struct Runs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for Runs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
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

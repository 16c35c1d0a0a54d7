//! Kernels for whatever is not whole lines: edges, glyphs and small levels. They move the largest
//! pieces that the tiling keeps together.

use super::pair::Half;
use super::rect::{Rect, Rows, transfer};
use super::vector::{Kernel, Vector};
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
            let (mut row, mut rows_left) = (rect.first_row(), rect.height());
            let mut next = |group_bytes: usize| {
                let start = tiled.wrapping_add(row.offset());
                row.advance_group(group_bytes);
                start
            };
            // SAFETY: `next` and `rows` visit only the rows of `rect`, which is checked.
            unsafe {
                if rect.elements.origin[1] % 2 == 1 {
                    span.copy::<V::Half, 1>(&[next(RUN)], rows);
                    (rows, rows_left) = (rows.below(1), rows_left - 1);
                }
                // With short runs, stepping costs as much as moving, so two pairs share it.
                while RUN <= 8 && rows_left >= 4 {
                    span.copy::<V::Half, 2>(&[next(2 * RUN), next(2 * RUN)], rows);
                    (rows, rows_left) = (rows.below(4), rows_left - 4);
                }
                while rows_left >= 2 {
                    span.copy::<V::Half, 2>(&[next(2 * RUN)], rows);
                    (rows, rows_left) = (rows.below(2), rows_left - 2);
                }
                if rows_left == 1 {
                    span.copy::<V::Half, 1>(&[next(RUN)], rows);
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
    /// A count of quads would do, but the compiler would unroll the loop, which slows short rows.
    end_column: usize,
    /// The bytes of a row before its whole quads, and after them.
    head_bytes: usize,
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
        let (tail_bytes, quad_mask) =
            ((rect.width_bytes() - head_bytes) % (2 * RUN), rect.grid.row_mask & !(4 * RUN - 1));
        let tail =
            rect.elements.range(Axis::X).end - (tail_bytes >> rect.grid.element_bytes_log2) as u32;
        let end_column = rect.grid.column(tail);
        Self { column: rect.first_column(), quad_mask, end_column, head_bytes, tail_bytes }
    }

    /// Copies a group of `ROWS` rows from each of `groups`.
    ///
    /// # Safety
    ///
    /// They and `rows` start so many rows of the checked rectangle. A pair starts at an even row.
    #[inline(always)]
    unsafe fn copy<H: Half, const ROWS: usize>(&self, groups: &[*mut u8], mut rows: Rows) {
        let (mut column, run_mask) = (self.column, self.quad_mask | (2 * RUN));
        // SAFETY: head, quads and tail add up to the rectangle's width, and `cut::choose` checked
        // that the tiling has quads.
        unsafe {
            if self.head_bytes & (RUN / 2) != 0 {
                rows = Self::copy_column::<ROWS>(groups, column, rows, RUN / 2);
                column = step(column & run_mask, run_mask);
            }
            if self.head_bytes & RUN != 0 {
                rows = Self::copy_column::<ROWS>(groups, column, rows, RUN);
                column = step(column, run_mask);
            }
            while column != self.end_column {
                if ROWS == 2 && RUN <= 8 {
                    for (index, group) in groups.iter().enumerate() {
                        Self::zip_quad::<H>(group.add(column), rows.below(2 * index));
                    }
                } else {
                    let second = Self::copy_column::<ROWS>(groups, column, rows, RUN);
                    Self::copy_column::<ROWS>(groups, column + 2 * RUN, second, RUN);
                }
                (column, rows) = (step(column, self.quad_mask), rows.right(2 * RUN));
            }
            if self.tail_bytes & RUN != 0 {
                rows = Self::copy_column::<ROWS>(groups, column, rows, RUN);
                column += 2 * RUN;
            }
            if self.tail_bytes & (RUN / 2) != 0 {
                Self::copy_column::<ROWS>(groups, column, rows, RUN / 2);
            }
        }
    }

    /// Copies `bytes` of one run in each row, and returns the place to their right.
    ///
    /// # Safety
    ///
    /// Those bytes are in the checked rectangle.
    #[inline(always)]
    unsafe fn copy_column<const ROWS: usize>(
        groups: &[*mut u8],
        column: usize,
        rows: Rows,
        bytes: usize,
    ) -> Rows {
        for row in 0..groups.len() * ROWS {
            let tiled = groups[row / ROWS].wrapping_add(column + row % ROWS * RUN);
            // SAFETY: `cut::choose` checked that y0 is the bit above the run.
            unsafe { transfer::<TO_TILED>(tiled, rows.at(0, row), bytes) };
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

/// For up to 2×2 elements of `BYTES`, in any tiling: a texel, or the last levels of a chain. Each
/// element is a corner, and copying one twice costs less than a branch.
pub(super) struct Corners<const BYTES: usize, const TO_TILED: bool>;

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

/// For any tiling: a row at a time, in runs of `RUN` bytes, or of the tiling's own length if `RUN`
/// is 0.
pub(super) struct Runs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for Runs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        let row_mask = rect.grid.row_mask;
        // A tile one row high has no bit that ends a run, so the whole row is one.
        let run_bytes =
            if RUN == 0 { 1 << row_mask.trailing_ones().min(usize::BITS - 1) } else { RUN };
        let run_mask = row_mask & !(run_bytes - 1);

        let (first_column, width_bytes) = (rect.first_column(), rect.width_bytes());
        let head_bytes = (first_column.wrapping_neg() % run_bytes).min(width_bytes);
        let first_run = match head_bytes {
            0 => first_column,
            _ => step(first_column & run_mask, run_mask),
        };
        let runs = (width_bytes - head_bytes) / run_bytes;
        let tail_bytes = (width_bytes - head_bytes) % run_bytes;

        for (tiled, rows) in rect.slices() {
            for (y, row) in (0..rect.height()).zip(rect.first_row()) {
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

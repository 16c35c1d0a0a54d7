//! The kernel for whatever is not whole lines. It moves the largest pieces that lie together.

use super::bytes::transfer;
use crate::coord::Axis;
use crate::copy::cpu::vector::{Half, Kernel, Vector};
use crate::copy::data::rect::{Rect, Rows, Slice};
use crate::tiling::step;

/// For copies that do not convert, in Morton tilings where a run of `RUN` bytes holds one element or
/// two, and a *quad* of 2×2 runs lies together:
///
/// ```text
/// rows      tiled
/// a c       a b c d
/// b d
/// ```
pub(crate) struct RowPairs<const RUN: usize, const TO_TILED: bool>;

impl<V: Vector, const RUN: usize, const TO_TILED: bool> Kernel<V> for RowPairs<RUN, TO_TILED> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        debug_assert!(rect.grid.has_quads());
        debug_assert_eq!(rect.grid.run_bytes_log2(), RUN.ilog2());
        debug_assert!(!rect.linear.conversion.converts());
        let span = Span::<RUN, TO_TILED>::new(rect);
        for Slice { tiled, mut rows } in rect.slices() {
            let mut row = rect.first_row();
            let mut rows_left = rect.height();
            let mut next = |group_bytes: usize| {
                let start = tiled.wrapping_add(row.offset());
                row.advance_group(group_bytes);
                start
            };
            // SAFETY: `next` and `rows` visit only the rows of `rect`, which is checked.
            unsafe {
                if rect.elements.origin[1] % 2 == 1 {
                    span.copy::<V::Half, 1>(&[next(RUN)], rows);
                    rows = rows.below(1);
                    rows_left -= 1;
                }
                // With short runs, stepping costs as much as moving, so two pairs share it.
                while RUN <= 8 && rows_left >= 4 {
                    span.copy::<V::Half, 2>(&[next(2 * RUN), next(2 * RUN)], rows);
                    rows = rows.below(4);
                    rows_left -= 4;
                }
                while rows_left >= 2 {
                    span.copy::<V::Half, 2>(&[next(2 * RUN)], rows);
                    rows = rows.below(2);
                    rows_left -= 2;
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
        let tail_bytes = (rect.width_bytes() - head_bytes) % (2 * RUN);
        let quad_mask = rect.grid.row_mask & !(4 * RUN - 1);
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
        let mut column = self.column;
        let run_mask = self.quad_mask | (2 * RUN);
        // SAFETY: head, quads and tail add up to the rectangle's width, and the dispatcher checked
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
                column = step(column, self.quad_mask);
                rows = rows.right(2 * RUN);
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
            // SAFETY: the dispatcher checked that y0 is the bit above the run.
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
        let tiled = [quad, quad.wrapping_add(2 * RUN)];
        let linear = [rows.at(0, 0), rows.at(0, 1)];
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

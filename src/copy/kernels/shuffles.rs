//! The fixed shuffles between a patch of rows and whole tiled lines.
//!
//! Counted in bytes, every Morton layout is the same pattern: a *run* of neighbours in a row, then
//! y and x bits in turn. X-first elements of `B` bytes have runs of `2B`, and Y-first ones runs of
//! `B`. Seven shuffles therefore serve both orders.
//!
//! The pictures give a tiled offset's bits, highest first, with x in bytes. The bars part the index
//! of a vector, its half, and the byte in that half.

use super::row_access::Linear;
use crate::copy::cpu::vector::Vector;
use crate::copy::data::rect::{Rect, Rows};
use crate::tiling::Grid;

/// The rectangle that one shuffle moves: one line or two, which are adjacent in tiled memory.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub(crate) width_bytes: usize,
    pub(crate) rows: usize,
}

impl Patch {
    pub(crate) const fn new(run_bytes: usize, converts: bool) -> Self {
        let (width_bytes, rows) = match run_bytes {
            1 => (16, 16),
            // A conversion takes 32 bytes of a row at a time.
            4 if converts => (32, 8),
            2 | 4 => (16, 8),
            8 | 16 => (32, 4),
            32 => (64, 4),
            _ => (64, 2),
        };
        Self { width_bytes, rows }
    }

    /// Whether a row of the patch fills only half a vector.
    pub(super) const fn is_narrow(self) -> bool {
        self.width_bytes == 16
    }

    pub(crate) const fn bytes(self) -> usize {
        self.width_bytes * self.rows
    }

    /// Its width and height in the grid's elements.
    #[inline(always)]
    pub(crate) const fn element_extent(self, grid: &Grid) -> [u32; 2] {
        [self.width_bytes as u32 >> grid.element_bytes_log2, self.rows as u32]
    }

    /// Asserts that `rect` is whole patches, in a tiling with the pattern of this patch's shuffle.
    #[inline(always)]
    pub(super) fn debug_assert_fills(self, rect: &Rect<'_>, run_bytes: usize) {
        let Rect { grid, elements, .. } = *rect;
        debug_assert_eq!(grid.run_bytes_log2(), run_bytes.ilog2());
        debug_assert!(grid.morton_bytes_log2() >= self.bytes().ilog2());
        debug_assert_eq!(elements.whole_cells(self.element_extent(grid)), Some(elements));
    }
}

/// Makes the lines at `tiled` from `rows`, storing each whole and in ascending order.
///
/// # Safety
///
/// Both sides are valid for one patch, and the CPU has `V`'s instructions. With `STREAM`, `tiled`
/// is aligned to `TUNING.stream_align_bytes`, and a fence follows.
#[inline(always)]
pub(super) unsafe fn swizzle<V: Vector, L: Linear<V>, const RUN: usize, const STREAM: bool>(
    linear: L,
    rows: Rows,
    tiled: *mut u8,
) {
    // SAFETY: each arm reads its `Patch` of `rows` and writes as many bytes.
    unsafe {
        let line = match RUN {
            // x3 y3 x2 | y2 | x1 y1 x0 y0
            1 => {
                let [a, b, e, f] = zip_bytes_of_8_rows::<V>(rows);
                let [c, d, g, h] = zip_bytes_of_8_rows::<V>(rows.below(8));
                store_line::<V, STREAM>([a, b, c, d], tiled);
                return store_line::<V, STREAM>([e, f, g, h], tiled.add(128));
            }
            // x3 y2 | x2 | y1 x1 y0 x0
            2 => {
                let [a, c] = V::zip::<2>(load_rows(rows, 0, 2), load_rows(rows, 1, 3));
                let [b, d] = V::zip::<2>(load_rows(rows, 4, 6), load_rows(rows, 5, 7));
                [a.swap_middle(), b.swap_middle(), c.swap_middle(), d.swap_middle()]
            }
            // x4 y2 x3 | y1 | x2 y0 x1 x0
            4 if L::CONVERTS => {
                let [a, b, e, f] = zip_words_of_4_rows(linear, rows);
                let [c, d, g, h] = zip_words_of_4_rows(linear, rows.below(4));
                store_line::<V, STREAM>([a, b, c, d], tiled);
                return store_line::<V, STREAM>([e, f, g, h], tiled.add(128));
            }
            // y2 x3 | y1 | x2 y0 x1 x0
            4 => {
                let [a, b] = V::zip::<4>(load_rows(rows, 0, 2), load_rows(rows, 1, 3));
                let [c, d] = V::zip::<4>(load_rows(rows, 4, 6), load_rows(rows, 5, 7));
                [a, b, c, d]
            }
            // x4 y1 | x3 | y0 x2 x1 x0
            8 => {
                let [a, c] = V::swap_halves(V::zip::<8>(
                    linear.load(rows.at(0, 0)),
                    linear.load(rows.at(0, 1)),
                ));
                let [b, d] = V::swap_halves(V::zip::<8>(
                    linear.load(rows.at(0, 2)),
                    linear.load(rows.at(0, 3)),
                ));
                [a, b, c, d]
            }
            // y1 x4 | y0 | x3 x2 x1 x0
            16 => {
                let [a, b] =
                    V::swap_halves([linear.load(rows.at(0, 0)), linear.load(rows.at(0, 1))]);
                let [c, d] =
                    V::swap_halves([linear.load(rows.at(0, 2)), linear.load(rows.at(0, 3))]);
                [a, b, c, d]
            }
            // y1 x5 y0 | x4 | x3 x2 x1 x0
            32 => {
                let [a, c, b, d] = load_2_rows(linear, rows);
                let [e, g, f, h] = load_2_rows(linear, rows.below(2));
                store_line::<V, STREAM>([a, b, c, d], tiled);
                return store_line::<V, STREAM>([e, f, g, h], tiled.add(128));
            }
            // y0 x5 | x4 | x3 x2 x1 x0
            _ => load_2_rows(linear, rows),
        };
        store_line::<V, STREAM>(line, tiled);
    }
}

/// The inverse of [`swizzle`], for one patch that is not narrow.
///
/// # Safety
///
/// Both sides are valid for one patch, and the CPU has `V`'s instructions.
#[inline(always)]
pub(super) unsafe fn unswizzle<V: Vector, L: Linear<V>, const RUN: usize>(
    linear: L,
    tiled: *const u8,
    rows: Rows,
) {
    // SAFETY: each arm writes its `Patch` of `rows` and reads as many bytes.
    unsafe {
        let [a, b, c, d] = load_line::<V>(tiled);
        match RUN {
            4 => {
                let [e, f, g, h] = load_line::<V>(tiled.add(128));
                unzip_words_of_4_rows(linear, [a, b, e, f], rows);
                unzip_words_of_4_rows(linear, [c, d, g, h], rows.below(4));
            }
            8 => {
                let ([a, c], [b, d]) = (V::swap_halves([a, c]), V::swap_halves([b, d]));
                store_2_narrow_rows(linear, V::unzip::<8>(a, c), rows);
                store_2_narrow_rows(linear, V::unzip::<8>(b, d), rows.below(2));
            }
            16 => {
                store_2_narrow_rows(linear, V::swap_halves([a, b]), rows);
                store_2_narrow_rows(linear, V::swap_halves([c, d]), rows.below(2));
            }
            32 => {
                let [e, f, g, h] = load_line::<V>(tiled.add(128));
                store_2_rows(linear, [a, c, b, d], rows);
                store_2_rows(linear, [e, g, f, h], rows.below(2));
            }
            _ => store_2_rows(linear, [a, b, c, d], rows),
        }
    }
}

/// Unswizzles rows `4 * quad` to `4 * quad + 3` of two narrow patches, one patch in each half of the
/// vectors. With `PAIR` they lie side by side, so that each row takes one whole vector; without,
/// they are the same.
///
/// # Safety
///
/// Both sides are valid for the patches, which have those rows, and the CPU has `V`'s instructions.
#[inline(always)]
pub(super) unsafe fn unswizzle_quad<V: Vector, const RUN: usize, const PAIR: bool>(
    [left, right]: [*mut u8; 2],
    quad: usize,
    rows: Rows,
) {
    // The quad is the bits y3 and y2 of the pictures below.
    let offset = (quad / 2 * 64 + quad % 2 * 16) * RUN;
    let left = left.wrapping_add(offset);
    let right = right.wrapping_add(offset);
    let rows = rows.below(4 * quad);
    let at = match RUN {
        // x3 y3 x2 y2 | x1 y1 x0 y0
        1 => [0, 2, 8, 10],
        // x3 y2 x2 | y1 x1 y0 x0
        2 => [0, 1, 4, 5],
        // y2 x3 y1 | x2 y0 x1 x0
        _ => [0, 2, 1, 3],
    };
    // SAFETY: these are the 64 bytes of each patch that hold the four rows.
    unsafe {
        let [a, b] = V::unzip::<RUN>(load_both(left, right, at[0]), load_both(left, right, at[1]));
        let [c, d] = V::unzip::<RUN>(load_both(left, right, at[2]), load_both(left, right, at[3]));
        let ([a, c], [b, d]) = match RUN {
            1 => (V::unzip::<2>(a, c), V::unzip::<2>(b, d)),
            2 => (V::unzip::<4>(a, c), V::unzip::<4>(b, d)),
            _ => ([a, c], [b, d]),
        };
        for (row, vector) in [a, b, c, d].into_iter().enumerate() {
            let to = rows.at(0, row);
            if PAIR { vector.store(to) } else { vector.store_halves(to, to) }
        }
    }
}

// The helpers below have the contract of the functions above, for the part that they name.

#[inline(always)]
pub(super) unsafe fn load_line<V: Vector>(line: *const u8) -> [V; 4] {
    // SAFETY: a line is four vectors long.
    unsafe { [V::load(line), V::load(line.add(32)), V::load(line.add(64)), V::load(line.add(96))] }
}

#[inline(always)]
pub(super) unsafe fn store_line<V: Vector, const STREAM: bool>(vectors: [V; 4], line: *mut u8) {
    // SAFETY: a line is four vectors long, and each is as aligned as the first.
    unsafe {
        store_in_order::<V, STREAM, 0>(vectors[0], line);
        store_in_order::<V, STREAM, 32>(vectors[1], line);
        store_in_order::<V, STREAM, 64>(vectors[2], line);
        store_in_order::<V, STREAM, 96>(vectors[3], line);
    }
}

#[inline(always)]
unsafe fn store_in_order<V: Vector, const STREAM: bool, const OFFSET: usize>(
    vector: V,
    line: *mut u8,
) {
    // SAFETY: the vector is in the line.
    unsafe { if STREAM { vector.stream::<OFFSET>(line) } else { vector.store(line.add(OFFSET)) } }
    // Keeps the compiler from reordering the stores. It emits no instruction.
    core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
}

/// 16 bytes of row `low`, then 16 of row `high`.
#[inline(always)]
unsafe fn load_rows<V: Vector>(rows: Rows, low: usize, high: usize) -> V {
    // SAFETY: both rows are in the patch, which is at least 16 bytes wide.
    unsafe { V::load_halves(rows.at(0, low), rows.at(0, high)) }
}

/// The 16 bytes at `index` of two patches.
#[inline(always)]
unsafe fn load_both<V: Vector>(left: *const u8, right: *const u8, index: usize) -> V {
    // SAFETY: those bytes are in the patches.
    unsafe { V::load_halves(left.add(16 * index), right.add(16 * index)) }
}

/// Stores two rows of 32 bytes.
#[inline(always)]
unsafe fn store_2_narrow_rows<V>(linear: impl Linear<V>, [upper, lower]: [V; 2], rows: Rows) {
    // SAFETY: both rows are in a patch that is 32 bytes wide.
    unsafe {
        linear.store(upper, rows.at(0, 0));
        linear.store(lower, rows.at(0, 1));
    }
}

/// Loads two rows of 64 bytes, in raster order.
#[inline(always)]
unsafe fn load_2_rows<V>(linear: impl Linear<V>, rows: Rows) -> [V; 4] {
    let [a, b, c, d] =
        [rows.at(0, 0), rows.at(linear.bytes(32), 0), rows.at(0, 1), rows.at(linear.bytes(32), 1)];
    // SAFETY: both rows are in a patch that is 64 bytes wide.
    unsafe { [linear.load(a), linear.load(b), linear.load(c), linear.load(d)] }
}

#[inline(always)]
unsafe fn store_2_rows<V>(linear: impl Linear<V>, vectors: [V; 4], rows: Rows) {
    for (index, vector) in vectors.into_iter().enumerate() {
        // SAFETY: both rows are in a patch that is 64 bytes wide.
        unsafe { linear.store(vector, rows.at(index % 2 * linear.bytes(32), index / 2)) };
    }
}

/// Turns 16 bytes of eight rows into `x3 x2 | y2 | x1 y1 x0 y0`.
#[inline(always)]
unsafe fn zip_bytes_of_8_rows<V: Vector>(rows: Rows) -> [V; 4] {
    // SAFETY: the eight rows are in the patch.
    unsafe {
        let upper = V::zip::<1>(load_rows(rows, 0, 4), load_rows(rows, 1, 5));
        let lower = V::zip::<1>(load_rows(rows, 2, 6), load_rows(rows, 3, 7));
        let ([a, b], [c, d]) = (V::zip::<4>(upper[0], lower[0]), V::zip::<4>(upper[1], lower[1]));
        [a, b, c, d]
    }
}

/// Turns 32 bytes of four rows into `x4 x3 | y1 | x2 y0 x1 x0`.
#[inline(always)]
unsafe fn zip_words_of_4_rows<V: Vector>(linear: impl Linear<V>, rows: Rows) -> [V; 4] {
    // SAFETY: the four rows are in a patch that is 32 bytes wide.
    unsafe {
        let upper = V::zip::<4>(linear.load(rows.at(0, 0)), linear.load(rows.at(0, 1)));
        let lower = V::zip::<4>(linear.load(rows.at(0, 2)), linear.load(rows.at(0, 3)));
        let ([a, c], [b, d]) =
            (V::swap_halves([upper[0], lower[0]]), V::swap_halves([upper[1], lower[1]]));
        [a, b, c, d]
    }
}

#[inline(always)]
unsafe fn unzip_words_of_4_rows<V: Vector>(
    linear: impl Linear<V>,
    [a, b, c, d]: [V; 4],
    rows: Rows,
) {
    // SAFETY: the four rows are in a patch that is 32 bytes wide.
    unsafe {
        let left = V::swap_halves([a, c]);
        let right = V::swap_halves([b, d]);
        store_2_narrow_rows(linear, V::unzip::<4>(left[0], right[0]), rows);
        store_2_narrow_rows(linear, V::unzip::<4>(left[1], right[1]), rows.below(2));
    }
}

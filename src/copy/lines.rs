//! The main kernel: whole lines, a band of rows at a time.
//!
//! ```text
//! for each band, one patch high:
//!     for each patch, left to right, which is upwards in tiled memory:
//!         shuffle it
//!         column = (column - mask) & mask
//! ```
//!
//! Bands are as low as a patch allows. With a power-of-two pitch all of a band's rows fall in one
//! cache set, and taller bands overflow it.

use super::rect::{Kernel, Rect};
use super::shuffle::{self, Patch, Rows};
use super::vector::Vector;
use crate::tiling::step;

/// For a rectangle of whole, aligned patches. `STREAM` needs the tiled memory aligned for it.
pub(super) struct SwizzleLines<const RUN: usize, const STREAM: bool>;

impl<const RUN: usize, const STREAM: bool> Kernel for SwizzleLines<RUN, STREAM> {
    #[inline(always)]
    unsafe fn copy<V: Vector>(rect: &Rect<'_>) {
        let patch = const { Patch::for_run(RUN) };
        let (pitch_bytes, width_bytes) = (rect.pitch_bytes, rect.width_bytes());
        let (tiled, first) = (rect.tiled, Band::<RUN>::new(rect, rect.columns.start));
        let (mut row, mut linear) = (rect.first_row(), rect.linear);

        for _ in 0..rect.height() / patch.rows {
            let next_band = linear.wrapping_add(patch.rows * pitch_bytes);
            let (mut band, mut ahead) = (first.at(tiled.wrapping_add(row.offset())), next_band);
            let (mut start, end) = (linear, linear.wrapping_add(width_bytes));
            while start != end {
                // SAFETY: the patch is in `rect`, which `Job::new` checked, and `walk::run` checked
                // that the tiling has this shuffle's pattern and the alignment for `STREAM`.
                unsafe {
                    shuffle::swizzle::<V, RUN, STREAM>(
                        Rows { start, pitch_bytes },
                        band.next_patch(),
                    )
                };
                if STREAM {
                    V::prefetch(ahead, patch.bytes());
                    ahead = ahead.wrapping_add(patch.bytes());
                }
                start = start.wrapping_add(patch.width_bytes);
            }
            row.advance_group(patch.bytes());
            linear = next_band;
        }
        if STREAM {
            V::fence();
        }
    }
}

/// For a rectangle of whole, aligned patches.
pub(super) struct UnswizzleLines<const RUN: usize>;

impl<const RUN: usize> Kernel for UnswizzleLines<RUN> {
    #[inline(always)]
    unsafe fn copy<V: Vector>(rect: &Rect<'_>) {
        let patch = const { Patch::for_run(RUN) };
        let (pitch_bytes, width_bytes) = (rect.pitch_bytes, rect.width_bytes());
        let (tiled, first) = (rect.tiled, Band::<RUN>::new(rect, rect.columns.start));
        let (mut row, mut start) = (rect.first_row(), rect.linear);
        let tile_bytes = rect.grid.tile_bytes();

        for _ in 0..rect.height() / patch.rows {
            let mut band = first.at(tiled.wrapping_add(row.offset()));
            // The hardware follows the few rows of a wide patch, but loses a narrow one's lines.
            let prefetch = |lines: *mut u8| {
                if patch.is_narrow() {
                    V::prefetch(lines.wrapping_add(tile_bytes), patch.bytes());
                }
            };
            // SAFETY: the band is in `rect`, which `Job::new` checked, and `walk::run` checked that
            // the tiling has this shuffle's pattern.
            unsafe { band.unswizzle::<V>(Rows { start, pitch_bytes }, width_bytes, prefetch) };
            row.advance_group(patch.bytes());
            start = start.wrapping_add(patch.rows * pitch_bytes);
        }
    }
}

/// A place in a row of patches, on the tiled side.
#[derive(Clone, Copy)]
pub(super) struct Band<const RUN: usize> {
    row: *mut u8,
    column: usize,
    patch_mask: usize,
}

impl<const RUN: usize> Band<RUN> {
    const PATCH: Patch = Patch::for_run(RUN);

    /// The patch that starts at element `x` of the slice's first row.
    #[inline(always)]
    pub(super) const fn new(rect: &Rect<'_>, x: u32) -> Self {
        let column = rect.grid.stepper(crate::Axis::X, x).offset();
        Self {
            row: rect.tiled,
            column,
            patch_mask: rect.grid.row_mask() & !(Self::PATCH.bytes() - 1),
        }
    }

    /// The same column in the band whose leftmost patch is at `row`.
    #[inline(always)]
    pub(super) const fn at(self, row: *mut u8) -> Self {
        Self { row, ..self }
    }

    #[inline(always)]
    const fn next_patch(&mut self) -> *mut u8 {
        let patch = self.row.wrapping_add(self.column);
        self.column = step(self.column, self.patch_mask);
        patch
    }

    /// Unswizzles the next `width_bytes` into `rows`, and shows `visit` each patch's lines.
    ///
    /// # Safety
    ///
    /// Those bytes are whole patches, valid on both sides, and the CPU has `V`'s instructions.
    #[inline(always)]
    pub(super) unsafe fn unswizzle<V: Vector>(
        &mut self,
        mut rows: Rows,
        width_bytes: usize,
        mut visit: impl FnMut(*mut u8),
    ) {
        let end = rows.start.wrapping_add(width_bytes);
        if Self::PATCH.is_narrow() {
            for _ in 0..width_bytes / 32 {
                let pair = [self.next_patch(), self.next_patch()];
                pair.into_iter().for_each(&mut visit);
                // SAFETY: the caller vouches for both patches.
                unsafe { shuffle::unzip_narrow::<V, RUN, true>([pair[0], pair[1]], rows) };
                rows.start = rows.start.wrapping_add(32);
            }
        }
        while rows.start != end {
            let patch = self.next_patch();
            visit(patch);
            // SAFETY: the caller vouches for the patch.
            unsafe { shuffle::unswizzle::<V, RUN>(patch, rows) };
            rows.start = rows.start.wrapping_add(Self::PATCH.width_bytes);
        }
    }
}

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

use super::rect::Rect;
use super::shuffle::{self, Patch, Rows};
use super::vector::{Kernel, Vector};
use crate::coord::Axis;
use crate::tiling::step;

/// For a rectangle of whole, aligned patches. `STREAM` needs the tiled memory aligned for it.
/// `PREFETCH` is for copies that outgrow L2.
pub(super) struct SwizzleLines<const RUN: usize, const STREAM: bool, const PREFETCH: bool>;

impl<const RUN: usize, const STREAM: bool, const PREFETCH: bool> Kernel
    for SwizzleLines<RUN, STREAM, PREFETCH>
{
    #[inline(always)]
    unsafe fn copy<V: Vector>(rect: &Rect<'_>) {
        let patch = const { Patch::for_run(RUN) };
        let (pitch_bytes, width_bytes) = (rect.pitch_bytes, rect.width_bytes());
        let (tiled, first) = (rect.tiled, Band::<RUN>::new(rect, rect.columns.start));
        let (mut row, mut linear, mut ahead) = (rect.first_row(), rect.linear, Ahead(rect.tiled));

        for y in (0..rect.height() / patch.rows).map(|band| band * patch.rows) {
            let next_band = linear.wrapping_add(pitch_bytes.wrapping_mul(patch.rows));
            // Streaming stores fetch nothing, so then it is the source that needs fetching.
            if STREAM {
                ahead = Ahead(next_band);
            } else if PREFETCH {
                ahead.follow(rect, y);
            }
            let mut band = first.at(tiled.wrapping_add(row.offset()));
            let (mut start, end) = (linear, linear.wrapping_add(width_bytes));
            while start != end {
                // SAFETY: the patch is in `rect`, which `Job::new` checked, and `cut::choose`
                // checked that the tiling has this shuffle's pattern and the alignment for `STREAM`.
                unsafe {
                    shuffle::swizzle::<V, RUN, STREAM>(
                        Rows { start, pitch_bytes },
                        band.next_patch(),
                    )
                };
                if PREFETCH {
                    ahead.fetch::<V>(patch.bytes());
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

/// For a rectangle of whole, aligned patches. `PREFETCH` is for copies that outgrow L2.
pub(super) struct UnswizzleLines<const RUN: usize, const PREFETCH: bool>;

impl<const RUN: usize, const PREFETCH: bool> Kernel for UnswizzleLines<RUN, PREFETCH> {
    #[inline(always)]
    unsafe fn copy<V: Vector>(rect: &Rect<'_>) {
        let patch = const { Patch::for_run(RUN) };
        let (pitch_bytes, width_bytes) = (rect.pitch_bytes, rect.width_bytes());
        let (tiled, first) = (rect.tiled, Band::<RUN>::new(rect, rect.columns.start));
        let (mut row, mut start, mut ahead) = (rect.first_row(), rect.linear, Ahead(rect.tiled));

        for y in (0..rect.height() / patch.rows).map(|band| band * patch.rows) {
            if PREFETCH {
                ahead.follow(rect, y);
            }
            let mut band = first.at(tiled.wrapping_add(row.offset()));
            let prefetch = |bytes| ahead.fetch::<V>(if PREFETCH { bytes } else { 0 });
            // SAFETY: the band is in `rect`, which `Job::new` checked, and `cut::choose` checked
            // that the tiling has this shuffle's pattern.
            unsafe { band.unswizzle::<V>(Rows { start, pitch_bytes }, width_bytes, prefetch) };
            row.advance_group(patch.bytes());
            start = start.wrapping_add(pitch_bytes.wrapping_mul(patch.rows));
        }
    }
}

/// Prefetches upwards in memory. A band's lines are too scattered for the hardware to predict.
struct Ahead(*const u8);

impl Ahead {
    /// Turns to the next row of tiles whenever the band `y` rows into `rect` starts on one.
    #[inline(always)]
    fn follow(&mut self, rect: &Rect<'_>, y: usize) {
        let (grid, top) = (rect.grid, rect.rows.start + y as u32);
        let [width, height, _] = grid.tiling.extent();
        if y == 0 || top % height == 0 {
            let tile = grid.offset([rect.columns.start & !(width - 1), top & !(height - 1), 0]);
            self.0 = rect.tiled.wrapping_add(tile).wrapping_add(grid.tile_row_bytes);
        }
    }

    #[inline(always)]
    fn fetch<V: Vector>(&mut self, bytes: usize) {
        V::prefetch(self.0, bytes);
        self.0 = self.0.wrapping_add(bytes);
    }
}

/// Addresses this far apart share a set in the first-level caches of x86.
const CACHE_WAY_BYTES: usize = 4096;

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
        let column = rect.grid.stepper(Axis::X, x).offset();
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

    /// Unswizzles the next `width_bytes` into `rows`, and calls `on_progress` with each step's bytes.
    ///
    /// # Safety
    ///
    /// Those bytes are whole patches, valid on both sides, and the CPU has `V`'s instructions.
    #[inline(always)]
    pub(super) unsafe fn unswizzle<V: Vector>(
        &mut self,
        mut rows: Rows,
        width_bytes: usize,
        mut on_progress: impl FnMut(usize),
    ) {
        if !Self::PATCH.is_narrow() {
            let end = rows.start.wrapping_add(width_bytes);
            while rows.start != end {
                let patch = self.next_patch();
                on_progress(Self::PATCH.bytes());
                // SAFETY: the caller vouches for the patch.
                unsafe { shuffle::unswizzle::<V, RUN>(patch, rows) };
                rows.start = rows.start.wrapping_add(Self::PATCH.width_bytes);
            }
            return;
        }
        // Eight rows of bytes share every cache line that they read, so they go best together. But
        // at some pitches they fall in one cache set, and fill it.
        // SAFETY: the caller vouches for the patches.
        unsafe {
            if RUN == 2 && rows.pitch_bytes % CACHE_WAY_BYTES != 0 {
                self.unswizzle_narrow::<V, 2>(rows, width_bytes, on_progress);
            } else {
                self.unswizzle_narrow::<V, 1>(rows, width_bytes, on_progress);
            }
        }
    }

    /// Passes along the band once for each `QUADS` groups of four rows.
    ///
    /// # Safety
    ///
    /// As for [`Self::unswizzle`].
    #[inline(always)]
    unsafe fn unswizzle_narrow<V: Vector, const QUADS: usize>(
        &mut self,
        rows: Rows,
        width_bytes: usize,
        mut on_progress: impl FnMut(usize),
    ) {
        let first = *self;
        for pass in 0..Self::PATCH.rows / (4 * QUADS) {
            *self = first;
            let (mut rows, quads) = (rows, pass * QUADS..(pass + 1) * QUADS);
            // SAFETY: the caller vouches for the patches, which have these quads.
            unsafe {
                for _ in 0..width_bytes / 32 {
                    let pair = [self.next_patch(), self.next_patch()];
                    for quad in quads.clone() {
                        shuffle::unswizzle_quad::<V, RUN, true>(pair, quad, rows);
                    }
                    rows.start = rows.start.wrapping_add(32);
                    on_progress(128 * QUADS);
                }
                if width_bytes % 32 != 0 {
                    let last = self.next_patch();
                    for quad in quads {
                        shuffle::unswizzle_quad::<V, RUN, false>([last; 2], quad, rows);
                    }
                }
            }
        }
    }
}

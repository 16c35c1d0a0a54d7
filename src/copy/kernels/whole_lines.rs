//! The main kernel: whole lines, a band of rows at a time.
//!
//! ```text
//! for each band, one patch high:
//!     for each patch, left to right, which is upwards in tiled memory:
//!         shuffle it
//!         prefetch the patch in the same column, some bands below
//!         column = (column - mask) & mask
//! ```
//!
//! Bands are as low as a patch allows. With a power-of-two pitch all of a band's rows fall in one
//! cache set, and taller bands overflow it.

use core::marker::PhantomData;

use super::prefetching::{BandsAhead, RowsAhead};
use super::row_access::Linear;
use super::shuffles::{self, Patch};
use crate::copy::cpu::native::{TUNING, prefetch};
use crate::copy::cpu::vector::{Kernel, Vector};
use crate::copy::data::rect::{Rect, Rows, Slice};
use crate::tiling::step;

/// For a rectangle of whole, aligned patches, in a Morton tiling with runs of `RUN` bytes. It converts
/// exactly if `L` does. `STREAM` is for swizzles, and needs the tiled memory aligned for it and a
/// fence afterwards. `PREFETCH` is for memory that the nearest caches do not hold.
pub(crate) struct Lines<
    L,
    const RUN: usize,
    const TO_TILED: bool,
    const STREAM: bool,
    const PREFETCH: bool,
>(PhantomData<L>);

impl<
    V: Vector,
    L: Linear<V>,
    const RUN: usize,
    const TO_TILED: bool,
    const STREAM: bool,
    const PREFETCH: bool,
> Kernel<V> for Lines<L, RUN, TO_TILED, STREAM, PREFETCH>
{
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        let patch = const { Patch::new(RUN, L::CONVERTS) };
        rect.debug_assert_suits_kernels();
        patch.debug_assert_fills(rect, RUN);
        debug_assert_eq!(rect.linear.conversion.converts(), L::CONVERTS);
        debug_assert!(!STREAM || TO_TILED && TUNING.is_aligned_for_streaming(rect.tiled));
        // SAFETY: the caller vouches for the CPU.
        let linear = unsafe { L::new(rect) };
        let first = Band::new(rect, patch);
        let width_bytes = rect.width_bytes();
        let fetch_band = |row: *mut u8| {
            let mut band = first.at(row);
            for _ in 0..width_bytes / patch.width_bytes {
                prefetch(band.next_patch(), patch.bytes());
            }
        };
        let mut bands_ahead =
            (PREFETCH && !STREAM).then(|| BandsAhead::start(rect, patch, fetch_band));
        for Slice { tiled, mut rows } in rect.slices() {
            let mut row = rect.first_row();
            for _ in 0..rect.height() / patch.rows {
                let band = first.at(tiled.wrapping_add(row.offset()));
                // The last bands fetch themselves again, which saves a branch for each patch.
                let ahead = bands_ahead.as_mut().and_then(|it| it.next(patch)).unwrap_or(band.row);
                let to_ahead_bytes = ahead.addr().wrapping_sub(band.row.addr());
                let mut rows_ahead =
                    RowsAhead::new(rows.below(patch.rows), linear.bytes(width_bytes));
                // Streaming stores fetch nothing, so then it is the source that needs fetching.
                let fetch = |lines: *const u8, bytes: usize| {
                    if PREFETCH && STREAM {
                        rows_ahead.fetch(bytes, linear.bytes(bytes));
                    } else if PREFETCH {
                        prefetch(lines.wrapping_add(to_ahead_bytes), bytes);
                    }
                };
                // SAFETY: the band is in `rect`, which is checked, and the dispatcher checked that
                // the tiling has this shuffle's pattern and the alignment for `STREAM`.
                unsafe {
                    band.copy::<V, L, RUN, TO_TILED, STREAM>(linear, rows, width_bytes, fetch)
                };
                row.advance_group(patch.bytes());
                rows = rows.below(patch.rows);
            }
        }
    }
}

/// Addresses this far apart share a set in the first-level caches of x86.
const CACHE_WAY_BYTES: usize = 4096;

/// A place in a row of patches, on the tiled side.
#[derive(Clone, Copy)]
pub(super) struct Band {
    row: *mut u8,
    column: usize,
    patch_mask: usize,
}

impl Band {
    /// The first patch of `rect`, for [`Self::at`] to place.
    #[inline(always)]
    pub(super) const fn new(rect: &Rect<'_>, patch: Patch) -> Self {
        Self {
            row: rect.tiled,
            column: rect.first_column(),
            patch_mask: rect.grid.row_mask & !(patch.bytes() - 1),
        }
    }

    /// The same column in the band whose tiled element (0, y) is at `row`.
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

    /// Copies the next `width_bytes` from or to `rows`. As it goes, it tells `on_progress` the start
    /// and the length of each of its lines or patches.
    ///
    /// # Safety
    ///
    /// Those bytes are whole patches, valid on both sides and apart, and the CPU has `V`'s
    /// instructions. With `STREAM`, the band is aligned to `TUNING.stream_align_bytes`, and a fence
    /// follows.
    #[inline(always)]
    pub(super) unsafe fn copy<
        V: Vector,
        L: Linear<V>,
        const RUN: usize,
        const TO_TILED: bool,
        const STREAM: bool,
    >(
        mut self,
        linear: L,
        mut rows: Rows,
        width_bytes: usize,
        mut on_progress: impl FnMut(*const u8, usize),
    ) {
        let patch = const { Patch::new(RUN, L::CONVERTS) };
        debug_assert_eq!(width_bytes % patch.width_bytes, 0);
        debug_assert!(!STREAM || TUNING.is_aligned_for_streaming(self.row));
        if TO_TILED || !patch.is_narrow() {
            let end = rows.at(linear.bytes(width_bytes), 0);
            while rows.start != end {
                let tiled = self.next_patch();
                // SAFETY: the caller vouches for the patch.
                unsafe {
                    match TO_TILED {
                        true => shuffles::swizzle::<V, L, RUN, STREAM>(linear, rows, tiled),
                        false => shuffles::unswizzle::<V, L, RUN>(linear, tiled, rows),
                    }
                }
                on_progress(tiled, patch.bytes());
                rows = rows.right(linear.bytes(patch.width_bytes));
            }
            return;
        }
        // Eight rows of bytes share every cache line that they read, so they go best together. But
        // at some pitches they fall in one cache set, and fill it.
        // SAFETY: the caller vouches for the patches.
        unsafe {
            if RUN == 2 && rows.pitch_bytes % CACHE_WAY_BYTES != 0 {
                self.unswizzle_narrow::<V, RUN, 2>(rows, width_bytes, on_progress);
            } else {
                self.unswizzle_narrow::<V, RUN, 1>(rows, width_bytes, on_progress);
            }
        }
    }

    /// Passes along the band once for each `QUADS` groups of four rows.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy`].
    #[inline(always)]
    unsafe fn unswizzle_narrow<V: Vector, const RUN: usize, const QUADS: usize>(
        self,
        rows: Rows,
        width_bytes: usize,
        mut on_progress: impl FnMut(*const u8, usize),
    ) {
        for pass in 0..Patch::new(RUN, false).rows / (4 * QUADS) {
            let mut band = self;
            let mut rows = rows;
            let quads = pass * QUADS..(pass + 1) * QUADS;
            // Two patches have as many lines as each has quads, so the passes share out the lines.
            let line = |[even, odd]: [*mut u8; 2], quad: usize| {
                (if quad % 2 == 0 { even } else { odd }).wrapping_add(quad / 2 * 128)
            };
            // SAFETY: the caller vouches for the patches, which have these quads.
            unsafe {
                for _ in 0..width_bytes / 32 {
                    let pair = [band.next_patch(), band.next_patch()];
                    for quad in quads.clone() {
                        shuffles::unswizzle_quad::<V, RUN, true>(pair, quad, rows);
                        on_progress(line(pair, quad), 128);
                    }
                    rows = rows.right(32);
                }
                if width_bytes % 32 != 0 {
                    let last = band.next_patch();
                    for quad in quads {
                        shuffles::unswizzle_quad::<V, RUN, false>([last; 2], quad, rows);
                        on_progress(line([last; 2], quad), 128);
                    }
                }
            }
        }
    }
}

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

/// For a rectangle of whole, aligned patches. `STREAM` applies only with `TO_TILED`, and needs the
/// tiled memory aligned for it.
pub(super) struct Lines<const RUN: usize, const TO_TILED: bool, const STREAM: bool>;

impl<const RUN: usize, const TO_TILED: bool, const STREAM: bool> Kernel
    for Lines<RUN, TO_TILED, STREAM>
{
    #[inline(always)]
    unsafe fn copy<V: Vector>(rect: &Rect<'_>) {
        let patch = const { Patch::for_run(RUN) };
        let (tiled, pitch_bytes, width_bytes) = (rect.tiled, rect.pitch_bytes, rect.width_bytes());
        let (first_column, patch_mask) =
            (rect.first_column(), rect.grid.row_mask() & !(patch.bytes() - 1));
        let (mut row, mut band) = (rect.first_row(), rect.linear);

        for _ in 0..rect.height() / patch.rows {
            let next_band = band.wrapping_add(patch.rows * pitch_bytes);
            let mut ahead = next_band;
            let (mut column, mut start) = (first_column, band);
            let end = band.wrapping_add(width_bytes);
            while start != end {
                let rows = Rows { start, pitch_bytes };
                // SAFETY: the patch is in `rect`, which `Job::new` checked, and `walk::run` checked
                // that the tiling has this shuffle's pattern and the alignment for `STREAM`.
                unsafe {
                    let line = tiled.add(row.offset()).add(column);
                    if TO_TILED {
                        shuffle::swizzle::<V, RUN, STREAM>(rows, line);
                    } else {
                        shuffle::unswizzle::<V, RUN>(line, rows);
                    }
                }
                if STREAM {
                    V::prefetch(ahead, patch.bytes());
                    ahead = ahead.wrapping_add(patch.bytes());
                }
                column = step(column, patch_mask);
                start = start.wrapping_add(patch.width_bytes);
            }
            row.advance_group(patch.bytes());
            band = next_band;
        }
        if STREAM {
            V::fence();
        }
    }
}

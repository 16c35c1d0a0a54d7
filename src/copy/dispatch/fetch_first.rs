//! `StorePolicy::Prefetched`: a rectangle goes in bands, and each band's lines are fetched before the
//! ordinary kernels copy it.

use crate::coord::Axis;
use crate::copy::cpu::traffic::Traffic;
use crate::copy::data::rect::Rect;
use crate::copy::kernels::prefetching::fetch_lines;

/// A slice of this size is wide and tall enough for the line kernels' own look-ahead, which is faster.
const LOOK_AHEAD_FROM_BYTES: usize = 1 << 20;

/// A band takes about this much, so that it is still in the cache when it is copied.
const BAND_BYTES: usize = 64 << 10;

/// No patch is taller, so no band cuts one.
const MIN_BAND_ROWS: u32 = 16;

/// A CPU seems to drop a prefetch while it is busy with earlier ones: on Zen 4 and Zen 5, one pass over
/// a large band gains a fraction of what four do. Each pass costs time if the band is already cached,
/// and on Zen 3, where even one pass slows a large rectangle.
const PASSES: usize = 4;

/// A CPU has all the accesses of a small copy in flight at once, so fetching would only delay the next
/// copy. It does not wait for stores, so a swizzle of small elements must be larger still.
#[inline(always)]
pub(super) fn is_worth_fetching<const TO_TILED: bool>(rect: &Rect<'_>) -> bool {
    let elements_in_2_kib: usize = 2048 >> rect.grid.element_bytes_log2;
    rect.elements.len() >= if TO_TILED { elements_in_2_kib.clamp(256, 1024) } else { 256 }
}

/// Gives `copy` each part of a flat rectangle, with the traffic that is left for its kernels.
#[inline(always)]
pub(super) fn for_each_fetched(rect: &Rect<'_>, mut copy: impl FnMut(&Rect<'_>, Traffic)) {
    let slice_bytes = rect.width_bytes() * rect.height();
    if slice_bytes >= LOOK_AHEAD_FROM_BYTES
        && rect.grid.has_quads()
        && rect.grid.morton_bytes_log2() >= 8
    {
        return copy(rect, Traffic::Prefetched);
    }
    let in_a_band = |bytes: usize| 1u32 << BAND_BYTES.ilog2().saturating_sub(bytes.ilog2());
    for batch in rect.elements.pieces(Axis::Z, in_a_band(slice_bytes)) {
        for band in batch.pieces(Axis::Y, in_a_band(rect.width_bytes()).max(MIN_BAND_ROWS)) {
            let band = rect.part(band);
            (0..PASSES).for_each(|_| fetch_lines(&band));
            copy(&band, Traffic::Ordinary);
        }
    }
}

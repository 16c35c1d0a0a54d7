//! What a copy prefetches. None of it changes a byte, and any address will do.

use super::shuffles::Patch;
use crate::coord::Axis;
use crate::copy::cpu::native::{TUNING, prefetch};
use crate::copy::data::rect::{Rect, Rows};
use crate::element_box::ElementBox;
use crate::tiling::{Stepper, step};

const LINE_BYTES: usize = 128;

/// How far a line kernel fetches ahead, rounded up to whole bands. Half of this leaves a volume of R8
/// waiting for memory, and four times as much slows rectangles.
const LEAD_BYTES: usize = 4 << 10;

/// If more than this is fetched at once, it may leave the cache again before it is copied.
const MAX_BYTES_AT_ONCE: usize = 128 << 10;

/// Prefetches each line of `part` of a flat rectangle, unless it is too large or its tiles are smaller
/// than a line. This steps as a kernel does, but without the address bits that lie within a line.
#[inline(never)]
pub(crate) fn fetch_lines(rect: &Rect<'_>, part: ElementBox) {
    let (rect, grid) = (Rect { elements: part, ..*rect }, rect.grid);
    let part_bytes = part.len() << grid.element_bytes_log2;
    if !(1..=MAX_BYTES_AT_ONCE).contains(&part_bytes) || grid.tile_bytes() < LINE_BYTES {
        return;
    }
    let line = |offset: usize| offset & !(LINE_BYTES - 1);
    let [right, bottom] = [Axis::X, Axis::Y].map(|axis| part.range(axis).end - 1);
    let first_column = line(rect.first_column());
    let last_column = line(grid.column(right));
    let last_row = line(grid.rows(bottom).offset());
    for slice in rect.slices() {
        let mut row = rect.first_row();
        while line(row.offset()) <= last_row {
            let start = slice.tiled.wrapping_add(line(row.offset()));
            let mut column = first_column;
            prefetch(start.wrapping_add(column), LINE_BYTES);
            while column != last_column {
                column = step(column, line(grid.row_mask));
                prefetch(start.wrapping_add(column), LINE_BYTES);
            }
            row.advance_group(LINE_BYTES);
        }
    }
}

/// Runs down a rectangle's bands, and on through its slices, ahead of a line kernel. The hardware
/// cannot predict the order in which a band visits its lines.
pub(super) struct BandsAhead<'a> {
    rect: &'a Rect<'a>,
    slice: usize,
    row: Stepper,
    rows_left: usize,
}

impl<'a> BandsAhead<'a> {
    /// Gives the first bands of a rectangle of whole patches to `fetch`, and stands after them.
    #[inline(always)]
    pub(super) fn start(rect: &'a Rect<'a>, patch: Patch, fetch: impl Fn(*mut u8)) -> Self {
        let mut ahead = Self { rect, slice: 0, row: rect.first_row(), rows_left: rect.height() };
        let mut fetched_bytes = 0;
        while fetched_bytes < LEAD_BYTES {
            let Some(band) = ahead.next(patch) else { break };
            fetch(band);
            fetched_bytes += rect.width_bytes() * patch.rows;
        }
        ahead
    }

    /// Where the next band's element (0, y) lies, if the rectangle has another band.
    #[inline(always)]
    pub(super) fn next(&mut self, patch: Patch) -> Option<*mut u8> {
        if self.rows_left == 0 {
            if self.slice + 1 == self.rect.elements.extent[2] as usize {
                return None;
            }
            self.slice += 1;
            self.row = self.rect.first_row();
            self.rows_left = self.rect.height();
        }
        let band = self.rect.slice(self.slice).tiled.wrapping_add(self.row.offset());
        self.row.advance_group(patch.bytes());
        self.rows_left -= patch.rows;
        Some(band)
    }
}

/// Runs along the source's next band, row by row, ahead of a swizzle that streams.
pub(super) struct RowsAhead {
    rows: Rows,
    row_bytes: usize,
    x_bytes: usize,
}

impl RowsAhead {
    #[inline(always)]
    pub(super) const fn new(rows: Rows, row_bytes: usize) -> Self {
        Self { rows, row_bytes, x_bytes: 0 }
    }

    /// A conversion may use fewer bytes than are fetched.
    #[inline(always)]
    pub(super) fn fetch(&mut self, bytes: usize, used_bytes: usize) {
        prefetch(self.rows.at(self.x_bytes, 0), bytes);
        self.x_bytes += used_bytes;
        if self.x_bytes >= self.row_bytes {
            *self = Self::new(self.rows.below(1), self.row_bytes);
        }
    }
}

/// Runs through the next panel of tiled memory in address order, ahead of an unswizzle that streams.
pub(super) struct PanelAhead {
    start: *const u8,
    mask: usize,
    offset: usize,
}

impl PanelAhead {
    /// The least that the kernel asks for at once.
    const STEP_BYTES: usize = LINE_BYTES / 2;

    /// `mask` has the address bits that vary within the panel.
    #[inline(always)]
    pub(super) const fn new(start: *const u8, mask: usize) -> Self {
        Self { start, mask: mask & !(Self::STEP_BYTES - 1), offset: 0 }
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, bytes: usize) {
        for _ in 0..bytes / Self::STEP_BYTES {
            prefetch(self.start.wrapping_add(self.offset), TUNING.cache_line_bytes);
            self.offset = step(self.offset, self.mask);
        }
    }
}

/// `tests/fetching.rs` covers whole copies, but not every CPU fetches rows in one.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::copy::tests::spies::prefetches_of;

    /// A conversion takes 96 bytes of a row for each line.
    #[test]
    fn the_linear_side_keeps_to_its_rows() {
        let start = core::ptr::without_provenance_mut(5000);
        let mut ahead = RowsAhead::new(Rows { start, pitch_bytes: 1000usize.wrapping_neg() }, 192);
        let fetched = prefetches_of(|| (0..3).for_each(|_| ahead.fetch(128, 96)));
        assert_eq!(fetched, [5000..5128, 5096..5224, 4000..4128]);
    }
}

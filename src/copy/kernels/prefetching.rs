//! What a copy prefetches. None of it changes a byte, and any address will do.

use crate::coord::Axis;
use crate::copy::cpu::native::{TUNING, prefetch};
use crate::copy::data::rect::{Rect, Rows};
use crate::tiling::step;

/// Prefetches each of the CPU's cache lines that holds a tiled element of a flat rectangle. It steps
/// as a kernel does, but without the address bits that lie within a line.
#[inline(always)]
pub(crate) fn fetch_lines(rect: &Rect<'_>) {
    const LINE_BYTES: usize = TUNING.cache_line_bytes;
    let grid = rect.grid;
    let column_mask = grid.row_mask & !(LINE_BYTES - 1);
    let rows = rect.elements.range(Axis::Y);
    let line_rows_log2 = (grid.y_mask % LINE_BYTES).count_ones();
    let [top, bottom] = [rows.start, rows.end - 1].map(|y| y >> line_rows_log2);
    let first_column = rect.first_column() & column_mask;
    let last_byte = grid.column(rect.elements.range(Axis::X).end - 1)
        | (grid.y_mask % LINE_BYTES)
        | ((1 << grid.element_bytes_log2) - 1);
    for slice in rect.slices() {
        let mut row = grid.rows(top << line_rows_log2);
        for _ in top..bottom + 1 {
            let fetch =
                |column| prefetch(slice.tiled.wrapping_add(row.offset() + column), LINE_BYTES);
            let mut column = first_column;
            fetch(column);
            while column != last_byte & column_mask {
                column = step(column, column_mask);
                fetch(column);
            }
            // A row of tiny tiles may start within a line, and so reach into one more.
            if grid.tile_row_bytes % LINE_BYTES != 0 {
                fetch(last_byte);
            }
            row.advance_group(LINE_BYTES);
        }
    }
}

/// Runs ahead of a kernel: a row of tiles on the tiled side, whose lines a band visits in an order
/// that the hardware cannot predict, and a band on the linear side.
pub(super) struct Lookahead {
    tiled: *const u8,
    linear: Rows,
    linear_row_bytes: usize,
    linear_x_bytes: usize,
}

impl Lookahead {
    #[inline(always)]
    pub(super) const fn new(linear: Rows, linear_row_bytes: usize) -> Self {
        Self { tiled: core::ptr::null(), linear, linear_row_bytes, linear_x_bytes: 0 }
    }

    /// Turns to what follows the band that is `y` rows into `rect`, in the slice at `slice`.
    #[inline(always)]
    pub(super) fn start_band(
        &mut self,
        rect: &Rect<'_>,
        slice: *const u8,
        y: usize,
        next_band: Rows,
    ) {
        self.linear = next_band;
        self.linear_x_bytes = 0;
        let grid = rect.grid;
        let left = rect.elements.origin[0];
        let rows = rect.elements.range(Axis::Y);
        let top = rows.start + y as u32;
        let tile_height = grid.tiling().extent()[1];
        if y != 0 && top % tile_height != 0 {
            return;
        }
        // After the last slice, the next row of tiles is the next level.
        let is_last_row = top | (tile_height - 1) >= rows.end - 1;
        let (top, stride_bytes) = if is_last_row && rect.elements.extent[2] > 1 {
            (rows.start, rect.tile_layer_bytes)
        } else {
            (top, grid.tile_row_bytes)
        };
        self.tiled = slice.wrapping_add(grid.tile_offset([left, top])).wrapping_add(stride_bytes);
    }

    #[inline(always)]
    pub(super) fn fetch_tiled(&mut self, bytes: usize) {
        prefetch(self.tiled, bytes);
        self.tiled = self.tiled.wrapping_add(bytes);
    }

    /// A conversion may use fewer bytes than are fetched.
    #[inline(always)]
    pub(super) fn fetch_linear(&mut self, bytes: usize, used_bytes: usize) {
        prefetch(self.linear.at(self.linear_x_bytes, 0), bytes);
        self.linear_x_bytes += used_bytes;
        if self.linear_x_bytes >= self.linear_row_bytes {
            self.linear = self.linear.below(1);
            self.linear_x_bytes = 0;
        }
    }
}

/// No test of bytes can see what is prefetched.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::copy::data::rect::Slice;
    use crate::copy::tests::rect_of;
    use crate::{Format, Platform, Region, TextureDesc};

    #[test]
    fn the_tiled_side_leads_by_a_row_of_tiles_and_into_the_next_slice() {
        const TILE: usize = 16 << 10;
        let layout =
            TextureDesc::d2_array(Format::RGBA8, 128, 256, 2).layout(Platform::MACOS_27).unwrap();
        for (slices, after_the_last_row) in [(1, 7 * TILE), (2, 11 * TILE)] {
            let rect = rect_of(&layout, Region::new(72, 120, 8, 72).slices(0..slices));
            let Slice { tiled: slice, rows } = rect.slice(0);
            let mut ahead = Lookahead::new(rows, 32);
            let starts = [0, 4, 8, 12].map(|y| {
                ahead.start_band(&rect, slice, y, rows);
                let start = ahead.tiled.addr() - slice.addr();
                ahead.fetch_tiled(128);
                start
            });
            assert_eq!(
                starts,
                [5 * TILE, 5 * TILE + 128, after_the_last_row, after_the_last_row + 128]
            );
        }
    }

    #[test]
    fn the_linear_side_keeps_to_its_rows() {
        let start = core::ptr::without_provenance_mut(5000);
        let mut ahead = Lookahead::new(Rows { start, pitch_bytes: 1000usize.wrapping_neg() }, 192);
        let addresses = [(); 3].map(|()| {
            ahead.fetch_linear(128, 96);
            ahead.linear.at(ahead.linear_x_bytes, 0).addr()
        });
        assert_eq!(addresses, [5096, 4000, 4096]);
    }
}

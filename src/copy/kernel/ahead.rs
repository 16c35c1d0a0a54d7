//! What the line kernels prefetch. None of it changes a byte, and any address will do.

use super::cache::prefetch;
use super::rect::{Rect, Rows};
use crate::coord::Axis;

/// Runs ahead of a kernel: a row of tiles on the tiled side, whose lines a band visits in an order
/// that the hardware cannot predict, and a band on the linear side.
pub(super) struct Ahead {
    tiled: *const u8,
    linear: Rows,
    linear_row_bytes: usize,
    linear_x_bytes: usize,
}

impl Ahead {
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
        (self.linear, self.linear_x_bytes) = (next_band, 0);
        let (grid, left, rows) = (rect.grid, rect.elements.origin[0], rect.elements.range(Axis::Y));
        let (top, tile_height) = (rows.start + y as u32, grid.tiling().extent()[1]);
        if y != 0 && top % tile_height != 0 {
            return;
        }
        // After the last slice, the next row of tiles is the next level.
        let is_last_row = top | (tile_height - 1) >= rows.end - 1;
        let (top, stride_bytes) = if is_last_row && rect.elements.extent[2] > 1 {
            (rows.start, grid.tile_layer_bytes)
        } else {
            (top, grid.tile_row_bytes)
        };
        self.tiled =
            slice.wrapping_add(grid.tile_offset([left, top, 0])).wrapping_add(stride_bytes);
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
            (self.linear, self.linear_x_bytes) = (self.linear.below(1), 0);
        }
    }
}

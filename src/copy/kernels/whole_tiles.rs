//! Whole tiles, which a fill or a copy between equal tilings writes in address order.

use super::shuffles::{load_line, store_line};
use crate::copy::cpu::native::TUNING;
use crate::copy::cpu::vector::{Kernel, Vector};
use crate::copy::data::rect::{Rect, Slice};

/// For a rectangle of whole, flat tiles of 128 bytes or more. Its linear side is other such tiles, a
/// row of them to a row pitch, or with `REPEATS` one line. `STREAM` needs the tiled memory aligned
/// for it, and a fence afterwards.
pub(crate) struct WholeTiles<const REPEATS: bool, const STREAM: bool>;

impl<V: Vector, const REPEATS: bool, const STREAM: bool> Kernel<V> for WholeTiles<REPEATS, STREAM> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        let [tile_width, tile_height, _] = rect.grid.tiling().extent();
        debug_assert!(!rect.grid.is_deep() && rect.grid.tile_bytes() >= 128);
        debug_assert_eq!(rect.elements.whole_cells([tile_width, tile_height]), Some(rect.elements));
        debug_assert!(!STREAM || TUNING.is_aligned_for_streaming(rect.tiled));
        let grid = rect.grid;
        let [x, y, _] = rect.elements.origin;
        let tile_height = tile_height as usize;
        let first_tile = grid.tile_offset([x, y]);
        let width_bytes = rect.width_bytes() * tile_height;
        for Slice { tiled, rows } in rect.slices() {
            for row in 0..rect.height() / tile_height {
                // SAFETY: these are the bytes of a row of tiles of `rect`, which is checked and is whole
                // lines wide. The caller vouches for the alignment and the fence of `STREAM`.
                unsafe {
                    let from = rows.at(0, row);
                    let to = tiled.add(first_tile + row * grid.tile_row_bytes);
                    if !REPEATS && !STREAM {
                        to.copy_from_nonoverlapping(from, width_bytes);
                        continue;
                    }
                    let first = load_line::<V>(from);
                    for at in (0..width_bytes / 128).map(|line| line * 128) {
                        let line = if REPEATS { first } else { load_line(from.add(at)) };
                        store_line::<V, STREAM>(line, to.add(at));
                    }
                }
            }
        }
    }
}

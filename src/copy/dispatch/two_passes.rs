//! Copies in two passes, through rows on the stack.

use core::mem::MaybeUninit;

use super::backend_tables::kernels;
use super::choose::choose_and_copy;
use crate::coord::Axis;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::rect::{LinearSide, Rect};
use crate::copy::kernels::bytes::Aligned;
use crate::element_box::ElementBox;
use crate::tiling::Grid;

/// Cuts a box that is not empty into chunks, and gives `copy` each with room for it on the stack.
/// They part at multiples of powers of two, so no two share a line.
#[inline(always)]
pub(crate) fn for_each_chunk<const STAGE_BYTES: usize>(
    elements: ElementBox,
    grid: &Grid,
    mut copy: impl FnMut(ElementBox, LinearSide),
) {
    let mut stage = Aligned([MaybeUninit::<u8>::uninit(); STAGE_BYTES]);
    let room_log2 = STAGE_BYTES.ilog2() - u32::from(grid.element_bytes_log2);
    let slice_elements = elements.with_range(Axis::Z, 0..1).len();
    let [columns, rows, slices] =
        match room_log2.checked_sub(slice_elements.next_power_of_two().ilog2()) {
            Some(slices_log2) => [ElementBox::UNCUT, ElementBox::UNCUT, 1 << slices_log2],
            None => [1 << room_log2.div_ceil(2), 1 << (room_log2 / 2), 1],
        };
    for batch in elements.pieces(Axis::Z, slices) {
        for row in batch.pieces(Axis::Y, rows) {
            for chunk in row.pieces(Axis::X, columns) {
                let pitch_bytes = (chunk.extent[0] as usize) << grid.element_bytes_log2;
                let slice_bytes = pitch_bytes * chunk.extent[1] as usize;
                debug_assert!(slice_bytes * chunk.extent[2] as usize <= STAGE_BYTES);
                copy(chunk, LinearSide::new(stage.0.as_mut_ptr().cast(), pitch_bytes, slice_bytes));
            }
        }
    }
}

/// For a conversion in any tiling: converts rows, and leaves the tiled side to the other kernels.
///
/// # Safety
///
/// `rect` is checked and flat, and has a conversion that has passed its check.
pub(super) unsafe fn convert_through_stack<const TO_TILED: bool>(rect: &Rect<'_>) {
    rect.debug_assert_suits_kernels();
    debug_assert!(rect.linear.conversion.converts());
    let grid = rect.grid;
    let kernels = kernels::<TO_TILED>();
    for_each_chunk::<{ 8 << 10 }>(rect.elements, grid, |chunk, stage| {
        let staged = Rect { elements: chunk, linear: stage, ..*rect };
        let mut rows = Rect {
            tiled: stage.rows.start,
            tile_layer_bytes: stage.slice_pitch_bytes,
            ..rect.part(chunk)
        };
        rows.elements.origin = [0; 3];
        let convert = match kernels.convert_vectors {
            Some(vectors) if rows.width_bytes() >= 32 => vectors,
            _ => kernels.convert_texels[usize::from(grid.element_bytes_log2) - 2],
        };
        // SAFETY: the chunk is in `rect` and fits the stage. The second pass reads only what the
        // first wrote.
        unsafe {
            if TO_TILED {
                convert(&rows);
            }
            choose_and_copy::<TO_TILED>(&staged, &mut Stores::new(Traffic::Ordinary), None);
            if !TO_TILED {
                convert(&rows);
            }
        }
    });
}

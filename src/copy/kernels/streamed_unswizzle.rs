//! The kernel that unswizzles with streaming stores.
//!
//! A streaming store must complete an aligned *burst*, but a patch gives each row only a part of
//! one, at any alignment. So a band's rows are staged on the stack, and streamed from there.
//!
//! A band reads tiled memory in scattered pieces, so the work goes by *panels*, each while the next
//! is prefetched in address order. Panels meet at a burst's edge, which differs from row to row:
//!
//! ```text
//! a row's bursts   |       |       |       |       |       |
//! the panel                   [-----------------------)
//! staged              [-------------------------------)
//! streamed                 [-----------------------)
//! ```

use core::mem::MaybeUninit;

use super::bytes::Aligned;
use super::prefetching::PanelAhead;
use super::row_access::Unconverted;
use super::shuffles::Patch;
use super::whole_lines::Band;
use crate::coord::Axis;
use crate::copy::cpu::native::TUNING;
use crate::copy::cpu::vector::{Kernel, Vector};
use crate::copy::data::rect::{Rect, Rows, Slice};
use crate::element_box::ElementBox;
use crate::tiling::deposit;

const BURST_BYTES: usize = TUNING.cache_line_bytes;
/// A panel is small enough that it and the next stay in the L2 cache.
const PANEL_MAX_ROWS: u32 = 128;
/// Room for 8 rows of 1 KiB or 16 of half that, each with a burst before it.
const STAGE_BYTES: usize = (8 << 10) + 16 * BURST_BYTES;

/// For a rectangle of whole, aligned patches, in a Morton tiling with runs of `RUN` bytes, and not
/// converted. It needs a fence afterwards, but no alignment.
pub(crate) struct StreamedUnswizzle<const RUN: usize>;

impl<V: Vector, const RUN: usize> Kernel<V> for StreamedUnswizzle<RUN> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        Self::PATCH.debug_assert_fills(rect, RUN);
        debug_assert!(!rect.linear.conversion.converts());
        let grid = rect.grid;
        let panel_columns = (Self::PANEL_WIDTH_BYTES >> grid.element_bytes_log2) as u32;
        let panel_rows = grid.tiling().extent()[1].min(PANEL_MAX_ROWS);
        let panel_mask = (deposit(Self::PANEL_WIDTH_BYTES as u32 - 1, grid.row_mask as u64)
            | deposit(panel_rows - 1, grid.y_mask as u64)) as usize;

        let mut panels = (rect.elements.pieces(Axis::Z, 1))
            .flat_map(|slice| slice.pieces(Axis::Y, panel_rows))
            .flat_map(|row| row.pieces(Axis::X, panel_columns))
            .peekable();
        while let Some(panel) = panels.next() {
            let [x, y, z] = panels.peek().unwrap_or(&panel).origin;
            let next = grid.offset([x & !(panel_columns - 1), y & !(panel_rows - 1)])
                + z as usize * rect.tile_layer_bytes;
            let ahead = PanelAhead::new(rect.tiled.wrapping_add(next), panel_mask);
            // SAFETY: the panel is cut from `rect` at multiples of the patch's sides.
            unsafe { Self::copy_panel::<V>(rect, panel, ahead) };
        }
    }
}

impl<const RUN: usize> StreamedUnswizzle<RUN> {
    const PATCH: Patch = Patch::new(RUN, false);
    const PANEL_WIDTH_BYTES: usize = if Self::PATCH.rows > 8 { 512 } else { 1024 };

    /// # Safety
    ///
    /// As for [`Kernel::copy`] with `whole`, of which `panel` is whole patches in one slice.
    #[inline(always)]
    unsafe fn copy_panel<V: Vector>(whole: &Rect<'_>, panel: ElementBox, mut ahead: PanelAhead) {
        let mut stage = Aligned([MaybeUninit::<u8>::uninit(); STAGE_BYTES]);
        let stage = Rows {
            start: stage.0.as_mut_ptr().cast(),
            pitch_bytes: BURST_BYTES + Self::PANEL_WIDTH_BYTES,
        };
        let columns = panel.range(Axis::X);
        let ends = whole.elements.range(Axis::X);
        let burst_columns = (BURST_BYTES >> whole.grid.element_bytes_log2) as u32;
        let first_column = columns.start.saturating_sub(burst_columns).max(ends.start);
        let staged = whole.part(panel.with_range(Axis::X, first_column..columns.end));
        let width_bytes = staged.width_bytes();
        debug_assert!(width_bytes <= stage.pitch_bytes);
        const { assert!(Self::PATCH.rows * (BURST_BYTES + Self::PANEL_WIDTH_BYTES) <= STAGE_BYTES) };
        let left_bytes = ((columns.start - first_column) as usize) << whole.grid.element_bytes_log2;

        let first = Band::new(&staged, Self::PATCH);
        let mut row = staged.first_row();
        let Slice { tiled: slice, mut rows } = staged.slice(0);
        for _ in 0..staged.height() / Self::PATCH.rows {
            let band = first.at(slice.wrapping_add(row.offset()));
            // SAFETY: `staged` lies in `whole`, which is checked, and a band of it fits the stage.
            // Only staged bytes are read back.
            unsafe {
                // Each pass fetches half, so that memory always has reads to do.
                let fetch = |_, bytes: usize| ahead.fetch(bytes / 2);
                band.copy::<V, _, RUN, false, false>(Unconverted, stage, width_bytes, fetch);
                for y in 0..Self::PATCH.rows {
                    ahead.fetch(Self::PANEL_WIDTH_BYTES / 2);
                    let edge_before =
                        |x: usize| x.saturating_sub(rows.at(x, y).addr() % BURST_BYTES);
                    let start = edge_before(left_bytes);
                    let end = if columns.end == ends.end {
                        width_bytes
                    } else {
                        edge_before(width_bytes)
                    };
                    stream_bytes::<V>(stage.at(start, y), rows.at(start, y), end - start);
                }
            }
            row.advance_group(Self::PATCH.bytes());
            rows = rows.below(Self::PATCH.rows);
        }
    }
}

/// Copies `len_bytes`: whole bursts with streaming stores, and what is left with ordinary ones.
///
/// # Safety
///
/// Both pointers are valid for `len_bytes`, which do not overlap. The CPU has `V`'s instructions, and
/// a fence follows.
#[inline(always)]
unsafe fn stream_bytes<V: Vector>(from: *const u8, to: *mut u8, len_bytes: usize) {
    let mut done = (to.addr().wrapping_neg() % BURST_BYTES).min(len_bytes);
    // SAFETY: `done` never passes `len_bytes`, and `to + done` is aligned in the loop.
    unsafe {
        if done != 0 {
            to.copy_from_nonoverlapping(from, done);
        }
        while done + BURST_BYTES <= len_bytes {
            for at in (0..BURST_BYTES / 32).map(|vector| done + 32 * vector) {
                V::load(from.add(at)).stream::<0>(to.add(at));
            }
            done += BURST_BYTES;
        }
        if done != len_bytes {
            to.add(done).copy_from_nonoverlapping(from.add(done), len_bytes - done);
        }
    }
}

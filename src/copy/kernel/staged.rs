//! The kernel that unswizzles with streaming stores.

use core::mem::MaybeUninit;

use super::arch::{TUNING, prefetch};
use super::lines::Band;
use super::lookup::Unconverted;
use super::rect::{Rect, Rows};
use super::shuffle::{Patch, load_line, store_line};
use super::vector::{Kernel, Vector};
use crate::coord::Axis;
use crate::tiling::{deposit, step};

/// The two ends of a row take ordinary stores, which cost shorter rows more than streaming saves.
pub(super) const MIN_STREAMED_ROW_BYTES: usize = 2048;

const BURST_BYTES: usize = TUNING.burst_bytes;
/// What is unswizzled at a time, besides one burst of overlap in each row.
const CHUNK_BYTES: usize = 2048;
const MAX_PATCH_ROWS: usize = Patch::new(1, false).rows;
/// A panel is small enough that it and the next, which is being prefetched, stay in the L2 cache.
const PANEL_WIDTH_BYTES: usize = 1024;
const PANEL_MAX_ROWS: u32 = 128;

#[repr(align(128))]
struct Stage([MaybeUninit<u8>; CHUNK_BYTES + MAX_PATCH_ROWS * BURST_BYTES]);

/// Unswizzles a rectangle of whole, aligned patches with streaming stores.
///
/// A patch gives each row only a part of a burst, at any alignment, so the rows are gathered on
/// the stack first. A band reads tiled memory in scattered pieces, so the work goes panel by panel
/// while the next panel is prefetched in address order.
pub(super) struct StagedRows<const RUN: usize>;

impl<V: Vector, const RUN: usize> Kernel<V> for StagedRows<RUN> {
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        let grid = rect.grid;
        let panel_columns = (PANEL_WIDTH_BYTES >> grid.element_bytes_log2) as u32;
        let panel_rows = grid.tiling().extent()[1].min(PANEL_MAX_ROWS);
        let panel_mask = (deposit(PANEL_WIDTH_BYTES as u32 - 1, grid.row_mask() as u64)
            | deposit(panel_rows - 1, grid.byte_mask(Axis::Y) as u64))
            as usize;

        let mut panels = (rect.elements.pieces(Axis::Z, 1))
            .flat_map(|slice| slice.pieces(Axis::Y, panel_rows))
            .flat_map(|row| row.pieces(Axis::X, panel_columns))
            .peekable();
        while let Some(panel) = panels.next() {
            let [x, y, z] = panels.peek().unwrap_or(&panel).origin;
            let next = grid.offset([x & !(panel_columns - 1), y & !(panel_rows - 1), 0])
                + z as usize * grid.tile_layer_bytes;
            let ahead = Prefetcher {
                start: rect.tiled.wrapping_add(next),
                mask: panel_mask & !127,
                offset: 0,
            };
            // SAFETY: the panel is cut from `rect` at multiples of the patch's sides.
            unsafe { Self::copy_panel::<V>(rect, &rect.part(panel), ahead) };
        }
    }
}

impl<const RUN: usize> StagedRows<RUN> {
    const PATCH: Patch = Patch::new(RUN, false);
    const CHUNK_WIDTH_BYTES: usize = CHUNK_BYTES / Self::PATCH.rows;
    const STAGE_PITCH_BYTES: usize = BURST_BYTES + Self::CHUNK_WIDTH_BYTES;

    /// Copies the panel with each row's two ends moved left to a burst's edge, except where they
    /// are the ends of `whole`. Neighbouring panels thus meet without sharing a burst.
    ///
    /// # Safety
    ///
    /// As for [`Kernel::copy`] with `whole`, of which `panel` is one slice's part, made of whole patches.
    #[inline(always)]
    unsafe fn copy_panel<V: Vector>(whole: &Rect<'_>, panel: &Rect<'_>, mut ahead: Prefetcher) {
        let (grid, pitch_bytes, patch) = (whole.grid, whole.row_pitch_bytes, Self::PATCH);
        let mut stage = Stage([MaybeUninit::uninit(); CHUNK_BYTES + MAX_PATCH_ROWS * BURST_BYTES]);
        let stage: *mut u8 = stage.0.as_mut_ptr().cast();

        // Positions are bytes from the left edge of `whole`.
        let left = ((panel.elements.origin[0] - whole.elements.origin[0]) as usize)
            << grid.element_bytes_log2;
        let (right, whole_right) = (left + panel.width_bytes(), whole.width_bytes());
        let overlap = left.min(BURST_BYTES);
        let overlap_start = panel.elements.origin[0] - (overlap >> grid.element_bytes_log2) as u32;
        let first = Band::new(whole, patch, overlap_start);

        let slice =
            whole.tiled.wrapping_add(panel.elements.origin[2] as usize * grid.tile_layer_bytes);
        let (mut row, mut band) = (panel.first(Axis::Y), panel.linear.wrapping_sub(left));
        for _ in 0..panel.height() / patch.rows {
            let mut patches = first.at(slice.wrapping_add(row.offset()));
            let mut staged_to = left - overlap;
            let mut start = left;
            while start < right {
                let end = right.min(start + Self::CHUNK_WIDTH_BYTES);
                // Position `p` of this chunk's first row is staged at `origin + p`.
                let origin = stage.wrapping_add(BURST_BYTES).wrapping_sub(start);
                // SAFETY: the staged positions are `start - BURST_BYTES..end` at most, which fit a
                // row of the stage, and they lie in `whole`, which is checked. Only staged
                // positions are read back.
                unsafe {
                    let rows = Rows {
                        start: origin.wrapping_add(staged_to),
                        pitch_bytes: Self::STAGE_PITCH_BYTES,
                    };
                    patches.unswizzle::<V, Unconverted, RUN>(
                        Unconverted,
                        rows,
                        end - staged_to,
                        |bytes, _, _| ahead.fetch(bytes),
                    );
                    staged_to = end;
                    for y in 0..patch.rows {
                        let (to, from) = (
                            band.wrapping_add(pitch_bytes.wrapping_mul(y)),
                            origin.wrapping_add(y * Self::STAGE_PITCH_BYTES),
                        );
                        let burst_start =
                            |p: usize| p.saturating_sub((to.addr() + p) % BURST_BYTES);
                        let (first, last) = (
                            burst_start(start),
                            if end == whole_right { end } else { burst_start(end) },
                        );
                        stream_bytes::<V>(from.wrapping_add(first), to.add(first), last - first);
                        if end < right {
                            let row_start = stage.add(y * Self::STAGE_PITCH_BYTES);
                            row_start.copy_from_nonoverlapping(
                                row_start.add(Self::CHUNK_WIDTH_BYTES),
                                BURST_BYTES,
                            );
                        }
                    }
                }
                start = end;
            }
            row.advance_group(patch.bytes());
            band = band.wrapping_add(pitch_bytes.wrapping_mul(patch.rows));
        }
    }
}

/// Walks the lines of a panel in address order.
struct Prefetcher {
    start: *const u8,
    mask: usize,
    offset: usize,
}

impl Prefetcher {
    #[inline(always)]
    fn fetch(&mut self, bytes: usize) {
        for _ in 0..bytes / 128 {
            prefetch(self.start.wrapping_add(self.offset), 128);
            self.offset = step(self.offset, self.mask);
        }
    }
}

/// Copies `len_bytes`: whole bursts with streaming stores, and what is left with ordinary ones.
///
/// # Safety
///
/// Both pointers are valid for `len_bytes`, and the CPU has `V`'s instructions.
#[inline(always)]
unsafe fn stream_bytes<V: Vector>(from: *const u8, to: *mut u8, len_bytes: usize) {
    let mut done = (to.addr().wrapping_neg() % BURST_BYTES).min(len_bytes);
    // SAFETY: `done` never passes `len_bytes`, and `to + done` is aligned in the loop.
    unsafe {
        if done != 0 {
            to.copy_from_nonoverlapping(from, done);
        }
        while done + BURST_BYTES <= len_bytes {
            let (from, to) = (from.add(done), to.add(done));
            if BURST_BYTES == 128 {
                store_line::<V, true>(load_line(from), to);
            } else {
                let (low, high) = (V::load(from), V::load(from.add(32)));
                low.stream::<0>(to);
                high.stream::<32>(to);
            }
            done += BURST_BYTES;
        }
        if done != len_bytes {
            to.add(done).copy_from_nonoverlapping(from.add(done), len_bytes - done);
        }
    }
}

//! Picks the kernels for a rectangle, and cuts it into an interior and edges.

use super::backend_tables::{KernelFn, LineKernels, kernels};
use crate::coord::Axis;
use crate::copy::cpu::native::TUNING;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::rect::Rect;
use crate::copy::kernels::prefetching::fetch_lines;
use crate::element_box::ElementBox;

/// Cutting a ragged rectangle in five costs more than the shuffles save, unless it holds as many
/// runs as this. A copy that streams is cut at any size, since edges cannot stream.
const MIN_RUNS_TO_CUT: usize = 2048;

/// Slices go in batches of about this size, so that edges find their lines cached.
const BATCH_BYTES: usize = 32 << 10;

/// A CPU has all the accesses of a smaller slice in flight at once, so fetching would only delay it.
const MIN_ELEMENTS_TO_FETCH: usize = 256;

/// Copies a rectangle with the kernels that suit it.
///
/// # Safety
///
/// `rect` is checked and flat. It comes with a `converter` for its edges exactly if it converts.
#[inline(always)]
pub(super) unsafe fn choose_and_copy<const TO_TILED: bool>(
    rect: &Rect<'_>,
    stores: &mut Stores,
    converter: Option<KernelFn>,
) {
    rect.debug_assert_suits_kernels();
    debug_assert_eq!(converter.is_some(), rect.linear.conversion.converts());
    let grid = rect.grid;
    let kernels = kernels::<TO_TILED>();
    let run_log2 = grid.run_bytes_log2();
    let (edges, lines) = match (converter, kernels.short_runs.get(run_log2 as usize)) {
        (Some(converter), run) => (converter, run.and_then(|run| run.converted_lines.as_ref())),
        (None, Some(run)) if grid.has_quads() => (run.row_pairs, Some(&run.lines)),
        (None, Some(run)) => (run.any_tiling, None),
        (None, None) => (kernels.long_runs, None),
    };
    let lines = lines.filter(|lines| grid.morton_bytes_log2() >= lines.patch_bytes_log2);
    let is_whole_patches = |lines: &LineKernels| {
        let patch_elements = lines.patch.element_extent(grid);
        let ElementBox { origin, extent } = rect.elements;
        let spare = |axis: usize| (origin[axis] | extent[axis]) & (patch_elements[axis] - 1);
        spare(0) | spare(1) == 0
    };
    let is_large = || rect.slice_bytes() >= MIN_RUNS_TO_CUT << run_log2;
    // SAFETY: the kernels were just fitted to the tiling and to the CPU. That for lines gets only
    // whole patches.
    unsafe {
        match lines {
            Some(lines) if is_whole_patches(lines) => {
                line_kernel::<TO_TILED>(rect, stores, lines)(rect)
            }
            Some(lines) if stores.traffic == Traffic::Streamed || is_large() => {
                cut::<TO_TILED>(rect, stores, lines, edges)
            }
            _ => copy_as_edge(rect, stores, edges),
        }
    }
}

/// If the kernel that this picks streams, `stores` will fence.
#[inline(always)]
fn line_kernel<const TO_TILED: bool>(
    rect: &Rect<'_>,
    stores: &mut Stores,
    lines: &LineKernels,
) -> KernelFn {
    if stores.traffic == Traffic::Streamed && can_stream::<TO_TILED>(rect) {
        stores.needs_fence = true;
        lines.streamed
    } else if stores.traffic != Traffic::Ordinary && is_worth_fetching(rect) {
        lines.prefetched
    } else {
        lines.ordinary
    }
}

#[inline(always)]
fn is_worth_fetching(rect: &Rect<'_>) -> bool {
    rect.slice_bytes() >= MIN_ELEMENTS_TO_FETCH << rect.grid.element_bytes_log2
}

/// The edge kernels do not look ahead, so under `Traffic::Prefetched` their lines are fetched first.
///
/// # Safety
///
/// `rect` is checked and flat, and `edges` suits its tiling and its conversion.
#[inline(always)]
unsafe fn copy_as_edge(rect: &Rect<'_>, stores: &Stores, edges: KernelFn) {
    // SAFETY: the caller vouches for both, and every batch lies in `rect`.
    unsafe {
        if stores.traffic != Traffic::Prefetched || !is_worth_fetching(rect) {
            return edges(rect);
        }
        // Making a batch would cost a glyph a tenth of its speed.
        if rect.elements.extent[2] == 1 {
            fetch_lines(rect, rect.elements);
            return edges(rect);
        }
        for batch in batches(rect) {
            fetch_lines(rect, batch);
            edges(&rect.part(batch));
        }
    }
}

fn batches(rect: &Rect<'_>) -> impl Iterator<Item = ElementBox> {
    rect.elements.pieces(Axis::Z, ElementBox::side_to_fill(BATCH_BYTES, rect.slice_bytes()))
}

/// A swizzle's streaming stores need alignment. An unswizzle's need long rows, whose two ends take
/// ordinary stores, and no conversion.
#[inline(always)]
pub(super) fn can_stream<const TO_TILED: bool>(rect: &Rect<'_>) -> bool {
    match TO_TILED {
        true => TUNING.is_aligned_for_streaming(rect.tiled),
        false => rect.width_bytes() >= 2048 && !rect.linear.conversion.converts(),
    }
}

/// Gives the whole patches to one of `lines`, and whatever lies around them to `edges`.
///
/// # Safety
///
/// `rect` is checked and flat, and the kernels suit its tiling and its conversion.
#[inline(never)]
unsafe fn cut<const TO_TILED: bool>(
    rect: &Rect<'_>,
    stores: &mut Stores,
    lines: &LineKernels,
    edges: KernelFn,
) {
    let Some(interior) = rect.elements.whole_cells(lines.patch.element_extent(rect.grid)) else {
        // SAFETY: the caller vouches for both.
        return unsafe { copy_as_edge(rect, stores, edges) };
    };
    let lines = line_kernel::<TO_TILED>(rect, stores, lines);
    for batch in batches(rect) {
        let interior = interior.with_range(Axis::Z, batch.range(Axis::Z));
        let [above, left, right, below] = batch.around(interior);
        let copy = |kernel: KernelFn, part: ElementBox| {
            if !part.is_empty() {
                // SAFETY: every part lies in `rect`, and `lines` streams only if `can_stream`, in
                // which case `stores` will fence.
                unsafe { kernel(&rect.part(part)) };
            }
        };
        if stores.traffic == Traffic::Prefetched {
            [above, left, right, below].into_iter().for_each(|edge| fetch_lines(rect, edge));
        }
        copy(edges, above);
        copy(edges, left);
        copy(lines, interior);
        copy(edges, right);
        copy(edges, below);
    }
}

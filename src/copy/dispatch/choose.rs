//! Picks the kernels for a rectangle, and cuts it into an interior and edges.

use super::backend_tables::{KernelFn, LineKernels, kernels};
use crate::coord::Axis;
use crate::copy::cpu::native::TUNING;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::rect::Rect;
use crate::element_box::ElementBox;

/// Cutting a ragged rectangle in five costs more than the shuffles save, unless it holds as many
/// runs as this. A copy that streams is cut at any size, since edges cannot stream.
const MIN_RUNS_TO_CUT: usize = 2048;

/// Slices that are cut go in batches of about this size, so that edges find their lines cached.
const BATCH_BYTES: usize = 32 << 10;

#[derive(Clone, Copy)]
pub(super) enum Plan {
    Whole(KernelFn),
    Cut { lines: KernelFn, edges: KernelFn, interior: ElementBox },
}

impl Plan {
    /// # Safety
    ///
    /// `rect` is checked, and this plan was chosen for it.
    #[inline(always)]
    pub(super) unsafe fn run(self, rect: &Rect) {
        // SAFETY: `choose` fitted the kernels to the tiling and to the CPU.
        unsafe {
            match self {
                Self::Whole(kernel) => kernel(rect),
                Self::Cut { lines, edges, interior } => cut(rect, lines, edges, interior),
            }
        }
    }
}

/// A rectangle that converts comes with a `converter` for its edges. `stores` learns if it streams.
#[inline(always)]
pub(super) fn choose<const TO_TILED: bool>(
    rect: &Rect,
    stores: &mut Stores,
    converter: Option<KernelFn>,
) -> Plan {
    let (grid, kernels) = (&rect.grid, kernels::<TO_TILED>());
    let (run_log2, morton_log2) = (grid.run_bytes_log2(), grid.morton_bytes_log2());
    let element_log2 = u32::from(grid.element_bytes_log2);
    let has_quads = morton_log2 >= run_log2 + 2 && run_log2 <= element_log2 + 1;
    let (edges, lines) = match (converter, kernels.short_runs.get(run_log2 as usize)) {
        (Some(converter), run) => (converter, run.and_then(|run| run.converted_lines.as_ref())),
        (None, Some(run)) if has_quads => (run.row_pairs, Some(&run.lines)),
        (None, Some(run)) => (run.any_tiling, None),
        (None, None) => (kernels.long_runs, None),
    };
    let has_patches = |lines: &&LineKernels| morton_log2 >= lines.patch_bytes_log2;
    let Some(lines) = lines.filter(has_patches) else { return Plan::Whole(edges) };

    let patch_elements = [lines.patch.width_bytes as u32 >> element_log2, lines.patch.rows as u32];
    let (lines, streams) = match stores.traffic {
        Traffic::Ordinary => (lines.ordinary, false),
        Traffic::Streamed if can_stream::<TO_TILED>(rect) => (lines.streamed, true),
        Traffic::Streamed | Traffic::Prefetched => (lines.prefetched, false),
    };
    let ElementBox { origin, extent } = rect.elements;
    let is_ragged = |axis: usize| (origin[axis] | extent[axis]) & (patch_elements[axis] - 1) != 0;
    if !(is_ragged(0) | is_ragged(1)) {
        stores.has_streamed |= streams;
        return Plan::Whole(lines);
    }
    if !streams && rect.width_bytes() * rect.height() < MIN_RUNS_TO_CUT << run_log2 {
        return Plan::Whole(edges);
    }
    let Some(interior) = rect.elements.whole_cells(patch_elements) else {
        return Plan::Whole(edges);
    };
    stores.has_streamed |= streams;
    Plan::Cut { lines, edges, interior }
}

/// A swizzle's streaming stores need alignment. An unswizzle's need long rows, whose two ends take
/// ordinary stores, and no conversion.
#[inline(always)]
pub(super) fn can_stream<const TO_TILED: bool>(rect: &Rect) -> bool {
    match TO_TILED {
        true => rect.tiled.addr().trailing_zeros() >= TUNING.stream_align_bytes.ilog2(),
        false => rect.width_bytes() >= 2048 && !rect.linear.conversion.converts(),
    }
}

/// # Safety
///
/// `rect` is checked, and the rest is its [`Plan::Cut`].
#[inline(never)]
unsafe fn cut(rect: &Rect, lines: KernelFn, edges: KernelFn, interior: ElementBox) {
    let slices_log2 =
        BATCH_BYTES.ilog2().saturating_sub((rect.width_bytes() * rect.height()).ilog2());
    for batch in rect.elements.pieces(Axis::Z, 1 << slices_log2) {
        let interior = interior.with_range(Axis::Z, batch.range(Axis::Z));
        let [above, left, right, below] = batch.around(interior);
        let copy = |kernel: KernelFn, part: ElementBox| {
            if !part.is_empty() {
                // SAFETY: `whole_cells` rounded the interior inwards to whole patches, so each
                // part lies within `rect`.
                unsafe { kernel(&rect.part(part)) };
            }
        };
        copy(edges, above);
        copy(edges, left);
        copy(lines, interior);
        copy(edges, right);
        copy(edges, below);
    }
}

/// Every kernel writes the same bytes, so only these tests see that the fast ones are chosen.
#[cfg(test)]
mod tests {
    use core::ptr::fn_addr_eq;

    use super::*;
    use crate::copy::tests::rect_of;
    use crate::{Backend, Conversion, Format, Platform, Region, TextureDesc, TextureLayout};

    const WHOLE_PATCHES: [u32; 4] = [0, 0, 64, 64];

    fn layout(format: Format, platform: Platform) -> TextureLayout {
        TextureDesc::d2(format, 512, 128).layout(platform).unwrap()
    }

    fn plan(layout: TextureLayout, [x, y, width, height]: [u32; 4]) -> Plan {
        let rect = rect_of(&layout, Region::new(x, y, width, height));
        let converter = rect.linear.conversion.converts().then_some((|_| ()) as KernelFn);
        choose::<true>(&rect, &mut Stores::new(Traffic::Ordinary), converter)
    }

    fn is_whole(plan: Plan, expected: KernelFn) -> bool {
        matches!(plan, Plan::Whole(kernel) if fn_addr_eq(kernel, expected))
    }

    #[test]
    fn whole_patches_are_all_lines_and_neon_and_avx2_convert_them() {
        let runs = &kernels::<true>().short_runs;
        let plan = |layout| plan(layout, WHOLE_PATCHES);
        for &platform in Platform::KNOWN {
            for format in [1, 2, 4, 8, 16].map(|bytes| Format::uncompressed(bytes).unwrap()) {
                let layout = layout(format, platform);
                assert!(runs.iter().any(|run| is_whole(plan(layout), run.lines.ordinary)));
                if let Ok(layout) = layout.with_conversion(Conversion::new().add_alpha(1)) {
                    let mut kernels = runs.iter().filter_map(|run| run.converted_lines);
                    let converts = matches!(Backend::current(), Backend::Neon | Backend::Avx2);
                    assert_eq!(kernels.any(|it| is_whole(plan(layout), it.ordinary)), converts);
                }
            }
        }
    }

    #[test]
    fn a_ragged_rectangle_is_cut_if_that_is_worth_it() {
        let run = kernels::<true>().short_runs[3];
        // An RGBA8 patch is 8×4 elements.
        let plan = |area| plan(layout(Format::RGBA8, Platform::MACOS_27), area);
        assert!(is_whole(plan([8, 4, 8, 4]), run.lines.ordinary));
        for small in [[1, 1, 64, 63], [1, 0, 16, 8], [0, 1, 16, 8], [0, 0, 17, 8], [0, 0, 16, 9]] {
            assert!(is_whole(plan(small), run.row_pairs), "{small:?}");
        }
        for large in [[3, 5, 100, 50], [1, 1, 64, 64]] {
            assert!(matches!(plan(large), Plan::Cut { .. }), "{large:?}");
        }
    }
}

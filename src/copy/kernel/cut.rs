//! Picks the kernels for a rectangle, and cuts it into an interior and edges.

use super::rect::{KernelFn, Rect};
use super::shuffle::Patch;
use super::{Backend, Traffic};
use crate::coord::Axis;
use crate::morton::EVEN_BITS;
use crate::region::ElementBox;

/// Cutting a ragged rectangle in five costs more than the shuffles save, unless it holds as many
/// runs as this.
const MIN_RUNS_TO_CUT: usize = 256;

/// Slices that are cut go in batches of about this size, so that edges find their lines cached.
const BATCH_BYTES: usize = 32 << 10;

/// Does a copy, but for `Traffic::finish`.
///
/// # Safety
///
/// `rect` is checked.
#[inline(always)]
pub(in crate::copy) unsafe fn run<const TO_TILED: bool>(
    rect: &Rect,
    traffic: Traffic,
    backend: Backend,
) {
    // SAFETY: `choose` fitted the kernels to the tiling, and `Backend::kernels` to the CPU.
    unsafe {
        match choose::<TO_TILED>(rect, traffic, backend) {
            Plan::Whole(kernel) => kernel(rect),
            Plan::Cut { lines, edges, patch_elements } => cut(rect, lines, edges, patch_elements),
        }
    }
}

enum Plan {
    Whole(KernelFn),
    Cut { lines: KernelFn, edges: KernelFn, patch_elements: [u32; 2] },
}

#[inline(always)]
fn choose<const TO_TILED: bool>(rect: &Rect, traffic: Traffic, backend: Backend) -> Plan {
    let (grid, kernels) = (&rect.grid, backend.kernels::<TO_TILED>());
    let (y_mask, z_mask) = (grid.byte_mask(Axis::Y), grid.byte_mask(Axis::Z));
    let run_log2 = (y_mask | z_mask).trailing_zeros();
    let Some(run) = kernels.short_runs.get(run_log2 as usize) else {
        return Plan::Whole(kernels.long_runs);
    };
    if y_mask >> run_log2 & 1 == 0 || run_log2 > grid.element_bytes_log2 + 1 {
        return Plan::Whole(run.any_tiling);
    }
    let foreign_bits = (y_mask ^ (EVEN_BITS as usize) << run_log2) | z_mask;
    if foreign_bits & (run.patch.bytes() - 1) != 0 {
        return Plan::Whole(run.row_pairs);
    }

    let lines = match traffic {
        Traffic::Plain => run.lines.plain,
        Traffic::Streamed if kernels.can_stream(rect) => run.lines.streamed,
        Traffic::Streamed | Traffic::Prefetched => run.lines.prefetched,
    };
    let Patch { width_bytes, rows } = run.patch;
    let patch_elements = [(width_bytes >> grid.element_bytes_log2) as u32, rows as u32];
    let ElementBox { origin: [x, y, _], extent: [width, height, _] } = rect.elements;
    if (x | width) & (patch_elements[0] - 1) | (y | height) & (patch_elements[1] - 1) == 0 {
        Plan::Whole(lines)
    } else if rect.width_bytes() * rect.height() < MIN_RUNS_TO_CUT << run_log2 {
        Plan::Whole(run.row_pairs)
    } else {
        Plan::Cut { lines, edges: run.row_pairs, patch_elements }
    }
}

/// # Safety
///
/// `rect` is checked, and the rest is its [`Plan::Cut`].
#[inline(never)]
unsafe fn cut(rect: &Rect, lines: KernelFn, edges: KernelFn, patch_elements: [u32; 2]) {
    let Some(interior) = rect.elements.whole_cells(patch_elements) else {
        // SAFETY: the caller vouches for both.
        return unsafe { edges(rect) };
    };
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
    use crate::{Format, Pitch, Platform, Region, TextureDesc};

    fn plan(
        format: Format,
        platform: Platform,
        region: Region,
        traffic: Traffic,
        misalignment: usize,
    ) -> Plan {
        let layout = TextureDesc::d2(format, 256, 256).layout(platform).unwrap();
        let (linear, mut tiled) =
            (std::vec![0u8; layout.size()], std::vec![0u8; layout.size() + 32]);
        let start = tiled.as_ptr().align_offset(16) + misalignment;
        let job = layout.swizzle_job(region, &linear, Pitch::TIGHT, &mut tiled[start..]).unwrap();
        choose::<true>(&job.rect, traffic, Backend::WIDEST)
    }

    fn is_whole(plan: &Plan, expected: KernelFn) -> bool {
        matches!(*plan, Plan::Whole(kernel) if fn_addr_eq(kernel, expected))
    }

    #[test]
    fn every_whole_level_is_all_lines() {
        let runs = &Backend::WIDEST.kernels::<true>().short_runs;
        for &platform in Platform::KNOWN {
            for format in [1, 2, 4, 8, 16].map(|bytes| Format::uncompressed(bytes).unwrap()) {
                let plan = plan(format, platform, Region::new(0, 0, 256, 256), Traffic::Plain, 0);
                assert!(runs.iter().any(|run| is_whole(&plan, run.lines.plain)));
            }
        }
    }

    /// An RGBA8 patch is 8×4 elements.
    #[test]
    fn a_ragged_rectangle_is_cut_if_that_is_worth_it() {
        let run = Backend::WIDEST.kernels::<true>().short_runs[3];
        let plan = |[x, y, width, height]: [u32; 4]| {
            plan(
                Format::RGBA8,
                Platform::MACOS_27,
                Region::new(x, y, width, height),
                Traffic::Plain,
                0,
            )
        };
        assert!(is_whole(&plan([8, 4, 8, 4]), run.lines.plain));
        for small in [
            [1, 1, 32, 15],
            [1, 0, 16, 8],
            [0, 1, 16, 8],
            [0, 0, 17, 8],
            [0, 0, 16, 9],
            [1, 1, 17, 9],
        ] {
            assert!(is_whole(&plan(small), run.row_pairs), "{small:?}");
        }
        for large in [[3, 5, 100, 50], [1, 1, 32, 16]] {
            assert!(matches!(plan(large), Plan::Cut { patch_elements: [8, 4], .. }), "{large:?}");
        }
    }

    #[test]
    fn streaming_needs_only_the_back_ends_alignment() {
        let lines = Backend::WIDEST.kernels::<true>().short_runs[3].lines;
        let if_misaligned =
            if cfg!(target_arch = "x86_64") { lines.prefetched } else { lines.streamed };
        for (misalignment, expected) in
            [(0, lines.streamed), (16, lines.streamed), (8, if_misaligned)]
        {
            let region = Region::new(0, 0, 64, 64);
            let plan =
                plan(Format::RGBA8, Platform::MACOS_27, region, Traffic::Streamed, misalignment);
            assert!(is_whole(&plan, expected));
        }
    }
}

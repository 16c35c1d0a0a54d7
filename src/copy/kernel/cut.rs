//! Picks the kernels for a job, and cuts its slices into an interior and edges.

use core::ops::Range;

use super::rect::{KernelFn, Rect};
use super::shuffle::Patch;
use super::{Backend, Traffic, Transfer};
use crate::coord::Axis;
use crate::morton::EVEN_BITS;

/// Cutting a ragged rectangle in five costs more than the shuffles save, unless it holds as many
/// runs as this.
const MIN_RUNS_TO_CUT: usize = 256;

/// The kernel for a job's edges, and its interior if it has one.
#[inline(always)]
fn choose(job: &Transfer, backend: Backend) -> (KernelFn, Option<Interior>) {
    let grid = &job.grid;
    let kernels = &backend.kernels()[usize::from(job.to_tiled)];
    let (y_mask, z_mask) = (grid.byte_mask(Axis::Y), grid.byte_mask(Axis::Z));
    let run_log2 = (y_mask | z_mask).trailing_zeros();

    let mut interior = None;
    let edges = match kernels.short_runs.get(run_log2 as usize) {
        None => kernels.long_runs,
        Some(run) if y_mask >> run_log2 & 1 == 0 || run_log2 > grid.element_bytes_log2 + 1 => {
            run.any_tiling
        }
        Some(run) => {
            let foreign_bits = (y_mask ^ (EVEN_BITS as usize) << run_log2) | z_mask;
            if foreign_bits & (run.patch.bytes() - 1) == 0 {
                let is_aligned = job.tiled.addr() & (kernels.stream_align_bytes - 1) == 0;
                let kernel = match job.traffic {
                    Traffic::Cached => run.lines.cached,
                    Traffic::Streamed if is_aligned => run.lines.streamed,
                    Traffic::Streamed | Traffic::Prefetched => run.lines.prefetched,
                };
                interior = Interior::find(job, run_log2, run.patch, kernel);
            }
            run.row_pairs
        }
    };
    (edges, interior)
}

#[inline(always)]
pub(in crate::copy) fn run(job: &Transfer, backend: Backend) {
    if job.elements.is_empty() {
        return;
    }
    // Kernels borrow a copy, so that the job itself can stay in registers.
    let grid = &{ job.grid };
    let (edges, interior) = choose(job, backend);
    let mut slice = grid.stepper(Axis::Z, job.elements.origin[2]);
    let mut rect = Rect {
        grid,
        tiled: job.tiled.wrapping_add(slice.offset()),
        linear: job.linear,
        pitch_bytes: job.row_pitch_bytes,
        columns: job.elements.range(Axis::X),
        rows: job.elements.range(Axis::Y),
    };
    for _ in job.elements.range(Axis::Z) {
        // SAFETY: `rect` is a slice of the box that `Job::new` checked, `choose` fitted the kernels
        // to the tiling, and `Backend::kernels` fitted them to the CPU.
        unsafe {
            match &interior {
                Some(interior) => interior.copy_with_edges(&rect, edges),
                None => edges(&rect),
            }
        }
        slice.advance();
        rect.tiled = job.tiled.wrapping_add(slice.offset());
        rect.linear = rect.linear.wrapping_add(job.slice_pitch_bytes);
    }
}

/// The whole patches of a job's rectangle.
struct Interior {
    columns: Range<u32>,
    rows: Range<u32>,
    kernel: KernelFn,
}

impl Interior {
    #[inline(always)]
    fn find(job: &Transfer, run_log2: u32, patch: Patch, kernel: KernelFn) -> Option<Self> {
        let element_bytes_log2 = job.grid.element_bytes_log2;
        let ([x, y, _], [width, height, _]) = (job.elements.origin, job.elements.extent);
        let low_bits =
            [patch.width_bytes >> element_bytes_log2, patch.rows].map(|side| side as u32 - 1);
        let is_ragged = (x | width) & low_bits[0] | (y | height) & low_bits[1] != 0;
        if is_ragged
            && (width as usize * height as usize) << element_bytes_log2
                < MIN_RUNS_TO_CUT << run_log2
        {
            return None;
        }
        let inner = |axis: Axis| {
            let (outer, low_bits) = (job.elements.range(axis), low_bits[axis as usize]);
            let end = outer.end & !low_bits;
            (outer.start.min(end) + low_bits) & !low_bits..end
        };
        let (columns, rows) = (inner(Axis::X), inner(Axis::Y));
        (!columns.is_empty() && !rows.is_empty()).then_some(Self { columns, rows, kernel })
    }

    /// # Safety
    ///
    /// `rect` is a slice of the job that `self` was found in, and both kernels fit that job.
    #[inline(never)]
    unsafe fn copy_with_edges(&self, rect: &Rect<'_>, edges: KernelFn) {
        let (outer_x, outer_y, x, y) = (&rect.columns, &rect.rows, &self.columns, &self.rows);
        for (kernel, columns, rows) in [
            (edges, outer_x.clone(), outer_y.start..y.start),
            (edges, outer_x.start..x.start, y.clone()),
            (self.kernel, x.clone(), y.clone()),
            (edges, x.end..outer_x.end, y.clone()),
            (edges, outer_x.clone(), y.end..outer_y.end),
        ] {
            if !columns.is_empty() && !rows.is_empty() {
                // SAFETY: `find` rounded the interior inwards to whole patches, so each part lies
                // within `rect`.
                unsafe { kernel(&rect.part(columns, rows)) };
            }
        }
    }
}

/// Every kernel writes the same bytes, so only these tests see that the fast ones are chosen.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, Pitch, Platform, Region, StorePolicy, TextureDesc};

    fn interior(
        format: Format,
        platform: Platform,
        region: Region,
        policy: StorePolicy,
        misalignment: usize,
    ) -> Option<Interior> {
        let layout =
            TextureDesc::d2(format, 256, 256).layout(platform).unwrap().with_store_policy(policy);
        let (linear, mut tiled) =
            (std::vec![0u8; layout.size()], std::vec![0u8; layout.size() + 32]);
        let start = tiled.as_ptr().align_offset(16) + misalignment;
        let job = layout.swizzle_job(region, &linear, Pitch::TIGHT, &mut tiled[start..]).unwrap();
        choose(&job.transfer, Backend::WIDEST).1
    }

    #[test]
    fn every_whole_level_is_all_interior() {
        for &platform in Platform::KNOWN {
            for format in [1, 2, 4, 8, 16].map(|bytes| Format::uncompressed(bytes).unwrap()) {
                let found =
                    interior(format, platform, Region::new(0, 0, 256, 256), StorePolicy::Auto, 0);
                assert_eq!(found.map(|it| (it.columns, it.rows)), Some((0..256, 0..256)));
            }
        }
    }

    /// An RGBA8 patch is 8×4 elements.
    #[test]
    fn an_interior_is_the_whole_patches_if_they_are_worth_it() {
        for ([x, y, width, height], expected) in [
            ([3, 5, 100, 50], Some((8..96, 8..52))),
            ([8, 4, 8, 4], Some((8..16, 4..8))),
            ([1, 1, 32, 16], Some((8..32, 4..16))),
            ([1, 1, 32, 15], None),
            ([1, 0, 16, 8], None),
            ([0, 1, 16, 8], None),
            ([0, 0, 17, 8], None),
            ([0, 0, 16, 9], None),
            ([1, 1, 17, 9], None),
            ([1, 0, 17, 8], None),
            ([0, 1, 16, 9], None),
            ([1, 0, 6, 200], None),
            ([0, 1, 256, 2], None),
        ] {
            let region = Region::new(x, y, width, height);
            let found = interior(Format::RGBA8, Platform::MACOS_27, region, StorePolicy::Auto, 0);
            assert_eq!(found.map(|it| (it.columns, it.rows)), expected, "{region:?}");
        }
    }

    #[test]
    fn streaming_needs_only_the_back_ends_alignment() {
        let kernels = &Backend::WIDEST.kernels()[1];
        let (lines, region) = (kernels.short_runs[3].lines, Region::new(0, 0, 64, 64));
        let if_misaligned =
            if cfg!(target_arch = "x86_64") { lines.prefetched } else { lines.streamed };
        for (misalignment, expected) in
            [(0, lines.streamed), (16, lines.streamed), (8, if_misaligned)]
        {
            let found = interior(
                Format::RGBA8,
                Platform::MACOS_27,
                region,
                StorePolicy::Streaming,
                misalignment,
            );
            assert!(core::ptr::fn_addr_eq(found.unwrap().kernel, expected));
        }
    }
}

//! Each back end's kernels, as tables of functions.

use super::edges::{RowPairs, Runs};
use super::lines::{SwizzleLines, UnswizzleLines};
use super::rect::{KernelFn, Rect};
use super::shuffle::Patch;
use super::staged::StagedRows;
use super::tiles::Tiles;
use super::vector::Vector;

/// The kernels for one length of run and one direction.
#[derive(Clone, Copy)]
pub(super) struct RunKernels {
    pub(super) any_tiling: KernelFn,
    pub(super) row_pairs: KernelFn,
    pub(super) lines: LineKernels,
    pub(super) patch: Patch,
}

#[derive(Clone, Copy)]
pub(super) struct LineKernels {
    pub(super) plain: KernelFn,
    pub(super) prefetched: KernelFn,
    pub(super) streamed: KernelFn,
}

/// All of one back end's kernels for one direction. A program that only swizzles links only those.
pub(super) struct Kernels {
    /// Indexed by the logarithm of the run's length in bytes.
    pub(super) short_runs: [RunKernels; 7],
    pub(super) long_runs: KernelFn,
    /// Indexed by whether the source repeats, then by whether to stream.
    pub(super) tiles: [[KernelFn; 2]; 2],
    stream_align_bytes: usize,
}

impl Kernels {
    pub(super) const fn new<V: Vector, const TO_TILED: bool>() -> Self {
        Self {
            short_runs: [
                Self::for_run::<V, 1, TO_TILED>(),
                Self::for_run::<V, 2, TO_TILED>(),
                Self::for_run::<V, 4, TO_TILED>(),
                Self::for_run::<V, 8, TO_TILED>(),
                Self::for_run::<V, 16, TO_TILED>(),
                Self::for_run::<V, 32, TO_TILED>(),
                Self::for_run::<V, 64, TO_TILED>(),
            ],
            long_runs: V::enter::<Runs<0, TO_TILED>>,
            tiles: [
                [V::enter::<Tiles<false, false>>, V::enter::<Tiles<false, true>>],
                [V::enter::<Tiles<true, false>>, V::enter::<Tiles<true, true>>],
            ],
            stream_align_bytes: if TO_TILED { V::STREAM_ALIGN_BYTES } else { 1 },
        }
    }

    #[inline(always)]
    pub(super) fn can_stream(&self, rect: &Rect) -> bool {
        rect.tiled.addr() & (self.stream_align_bytes - 1) == 0
    }

    const fn for_run<V: Vector, const RUN: usize, const TO_TILED: bool>() -> RunKernels {
        RunKernels {
            any_tiling: V::enter::<Runs<RUN, TO_TILED>>,
            row_pairs: V::enter::<RowPairs<RUN, TO_TILED>>,
            lines: if TO_TILED {
                LineKernels {
                    plain: V::enter::<SwizzleLines<RUN, false, false>>,
                    prefetched: V::enter::<SwizzleLines<RUN, false, true>>,
                    streamed: V::enter::<SwizzleLines<RUN, true, true>>,
                }
            } else {
                LineKernels {
                    plain: V::enter::<UnswizzleLines<RUN, false>>,
                    prefetched: V::enter::<UnswizzleLines<RUN, true>>,
                    streamed: V::enter::<StagedRows<RUN>>,
                }
            },
            patch: Patch::for_run(RUN),
        }
    }
}

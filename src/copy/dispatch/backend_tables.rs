//! Each back end's kernels, as tables of functions.

use crate::copy::cpu::backend::Backend;
use crate::copy::cpu::native;
use crate::copy::cpu::portable::Portable;
use crate::copy::cpu::vector::{Lookup, Vector};
use crate::copy::data::rect::Rect;
use crate::copy::kernels::convert_rows::ConvertRows;
use crate::copy::kernels::few_elements::FewElements;
use crate::copy::kernels::row_access::{Converted, Linear, Unconverted};
use crate::copy::kernels::row_pairs::RowPairs;
use crate::copy::kernels::runs::Runs;
use crate::copy::kernels::shuffles::Patch;
use crate::copy::kernels::streamed_unswizzle::StreamedUnswizzle;
use crate::copy::kernels::whole_lines::Lines;
use crate::copy::kernels::whole_tiles::WholeTiles;

/// A kernel compiled for one back end.
pub(super) type KernelFn = unsafe fn(&Rect<'_>);

/// The kernels of the running CPU.
#[inline]
pub(super) fn kernels<const TO_TILED: bool>() -> &'static Kernels {
    match Backend::current() {
        #[cfg(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little",
            not(miri)
        ))]
        Backend::Neon => &const { Kernels::converting::<native::Neon, TO_TILED>() },
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
        Backend::Avx2 => &const { Kernels::converting::<native::avx2::Avx2, TO_TILED>() },
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
        Backend::Sse2 => &const { Kernels::new::<native::sse2::Sse2, TO_TILED>() },
        _ => &const { Kernels::new::<Portable, TO_TILED>() },
    }
}

/// All of one back end's kernels for one direction. A program that only swizzles links only those.
pub(super) struct Kernels {
    /// Indexed by the logarithm of the run's length in bytes.
    pub(super) short_runs: [RunKernels; 7],
    pub(super) long_runs: KernelFn,
    /// For elements of 4, 8 and 16 bytes.
    pub(super) convert_texels: [KernelFn; 3],
    pub(super) convert_vectors: Option<KernelFn>,
    /// Indexed by whether the source repeats, then by whether to stream.
    pub(super) tiles: [[KernelFn; 2]; 2],
}

/// The kernels for one length of run.
#[derive(Clone, Copy)]
pub(super) struct RunKernels {
    pub(super) any_tiling: KernelFn,
    pub(super) row_pairs: KernelFn,
    pub(super) lines: LineKernels,
    pub(super) converted_lines: Option<LineKernels>,
}

#[derive(Clone, Copy)]
pub(super) struct LineKernels {
    pub(super) ordinary: KernelFn,
    pub(super) prefetched: KernelFn,
    pub(super) streamed: KernelFn,
    pub(super) patch: Patch,
    pub(super) patch_bytes_log2: u32,
}

/// Indexed by the logarithm of an element's bytes. These need no vectors, so no CPU is detected.
pub(super) static SWIZZLE_FEW: [KernelFn; 5] = few_elements::<true>();
pub(super) static UNSWIZZLE_FEW: [KernelFn; 5] = few_elements::<false>();

const fn few_elements<const TO_TILED: bool>() -> [KernelFn; 5] {
    [
        Portable::enter::<FewElements<1, TO_TILED>>,
        Portable::enter::<FewElements<2, TO_TILED>>,
        Portable::enter::<FewElements<4, TO_TILED>>,
        Portable::enter::<FewElements<8, TO_TILED>>,
        Portable::enter::<FewElements<16, TO_TILED>>,
    ]
}

impl Kernels {
    const fn new<V: Vector, const TO_TILED: bool>() -> Self {
        Self {
            short_runs: [
                RunKernels::new::<V, 1, TO_TILED>(),
                RunKernels::new::<V, 2, TO_TILED>(),
                RunKernels::new::<V, 4, TO_TILED>(),
                RunKernels::new::<V, 8, TO_TILED>(),
                RunKernels::new::<V, 16, TO_TILED>(),
                RunKernels::new::<V, 32, TO_TILED>(),
                RunKernels::new::<V, 64, TO_TILED>(),
            ],
            long_runs: Portable::enter::<Runs<0, TO_TILED>>,
            convert_texels: [
                Portable::enter::<ConvertRows<Unconverted, 4, TO_TILED>>,
                Portable::enter::<ConvertRows<Unconverted, 8, TO_TILED>>,
                Portable::enter::<ConvertRows<Unconverted, 16, TO_TILED>>,
            ],
            convert_vectors: None,
            tiles: [
                [V::enter::<WholeTiles<false, false>>, V::enter::<WholeTiles<false, true>>],
                [V::enter::<WholeTiles<true, false>>, V::enter::<WholeTiles<true, true>>],
            ],
        }
    }

    /// With conversions of whole lines too: one element or two of 4 to 16 bytes make a run.
    #[allow(dead_code, reason = "some targets have no such back end")]
    const fn converting<V: Lookup, const TO_TILED: bool>() -> Self {
        let mut kernels = Self::new::<V, TO_TILED>();
        kernels.convert_vectors = Some(V::enter::<ConvertRows<Converted<V>, 32, TO_TILED>>);
        let runs = &mut kernels.short_runs;
        runs[2].converted_lines = Some(LineKernels::new::<V, Converted<V>, 4, TO_TILED>());
        runs[3].converted_lines = Some(LineKernels::new::<V, Converted<V>, 8, TO_TILED>());
        runs[4].converted_lines = Some(LineKernels::new::<V, Converted<V>, 16, TO_TILED>());
        runs[5].converted_lines = Some(LineKernels::new::<V, Converted<V>, 32, TO_TILED>());
        kernels
    }
}

impl RunKernels {
    const fn new<V: Vector, const RUN: usize, const TO_TILED: bool>() -> Self {
        Self {
            any_tiling: Portable::enter::<Runs<RUN, TO_TILED>>,
            row_pairs: V::enter::<RowPairs<RUN, TO_TILED>>,
            lines: LineKernels::new::<V, Unconverted, RUN, TO_TILED>(),
            converted_lines: None,
        }
    }
}

impl LineKernels {
    const fn new<V: Vector, L: Linear<V>, const RUN: usize, const TO_TILED: bool>() -> Self {
        let prefetched: KernelFn = V::enter::<Lines<L, RUN, TO_TILED, false, true>>;
        let streamed = match (TO_TILED, L::CONVERTS) {
            (true, _) => {
                V::enter::<Lines<L, RUN, true, true, { native::TUNING.prefetches_while_streaming }>>
            }
            (false, false) => V::enter::<StreamedUnswizzle<RUN>>,
            (false, true) => prefetched,
        };
        let ordinary = V::enter::<Lines<L, RUN, TO_TILED, false, false>>;
        let patch = Patch::new(RUN, L::CONVERTS);
        Self { ordinary, prefetched, streamed, patch, patch_bytes_log2: patch.bytes().ilog2() }
    }
}

//! AArch64, with NEON. A pair of registers is what `ldp` and `stp` move.

use core::arch::aarch64::*;
use core::arch::asm;

use super::backend::Backend;
use super::tuning::Tuning;
use super::vector::{Half, Lookup};

pub(crate) type Neon = [uint8x16_t; 2];

/// Inferred from descriptions of Apple's CPUs, and never timed. Software prefetch can mask the
/// hardware's, so only the scattered reads of an unswizzle get it. A destination's lines are about to
/// be overwritten, and may be write-combined. Apple's kernel streams with no prefetch in its
/// [`bcopy`](https://github.com/apple-oss-distributions/xnu/blob/e3723e1f17661b24996789d8afc084c0c3303b26/osfmk/arm64/bcopy.s).
pub(crate) const TUNING: Tuning = Tuning {
    prefetch_from_bytes: [1 << 20, usize::MAX],
    stream_from_bytes: [usize::MAX, 6 << 20],
    prefetches_while_streaming: false,
    cache_line_bytes: 128,
    stream_align_bytes: 1,
};

pub(crate) const fn backend() -> Backend {
    Backend::Neon
}

#[inline(always)]
pub(crate) fn fence() {
    #[cfg(test)]
    crate::copy::tests::spies::count_fence();
    // SAFETY: a barrier only orders accesses. The outer domain is the one that holds the GPU.
    unsafe { asm!("dmb oshst", options(nostack, preserves_flags)) }
}

#[inline(always)]
pub(crate) fn prefetch(start: *const u8, bytes: usize) {
    #[cfg(test)]
    crate::copy::tests::spies::note_prefetch(start, bytes);
    for line in 0..bytes / 128 {
        let line = start.wrapping_add(128 * line);
        // SAFETY: a prefetch changes no state and cannot fault.
        unsafe {
            asm!("prfm pldl1keep, [{}]", in(reg) line, options(nostack, readonly, preserves_flags))
        };
    }
}

/// Applies both forms of a permutation, such as `zip1` and `zip2`, to lanes of `$bytes`.
///
/// From intrinsics LLVM merges neighbouring shuffles, and turns some into moves and inserts.
macro_rules! permute {
    ($name:literal, $bytes:ident, $a:ident, $b:ident) => {
        match $bytes {
            1 => permute!($name, "16b", $a, $b),
            2 => permute!($name, "8h", $a, $b),
            4 => permute!($name, "4s", $a, $b),
            _ => permute!($name, "2d", $a, $b),
        }
    };
    ($name:literal, $lanes:literal, $a:ident, $b:ident) => {{
        let (first, second);
        asm!(
            concat!($name, "1 {first:v}.", $lanes, ", {a:v}.", $lanes, ", {b:v}.", $lanes),
            concat!($name, "2 {second:v}.", $lanes, ", {a:v}.", $lanes, ", {b:v}.", $lanes),
            first = out(vreg) first,
            second = lateout(vreg) second,
            a = in(vreg) $a,
            b = in(vreg) $b,
            options(pure, nomem, nostack, preserves_flags),
        );
        [first, second]
    }};
}

impl Half for uint8x16_t {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { vld1q_u8(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { vst1q_u8(to, self) }
    }

    #[inline(always)]
    unsafe fn stream<const OFFSET: usize>([low, high]: [Self; 2], to: *mut u8) {
        // SAFETY: the caller vouches for the 32 bytes that `stnp` writes.
        unsafe {
            asm!(
                "stnp {low:q}, {high:q}, [{to}, #{offset}]",
                low = in(vreg) low,
                high = in(vreg) high,
                to = in(reg) to,
                offset = const OFFSET,
                options(nostack, preserves_flags),
            );
        }
    }

    #[inline(always)]
    fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // SAFETY: this module's `cfg` requires NEON, and only registers are touched.
        unsafe { permute!("zip", BYTES, a, b) }
    }

    #[inline(always)]
    fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // SAFETY: this module's `cfg` requires NEON, and only registers are touched.
        unsafe { permute!("uzp", BYTES, a, b) }
    }
}

impl Lookup for Neon {
    #[inline(always)]
    unsafe fn lookup(self, indices: Self) -> Self {
        // SAFETY: this module's `cfg` requires NEON.
        unsafe { [vqtbl1q_u8(self[0], indices[0]), vqtbl1q_u8(self[1], indices[1])] }
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        // SAFETY: this module's `cfg` requires NEON.
        unsafe { [vorrq_u8(self[0], other[0]), vorrq_u8(self[1], other[1])] }
    }
}

//! x86-64: AVX2 where the CPU has it, and SSE2 elsewhere.

pub(crate) mod avx2;
pub(crate) mod sse2;

use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch, _mm_sfence};

use super::backend::Backend;
use super::tuning::Tuning;

/// Tuned on a Zen 4. The last table of `docs/performance.md` repeats the thresholds.
pub(crate) const TUNING: Tuning = Tuning {
    prefetch_from_bytes: [192 << 10, 1 << 20],
    stream_from_bytes: [8 << 20, 6 << 20],
    prefetches_while_streaming: true,
    cache_line_bytes: 64,
    stream_align_bytes: 16,
};

#[inline]
pub(crate) fn backend() -> Backend {
    #[cfg(feature = "std")]
    let has_avx2 = std::is_x86_feature_detected!("avx2");
    #[cfg(not(feature = "std"))]
    let has_avx2 = cfg!(target_feature = "avx2");
    if has_avx2 { Backend::Avx2 } else { Backend::Sse2 }
}

#[inline(always)]
pub(crate) fn fence() {
    #[cfg(test)]
    crate::copy::tests::spies::count_fence();
    // SAFETY: this module's `cfg` requires SSE2.
    unsafe { _mm_sfence() }
}

#[inline(always)]
pub(crate) fn prefetch(start: *const u8, bytes: usize) {
    #[cfg(test)]
    crate::copy::tests::spies::note_prefetch(start, bytes);
    for line in 0..bytes / 64 {
        // SAFETY: this module's `cfg` requires SSE2, and a prefetch cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(64 * line).cast()) };
    }
}

//! How a copy meets the caches, which depends on the architecture and not on the back end.

/// How the whole lines of one copy meet the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::copy) enum Traffic {
    Plain,
    /// Ordinary stores, with software prefetch.
    Prefetched,
    Streamed,
}

impl Traffic {
    /// Ends an operation. If it streamed, all its stores are then ordered before any later one.
    #[inline(always)]
    pub(in crate::copy) fn finish(self) {
        if self != Self::Streamed {
            return;
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        // SAFETY: the `cfg` requires SSE2.
        unsafe {
            core::arch::x86_64::_mm_sfence();
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: a barrier only orders accesses. The outer domain is the one that holds the GPU.
        unsafe {
            core::arch::asm!("dmb oshst", options(nostack, preserves_flags));
        }
    }
}

/// Hints that `bytes` from `start` will be used soon. Any address will do.
///
/// They go to L2, since what is fetched ahead is larger than L1.
#[inline(always)]
#[allow(unused_variables, reason = "other architectures have no hint")]
pub(super) fn prefetch(start: *const u8, bytes: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    for line in 0..bytes / 64 {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the `cfg` requires SSE2, and a prefetch cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(64 * line).cast()) };
    }
    #[cfg(target_arch = "aarch64")]
    for line in 0..bytes / 128 {
        // SAFETY: a prefetch changes no state and cannot fault.
        unsafe {
            core::arch::asm!(
                "prfm pldl2keep, [{}]",
                in(reg) start.wrapping_add(128 * line),
                options(nostack, readonly, preserves_flags),
            );
        }
    }
}

/// Hints that the line at `address` is about to be written. Only x86's tuning asks for it.
#[inline(always)]
#[allow(unused_variables, reason = "other architectures have no hint")]
pub(super) fn prefetch_for_store(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the `cfg` requires SSE2, and a prefetch cannot fault.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}

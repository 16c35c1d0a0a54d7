//! How a copy meets the caches.

use super::arch;

/// How the whole lines of one copy meet the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Traffic {
    Ordinary,
    /// Ordinary stores, with software prefetch.
    Prefetched,
    Streamed,
}

impl Traffic {
    /// Ends an operation. If it streamed, all its stores are then ordered before any later one.
    #[inline(always)]
    pub(crate) fn finish(self) {
        if self == Self::Streamed {
            arch::fence();
        }
    }
}

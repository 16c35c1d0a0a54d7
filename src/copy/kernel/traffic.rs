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

/// The stores of one operation, which may take many kernels. Dropping this ends the operation, with
/// a fence if a kernel streamed, so that all its stores are ordered before any later one.
pub(crate) struct Stores {
    pub(super) traffic: Traffic,
    pub(super) has_streamed: bool,
}

impl Stores {
    #[inline(always)]
    pub(crate) const fn new(traffic: Traffic) -> Self {
        Self { traffic, has_streamed: false }
    }
}

impl Drop for Stores {
    #[inline(always)]
    fn drop(&mut self) {
        if self.has_streamed {
            arch::fence();
            #[cfg(test)]
            crate::copy::tests::streaming::count_fence();
        }
    }
}

//! How a copy meets the caches.

use super::native::{self, TUNING};
use crate::copy::data::policy::StorePolicy;

/// How the whole lines of one copy meet the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Traffic {
    Ordinary,
    /// Ordinary stores, with the tiled side's lines fetched ahead of them.
    Prefetched,
    Streamed,
}

impl StorePolicy {
    #[inline(always)]
    pub(crate) fn traffic(
        self,
        copy_bytes: usize,
        to_tiled: bool,
        is_mostly_lines: impl Fn() -> bool,
    ) -> Traffic {
        const NEVER: usize = usize::MAX;
        let prefetch_bytes = TUNING.prefetch_from_bytes[to_tiled as usize];
        let (prefetch_from_bytes, stream_from_bytes) = match self {
            Self::Auto => (prefetch_bytes, TUNING.stream_from_bytes[to_tiled as usize]),
            Self::Cached => (prefetch_bytes, NEVER),
            Self::Streaming => (NEVER, 0),
            Self::WriteCombined => (NEVER, 16 << 10),
            Self::Plain => (NEVER, NEVER),
            Self::Prefetched => (0, NEVER),
        };
        let suits_streaming = || self != Self::WriteCombined || is_mostly_lines();
        match copy_bytes {
            bytes if bytes >= stream_from_bytes && suits_streaming() => Traffic::Streamed,
            bytes if bytes >= prefetch_from_bytes => Traffic::Prefetched,
            _ => Traffic::Ordinary,
        }
    }
}

/// The stores of one operation, which may take many kernels. Dropping this ends the operation, with
/// a fence if a kernel streamed, so that all its stores are ordered before any later one.
pub(crate) struct Stores {
    /// That of the line kernels and the edges.
    pub(crate) traffic: Traffic,
    has_streamed: bool,
}

impl Stores {
    #[inline(always)]
    pub(crate) const fn new(traffic: Traffic) -> Self {
        Self { traffic, has_streamed: false }
    }

    /// Returns whether the next kernel `streams`. If so, the operation will end with a fence.
    pub(crate) const fn stream_if(&mut self, streams: bool) -> bool {
        self.has_streamed |= streams;
        streams
    }
}

impl Drop for Stores {
    #[inline(always)]
    fn drop(&mut self) {
        if self.has_streamed {
            native::fence();
        }
    }
}

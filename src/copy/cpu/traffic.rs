//! Decides how an operation meets the caches.

use super::native::{self, TUNING};
use crate::copy::data::image::Settings;
use crate::copy::data::policy::StorePolicy;

/// How the whole lines of one copy meet the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Traffic {
    Ordinary,
    /// Ordinary stores, with the tiled side's lines fetched ahead of them.
    Prefetched,
    Streamed,
}

/// The stores of one operation, which may take many kernels. Dropping this ends the operation, with
/// a fence if a kernel streamed, so that all its stores are ordered before any later one.
pub(crate) struct Stores {
    /// That of the line kernels and the edges.
    pub(crate) traffic: Traffic,
    pub(crate) streams_whole_tiles: bool,
    /// Whoever picks a kernel that streams sets this.
    pub(crate) needs_fence: bool,
}

impl Stores {
    /// For a part of an operation that has been decided, and that has no whole tiles.
    #[inline(always)]
    pub(crate) const fn new(traffic: Traffic) -> Self {
        Self { traffic, streams_whole_tiles: false, needs_fence: false }
    }

    /// Decides for an operation on `copy_bytes`, in the tiled `memory` that has these settings.
    #[inline(always)]
    pub(crate) fn choose(
        settings: &Settings,
        memory: *const u8,
        copy_bytes: usize,
        to_tiled: bool,
        is_mostly_lines: impl FnOnce() -> bool,
    ) -> Self {
        use StorePolicy::{Auto, Cached, Plain, Prefetched, Streaming, WriteCombined};
        const NEVER: usize = usize::MAX;
        let policy = settings.store_policy;
        let prefetch_bytes = TUNING.prefetch_from_bytes[to_tiled as usize];
        let (prefetch_from_bytes, stream_from_bytes) = match policy {
            Auto if settings.is_band_of_large_view => (prefetch_bytes, 0),
            Auto => (prefetch_bytes, TUNING.stream_from_bytes[to_tiled as usize]),
            Cached => (prefetch_bytes, NEVER),
            Streaming => (NEVER, 0),
            WriteCombined => (NEVER, 16 << 10),
            Plain => (NEVER, NEVER),
            Prefetched => (0, NEVER),
        };
        let streams =
            copy_bytes >= stream_from_bytes && (policy != WriteCombined || is_mostly_lines());
        // The line kernels scatter their lines. Streaming one that straddles the CPU's own leaves two
        // of those incomplete, which can cost most of the speed. Whole tiles go in address order.
        let straddles = policy == Auto && to_tiled && !TUNING.starts_a_cache_line(memory);
        let traffic = if streams && !straddles {
            Traffic::Streamed
        } else if copy_bytes >= prefetch_from_bytes {
            Traffic::Prefetched
        } else {
            Traffic::Ordinary
        };
        Self { traffic, streams_whole_tiles: streams, needs_fence: false }
    }
}

impl Drop for Stores {
    #[inline(always)]
    fn drop(&mut self) {
        if self.needs_fence {
            native::fence();
        }
    }
}

//! Any other CPU: plain Rust, with no streaming and no hints.

use super::backend::Backend;
use super::tuning::Tuning;

pub(crate) const TUNING: Tuning = Tuning {
    prefetch_from_bytes: [usize::MAX; 2],
    stream_from_bytes: [usize::MAX; 2],
    prefetches_while_streaming: false,
    cache_line_bytes: 64,
    stream_align_bytes: 1,
};

pub(crate) const fn backend() -> Backend {
    Backend::Portable
}

pub(crate) fn fence() {
    #[cfg(test)]
    crate::copy::tests::spies::count_fence();
}

pub(crate) fn prefetch(_start: *const u8, _bytes: usize) {
    #[cfg(test)]
    crate::copy::tests::spies::note_prefetch(_start, _bytes);
}

//! The choices that depend on the CPU.

/// The ladder of policies in `benches/ratios` shows where a CPU's thresholds belong.
///
/// Each pair is for unswizzling, then swizzling. A size is that of the whole operation.
pub(crate) struct Tuning {
    pub(crate) prefetch_from_bytes: [usize; 2],
    pub(crate) stream_from_bytes: [usize; 2],
    /// Whether a swizzle that streams also prefetches its source.
    pub(crate) prefetches_while_streaming: bool,
    /// A streaming store is cheap only if it completes this much, and prefetches lie this far apart.
    /// On Apple's CPUs it is the L2's line. Whether one prefetch brings all of it to the L1 is not known.
    pub(crate) cache_line_bytes: usize,
    pub(crate) stream_align_bytes: usize,
}

impl Tuning {
    #[inline(always)]
    pub(crate) fn is_aligned_for_streaming(&self, start: *const u8) -> bool {
        start.addr().trailing_zeros() >= self.stream_align_bytes.ilog2()
    }

    #[inline(always)]
    pub(crate) fn starts_a_cache_line(&self, start: *const u8) -> bool {
        start.addr().trailing_zeros() >= self.cache_line_bytes.ilog2()
    }
}

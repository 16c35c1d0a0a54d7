//! The choices that depend on the CPU. The ladder in `benches/ratios` shows where they belong.

/// Each pair is for unswizzling, then swizzling. A size is that of the whole operation.
pub(in crate::copy) struct Tuning {
    pub(in crate::copy) prefetch_from_bytes: [usize; 2],
    pub(in crate::copy) stream_from_bytes: [usize; 2],
    /// Whether prefetching takes in the destination's lines. If not, it takes only the source's.
    pub(super) prefetches_destination: bool,
    pub(super) prefetches_while_streaming: bool,
    /// A streaming store is cheap only if it completes an aligned unit of this size.
    pub(super) burst_bytes: usize,
}

const NEVER: usize = usize::MAX;

/// Measured. Prefetching pays once an unswizzle's two sides outgrow L1, and a swizzle's L2.
/// Streaming pays once they crowd out a core's share of L3, and later for an unswizzle, which
/// streams through a second pass.
const X86: Tuning = Tuning {
    prefetch_from_bytes: [32 << 10, 1 << 20],
    stream_from_bytes: [8 << 20, 6 << 20],
    prefetches_destination: true,
    prefetches_while_streaming: true,
    burst_bytes: 64,
};

/// Inferred from descriptions of Apple's CPUs, and never timed. Software prefetch can mask the
/// hardware's, so only the scattered reads of an unswizzle get it. A destination's lines are about to
/// be overwritten, and may be write-combined. Apple's own `bcopy` streams with no prefetch.
const APPLE: Tuning = Tuning {
    prefetch_from_bytes: [1 << 20, NEVER],
    stream_from_bytes: [NEVER, 6 << 20],
    prefetches_destination: false,
    prefetches_while_streaming: false,
    burst_bytes: 128,
};

/// Other architectures have neither hint, so for them the table changes nothing.
pub(in crate::copy) const TUNING: Tuning = if cfg!(target_arch = "aarch64") { APPLE } else { X86 };

//! All that one CPU has of its own. Each architecture's module has the same items:
//!
//! - `backend` and `kernels`: its best instruction set, and the kernels for it.
//! - `fence`: orders streaming stores before any later store.
//! - `prefetch`: hints that some bytes will be used soon, and fetches them to L2, since what is
//!   fetched ahead is larger than L1.
//! - `TUNING`.

pub(super) mod portable;

// Miri runs no inline assembly, which both vector back ends have.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)))]
#[path = "aarch64.rs"]
mod native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
#[path = "x86_64/mod.rs"]
mod native;
#[cfg(not(any(
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)),
    all(target_arch = "x86_64", target_feature = "sse2", not(miri)),
)))]
#[path = "other.rs"]
mod native;

pub(crate) use native::*;

/// The choices that depend on the CPU. The ladder in `benches/ratios` shows where they belong.
///
/// Each pair is for unswizzling, then swizzling. A size is that of the whole operation.
pub(crate) struct Tuning {
    pub(crate) prefetch_from_bytes: [usize; 2],
    pub(crate) stream_from_bytes: [usize; 2],
    pub(super) prefetches_while_streaming: bool,
    /// A streaming store is cheap only if it completes an aligned unit of this size.
    pub(super) burst_bytes: usize,
    pub(super) stream_align_bytes: usize,
}

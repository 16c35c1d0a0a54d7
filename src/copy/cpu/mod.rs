//! What a CPU supplies. Nothing here names a kernel.
//!
//! `native` is the module of the target's architecture. Each has its vector types and these items:
//!
//! - `backend` detects the best instruction set.
//! - `fence` orders streaming stores before any later store.
//! - `prefetch` fetches bytes to L1, since they are copied soon afterwards.
//! - `TUNING` holds the thresholds.

pub(super) mod backend;
mod detection;
pub(super) mod portable;
mod register_pair;
pub(super) mod traffic;
mod tuning;
pub(super) mod vector;

// Miri runs no inline assembly, which both vector back ends have.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)))]
#[path = "aarch64.rs"]
pub(super) mod native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
#[path = "x86_64/mod.rs"]
pub(super) mod native;
#[cfg(not(any(
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)),
    all(target_arch = "x86_64", target_feature = "sse2", not(miri)),
)))]
#[path = "other.rs"]
pub(super) mod native;

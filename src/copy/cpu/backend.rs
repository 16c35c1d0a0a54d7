//! Which instruction set does the copies.

use core::fmt;

/// An instruction set that the copy loops are compiled for.
///
/// ```
/// println!("copying with {}", agx_swizzle::Backend::current());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// AArch64's vector instructions.
    Neon,
    /// x86-64 with AVX2.
    Avx2,
    /// Any other x86-64.
    Sse2,
    /// Plain Rust, for every other target, and under Miri.
    Portable,
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Neon => "NEON",
            Self::Avx2 => "AVX2",
            Self::Sse2 => "SSE2",
            Self::Portable => "portable",
        })
    }
}

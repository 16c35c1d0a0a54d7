//! Which instruction set does the copies.

use core::fmt;

use super::table::Kernels;
use super::vector;

/// An instruction set that the copy kernels are compiled for.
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
    /// Plain Rust, for every other target.
    Portable,
}

impl Backend {
    /// The back end that copies use on this CPU.
    ///
    /// Without the `std` feature, AVX2 is used only if the build enables it.
    #[inline]
    #[must_use]
    pub fn current() -> Self {
        match Self::WIDEST {
            Self::Avx2 if !has_avx2() => Self::Sse2,
            widest => widest,
        }
    }

    /// The best that a CPU of the build's target could have.
    pub(in crate::copy) const WIDEST: Self =
        if cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")) {
            Self::Neon
        } else if cfg!(all(target_arch = "x86_64", target_feature = "sse2")) {
            Self::Avx2
        } else {
            Self::Portable
        };

    /// This back end's kernels, or the next best if the CPU lacks it.
    #[inline]
    pub(super) fn kernels<const TO_TILED: bool>(self) -> &'static Kernels {
        match self {
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Self::Neon => &const { Kernels::converting::<vector::Neon, TO_TILED>() },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2 if has_avx2() => &const { Kernels::converting::<vector::Avx2, TO_TILED>() },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2 | Self::Sse2 => &const { Kernels::new::<vector::Sse2, TO_TILED>() },
            _ => &const { Kernels::new::<vector::Portable, TO_TILED>() },
        }
    }
}

#[inline]
fn has_avx2() -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))]
    return std::is_x86_feature_detected!("avx2");
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2", feature = "std")))]
    return cfg!(all(target_arch = "x86_64", target_feature = "avx2"));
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

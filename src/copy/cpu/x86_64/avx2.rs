//! The AVX2 back end. `Backend::current` names it only after detecting AVX2.

use core::arch::asm;
use core::arch::x86_64::*;

use crate::copy::cpu::vector::{Kernel, Lookup, Vector};
use crate::copy::data::rect::Rect;

#[derive(Clone, Copy)]
pub(crate) struct Avx2(__m256i);

/// The `vpshufb` indices that put a half's even units of `bytes` before its odd ones.
const fn evens_then_odds(bytes: usize) -> [u8; 16] {
    let mut indices = [0; 16];
    let mut i = 0;
    while i < 16 {
        indices[i] = ((i % 8 / bytes * 2 + i / 8) * bytes + i % bytes) as u8;
        i += 1;
    }
    indices
}

/// Emits nothing, but hides where a vector came from. LLVM merges the shuffles that it can see
/// through, and the result takes up to three times as many.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn opaque(mut vector: __m256i) -> __m256i {
    // SAFETY: the template is a comment.
    unsafe {
        asm!("/* {} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

impl Vector for Avx2 {
    type Half = __m128i;

    #[target_feature(enable = "avx2")]
    unsafe fn enter<K: Kernel<Self>>(rect: &Rect<'_>) {
        #[cfg(test)]
        crate::copy::tests::spies::note_kernel::<K>(rect.elements.len());
        // SAFETY: the caller keeps `K`'s contract.
        unsafe { K::copy(rect) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: AVX2 was detected, and the caller vouches for 32 bytes.
        Self(unsafe { _mm256_loadu_si256(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_halves(low: *const u8, high: *const u8) -> Self {
        // SAFETY: AVX2 was detected, and the caller vouches for 16 bytes at each.
        Self(unsafe { _mm256_loadu2_m128i(high.cast(), low.cast()) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: AVX2 was detected, and the caller vouches for 32 bytes.
        unsafe { _mm256_storeu_si256(to.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_halves(self, low: *mut u8, high: *mut u8) {
        // SAFETY: AVX2 was detected, and the caller vouches for 16 bytes at each.
        unsafe { _mm256_storeu2_m128i(high.cast(), low.cast(), self.0) }
    }

    /// Streams in halves. Memory is the limit, and allocators align to only 16 bytes.
    #[inline(always)]
    unsafe fn stream<const OFFSET: usize>(self, to: *mut u8) {
        // SAFETY: AVX2 was detected, and the caller vouches for 32 bytes aligned to 16.
        unsafe {
            [_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0)]
                .stream::<OFFSET>(to)
        }
    }

    #[inline(always)]
    unsafe fn zip<const BYTES: usize>(Self(a): Self, Self(b): Self) -> [Self; 2] {
        // SAFETY: AVX2 was detected.
        let [low, high] = unsafe {
            match BYTES {
                1 => [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)],
                2 => [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)],
                4 => [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)],
                _ => [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)],
            }
        };
        [Self(low), Self(high)]
    }

    #[inline(always)]
    unsafe fn unzip<const BYTES: usize>(Self(a): Self, Self(b): Self) -> [Self; 2] {
        // SAFETY: AVX2 was detected, and the table is 16 bytes long.
        unsafe {
            if BYTES == 4 {
                let a = _mm256_castsi256_ps(a);
                let b = _mm256_castsi256_ps(b);
                let evens = _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(a, b));
                let odds = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(a, b));
                return [Self(evens), Self(odds)];
            }
            if BYTES == 8 {
                return Self::zip::<8>(Self(a), Self(b));
            }
            let indices = _mm_loadu_si128(const { &evens_then_odds(BYTES) }.as_ptr().cast());
            let indices = opaque(_mm256_broadcastsi128_si256(indices));
            Self::zip::<8>(
                Self(_mm256_shuffle_epi8(a, indices)),
                Self(_mm256_shuffle_epi8(b, indices)),
            )
        }
    }

    #[inline(always)]
    unsafe fn swap_middle(self) -> Self {
        // SAFETY: AVX2 was detected.
        Self(unsafe { _mm256_permute4x64_epi64::<0b11_01_10_00>(self.0) })
    }

    #[inline(always)]
    unsafe fn swap_halves([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: AVX2 was detected.
        unsafe {
            let a = opaque(a);
            let b = opaque(b);
            [
                Self(opaque(_mm256_permute2x128_si256::<0x20>(a, b))),
                Self(opaque(_mm256_permute2x128_si256::<0x31>(a, b))),
            ]
        }
    }
}

impl Lookup for Avx2 {
    #[inline(always)]
    unsafe fn lookup(self, indices: Self) -> Self {
        // SAFETY: AVX2 was detected.
        Self(unsafe { _mm256_shuffle_epi8(self.0, indices.0) })
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        // SAFETY: AVX2 was detected.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }
}

//! The SSE2 back end.

use core::arch::x86_64::*;

use crate::copy::cpu::vector::Half;

pub(crate) type Sse2 = [__m128i; 2];

impl Half for __m128i {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { _mm_loadu_si128(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { _mm_storeu_si128(to.cast(), self) }
    }

    #[inline(always)]
    unsafe fn stream<const OFFSET: usize>([low, high]: [Self; 2], to: *mut u8) {
        // SAFETY: the caller vouches for 32 bytes aligned to 16, and for a fence.
        unsafe {
            _mm_stream_si128(to.add(OFFSET).cast(), low);
            _mm_stream_si128(to.add(OFFSET + 16).cast(), high);
        }
    }

    #[inline(always)]
    fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // SAFETY: this module's `cfg` requires SSE2.
        unsafe {
            match BYTES {
                1 => [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)],
                2 => [_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)],
                4 => [_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)],
                _ => [_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)],
            }
        }
    }

    #[inline(always)]
    fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // A zip rotates the bits of a unit's index by one, so enough zips undo one.
        let mut pair = [a, b];
        for _ in 0..(16 / BYTES).ilog2() {
            pair = Self::zip::<BYTES>(pair[0], pair[1]);
        }
        pair
    }
}

//! The NEON back end. A pair of registers is what `ldp` and `stp` move.

use core::arch::aarch64::*;
use core::arch::asm;

use super::pair::Half;

pub(in crate::copy) type Neon = [uint8x16_t; 2];

/// Applies two instructions to `$a` and `$b`, seen as wider lanes.
macro_rules! in_lanes {
    ($widen:ident, [$first:ident, $second:ident], $narrow:ident, $a:ident, $b:ident) => {
        [$narrow($first($widen($a), $widen($b))), $narrow($second($widen($a), $widen($b)))]
    };
}

impl Half for uint8x16_t {
    const STREAM_ALIGN_BYTES: usize = 1;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { vld1q_u8(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for 16 bytes.
        unsafe { vst1q_u8(to, self) }
    }

    #[inline(always)]
    unsafe fn stream([low, high]: [Self; 2], to: *mut u8) {
        // SAFETY: the caller vouches for the 32 bytes that `stnp` writes.
        unsafe {
            asm!(
                "stnp {low:q}, {high:q}, [{to}]",
                low = in(vreg) low,
                high = in(vreg) high,
                to = in(reg) to,
                options(nostack, preserves_flags),
            );
        }
    }

    #[inline(always)]
    fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // SAFETY: this module's `cfg` requires NEON.
        unsafe {
            match BYTES {
                1 => [vzip1q_u8(a, b), vzip2q_u8(a, b)],
                2 => in_lanes!(
                    vreinterpretq_u16_u8,
                    [vzip1q_u16, vzip2q_u16],
                    vreinterpretq_u8_u16,
                    a,
                    b
                ),
                4 => in_lanes!(
                    vreinterpretq_u32_u8,
                    [vzip1q_u32, vzip2q_u32],
                    vreinterpretq_u8_u32,
                    a,
                    b
                ),
                _ => in_lanes!(
                    vreinterpretq_u64_u8,
                    [vzip1q_u64, vzip2q_u64],
                    vreinterpretq_u8_u64,
                    a,
                    b
                ),
            }
        }
    }

    #[inline(always)]
    fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        // SAFETY: this module's `cfg` requires NEON.
        unsafe {
            match BYTES {
                1 => [vuzp1q_u8(a, b), vuzp2q_u8(a, b)],
                2 => in_lanes!(
                    vreinterpretq_u16_u8,
                    [vuzp1q_u16, vuzp2q_u16],
                    vreinterpretq_u8_u16,
                    a,
                    b
                ),
                4 => in_lanes!(
                    vreinterpretq_u32_u8,
                    [vuzp1q_u32, vuzp2q_u32],
                    vreinterpretq_u8_u32,
                    a,
                    b
                ),
                _ => Self::zip::<8>(a, b),
            }
        }
    }

    #[inline(always)]
    fn prefetch(start: *const u8, bytes: usize) {
        for line in 0..bytes / 128 {
            let address = start.wrapping_add(128 * line);
            // SAFETY: a prefetch changes no state and cannot fault.
            unsafe {
                asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
            };
        }
    }

    #[inline(always)]
    fn fence() {
        // SAFETY: a barrier only orders accesses. The outer domain is the one that holds the GPU.
        unsafe { asm!("dmb oshst", options(nostack, preserves_flags)) }
    }
}

//! Moving a number's bits to and from the set bits of a mask.

use crate::morton;

/// Most masks are every other bit of one range, and a Morton code serves those without a loop.
#[inline]
const fn alternates(mask: u64) -> bool {
    // Tripling 0b010101 fills its gaps, and adding the lowest bit then carries through them all.
    let lowest = mask & mask.wrapping_neg();
    mask.wrapping_mul(3).wrapping_add(lowest) & mask == 0 && mask & mask >> 1 == 0
}

/// Puts the low bits of `value` at the set bits of `mask`, in order. Bits left over are dropped.
#[inline]
pub(crate) const fn deposit(mut value: u32, mut mask: u64) -> u64 {
    if alternates(mask) {
        return morton::spread(value).wrapping_shl(mask.trailing_zeros()) & mask;
    }
    let mut bits = 0;
    while mask != 0 {
        let lowest = mask & mask.wrapping_neg();
        bits |= lowest * (value & 1) as u64;
        mask ^= lowest;
        value >>= 1;
    }
    bits
}

/// The inverse of [`deposit`], for a mask of at most 32 set bits.
#[inline]
pub(crate) const fn extract(bits: u64, mut mask: u64) -> u32 {
    if alternates(mask) {
        return morton::compact((bits & mask).wrapping_shr(mask.trailing_zeros()));
    }
    let (mut value, mut position) = (0, 0);
    while mask != 0 {
        value |= ((bits >> mask.trailing_zeros()) as u32 & 1) << position;
        mask &= mask - 1;
        position += 1;
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_14_bit_mask_moves_each_bit_to_its_place() {
        for mask in 0..1u64 << 14 {
            let mut places = (0..14).map(|bit| 1 << bit).filter(|place| mask & place != 0);
            for bit in 0..16 {
                let place = places.next().unwrap_or(0);
                assert_eq!(deposit(1 << bit, mask), place, "{mask:#b}");
                assert_eq!(extract(place | !mask, mask), u32::from(place != 0) << bit, "{mask:#b}");
            }
        }
    }
}

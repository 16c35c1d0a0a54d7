//! Moving a number's bits to and from the set bits of a mask.

use crate::morton;

const SPREAD_BYTES: &[u16; 256] = &{
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = morton::spread(byte as u32) as u16;
        byte += 1;
    }
    table
};

/// Most masks are every other bit of a short range, and a Morton code serves those without a loop.
#[inline]
const fn alternates(mask: u64) -> bool {
    // Tripling 0b010101 fills its gaps, and adding 1 then carries through them all.
    let from_bit_0 = mask.wrapping_shr(mask.trailing_zeros());
    from_bit_0 <= 0x5555_5555 && (3 * from_bit_0) & (3 * from_bit_0 + 1) == 0
}

/// Moves bit `i` of the value's low byte to bit `2i`.
#[inline(always)]
pub(super) const fn spread_byte(value: u32) -> usize {
    SPREAD_BYTES[value as u8 as usize] as usize
}

/// Puts the low bits of `value` at the set bits of `mask`, in order. Bits left over are dropped.
#[inline]
pub(crate) const fn deposit(mut value: u32, mut mask: u64) -> u64 {
    let mut bits = 0;
    while mask != 0 && value != 0 {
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
    fn alternating_masks_of_every_length_take_all_their_bits() {
        for (bits, shift) in (1..=32).flat_map(|bits| [(bits, 0), (bits, 1)]) {
            let (mask, value) = (morton::EVEN_BITS >> (64 - 2 * bits) << shift, 0xD3A5_96C7);
            assert_eq!(deposit(value, mask), morton::spread(value) << shift & mask);
            assert_eq!(extract(deposit(value, mask), mask), value & u32::MAX >> (32 - bits));
        }
    }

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

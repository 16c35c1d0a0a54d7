//! Eight bytes in a word, lowest first. The compiler takes such short arrays apart byte by byte.

pub(super) const ONES: u64 = u64::from_le_bytes([1; 8]);

#[inline(always)]
pub(super) const fn splat(byte: u8) -> u64 {
    ONES * byte as u64
}

/// Adds each pair of bytes, wrapping.
#[inline(always)]
pub(super) const fn add(a: u64, b: u64) -> u64 {
    const TOP_BITS: u64 = splat(0x80);
    ((a & !TOP_BITS) + (b & !TOP_BITS)) ^ ((a ^ b) & TOP_BITS)
}

/// Gives a byte to each of eight two's complement fields of `bits`, which is under 8.
#[inline(always)]
pub(super) const fn unpack_signed(packed: u64, bits: u8) -> u64 {
    /// The lower half of each group of 8, 4 and 2 fields, then each field's sign bit.
    const MASKS: [[u64; 4]; 8] = {
        let (mut masks, mut bits) = ([[0; 4]; 8], 0);
        while bits < 8 {
            masks[bits] = [
                (1 << (4 * bits)) - 1,
                0x0000_0001_0000_0001 * ((1 << (2 * bits)) - 1),
                0x0001_0001_0001_0001 * ((1 << bits) - 1),
                ONES * ((1 << bits) >> 1),
            ];
            bits += 1;
        }
        masks
    };
    let masks = &MASKS[bits as usize % 8];
    let fours = packed & masks[0] | packed >> (4 * bits) << 32;
    let twos = fours & masks[1] | (fours >> (2 * bits) & masks[1]) << 16;
    let fields = twos & masks[2] | (twos >> bits & masks[2]) << 8;
    // Per byte, 256 minus the sign bit is that bit and all above it.
    let signs = fields & masks[3];
    fields | (signs << (9 - bits)).wrapping_sub(signs)
}

#[inline(always)]
pub(super) fn to_bytes([a, b, c, d]: [u64; 4]) -> [u8; 32] {
    bytemuck::cast([a.to_le(), b.to_le(), c.to_le(), d.to_le()])
}

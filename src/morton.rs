//! Morton codes: two coordinates with their bits interleaved.
//!
//! ```
//! use agx_swizzle::{MortonOrder, morton};
//!
//! assert_eq!(morton::encode(0b11, 0b00, MortonOrder::XFirst), 0b0101);
//! assert_eq!(morton::encode(0b11, 0b00, MortonOrder::YFirst), 0b1010);
//! assert_eq!(morton::decode(0b0110, MortonOrder::XFirst), [2, 1]);
//! ```

/// Which coordinate owns the lowest bit of a Morton code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MortonOrder {
    /// `… y1 x1 y0 x0`: the curve's first step goes right.
    XFirst,
    /// `… x1 y1 x0 y0`: the curve's first step goes down.
    YFirst,
}

impl MortonOrder {
    /// Turns `[x, y]` into the owners of the even and the odd bits, and back.
    pub(crate) const fn arrange<T: Copy>(self, [a, b]: [T; 2]) -> [T; 2] {
        match self {
            Self::XFirst => [a, b],
            Self::YFirst => [b, a],
        }
    }
}

pub(crate) const EVEN_BITS: u64 = 0x5555_5555_5555_5555;

/// Interleaves the bits of `x` and `y`.
#[inline]
#[must_use]
pub const fn encode(x: u32, y: u32, order: MortonOrder) -> u64 {
    let [even, odd] = order.arrange([x, y]);
    spread(even) | spread(odd) << 1
}

/// Separates a Morton code into `[x, y]`.
#[inline]
#[must_use]
pub const fn decode(code: u64, order: MortonOrder) -> [u32; 2] {
    order.arrange([compact(code), compact(code >> 1)])
}

/// [`encode`] for the low five bits of each coordinate, which address a 32×32 tile.
///
/// Each coordinate rides in one half of a word, so three steps spread both (Ignacio Castaño's idea).
#[inline]
#[must_use]
pub const fn encode_32x32(x: u32, y: u32, order: MortonOrder) -> u32 {
    let [even, odd] = order.arrange([x % 32, y % 32]);
    let mut halves = odd << 16 | even;
    halves = (halves | halves << 4) & 0x010F_010F;
    halves = (halves | halves << 2) & 0x0133_0133;
    halves = (halves | halves << 1) & 0x0155_0155;
    (halves >> 15 | halves) & 0xFFFF
}

/// [`decode`] for the low ten bits of a code; the inverse of [`encode_32x32`].
#[inline]
#[must_use]
pub const fn decode_32x32(code: u32, order: MortonOrder) -> [u32; 2] {
    let code = code % 1024;
    let mut halves = (code << 15 | code) & 0x0155_0155;
    halves = (halves | halves >> 1) & 0x0133_0133;
    halves = (halves | halves >> 2) & 0x010F_010F;
    halves |= halves >> 4;
    order.arrange([halves % 32, (halves >> 16) % 32])
}

/// Moves bit `i` to bit `2i`.
#[inline]
pub(crate) const fn spread(value: u32) -> u64 {
    let mut bits = value as u64;
    bits = (bits | bits << 16) & 0x0000_FFFF_0000_FFFF;
    bits = (bits | bits << 8) & 0x00FF_00FF_00FF_00FF;
    bits = (bits | bits << 4) & 0x0F0F_0F0F_0F0F_0F0F;
    bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
    (bits | bits << 1) & EVEN_BITS
}

/// Moves bit `2i` to bit `i`, and drops the odd bits.
#[inline]
pub(crate) const fn compact(code: u64) -> u32 {
    let mut bits = code & EVEN_BITS;
    bits = (bits | bits >> 1) & 0x3333_3333_3333_3333;
    bits = (bits | bits >> 2) & 0x0F0F_0F0F_0F0F_0F0F;
    bits = (bits | bits >> 4) & 0x00FF_00FF_00FF_00FF;
    bits = (bits | bits >> 8) & 0x0000_FFFF_0000_FFFF;
    (bits | bits >> 16) as u32
}

//! A block's fields, which are packed from the least significant bit up.

use super::swar;

/// Reads fields from a word that it loads on request. Past the end of its bytes it reads zeros.
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position_bits: usize,
    word: u64,
}

impl<'a> BitReader<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position_bits: 0, word: load(bytes, 0) }
    }

    /// Makes the next 56 bits available, as [`Self::new`] does.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        self.word = load(self.bytes, self.position_bits / 8) >> (self.position_bits % 8);
    }

    /// A field of up to 56 bits.
    #[inline(always)]
    pub(super) const fn take(&mut self, bits: u8) -> u64 {
        let field = self.word & ((1 << bits) - 1);
        self.word >>= bits;
        self.position_bits += bits as usize;
        field
    }

    #[inline(always)]
    pub(super) const fn unsigned(&mut self, bits: u8) -> u8 {
        self.take(bits) as u8
    }

    /// A two's complement field. One of no bits is 0.
    #[inline(always)]
    pub(super) const fn signed(&mut self, bits: u8) -> i8 {
        let sign = (1 << bits) >> 1;
        (self.take(bits) ^ sign).wrapping_sub(sign) as i8
    }

    /// `count` signed fields of `bits` each, 7 or 8 of them, one to a byte and ending at the top.
    #[inline(always)]
    pub(super) fn quadrant(&mut self, count: u8, bits: u8) -> u64 {
        self.refill();
        let fields = if bits == 8 {
            let low = self.take(8 * (count - 4));
            self.refill();
            low | self.take(32) << (8 * (count - 4))
        } else {
            swar::unpack_signed(self.take(count * bits), bits)
        };
        fields << (8 * (8 - count))
    }
}

#[inline(always)]
fn load(bytes: &[u8], start: usize) -> u64 {
    match bytes.get(start..start + 8) {
        Some(word) => u64::from_le(bytemuck::pod_read_unaligned(word)),
        None => load_last(bytes, start),
    }
}

#[cold]
fn load_last(bytes: &[u8], start: usize) -> u64 {
    bytes.iter().skip(start).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Packs fields of 128 bits at most in all.
#[derive(Default)]
pub(super) struct BitWriter {
    bits: u128,
    len_bits: u32,
}

impl BitWriter {
    /// Appends the low `bits` of `value`.
    #[inline]
    pub(super) fn push(&mut self, value: u8, bits: u8) {
        let field = u32::from(value) & ((1 << bits) - 1);
        self.bits |= u128::from(field).wrapping_shl(self.len_bits);
        self.len_bits += u32::from(bits);
    }

    pub(super) const fn into_bytes(self) -> [u8; 16] {
        self.bits.to_le_bytes()
    }
}

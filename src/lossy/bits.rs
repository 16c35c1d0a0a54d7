//! A block's fields, which are packed from the least significant bit up.

/// The most that a metadata byte can give a block.
const MAX_BLOCK_BYTES: usize = 32;

/// Reads the fields of one block. Past the end it reads bits that mean nothing, but are not memory
/// outside the block.
pub(super) struct BitReader {
    /// Padded so that a word can be loaded at any byte.
    bytes: [u8; MAX_BLOCK_BYTES + 8],
    position_bits: usize,
}

impl BitReader {
    #[inline]
    pub(super) fn new(block: &[u8]) -> Self {
        let mut bytes = [0; MAX_BLOCK_BYTES + 8];
        let len = block.len().min(MAX_BLOCK_BYTES);
        bytes[..len].copy_from_slice(&block[..len]);
        Self { bytes, position_bits: 0 }
    }

    /// Takes `bits`, and returns them in the low end of a word that has at least 56.
    #[inline]
    fn take(&mut self, bits: usize) -> u64 {
        let start = self.position_bits / 8 % MAX_BLOCK_BYTES;
        let word = u64::from_le(bytemuck::pod_read_unaligned(&self.bytes[start..start + 8]));
        let field = word >> (self.position_bits % 8);
        self.position_bits += bits;
        field
    }

    /// A field of up to 8 bits.
    #[inline]
    pub(super) fn unsigned(&mut self, bits: u8) -> u8 {
        (self.take(bits.into()) & ((1 << bits) - 1)) as u8
    }

    /// A two's complement field of up to 8 bits. One of no bits is 0.
    #[inline]
    pub(super) fn signed(&mut self, bits: u8) -> i8 {
        let mut field = [0];
        self.signed_run(bits, &mut field);
        field[0]
    }

    /// Up to 7 such fields from one load.
    #[inline]
    pub(super) fn signed_run(&mut self, bits: u8, fields: &mut [i8]) {
        let mut word = self.take(usize::from(bits) * fields.len());
        let (mask, sign) = ((1 << bits) - 1, (1 << bits) >> 1);
        for field in fields {
            *field = ((word & mask) ^ sign).wrapping_sub(sign) as i8;
            word >>= bits;
        }
    }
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

//! The fields before the deltas in modes 0, 1, 2, 4, 5 and 6.

use super::bits::{BitReader, BitWriter};

/// The number of deltas in each quadrant.
pub(super) const QUADRANT_DELTAS: [u8; 4] = [7, 8, 8, 8];
/// The offset flag, the width and the base.
pub(super) const FIXED_BITS: u32 = 12;
pub(super) const CODES_BITS: u32 = 8;
pub(super) const SLOPES_BITS: u32 = 8;
pub(super) const MAX_CODE: u8 = 3;

// The bits of the metadata byte that make the mode.
pub(super) const MODE_MASKS: u8 = 0x20;
pub(super) const MODE_SLOPES: u8 = 0x40;
pub(super) const MODE_CODES: u8 = 0x80;
const MODE_BITS: u8 = MODE_MASKS | MODE_SLOPES | MODE_CODES;

/// A field that the block lacks is 0, which has no effect.
#[derive(Clone, Copy, Default)]
pub(super) struct Header {
    pub(super) mode: u8,
    pub(super) base: u8,
    pub(super) width_bits: u8,
    /// How much narrower than `width_bits` each quadrant's deltas are.
    pub(super) codes: [u8; 4],
    pub(super) has_offset: bool,
    /// Subtracted from every delta.
    pub(super) offset: i8,
    pub(super) slopes: [i8; 2],
}

impl Header {
    /// For a `meta` of one of the six modes. Modes vary from block to block, so an absent field is
    /// read as one of no bits, which needs no branch.
    #[inline(always)]
    pub(super) fn read(meta: u8, reader: &mut BitReader<'_>) -> Self {
        let (has_codes, has_slopes) = (meta & MODE_CODES != 0, meta & MODE_SLOPES != 0);
        let has_offset = reader.unsigned(1) == 1;
        let width_bits = reader.unsigned(3) + 1;
        let base = reader.unsigned(8);
        let codes = Self::split_codes(reader.unsigned(8 * u8::from(has_codes)));
        let offset = reader.signed(width_bits * u8::from(has_offset));
        let slope_bits = 4 * u8::from(has_slopes);
        let slopes = [reader.signed(slope_bits), reader.signed(slope_bits)];
        Self { mode: meta & MODE_BITS, base, width_bits, codes, has_offset, offset, slopes }
    }

    #[inline(always)]
    pub(super) const fn split_codes(field: u8) -> [u8; 4] {
        [field & MAX_CODE, field >> 2 & MAX_CODE, field >> 4 & MAX_CODE, field >> 6]
    }

    pub(super) fn write(&self, writer: &mut BitWriter) {
        writer.push(self.has_offset.into(), 1);
        writer.push(self.width_bits - 1, 3);
        writer.push(self.base, 8);
        for code in self.codes {
            writer.push(code, 2 * u8::from(self.has(MODE_CODES)));
        }
        writer.push(self.offset as u8, self.width_bits * u8::from(self.has_offset));
        for slope in self.slopes {
            writer.push(slope as u8, 4 * u8::from(self.has(MODE_SLOPES)));
        }
    }

    #[inline(always)]
    pub(super) const fn has(&self, mode_bit: u8) -> bool {
        self.mode & mode_bit != 0
    }

    #[inline(always)]
    pub(super) fn quadrant_widths_bits(&self) -> [u8; 4] {
        // `map` is not always inlined, which costs the decoder a sixth of its speed.
        let width_bits = |quadrant: usize| self.width_bits.saturating_sub(self.codes[quadrant]);
        [width_bits(0), width_bits(1), width_bits(2), width_bits(3)]
    }

    /// What the header and its deltas take.
    #[inline(always)]
    pub(super) fn block_bytes(&self) -> usize {
        let mut bits = FIXED_BITS
            + CODES_BITS * u32::from(self.has(MODE_CODES))
            + u32::from(self.width_bits) * u32::from(self.has_offset)
            + SLOPES_BITS * u32::from(self.has(MODE_SLOPES));
        for (deltas, width_bits) in QUADRANT_DELTAS.into_iter().zip(self.quadrant_widths_bits()) {
            bits += u32::from(deltas * width_bits);
        }
        bits.div_ceil(8) as usize
    }

    pub(super) fn meta(&self) -> u8 {
        self.mode | (self.block_bytes() - 1) as u8
    }
}

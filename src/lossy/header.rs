//! The fields before the deltas in modes 0, 1, 2, 4, 5 and 6.

use super::bits::{BitReader, BitWriter};

/// The number of deltas in each quadrant.
pub(super) const QUADRANT_DELTAS: [u32; 4] = [7, 8, 8, 8];
/// The offset flag, the width and the base.
pub(super) const FIXED_BITS: u32 = 12;
pub(super) const CODES_BITS: u32 = 8;
pub(super) const SLOPES_BITS: u32 = 8;
pub(super) const MAX_CODE: u8 = 3;

const MODE_MASKS: u8 = 0x20;
const MODE_SLOPES: u8 = 0x40;
const MODE_CODES: u8 = 0x80;

/// What the deltas are added to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prediction {
    Flat,
    Masked,
    Sloped([i8; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) prediction: Prediction,
    pub(super) base: u8,
    pub(super) width_bits: u8,
    /// How much narrower than `width_bits` each quadrant's deltas are.
    pub(super) codes: Option<[u8; 4]>,
    /// Subtracted from every delta.
    pub(super) offset: Option<i8>,
}

impl Header {
    /// For a `meta` of one of the six modes.
    #[inline]
    pub(super) fn read(meta: u8, reader: &mut BitReader) -> Self {
        let has_offset = reader.unsigned(1) == 1;
        let width_bits = reader.unsigned(3) + 1;
        let base = reader.unsigned(8);
        let codes = (meta & MODE_CODES != 0).then(|| Self::read_codes(reader));
        let offset = has_offset.then(|| reader.signed(width_bits));
        let prediction = match meta & (MODE_MASKS | MODE_SLOPES) {
            0 => Prediction::Flat,
            MODE_MASKS => Prediction::Masked,
            _ => Prediction::Sloped([reader.signed(4), reader.signed(4)]),
        };
        Self { prediction, base, width_bits, codes, offset }
    }

    #[inline]
    pub(super) fn read_codes(reader: &mut BitReader) -> [u8; 4] {
        let codes = reader.unsigned(8);
        [0, 2, 4, 6].map(|shift| codes >> shift & MAX_CODE)
    }

    pub(super) fn write(&self, writer: &mut BitWriter) {
        writer.push(self.offset.is_some().into(), 1);
        writer.push(self.width_bits - 1, 3);
        writer.push(self.base, 8);
        self.codes.into_iter().flatten().for_each(|code| writer.push(code, 2));
        if let Some(offset) = self.offset {
            writer.push(offset as u8, self.width_bits);
        }
        if let Prediction::Sloped(slopes) = self.prediction {
            slopes.into_iter().for_each(|slope| writer.push(slope as u8, 4));
        }
    }

    #[inline]
    pub(super) fn quadrant_widths_bits(&self) -> [u8; 4] {
        self.codes.unwrap_or_default().map(|code| self.width_bits.saturating_sub(code))
    }

    /// What the header and its deltas take.
    #[inline]
    pub(super) fn block_bytes(&self) -> usize {
        let quadrants = QUADRANT_DELTAS.into_iter().zip(self.quadrant_widths_bits());
        let bits = FIXED_BITS
            + self.codes.map_or(0, |_| CODES_BITS)
            + self.offset.map_or(0, |_| self.width_bits.into())
            + if matches!(self.prediction, Prediction::Sloped(_)) { SLOPES_BITS } else { 0 }
            + quadrants.map(|(deltas, width)| deltas * u32::from(width)).sum::<u32>();
        bits.div_ceil(8) as usize
    }

    pub(super) fn meta(&self) -> u8 {
        let prediction = match self.prediction {
            Prediction::Flat => 0,
            Prediction::Masked => MODE_MASKS,
            Prediction::Sloped(_) => MODE_SLOPES,
        };
        self.codes.map_or(0, |_| MODE_CODES) | prediction | (self.block_bytes() - 1) as u8
    }
}

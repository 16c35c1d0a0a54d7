//! From one block's bytes to its pixels.

use super::bits::BitReader;
use super::header::{Header, MODE_MASKS, QUADRANT_DELTAS};
use super::{
    META_ALL_QUANTISED, META_CONSTANT, META_CONSTANT_WITH_HEADER, Pixels, QUANTISED_LEVELS,
    block_size, slots, swar,
};
use crate::error::Error;

/// Decodes the block at the start of `bytes` to 8×4 pixels in raster order.
///
/// ```
/// assert_eq!(agx_swizzle::lossy::decode_block(0x60, &[77]), Ok([77; 32]));
/// ```
///
/// # Errors
///
/// - [`Error::InvalidBlock`]: the fields do not take the bytes that `meta` gives, or `bytes` is
///   shorter than that.
/// - [`Error::UnpublishedBlock`]: the block is of mode 7, and not all quantised.
pub fn decode_block(meta: u8, bytes: &[u8]) -> Result<[u8; 32], Error> {
    let block = Parsed::new(meta, bytes);
    block.fault(None).map_or_else(|| Ok(block.pixels()), Err)
}

/// A block that has been read far enough to judge it.
pub(super) struct Parsed<'a> {
    meta: u8,
    form: Form,
    rest: BitReader<'a>,
}

enum Form {
    Invalid,
    Constant(u8),
    Deltas(Header),
    /// With a bit for each quadrant whose format is known.
    Quadrants {
        quantised: u8,
    },
}

impl<'a> Parsed<'a> {
    /// `bytes` may go on past the block.
    #[inline(always)]
    pub(super) fn new(meta: u8, bytes: &'a [u8]) -> Self {
        let size_bytes = block_size(meta);
        let mut rest = BitReader::new(bytes);
        let form = match meta {
            _ if bytes.len() < size_bytes => Form::Invalid,
            META_CONSTANT => Form::Constant(rest.unsigned(8)),
            META_CONSTANT_WITH_HEADER if rest.unsigned(4) == 0 => Form::Constant(rest.unsigned(8)),
            0x61..=0x7F => Form::Invalid,
            0xE0..=0xEF => Form::Quadrants { quantised: 0 },
            0xF0..=0xFF => Form::Quadrants { quantised: meta & 0xF },
            _ => match Header::read(meta, &mut rest) {
                header if header.block_bytes() == size_bytes => Form::Deltas(header),
                _ => Form::Invalid,
            },
        };
        Self { meta, form, rest }
    }

    /// Why [`Self::pixels`] is not the picture, for the block at these coordinates.
    #[inline]
    pub(super) const fn fault(&self, block: Option<[u32; 2]>) -> Option<Error> {
        let meta = self.meta;
        match self.form {
            Form::Invalid => Some(Error::InvalidBlock { meta, block }),
            Form::Quadrants { .. } if meta != META_ALL_QUANTISED => {
                Some(Error::UnpublishedBlock { meta, block })
            }
            _ => None,
        }
    }

    /// An invalid block is all 255, as the hardware shows it, and an unpublished quadrant is 0.
    #[inline(always)]
    pub(super) fn pixels(mut self) -> Pixels {
        match self.form {
            Form::Invalid => [255; 32],
            Form::Constant(value) => [value; 32],
            Form::Quadrants { quantised } => {
                let mut values = [0; 4];
                for (quadrant, values) in values.iter_mut().enumerate() {
                    self.rest.refill();
                    let known = if quantised >> quadrant & 1 == 1 { 0xFF } else { 0 };
                    for slot in 0..8 {
                        let level = QUANTISED_LEVELS[usize::from(self.rest.unsigned(4))];
                        *values |= u64::from(level & known) << (8 * slot);
                    }
                }
                swar::to_bytes(slots::to_rows(values))
            }
            Form::Deltas(header) => {
                let deltas = read_deltas(&header, &mut self.rest);
                if header.has(MODE_MASKS) {
                    return slots::add_to_masks(
                        header.base,
                        &bytemuck::cast(swar::to_bytes(deltas)),
                    );
                }
                slots::add_to_pixels(slots::plane(header.base, header.slopes), deltas)
            }
        }
    }
}

/// A word for each quadrant, with the offset applied.
#[inline(always)]
fn read_deltas(header: &Header, reader: &mut BitReader<'_>) -> [u64; 4] {
    let (counts, widths_bits) = (QUADRANT_DELTAS, header.quadrant_widths_bits());
    let minus_offset = swar::splat(header.offset.wrapping_neg() as u8);
    [
        // Slot 0 has no delta, and takes no offset.
        swar::add(reader.quadrant(counts[0], widths_bits[0]), minus_offset << 8),
        swar::add(reader.quadrant(counts[1], widths_bits[1]), minus_offset),
        swar::add(reader.quadrant(counts[2], widths_bits[2]), minus_offset),
        swar::add(reader.quadrant(counts[3], widths_bits[3]), minus_offset),
    ]
}

/// The only hardware data that bears on this format is a lossless RGBA8 tile from an A18 Pro,
/// captured by `ADevWithAnIdea/agx-re`. Its pixel (x, y) is (x, y, 0xAA, 0xCD).
#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::{Format, TextureDesc, lossy};

    fn check_captured_block(index: u32, hex: &str) {
        let bytes: Vec<u8> =
            hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        assert_eq!(bytes.len(), block_size(0x15));

        // Nobody knows what the first four bytes mean.
        let mut reader = BitReader::new(&bytes[4..]);
        let bases = [(); 4].map(|()| reader.unsigned(8));
        let widths_bits = [(); 2].map(|()| {
            reader.refill();
            let codes = Header::split_codes(reader.unsigned(8));
            Header { width_bits: 2, codes, ..Header::default() }.quadrant_widths_bits()
        });
        let mut deltas = [[0; 32]; 2];
        for slot in 1..32 {
            reader.refill();
            for (channel, widths_bits) in deltas.iter_mut().zip(widths_bits) {
                channel[slot] = reader.signed(widths_bits[slot / 8]);
            }
        }

        let layout = lossy::Layout::new(TextureDesc::d2(Format::R8, 16, 16)).unwrap();
        let [x, y] = layout.block_in_tile(lossy::TilePosition { tile_offset: 0, index }).unwrap();
        let red: Pixels = core::array::from_fn(|pixel| (8 * x as usize + pixel % 8) as u8);
        let green: Pixels = core::array::from_fn(|pixel| (4 * y as usize + pixel / 8) as u8);
        assert_eq!(slots::add_to_masks(bases[0], &deltas[0]), red);
        assert_eq!(slots::add_to_masks(bases[1], &deltas[1]), green);
        assert_eq!(bases[2..], [0xAA, 0xCD]);
    }

    #[test]
    fn a_block_from_an_a18_decodes() {
        check_captured_block(
            6,
            "a5 8c 91 00 0b 09 aa cd 05 11 d5 56 92 4d 52 93 24 49 05 55 44 04",
        );
    }

    #[test]
    #[ignore = "needs AGX_TEST_DATA"]
    fn the_whole_a18_tile_decodes() {
        let folder = std::env::var("AGX_TEST_DATA").expect("set AGX_TEST_DATA");
        let tile = std::fs::read_to_string(folder + "/vectors/metal/a18-lossless-gradient.hex");
        let tile = tile.unwrap();
        assert_eq!(tile.lines().count(), 8);
        (0..).zip(tile.lines()).for_each(|(index, hex)| check_captured_block(index, hex));
    }
}

//! From one block's pixels to its bytes.

use super::bits::BitWriter;
use super::header::{Header, MODE_MASKS};
use super::slots::{self, SLOT_PIXELS};
use super::{
    BLOCK_BUDGET_BYTES, META_ALL_QUANTISED, META_CONSTANT, Pixels, QUANTISED_LEVELS, block_size,
    search, swar,
};

/// An encoded block, from [`encode_block`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    meta: u8,
    /// Zero past the block's end.
    padded_bytes: [u8; BLOCK_BUDGET_BYTES],
}

impl Block {
    /// The metadata byte. Its top three bits are the mode.
    #[must_use]
    pub const fn meta(&self) -> u8 {
        self.meta
    }

    /// The block's 1 to 16 bytes.
    #[must_use]
    pub const fn bytes(&self) -> &[u8] {
        self.padded_bytes.split_at(block_size(self.meta)).0
    }

    pub(super) const fn constant(value: u8) -> Self {
        Self { meta: META_CONSTANT, padded_bytes: (value as u128).to_le_bytes() }
    }

    fn exact(pixels: &Pixels, header: &Header) -> Self {
        let deltas = if header.has(MODE_MASKS) {
            slots::mask_deltas(pixels)
        } else {
            slots::pixel_deltas(pixels, &swar::to_bytes(slots::plane(header.base, header.slopes)))
        };
        let (offset, widths_bits) = (header.offset, header.quadrant_widths_bits());
        let mut writer = BitWriter::default();
        header.write(&mut writer);
        for slot in 1..32 {
            writer.push(deltas[slot].wrapping_add(offset) as u8, widths_bits[slot / 8]);
        }
        Self { meta: header.meta(), padded_bytes: writer.into_bytes() }
    }

    fn quantised(pixels: &Pixels) -> Self {
        let mut writer = BitWriter::default();
        for pixel in SLOT_PIXELS {
            writer.push(NEAREST_LEVELS[usize::from(pixels[pixel])], 4);
        }
        Self { meta: META_ALL_QUANTISED, padded_bytes: writer.into_bytes() }
    }
}

/// For each value, the index of the nearest of [`QUANTISED_LEVELS`]. There are no ties.
const NEAREST_LEVELS: [u8; 256] = {
    let mut nearest = [0; 256];
    let (mut value, mut level) = (0, 0);
    while value < 256 {
        if level < 15
            && 2 * value > QUANTISED_LEVELS[level] as usize + QUANTISED_LEVELS[level + 1] as usize
        {
            level += 1;
        }
        nearest[value] = level as u8;
        value += 1;
    }
    nearest
};

/// Encodes 8×4 pixels in raster order.
///
/// The result is exact and as short as any form that the format's description settles. If none
/// fits 16 bytes, it is `0xFF` with each pixel's nearest level, which is off by at most 11.
///
/// ```
/// use agx_swizzle::lossy;
///
/// let ramp = std::array::from_fn(|n| (100 + 3 * (n % 8) - n / 8) as u8);
/// let block = lossy::encode_block(&ramp);
/// assert_eq!((block.meta(), block.bytes().len()), (0xC3, 4));
/// assert_eq!(lossy::decode_block(block.meta(), block.bytes()), Ok(ramp));
/// ```
#[must_use]
pub fn encode_block(pixels: &[u8; 32]) -> Block {
    if *pixels == [pixels[0]; 32] {
        return Block::constant(pixels[0]);
    }
    match search::shortest_header(pixels) {
        Some(header) => Block::exact(pixels, &header),
        None => Block::quantised(pixels),
    }
}

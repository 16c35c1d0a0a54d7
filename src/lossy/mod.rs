//! Apple's lossy R8 textures: their layout, a decoder and an encoder.
//!
//! Metal's lossy compression halves a texture's memory. It cuts the image into *blocks* of 8×4
//! pixels, which take 1 to 16 bytes each. A *tile* packs 2×4 blocks into 128 bytes, and a *macro
//! tile* holds 8×8 tiles. After all the tiles comes a byte of *metadata* for each block, which gives
//! its size and its *mode*, the way in which it is encoded.
//!
//! The format is known from Ignacio Castaño's article [Metal Lossy Compression Format], and from no
//! dump of a lossy texture. **No GPU has read this encoder's output.** The article describes one of
//! mode 7's two formats only in part, so expect a photograph that the hardware compressed to hold
//! blocks that cannot be decoded. `docs/compression.md` has the format, its evidence, and the three
//! places where we depart from the article.
//!
//! [Metal Lossy Compression Format]: https://www.ludicon.com/castano/blog/2026/04/metal-lossy-compression-format/
//!
//! ```
//! use agx_swizzle::{Format, Pitch, Region, TextureDesc, lossy};
//!
//! let layout = lossy::Layout::new(TextureDesc::d2(Format::R8, 100, 60))?;
//! let ramp: Vec<u8> = (0..100 * 60).map(|n| (n % 100 + n / 100) as u8).collect();
//! let mut memory = vec![0; layout.size()];
//! layout.encode(&ramp, Pitch::TIGHT, &mut memory)?;
//!
//! let mut corner = [0; 4];
//! layout.decode(Region::new(98, 58, 2, 2), &memory, &mut corner, Pitch::TIGHT)?;
//! assert_eq!(corner, [156, 157, 157, 158]);
//! # Ok::<(), agx_swizzle::Error>(())
//! ```

mod bits;
mod decode;
mod encode;
mod header;
mod layout;
mod read;
mod search;
mod slots;
mod swar;
mod write;

pub use decode::decode_block;
pub use encode::{Block, encode_block};
pub use layout::{Layout, TilePosition};

/// A block's width and height in pixels.
pub const BLOCK_EXTENT: [u32; 2] = [8, 4];

/// A block's pixels in raster order.
type Pixels = [u8; 32];

/// The most that each block can take if all of a tile's are to fit.
const BLOCK_BUDGET_BYTES: usize = 16;
const TILE_BLOCKS: usize = 8;
const TILE_BYTES: usize = TILE_BLOCKS * BLOCK_BUDGET_BYTES;

const META_CONSTANT: u8 = 0x60;
const META_CONSTANT_WITH_HEADER: u8 = 0x61;
const META_ALL_QUANTISED: u8 = 0xFF;

/// What the 4-bit values of mode 7 stand for.
const QUANTISED_LEVELS: [u8; 16] =
    [0, 23, 40, 55, 72, 87, 104, 119, 136, 151, 168, 183, 200, 215, 232, 255];

/// The bytes that a block with this metadata byte takes in its tile, whether or not it is valid.
#[inline]
#[must_use]
pub const fn block_size(meta: u8) -> usize {
    if meta >> 5 == 7 { BLOCK_BUDGET_BYTES } else { (meta & 0x1F) as usize + 1 }
}

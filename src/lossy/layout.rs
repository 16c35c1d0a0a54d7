//! Where a lossy texture keeps each block and its metadata byte.

use core::ops::Range;

use super::swar::{ONES, splat};
use super::{BLOCK_BUDGET_BYTES, BLOCK_EXTENT, TILE_BLOCKS, TILE_BYTES};
use crate::error::Error;
use crate::morton::MortonOrder;
use crate::surface::Surface;
use crate::texture::{Format, Platform, TextureDesc, TextureKind};
use crate::tiling::Tiling;

/// A tile's width and height in blocks.
pub(super) const TILE_EXTENT: [u32; 2] = [2, 4];
const TILE_SIDE_PIXELS: u32 = 16;
const MACRO_TILE_SIDE_PIXELS: u32 = 128;
const MIN_METADATA_BYTES: usize = 128;

/// Which tile holds a block, and which of that tile's eight blocks it is. Its bytes follow those of
/// the blocks before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TilePosition {
    /// Where the tile's 128 bytes start.
    pub tile_offset: usize,
    /// From 0 to 7, with the bits `y1 x0 y0`.
    pub index: u32,
}

/// The memory of a lossy R8 texture: all its tiles, then one metadata byte for each block.
///
/// Blocks are named `[x, y]`, counting blocks of 8×4 pixels. Offsets count bytes from the start of
/// the memory.
///
/// ```
/// use agx_swizzle::{Format, TextureDesc, lossy};
///
/// let layout = lossy::Layout::new(TextureDesc::d2(Format::R8, 256, 128))?;
/// assert_eq!((layout.data_size(), layout.metadata_size()), (16384, 1024));
/// assert_eq!(layout.tile_position([1, 4])?, lossy::TilePosition { tile_offset: 128, index: 2 });
/// assert_eq!(layout.metadata_offset([1, 4])?, 16384 + 0b10010);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pixel_extent: [u32; 2],
    /// Where each block would lie if all took 16 bytes. That gives its tile and its turn.
    pub(super) data: Surface,
    pub(super) metadata: Surface,
    data_bytes: usize,
}

impl Layout {
    /// Lays out a texture as Castaño describes it, with a macro tile's Morton order starting with y.
    ///
    /// # Errors
    ///
    /// The texture is not 2D R8 with one level and one sample, or a side is not from 16 to 32,768.
    pub fn new(desc: TextureDesc) -> Result<Self, Error> {
        Self::with_tile_order(desc, MortonOrder::YFirst)
    }

    /// Lays out a texture with `order` inside each macro tile. Lossless textures start with x there,
    /// and nobody has measured which is right for lossy ones.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn with_tile_order(desc: TextureDesc, order: MortonOrder) -> Result<Self, Error> {
        check(desc)?;
        let [width, height, _] = desc.extent();
        let blocks = [width.div_ceil(BLOCK_EXTENT[0]), height.div_ceil(BLOCK_EXTENT[1]), 1];
        let padded = [width, height].map(u32::next_power_of_two);

        let [across, down] = padded.map(|side| side.min(MACRO_TILE_SIDE_PIXELS) / TILE_SIDE_PIXELS);
        let tile = Tiling::morton(TILE_EXTENT[0], TILE_EXTENT[1], MortonOrder::YFirst)?;
        let macro_tile = tile.nested_in(Tiling::morton(across, down, order)?)?;
        let data = Surface::new(macro_tile, BLOCK_BUDGET_BYTES, blocks)?;

        let [across, down] = [padded[0] / BLOCK_EXTENT[0], padded[1] / BLOCK_EXTENT[1]];
        let metadata = Surface::new(Tiling::morton(across, down, MortonOrder::YFirst)?, 1, blocks)?;

        let is_small = width.min(height) < MACRO_TILE_SIDE_PIXELS;
        let data_bytes = if is_small { metadata.size() * BLOCK_BUDGET_BYTES } else { data.size() };
        Ok(Self { pixel_extent: [width, height], data, metadata, data_bytes })
    }

    /// The width and height in pixels.
    #[must_use]
    pub const fn extent(&self) -> [u32; 2] {
        self.pixel_extent
    }

    /// The number of blocks across and down.
    #[must_use]
    pub const fn block_counts(&self) -> [u32; 2] {
        [self.data.extent()[0], self.data.extent()[1]]
    }

    /// The size of the texture's memory in bytes.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.data_bytes + self.metadata_size()
    }

    /// The size of the tiles' section in bytes, which is where the metadata starts.
    #[must_use]
    pub const fn data_size(&self) -> usize {
        self.data_bytes
    }

    /// The size of the metadata section in bytes.
    #[must_use]
    pub const fn metadata_size(&self) -> usize {
        self.metadata.size().next_multiple_of(MIN_METADATA_BYTES)
    }

    /// Finds a block's tile, and its index in that tile.
    ///
    /// # Errors
    ///
    /// The block is outside the texture.
    pub fn tile_position(&self, [x, y]: [u32; 2]) -> Result<TilePosition, Error> {
        let unpacked_offset = self.data.offset([x, y, 0])?;
        let index = (unpacked_offset % TILE_BYTES / BLOCK_BUDGET_BYTES) as u32;
        Ok(TilePosition { tile_offset: unpacked_offset & !(TILE_BYTES - 1), index })
    }

    /// The inverse of [`Self::tile_position`]. It is `None` if no block is there.
    #[must_use]
    pub fn block_in_tile(&self, position: TilePosition) -> Option<[u32; 2]> {
        let (tile_offset, index) = (position.tile_offset, position.index as usize);
        if tile_offset % TILE_BYTES != 0 || index >= TILE_BLOCKS {
            return None;
        }
        self.data.coord(tile_offset + index * BLOCK_BUDGET_BYTES).map(|[x, y, _]| [x, y])
    }

    /// The offset of a block's metadata byte.
    ///
    /// # Errors
    ///
    /// The block is outside the texture.
    pub fn metadata_offset(&self, [x, y]: [u32; 2]) -> Result<usize, Error> {
        Ok(self.data_bytes + self.metadata.offset([x, y, 0])?)
    }

    /// The inverse of [`Self::metadata_offset`]. It is `None` for padding, and outside the metadata.
    #[must_use]
    pub fn block_of_metadata(&self, offset: usize) -> Option<[u32; 2]> {
        self.metadata.coord(offset.checked_sub(self.data_bytes)?).map(|[x, y, _]| [x, y])
    }

    /// Where a block's bytes lie in `memory`, by the sizes of the blocks before it in its tile.
    ///
    /// # Errors
    ///
    /// The block is outside the texture, `memory` is too short, or the sizes put the block past
    /// the end of its tile.
    pub fn block_range(&self, block: [u32; 2], memory: &[u8]) -> Result<Range<usize>, Error> {
        let (tile_offset, meta_offset) =
            (self.tile_position(block)?.tile_offset, self.metadata_offset(block)?);
        Error::check_tiled_len(memory.len(), self.size())?;
        let Range { start, end } = range_in_tile(memory, meta_offset);
        if end > TILE_BYTES {
            return Err(Error::InvalidBlock { meta: memory[meta_offset], block: Some(block) });
        }
        Ok(tile_offset + start..tile_offset + end)
    }
}

/// The bytes that the block with this metadata byte claims of its tile. They may lie past its end.
#[inline(always)]
pub(super) fn range_in_tile(memory: &[u8], meta_offset: usize) -> Range<usize> {
    // A tile's metadata bytes are adjacent and aligned, in the order of its blocks.
    let index = meta_offset % TILE_BLOCKS;
    let metas =
        u64::from_le(bytemuck::pod_read_unaligned(&memory[meta_offset - index..][..TILE_BLOCKS]));
    // This is `block_size` of all eight at once.
    let mode_7s = metas >> 7 & metas >> 6 & metas >> 5 & ONES;
    let sizes = ((metas | (mode_7s * 0x0F)) & !(mode_7s << 4) & splat(0x1F)) + ONES;
    // The product has in each byte the sum of the sizes before it, and seven cannot overflow.
    let [start, size] =
        [sizes.wrapping_mul(ONES << 8), sizes].map(|it| (it >> (8 * index)) as u8 as usize);
    start..start + size
}

fn check(desc: TextureDesc) -> Result<(), Error> {
    desc.check(Platform::MACOS_27)?;
    let [width, height, _] = desc.extent();
    let reason = if desc.format() != Format::R8 {
        "no lossy format but R8 has a published description"
    } else if desc.kind() != TextureKind::D2 || desc.level_count() > 1 || desc.sample_count() > 1 {
        "nothing is published of lossy mips, slices or samples; describe one 2D level"
    } else if desc.is_lossless_compressed() {
        "a texture is lossy or lossless, not both; leave out Compression::Lossless"
    } else if width.min(height) < TILE_SIDE_PIXELS {
        "a lossy texture is at least 16x16 pixels"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

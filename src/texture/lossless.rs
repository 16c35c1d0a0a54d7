//! The metadata of a losslessly compressed texture. `docs/compression.md` gives the evidence.

use super::chain::{ceil_log2, ceil_shift, mip_length};
use super::{LINE_BYTES, TextureDesc, TextureLayout};
use crate::error::Error;
use crate::morton::MortonOrder;
use crate::tiling::{Grid, Tiling};

/// Compression works on squares of this many samples a side.
pub(super) const TILE_SIDE_SAMPLES: u32 = 16;
pub(super) const TILE_METADATA_BYTES: u64 = 8;

impl TextureDesc {
    /// Only such a level is compressed. Any other holds plain texels, even if it has metadata.
    pub(super) const fn fills_a_compression_tile(&self, level: u32) -> bool {
        let [width, height] = self.sample_grid();
        width >> level >= TILE_SIDE_SAMPLES && height >> level >= TILE_SIDE_SAMPLES
    }

    /// The tiles across and down whose metadata `level` has room for, if it has any.
    const fn metadata_tiles(&self, level: u32) -> Option<[u32; 2]> {
        let [width, height] = self.sample_grid();
        let [across, down] =
            [width.div_ceil(TILE_SIDE_SAMPLES), height.div_ceil(TILE_SIDE_SAMPLES)];
        if (across | down) >> level == 0 {
            return None;
        }
        Some([ceil_shift(across, level), ceil_shift(down, level)])
    }

    /// The metadata bytes of one slice's levels before `end_level`.
    const fn metadata_bytes_before(&self, end_level: u32) -> u64 {
        let (mut bytes, mut level) = (0, 0);
        while level < end_level {
            if let Some([across, down]) = self.metadata_tiles(level) {
                let padded = TILE_METADATA_BYTES << (ceil_log2(across) + ceil_log2(down));
                bytes += padded.next_multiple_of(LINE_BYTES);
            }
            level += 1;
        }
        bytes
    }

    pub(super) const fn metadata_chain_bytes(&self) -> u64 {
        self.metadata_bytes_before(self.reserved_levels())
    }
}

impl TextureLayout {
    /// Where the metadata starts, in bytes, if the texture is
    /// [`Compression::Lossless`](crate::Compression::Lossless).
    #[must_use]
    pub const fn metadata_offset(&self) -> Option<usize> {
        if !self.desc.is_lossless_compressed() {
            return None;
        }
        Some(self.slice_stride() * self.desc.extent()[2] as usize)
    }

    /// The byte offset of the 8 metadata bytes of one compression tile.
    ///
    /// `tile` is `[x, y, slice]`, with x and y counting squares of 16×16 samples. Two samples
    /// double a texture's height in samples, and four its width too.
    ///
    /// A level can have metadata without being compressed. If it is under 16 samples on either
    /// side, it holds plain texels, whatever these bytes say.
    ///
    /// ```
    /// use agx_swizzle::{Compression, Format, Platform, TextureDesc};
    ///
    /// let desc = TextureDesc::d2(Format::RGBA8, 64, 64).compression(Compression::Lossless);
    /// let layout = desc.layout(Platform::MACOS_27)?;
    /// assert_eq!((layout.size(), layout.metadata_offset()), (16512, Some(16384)));
    /// assert_eq!(layout.tile_metadata_offset([1, 1, 0], 0)?, 16384 + 3 * 8);
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The texture or the level has no metadata, or the tile is outside the level.
    pub fn tile_metadata_offset(&self, tile: [u32; 3], level: u32) -> Result<usize, Error> {
        let reason =
            "this level has no metadata: halving level 0's tiles leaves none on either side";
        let metadata = self.level_metadata(level)?.ok_or(Error::Unsupported { reason })?;
        Error::check_coord(tile, metadata.tiles)?;
        Ok(metadata.offset(tile))
    }

    /// `None` if the level has no room for metadata.
    pub(super) fn level_metadata(&self, level: u32) -> Result<Option<LevelMetadata>, Error> {
        let reason = "only Compression::Lossless has metadata";
        let start_bytes = self.metadata_offset().ok_or(Error::Unsupported { reason })?;
        let slices = self.image(level)?.element_extent()[2];
        let [before, after] =
            [level, level + 1].map(|it| self.desc.metadata_bytes_before(it) as usize);

        // The curve spans the tiles that exist, which can be fewer than have room. Mesa's driver
        // does so on hardware; no measurement covers it.
        let [across, down] =
            self.desc.sample_grid().map(|side| mip_length(side, level).div_ceil(TILE_SIDE_SAMPLES));
        let curve = Tiling::morton_log2([ceil_log2(across), ceil_log2(down)], MortonOrder::XFirst);
        // One tile of the grid is a whole level, so there is no second row.
        let grid = Grid::new(curve, TILE_METADATA_BYTES.ilog2(), 1);
        Ok((after > before).then_some(LevelMetadata {
            tiles: [across, down, slices],
            size_bytes: after - before,
            start_bytes: start_bytes + before,
            slice_stride_bytes: self.desc.metadata_chain_bytes() as usize,
            grid,
        }))
    }
}

/// One level's metadata, in all slices.
pub(super) struct LevelMetadata {
    tiles: [u32; 3],
    /// In one slice, with padding.
    pub(super) size_bytes: usize,
    start_bytes: usize,
    slice_stride_bytes: usize,
    grid: Grid,
}

impl LevelMetadata {
    pub(super) const fn offset(&self, [x, y, slice]: [u32; 3]) -> usize {
        self.start_bytes + slice as usize * self.slice_stride_bytes + self.grid.offset([x, y])
    }
}

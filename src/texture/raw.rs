//! Texels of a losslessly compressed texture, through tiles that are marked as raw.

use bytemuck::{AnyBitPattern, Pod};

use super::TextureLayout;
use super::lossless::{LevelMetadata, TILE_METADATA_BYTES, TILE_SIDE_SAMPLES};
use crate::coord::Axis;
use crate::copy::{ImageRef, Job, Pitch, Settings};
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

impl TextureLayout {
    /// Swizzles a region into a texture that Metal has compressed losslessly. For any other
    /// texture, use [`Self::swizzle`].
    ///
    /// Such a texture has metadata for each tile of 16×16 texels, which can mark the tile as *raw*,
    /// meaning not compressed. This call writes plain texels, and marks each tile that it touches. If
    /// the region is a whole level, all of that level's metadata is marked. `memory` is the whole
    /// texture's.
    ///
    /// The region must cover each tile that is not raw yet. A tile at the level's edge is covered when
    /// all its real texels are. A level under 16 texels on either side is never compressed, so any
    /// region of it will do.
    ///
    /// The marker for 4-byte texels is measured, and the others are those of Mesa's driver. Nobody
    /// has published doing this through a Metal heap. Do not rely on it on an M5, whose compression is
    /// reported to differ.
    ///
    /// ```
    /// use agx_swizzle::{Compression, Error, Format, Pitch, Platform, Region, TextureDesc};
    ///
    /// let desc = TextureDesc::d2(Format::RGBA8, 64, 64).compression(Compression::Lossless);
    /// let layout = desc.layout(Platform::MACOS_27)?;
    /// let mut memory = vec![0u8; layout.size()];
    /// let mut write = |region| layout.swizzle_raw(region, &[7u32; 256], Pitch::TIGHT.at(0, 0), &mut memory);
    /// let glyph = Region::new(20, 3, 5, 5);
    /// assert_eq!(write(glyph), Err(Error::TileNotRaw { tile: [1, 0, 0], level: 0 }));
    /// write(Region::new(16, 0, 16, 16))?;
    /// write(glyph)?;
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Error::TileNotRaw`]: the region covers only a part of a compressed tile.
    /// - The texture is not compressed, or is multisampled.
    /// - The region, the pitch or a buffer is wrong, as for [`Self::swizzle`].
    pub fn swizzle_raw<S: Pod>(
        &self,
        region: Region,
        linear: &[S],
        pitch: Pitch,
        memory: &mut [u8],
    ) -> Result<(), Error> {
        let tiles = CompressionTiles::new(self, region, memory.len())?;
        let (texels, metadata) = memory.split_at_mut(tiles.settings.size_bytes);
        let level = ImageRef { image: self.image(tiles.level)?, settings: &tiles.settings };
        let job = Job::new::<true>(level, region, pitch, linear, texels)?;
        tiles
            .touched()
            .filter(|&tile| !tiles.covers(tile))
            .try_for_each(|tile| tiles.check_raw(tile, metadata))?;
        tiles.mark(metadata);
        job.run();
        Ok(())
    }

    /// Unswizzles a region of a losslessly compressed texture, all of whose tiles must be raw
    /// unless the level is under 16 texels on either side. See [`Self::swizzle_raw`].
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle_raw`], but [`Error::TileNotRaw`] is for any compressed tile that it
    /// touches.
    pub fn unswizzle_raw<D: AnyBitPattern>(
        &self,
        region: Region,
        memory: &[u8],
        linear: &mut [D],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let tiles = CompressionTiles::new(self, region, memory.len())?;
        let (texels, metadata) = memory.split_at(tiles.settings.size_bytes);
        let level = ImageRef { image: self.image(tiles.level)?, settings: &tiles.settings };
        let job = Job::new::<false>(level, region, pitch, texels, linear)?;
        tiles.touched().try_for_each(|tile| tiles.check_raw(tile, metadata))?;
        job.run();
        Ok(())
    }
}

/// The compression tiles of one region.
struct CompressionTiles {
    /// For the memory before the metadata.
    settings: Settings,
    /// `None` if no tile is concerned: the level has no metadata, or the region is empty.
    metadata: Option<LevelMetadata>,
    /// If not, the level holds plain texels, whatever its metadata says.
    is_level_compressed: bool,
    texels: ElementBox,
    level: u32,
    level_extent: [u32; 3],
    raw_marker: u8,
}

impl CompressionTiles {
    fn new(layout: &TextureLayout, region: Region, memory_bytes: usize) -> Result<Self, Error> {
        let reason = "only Compression::Lossless has raw tiles; use TextureLayout::swizzle or \
            TextureLayout::unswizzle";
        let size_bytes = layout.metadata_offset().ok_or(Error::Unsupported { reason })?;
        if layout.desc.sample_count() > 1 {
            let reason = "nothing is known of a multisampled texture's raw tiles; use Metal";
            return Err(Error::Unsupported { reason });
        }
        let (level, image) = (region.level_index(), layout.image(region.level_index())?);
        let texels = image.elements(region)?;
        Error::check_tiled_len(memory_bytes, layout.size())?;
        Ok(Self {
            settings: Settings { size_bytes, ..layout.settings },
            metadata: layout.level_metadata(level)?.filter(|_| !texels.is_empty()),
            is_level_compressed: layout.desc.fills_a_compression_tile(level),
            texels,
            level,
            level_extent: image.texel_extent(),
            raw_marker: match layout.element_bytes() {
                1 => 0x1F,
                2 => 0x3F,
                4 => 0x7F,
                _ => 0xFF,
            },
        })
    }

    /// By slice, then row, then column.
    fn touched(&self) -> impl Iterator<Item = [u32; 3]> {
        let along = |axis| {
            let texels = self.texels.range(axis);
            texels.start / TILE_SIDE_SAMPLES..texels.end.div_ceil(TILE_SIDE_SAMPLES)
        };
        let slices = if self.metadata.is_some() { self.texels.range(Axis::Z) } else { 0..0 };
        slices.flat_map(move |z| {
            along(Axis::Y).flat_map(move |y| along(Axis::X).map(move |x| [x, y, z]))
        })
    }

    fn covers(&self, tile: [u32; 3]) -> bool {
        [Axis::X, Axis::Y].into_iter().all(|axis| {
            let (texels, start) =
                (self.texels.range(axis), tile[axis as usize] * TILE_SIDE_SAMPLES);
            texels.start <= start
                && texels.end >= (start + TILE_SIDE_SAMPLES).min(self.level_extent[axis as usize])
        })
    }

    /// Where a touched tile's entry starts in the metadata section.
    fn entry(&self, tile: [u32; 3]) -> usize {
        self.metadata.as_ref().map_or(0, |level| level.offset(tile) - self.settings.size_bytes)
    }

    fn check_raw(&self, tile: [u32; 3], metadata: &[u8]) -> Result<(), Error> {
        let raw = [self.raw_marker; TILE_METADATA_BYTES as usize];
        if self.is_level_compressed && !metadata[self.entry(tile)..].starts_with(&raw) {
            return Err(Error::TileNotRaw { tile, level: self.level });
        }
        Ok(())
    }

    fn mark(&self, metadata: &mut [u8]) {
        let mut mark =
            |tile, len_bytes| metadata[self.entry(tile)..][..len_bytes].fill(self.raw_marker);
        match &self.metadata {
            // With its padding, a whole level is raw whatever shape the hardware gives the curve.
            Some(level) if self.texels.extent[..2] == self.level_extent[..2] => {
                self.texels.range(Axis::Z).for_each(|slice| mark([0, 0, slice], level.size_bytes));
            }
            _ => self.touched().for_each(|tile| mark(tile, TILE_METADATA_BYTES as usize)),
        }
    }
}

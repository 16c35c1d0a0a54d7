//! Encodes a lossy texture, or whole blocks of one, a tile at a time.

use core::array;

use super::layout::{TILE_EXTENT, range_in_tile};
use super::{
    BLOCK_BUDGET_BYTES, BLOCK_EXTENT, Block, Layout, Pixels, TILE_BLOCKS, TILE_BYTES, encode_block,
};
use crate::coord::Axis;
use crate::copy::{Pitch, Strides};
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::morton::{self, MortonOrder};
use crate::region::Region;

/// Where a block of a repacked tile comes from.
enum Origin {
    Encoded([u32; 2]),
    Kept([u32; 2]),
    /// The block is outside the texture, but still takes its turn.
    Padding,
}

struct Tile {
    data_offset: usize,
    meta_offset: usize,
    origins: [Origin; TILE_BLOCKS],
}

impl Layout {
    /// Encodes the whole texture from `pixels` into `memory`. Blocks that overhang the edge repeat
    /// the last column and row. Tiles that hold no pixel are left as they were.
    ///
    /// # Errors
    ///
    /// `pixels` does not suit the [`Pitch`], or `memory` is too short.
    pub fn encode(&self, pixels: &[u8], pitch: Pitch, memory: &mut [u8]) -> Result<(), Error> {
        let [width, height] = self.extent();
        self.update(Region::new(0, 0, width, height), pixels, pitch, memory)
    }

    /// Encodes a region of whole blocks into a texture that is already encoded.
    ///
    /// It repacks only the tiles that the region touches. Their other blocks may move, but keep
    /// their bytes, so even unpublished ones survive.
    ///
    /// # Errors
    ///
    /// - The region is outside the texture, or has an edge on neither a block's edge nor the
    ///   texture's.
    /// - `pixels` does not suit the [`Pitch`], or `memory` is too short.
    /// - [`Error::InvalidBlock`]: a block to keep is over 16 bytes, or lies past its tile's end.
    pub fn update(
        &self,
        region: Region,
        pixels: &[u8],
        pitch: Pitch,
        memory: &mut [u8],
    ) -> Result<(), Error> {
        let Some((area, strides)) = self.check(region, memory.len(), pixels.len(), pitch)? else {
            return Ok(());
        };
        let [width, height] = self.extent();
        let blocks = region.to_elements([width, height, 1], BLOCK_EXTENT)?;
        self.tiles(blocks).try_for_each(|tile| tile.check_kept_blocks(memory))?;
        for tile in self.tiles(blocks) {
            tile.repack(memory, |block| encode_block(&gather(pixels, strides, area, block)));
        }
        Ok(())
    }

    /// The tiles that hold `blocks`.
    fn tiles(&self, blocks: ElementBox) -> impl Iterator<Item = Tile> {
        let along = move |axis: Axis| {
            let (range, side) = (blocks.range(axis), TILE_EXTENT[axis as usize]);
            let first = range.start / side * side;
            let [data, metadata] =
                [self.data, self.metadata].map(|it| it.stepper(axis, first).with_step(side));
            (first..range.end).step_by(side as usize).zip(data.zip(metadata))
        };
        let origin = move |[x, y]: [u32; 2]| {
            let [across, down] = self.block_counts();
            if x >= across || y >= down {
                Origin::Padding
            } else if blocks.range(Axis::X).contains(&x) && blocks.range(Axis::Y).contains(&y) {
                Origin::Encoded([x, y])
            } else {
                Origin::Kept([x, y])
            }
        };
        along(Axis::Y).flat_map(move |(top, (data_row, meta_row))| {
            along(Axis::X).map(move |(left, (data_column, meta_column))| Tile {
                data_offset: data_row + data_column,
                meta_offset: self.data_size() + meta_row + meta_column,
                origins: array::from_fn(|index| {
                    let [x, y] = morton::decode(index as u64, MortonOrder::YFirst);
                    origin([left + x, top + y])
                }),
            })
        })
    }
}

impl Tile {
    /// Makes sure that [`Self::repack`] can find every kept block, and has room for it.
    fn check_kept_blocks(&self, memory: &[u8]) -> Result<(), Error> {
        for (meta_offset, origin) in (self.meta_offset..).zip(&self.origins) {
            if let &Origin::Kept(block) = origin {
                let range = range_in_tile(memory, meta_offset);
                if range.len() > BLOCK_BUDGET_BYTES || range.end > TILE_BYTES {
                    let (meta, block) = (memory[meta_offset], Some(block));
                    return Err(Error::InvalidBlock { meta, block });
                }
            }
        }
        Ok(())
    }

    fn repack(&self, memory: &mut [u8], encode: impl Fn([u32; 2]) -> Block) {
        let (mut data, mut metas, mut used_bytes) = ([0; TILE_BYTES], [0; TILE_BLOCKS], 0);
        for (index, origin) in self.origins.iter().enumerate() {
            let mut append = |meta: u8, bytes: &[u8]| {
                metas[index] = meta;
                data[used_bytes..][..bytes.len()].copy_from_slice(bytes);
                used_bytes += bytes.len();
            };
            let block = match *origin {
                Origin::Encoded(block) => encode(block),
                Origin::Padding => Block::constant(0),
                Origin::Kept(_) => {
                    let range = range_in_tile(memory, self.meta_offset + index);
                    append(memory[self.meta_offset + index], &memory[self.data_offset..][range]);
                    continue;
                }
            };
            append(block.meta(), block.bytes());
        }
        memory[self.data_offset..][..TILE_BYTES].copy_from_slice(&data);
        memory[self.meta_offset..][..TILE_BLOCKS].copy_from_slice(&metas);
    }
}

/// One block's pixels from the image of `area`, whose last column and row repeat.
fn gather(image: &[u8], strides: Strides, area: ElementBox, block: [u32; 2]) -> Pixels {
    let [left, top] = [0, 1].map(|it| (block[it] * BLOCK_EXTENT[it] - area.origin[it]) as usize);
    let [last_column, last_row] = [0, 1].map(|axis| area.extent[axis] as usize - 1);
    let mut pixels = [0; 32];
    for (y, row) in (top..).zip(pixels.chunks_exact_mut(8)) {
        let source = &image[strides.row_start(y.min(last_row))..];
        for (x, pixel) in (left..).zip(row) {
            *pixel = source[x.min(last_column)];
        }
    }
    pixels
}

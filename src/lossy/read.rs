//! Decodes any rectangle of a lossy texture.

use core::ops::Range;

use super::decode::Parsed;
use super::layout::range_in_tile;
use super::{BLOCK_EXTENT, Layout, TILE_BYTES};
use crate::coord::Axis;
use crate::copy::{Pitch, Strides};
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

impl Layout {
    /// Decodes a region of pixels from `memory`, the whole texture, to `pixels`. It reads
    /// only the tiles that the region touches.
    ///
    /// # Errors
    ///
    /// - The region is outside the texture, `pixels` does not suit the [`Pitch`], or `memory` is too short.
    /// - [`Error::InvalidBlock`] or [`Error::UnpublishedBlock`], for the region's first such block
    ///   in raster order. As with every error, nothing has been written.
    pub fn decode(
        &self,
        region: Region,
        memory: &[u8],
        pixels: &mut [u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let Some((area, _)) = self.check(region, memory.len(), pixels.len(), pitch)? else {
            return Ok(());
        };
        self.for_each_block(area, memory, |at, block| block.fault(Some(at)).map_or(Ok(()), Err))?;
        self.decode_lenient(region, memory, pixels, pitch, |_| {})
    }

    /// Like [`Self::decode`], but hands each bad block's error to `report` and goes on.
    ///
    /// An invalid block becomes all 255, as the hardware shows it. In an unpublished one the
    /// quantised quadrants are decoded, and the others are 0.
    ///
    /// # Errors
    ///
    /// The region is outside the texture, `pixels` does not suit the [`Pitch`], or `memory` is too short.
    pub fn decode_lenient(
        &self,
        region: Region,
        memory: &[u8],
        pixels: &mut [u8],
        pitch: Pitch,
        mut report: impl FnMut(Error),
    ) -> Result<(), Error> {
        let Some((area, strides)) = self.check(region, memory.len(), pixels.len(), pitch)? else {
            return Ok(());
        };
        self.for_each_block(area, memory, |at, block| {
            block.fault(Some(at)).into_iter().for_each(&mut report);
            let ((columns, x), (rows, y)) =
                (clip(area, Axis::X, at[0]), clip(area, Axis::Y, at[1]));
            let (decoded, mut start) = (block.pixels(), strides.row_start(y) + x);
            // Fixed lengths make the usual case four moves.
            if (columns.len(), rows.len()) == (8, 4) {
                for row in decoded.chunks_exact(8) {
                    pixels[start..][..8].copy_from_slice(row);
                    start = start.wrapping_add(strides.row_bytes);
                }
            } else {
                for row in decoded.chunks_exact(8).take(rows.end).skip(rows.start) {
                    pixels[start..][..columns.len()].copy_from_slice(&row[columns.clone()]);
                    start = start.wrapping_add(strides.row_bytes);
                }
            }
            Ok(())
        })
    }

    /// The region's pixels and where their rows lie, or `None` if there is nothing to do.
    pub(super) fn check(
        &self,
        region: Region,
        memory_bytes: usize,
        pixels_bytes: usize,
        pitch: Pitch,
    ) -> Result<Option<(ElementBox, Strides)>, Error> {
        let [width, height] = self.extent();
        Error::check_level(region.level_index(), 1)?;
        let area = region.to_elements([width, height, 1], [1, 1])?;
        Error::check_tiled_len(memory_bytes, self.size())?;
        if area.is_empty() {
            return Ok(None);
        }
        let strides = pitch.check(1, [1; 2], area.extent, pixels_bytes)?;
        Ok(Some((area, strides)))
    }

    /// Visits the blocks that hold the pixels of `area`, in raster order.
    #[inline(always)]
    fn for_each_block(
        &self,
        area: ElementBox,
        memory: &[u8],
        mut visit: impl FnMut([u32; 2], Parsed<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let along = |axis: Axis| {
            let (pixels, side) = (area.range(axis), BLOCK_EXTENT[axis as usize]);
            let first = pixels.start / side;
            let offsets = self.data.stepper(axis, first).zip(self.metadata.stepper(axis, first));
            (first..pixels.end.div_ceil(side)).zip(offsets)
        };
        let columns = along(Axis::X);
        for (y, (data_row, meta_row)) in along(Axis::Y) {
            for (x, (data_column, meta_column)) in columns.clone() {
                let tile = &memory[(data_row + data_column) & !(TILE_BYTES - 1)..][..TILE_BYTES];
                let meta_offset = self.data_size() + meta_row + meta_column;
                let bytes =
                    tile.get(range_in_tile(memory, meta_offset).start..).unwrap_or_default();
                visit([x, y], Parsed::new(memory[meta_offset], bytes))?;
            }
        }
        Ok(())
    }
}

/// Along one axis, which of a block's pixels lie in `area`, and where in `area` they start.
#[inline(always)]
fn clip(area: ElementBox, axis: Axis, block: u32) -> (Range<usize>, usize) {
    let (wanted, side) = (area.range(axis), BLOCK_EXTENT[axis as usize]);
    let origin = block * side;
    let (start, end) = (wanted.start.max(origin), wanted.end.min(origin + side));
    ((start - origin) as usize..(end - origin) as usize, (start - wanted.start) as usize)
}

//! Tiles in rows and layers: the one place where a coordinate becomes a byte offset.

use super::{Stepper, Tiling, deposit, extract};
use crate::coord::Axis;

/// A tiling with an element size and the strides between its tiles.
///
/// Whoever builds a grid keeps two rules: a tile's size in bytes fits `isize`, and each stride
/// covers all the tiles that the axes before it use, so that no two elements share a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Grid {
    pub(crate) tiling: Tiling,
    pub(crate) element_bytes_log2: u32,
    pub(crate) tile_row_bytes: usize,
    pub(crate) tile_layer_bytes: usize,
}

impl Grid {
    #[inline]
    pub(crate) const fn tile_bytes(&self) -> usize {
        1 << (self.tiling.bits() + self.element_bytes_log2)
    }

    #[inline]
    pub(crate) const fn tiles_per_row(&self) -> u32 {
        (self.tile_row_bytes / self.tile_bytes()) as u32
    }

    #[inline]
    pub(crate) const fn tile_stride_bytes(&self, axis: Axis) -> usize {
        match axis {
            Axis::X => self.tile_bytes(),
            Axis::Y => self.tile_row_bytes,
            Axis::Z => self.tile_layer_bytes,
        }
    }

    /// The bits of a byte offset within a tile that come from `axis`.
    #[inline]
    pub(crate) const fn byte_mask(&self, axis: Axis) -> usize {
        (self.tiling.mask(axis) << self.element_bytes_log2) as usize
    }

    /// Every bit that moving along a row can change: those within an element, those of x, and all
    /// above the tile. Stepping with it carries into the next tile for free.
    #[inline]
    pub(crate) const fn row_mask(&self) -> usize {
        !(self.byte_mask(Axis::Y) | self.byte_mask(Axis::Z))
    }

    #[inline]
    pub(crate) const fn stepper(&self, axis: Axis, start: u32) -> Stepper {
        let (mask, stride_bytes) = (self.byte_mask(axis), self.tile_stride_bytes(axis));
        let tile = (start >> self.tiling.side_log2(axis)) as usize;
        let offset_in_tile = deposit(start, mask as u64) as usize;
        Stepper::new(mask, stride_bytes, tile.wrapping_mul(stride_bytes), offset_in_tile)
    }

    #[inline]
    pub(crate) const fn offset(&self, [x, y, z]: [u32; 3]) -> usize {
        self.stepper(Axis::X, x).offset()
            + self.stepper(Axis::Y, y).offset()
            + self.stepper(Axis::Z, z).offset()
    }

    /// Where the tile that holds an element starts.
    #[inline(always)]
    pub(crate) fn tile_offset(&self, coord: [u32; 3]) -> usize {
        let share = |axis: Axis| {
            let tile = coord[axis as usize] >> self.tiling.side_log2(axis);
            tile as usize * self.tile_stride_bytes(axis)
        };
        share(Axis::X) + share(Axis::Y) + share(Axis::Z)
    }

    /// The element of an image of `extent` that holds the byte at `offset`.
    #[inline]
    pub(crate) fn coord(&self, offset: usize, extent: [u32; 3]) -> Option<[u32; 3]> {
        let mut coord = [0; 3];
        let mut rest = offset;
        for axis in [Axis::Z, Axis::Y, Axis::X] {
            let stride_bytes = self.tile_stride_bytes(axis);
            let tile = u32::try_from(rest / stride_bytes).ok()?;
            rest %= stride_bytes;
            coord[axis as usize] = tile.checked_mul(1 << self.tiling.side_log2(axis))?;
        }
        for axis in Axis::ALL {
            coord[axis as usize] |= extract(rest as u64, self.byte_mask(axis) as u64);
        }
        (0..3).all(|axis| coord[axis] < extent[axis]).then_some(coord)
    }
}

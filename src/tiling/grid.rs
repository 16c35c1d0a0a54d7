//! Tiles in rows and layers: the one place where a coordinate becomes a byte offset.

use super::bits::{deposit, extract, spread_byte, spread_shift};
use super::{Stepper, Tiling};
use crate::coord::Axis;
use crate::morton::EVEN_BITS;

/// A tiling with an element size and the strides between its tiles, in the form that copies use.
///
/// Whoever builds a grid keeps two rules: a tile's size in bytes fits `isize`, and each stride
/// covers all the tiles that the axes before it use, so that no two elements share a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Grid {
    byte_masks: [usize; 3],
    pub(crate) tile_row_bytes: usize,
    pub(crate) tile_layer_bytes: usize,
    side_log2: [u8; 3],
    pub(crate) element_bytes_log2: u8,
    tile_bytes_log2: u8,
    /// For x and y, the mask's [`spread_shift`].
    spread_shifts: [Option<u8>; 2],
    /// A *run* is this many neighbours in a row, which are neighbours in tiled memory too.
    pub(crate) run_bytes_log2: u8,
    /// Within this many bytes, an offset's bits above the run are y and x in turn.
    pub(crate) morton_bytes_log2: u8,
}

impl Grid {
    pub(crate) const UNUSED: Self = Self::new(Tiling::LINEAR, 0, 0, 0);

    #[inline(always)]
    pub(crate) const fn new(
        tiling: Tiling,
        element_bytes_log2: u32,
        tile_row_bytes: usize,
        tile_layer_bytes: usize,
    ) -> Self {
        let [x, y, z] = tiling.masks;
        let [x, y, z] = [
            (x << element_bytes_log2) as usize,
            (y << element_bytes_log2) as usize,
            (z << element_bytes_log2) as usize,
        ];
        // If no bit is of another axis, a run is a whole row.
        let run_bytes_log2 = (y | z | 1 << (usize::BITS - 1)).trailing_zeros();
        let out_of_turn = (y ^ (EVEN_BITS as usize) << run_bytes_log2) | z;
        Self {
            byte_masks: [x, y, z],
            tile_row_bytes,
            tile_layer_bytes,
            side_log2: tiling.side_log2,
            element_bytes_log2: element_bytes_log2 as u8,
            tile_bytes_log2: (tiling.bits() + element_bytes_log2) as u8,
            spread_shifts: [spread_shift(x as u64), spread_shift(y as u64)],
            run_bytes_log2: run_bytes_log2 as u8,
            morton_bytes_log2: out_of_turn.trailing_zeros() as u8,
        }
    }

    #[inline]
    pub(crate) const fn tiling(&self) -> Tiling {
        let ([x, y, z], shift) = (self.byte_masks, self.element_bytes_log2);
        Tiling {
            masks: [x as u64 >> shift, y as u64 >> shift, z as u64 >> shift],
            side_log2: self.side_log2,
        }
    }

    #[inline]
    pub(crate) const fn tile_bytes(&self) -> usize {
        1 << self.tile_bytes_log2
    }

    #[inline]
    pub(crate) const fn tiles_per_row(&self) -> u32 {
        (self.tile_row_bytes >> self.tile_bytes_log2) as u32
    }

    #[inline]
    const fn tile_stride_bytes(&self, axis: Axis) -> usize {
        match axis {
            Axis::X => self.tile_bytes(),
            Axis::Y => self.tile_row_bytes,
            Axis::Z => self.tile_layer_bytes,
        }
    }

    /// The bits of a byte offset within a tile that come from `axis`.
    #[inline]
    pub(crate) const fn byte_mask(&self, axis: Axis) -> usize {
        self.byte_masks[axis as usize]
    }

    /// Every bit that moving along a row can change: those within an element, those of x, and all
    /// above the tile. Stepping with it carries into the next tile for free.
    #[inline]
    pub(crate) const fn row_mask(&self) -> usize {
        !(self.byte_mask(Axis::Y) | self.byte_mask(Axis::Z))
    }

    #[inline(always)]
    pub(crate) const fn stepper(&self, axis: Axis, start: u32) -> Stepper {
        let mask = self.byte_mask(axis);
        let offset_in_tile = match (axis, self.spread_shifts) {
            (Axis::X, [Some(shift), _]) | (Axis::Y, [_, Some(shift)]) => {
                spread_byte(start) << shift & mask
            }
            _ if start == 0 => 0,
            _ => deposit(start, mask as u64) as usize,
        };
        Stepper::new(
            mask,
            self.tile_stride_bytes(axis),
            self.tile_share(axis, start),
            offset_in_tile,
        )
    }

    #[inline]
    pub(crate) const fn offset(&self, [x, y, z]: [u32; 3]) -> usize {
        self.stepper(Axis::X, x).offset()
            + self.stepper(Axis::Y, y).offset()
            + self.stepper(Axis::Z, z).offset()
    }

    /// Where the tile that holds an element starts.
    #[inline(always)]
    pub(crate) const fn tile_offset(&self, [x, y, z]: [u32; 3]) -> usize {
        self.tile_share(Axis::X, x) + self.tile_share(Axis::Y, y) + self.tile_share(Axis::Z, z)
    }

    #[inline(always)]
    const fn tile_share(&self, axis: Axis, at: u32) -> usize {
        ((at >> self.side_log2[axis as usize]) as usize).wrapping_mul(self.tile_stride_bytes(axis))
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
            coord[axis as usize] = tile.checked_mul(1 << self.side_log2[axis as usize])?;
        }
        for axis in Axis::ALL {
            coord[axis as usize] |= extract(rest as u64, self.byte_mask(axis) as u64);
        }
        (0..3).all(|axis| coord[axis] < extent[axis]).then_some(coord)
    }
}

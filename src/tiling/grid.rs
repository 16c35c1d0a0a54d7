//! Tiles in rows: the one place where a coordinate becomes a byte offset.

use super::bits::{deposit, extract, spread_byte};
use super::{Stepper, Tiling};
use crate::coord::Axis;
use crate::morton::EVEN_BITS;

/// A tiling with an element size and a stride between its rows of tiles, in the form that copies use.
///
/// The stride between layers of tiles is not here, since all of a texture's levels share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Grid {
    /// Every bit that moving along a row can change: those within an element, those of x, and all
    /// above the tile. Stepping with it carries into the next tile for free.
    pub(crate) row_mask: usize,
    /// The bits of a byte offset within a tile that come from y.
    pub(crate) y_mask: usize,
    pub(crate) tile_row_bytes: usize,
    side_log2: [u8; 2],
    pub(crate) element_bytes_log2: u8,
    tile_bytes_log2: u8,
    /// If x and y take turns throughout, with 8 bits each at most, a table spreads them.
    take_turns: bool,
    /// The last column of such a tile, and where x's lowest bit lies.
    last_x: u8,
    x_shift: u8,
}

impl Grid {
    /// Fills an array's spare places, with zeros.
    pub(crate) const UNUSED: Self = Self {
        row_mask: 0,
        y_mask: 0,
        tile_row_bytes: 0,
        side_log2: [0; 2],
        element_bytes_log2: 0,
        tile_bytes_log2: 0,
        take_turns: false,
        last_x: 0,
        x_shift: 0,
    };

    /// For a row of tiles whose size in bytes fits `isize`.
    #[inline(always)]
    pub(crate) const fn new(tiling: Tiling, element_bytes_log2: u32, tiles_per_row: u32) -> Self {
        let tile_bytes_log2 = tiling.bits() + element_bytes_log2;
        debug_assert!(
            tiles_per_row > 0 && tiles_per_row.ilog2() + tile_bytes_log2 < isize::BITS - 1
        );
        let ([x, y, z], shift) = (tiling.masks, element_bytes_log2 as u8);
        Self {
            row_mask: !(((y | z) << shift) as usize),
            y_mask: (y << shift) as usize,
            tile_row_bytes: (tiles_per_row as usize) << tile_bytes_log2,
            side_log2: [tiling.side_log2[0], tiling.side_log2[1]],
            element_bytes_log2: shift,
            tile_bytes_log2: tile_bytes_log2 as u8,
            take_turns: (x & x >> 1) | (y & y >> 1) | z | (x | y) >> 16 == 0,
            last_x: (tiling.extent()[0] - 1) as u8,
            x_shift: shift + y as u8 % 2,
        }
    }

    #[inline]
    pub(crate) const fn tiling(&self) -> Tiling {
        let (shift, [x_log2, y_log2]) = (self.element_bytes_log2, self.side_log2);
        let x = self.row_mask & (self.tile_bytes() - 1);
        let (y, z) = (self.y_mask, !(self.row_mask | self.y_mask));
        Tiling {
            masks: [x as u64 >> shift, y as u64 >> shift, z as u64 >> shift],
            side_log2: [x_log2, y_log2, self.tile_bytes_log2 - shift - x_log2 - y_log2],
        }
    }

    /// A *run* is this many neighbours in a row, which are neighbours in tiled memory too. If no
    /// bit is of another axis, a run is a whole row.
    #[inline(always)]
    pub(crate) const fn run_bytes_log2(&self) -> u32 {
        (self.row_mask & usize::MAX >> 1).trailing_ones()
    }

    /// Within this many bytes, an offset's bits above the run are y and x in turn.
    #[inline(always)]
    pub(crate) const fn morton_bytes_log2(&self) -> u32 {
        let y_in_turn = (EVEN_BITS as usize) << self.run_bytes_log2();
        ((self.y_mask ^ y_in_turn) | !(self.row_mask | self.y_mask)).trailing_zeros()
    }

    /// Whether a run is one element or two, and 2×2 runs lie together, y first.
    #[inline(always)]
    pub(crate) const fn has_quads(&self) -> bool {
        let run_log2 = self.run_bytes_log2();
        self.morton_bytes_log2() >= run_log2 + 2 && run_log2 <= self.element_bytes_log2 as u32 + 1
    }

    /// The width and height in elements of 128 bytes that lie together, which is Apple's line.
    pub(crate) const fn line_extent(&self) -> [u32; 2] {
        let columns = 1 << (self.row_mask & 127).count_ones() >> self.element_bytes_log2;
        [columns, 1 << (self.y_mask & 127).count_ones()]
    }

    /// Whether a tile has several slices.
    #[inline(always)]
    pub(crate) const fn is_deep(&self) -> bool {
        self.row_mask | self.y_mask != usize::MAX
    }

    #[inline]
    pub(crate) const fn tile_bytes(&self) -> usize {
        1 << self.tile_bytes_log2
    }

    #[inline]
    pub(crate) const fn tiles_per_row(&self) -> u32 {
        (self.tile_row_bytes >> self.tile_bytes_log2) as u32
    }

    /// The share of column `x` in an offset.
    #[inline(always)]
    pub(crate) const fn column(&self, x: u32) -> usize {
        let in_tile = match self.take_turns {
            // A whole level starts here, and a small one's time is mostly such set-up.
            _ if x == 0 => return 0,
            true => spread_byte(x & self.last_x as u32) << self.x_shift,
            false => deposit(x, self.byte_mask(Axis::X) as u64) as usize,
        };
        self.tile_offset([x, 0]).wrapping_add(in_tile)
    }

    /// A stepper down the rows from `y`.
    #[inline(always)]
    pub(crate) const fn rows(&self, y: u32) -> Stepper {
        let in_tile = match self.take_turns {
            _ if y == 0 => return Stepper::new(self.y_mask, self.tile_row_bytes, 0, 0),
            true => spread_byte(y).wrapping_shl(self.y_mask.trailing_zeros()) & self.y_mask,
            false => deposit(y, self.y_mask as u64) as usize,
        };
        Stepper::new(self.y_mask, self.tile_row_bytes, self.tile_offset([0, y]), in_tile)
    }

    /// Where an element of the first slice lies.
    #[inline(always)]
    pub(crate) const fn offset(&self, [x, y]: [u32; 2]) -> usize {
        self.column(x) + self.rows(y).offset()
    }

    /// Where the tile that holds an element of the first slice starts.
    #[inline(always)]
    pub(crate) const fn tile_offset(&self, [x, y]: [u32; 2]) -> usize {
        let [across, down] = [x >> self.side_log2[0], y >> self.side_log2[1]];
        ((across as usize) << self.tile_bytes_log2)
            .wrapping_add((down as usize).wrapping_mul(self.tile_row_bytes))
    }

    /// A stepper along any axis. It is inlined so that a caller's loop along X sees no carry.
    #[inline(always)]
    pub(crate) const fn stepper(&self, axis: Axis, start: u32, tile_layer_bytes: usize) -> Stepper {
        match axis {
            Axis::X => {
                let mask = self.row_mask & usize::MAX << self.element_bytes_log2;
                Stepper::without_carry(mask, self.column(start))
            }
            Axis::Y => self.rows(start),
            Axis::Z => {
                let mask = !(self.row_mask | self.y_mask);
                let layers = (start >> self.tiling().side_log2(axis)) as usize;
                let in_tile = deposit(start, mask as u64) as usize;
                Stepper::new(mask, tile_layer_bytes, layers.wrapping_mul(tile_layer_bytes), in_tile)
            }
        }
    }

    /// The element of an image of `extent` that holds the byte at `offset`.
    #[inline]
    pub(crate) fn coord(
        &self,
        offset: usize,
        extent: [u32; 3],
        tile_layer_bytes: usize,
    ) -> Option<[u32; 3]> {
        let mut coord = [0; 3];
        let mut rest = offset;
        for axis in [Axis::Z, Axis::Y, Axis::X] {
            let stride_bytes = self.stride_bytes(axis, tile_layer_bytes);
            let tile = u32::try_from(rest / stride_bytes).ok()?;
            rest %= stride_bytes;
            coord[axis as usize] = tile.checked_mul(1 << self.tiling().side_log2(axis))?;
        }
        for axis in Axis::ALL {
            coord[axis as usize] |= extract(rest as u64, self.byte_mask(axis) as u64);
        }
        (0..3).all(|axis| coord[axis] < extent[axis]).then_some(coord)
    }

    #[inline(always)]
    const fn byte_mask(&self, axis: Axis) -> usize {
        (self.tiling().mask(axis) << self.element_bytes_log2) as usize
    }

    #[inline(always)]
    const fn stride_bytes(&self, axis: Axis, tile_layer_bytes: usize) -> usize {
        match axis {
            Axis::X => self.tile_bytes(),
            Axis::Y => self.tile_row_bytes,
            Axis::Z => tile_layer_bytes,
        }
    }
}

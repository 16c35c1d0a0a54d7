//! The subtract-and-mask stepper, after Fabian Giesen's "Texture tiling and swizzling".

use core::iter::FusedIterator;

use super::deposit;

/// Adds one to the number that `offset` holds in the bits of `mask`.
///
/// Subtracting the mask adds its complement and one. The complement fills the gaps with ones, so
/// a carry runs across them.
#[inline(always)]
pub(crate) const fn step(offset: usize, mask: usize) -> usize {
    offset.wrapping_sub(mask) & mask
}

/// Walks along one axis of a [`Surface`](crate::Surface) without interleaving any bits.
///
/// It yields its axis's share of a byte offset, and an element's offset is the sum of its axes'
/// shares. It carries into the next tile, row of tiles or layer of tiles by itself. It never ends:
/// what it yields past the surface's edge is no element's offset.
///
/// ```
/// use agx_swizzle::{Axis, Surface};
///
/// let surface = Surface::new("y1 x1 y0 x0".parse()?, 4, [10, 10, 1])?;
/// for (y, row) in (3..10).zip(surface.stepper(Axis::Y, 3)) {
///     for (x, column) in (0..10).step_by(3).zip(surface.stepper(Axis::X, 0).with_step(3)) {
///         assert_eq!(row + column, surface.offset([x, y, 0])?);
///     }
/// }
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stepper {
    /// The axis's bits of a byte offset within a tile.
    mask: usize,
    tile_stride_bytes: usize,
    offset_in_tile: usize,
    offset_of_tile: usize,
    /// Minus the step, modulo the tile's side, in the bits of `mask`.
    subtrahend: usize,
    /// What a step adds to `offset_of_tile` besides a carry.
    whole_tiles_bytes: usize,
}

impl Stepper {
    /// Starts at `offset_of_tile + offset_in_tile`, with a step of one element.
    #[inline]
    pub(super) const fn new(
        mask: usize,
        tile_stride_bytes: usize,
        offset_of_tile: usize,
        offset_in_tile: usize,
    ) -> Self {
        let whole_tiles_bytes = if mask == 0 { tile_stride_bytes } else { 0 };
        let subtrahend = mask;
        Self {
            mask,
            tile_stride_bytes,
            offset_in_tile,
            offset_of_tile,
            subtrahend,
            whole_tiles_bytes,
        }
    }

    /// Makes each step `elements` long. Steps of every length cost the same.
    #[inline]
    #[must_use]
    pub const fn with_step(mut self, elements: u32) -> Self {
        self.subtrahend = deposit(elements.wrapping_neg(), self.mask as u64) as usize;
        let whole_tiles = (elements >> self.mask.count_ones()) as usize;
        self.whole_tiles_bytes = whole_tiles.wrapping_mul(self.tile_stride_bytes);
        self
    }

    /// This axis's share of the current element's offset, in bytes.
    #[inline]
    #[must_use]
    pub const fn offset(&self) -> usize {
        self.offset_of_tile.wrapping_add(self.offset_in_tile)
    }

    /// Takes one step.
    #[inline]
    pub const fn advance(&mut self) {
        let next = self.offset_in_tile.wrapping_sub(self.subtrahend) & self.mask;
        let carry = if next < self.offset_in_tile { self.tile_stride_bytes } else { 0 };
        self.offset_of_tile =
            self.offset_of_tile.wrapping_add(self.whole_tiles_bytes).wrapping_add(carry);
        self.offset_in_tile = next;
    }

    /// Steps from the start of one aligned group of `group_bytes` to the start of the next along
    /// this axis. This is the power-of-two step, which needs no set-up.
    #[inline(always)]
    pub(crate) const fn advance_group(&mut self, group_bytes: usize) {
        self.offset_in_tile = step(self.offset_in_tile, self.mask & !(group_bytes - 1));
        if self.offset_in_tile == 0 {
            self.offset_of_tile = self.offset_of_tile.wrapping_add(self.tile_stride_bytes);
        }
    }
}

impl Iterator for Stepper {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let offset = self.offset();
        self.advance();
        Some(offset)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

impl FusedIterator for Stepper {}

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

/// The subtract-and-mask stepper, which walks along one axis of tiled memory without interleaving
/// any bits.
///
/// If `mask` marks the address bits that belong to an axis, `(offset - mask) & mask` is the next
/// offset along that axis. A stepper does this, and also carries into the next tile. It yields its
/// axis's *share* of a byte offset, and an element's offset is the sum of its three shares.
///
/// Get one from [`TextureLayout::stepper`](crate::TextureLayout::stepper), or for any other tiling
/// from [`Surface::stepper`](crate::Surface::stepper). It never ends, so zip it with a range: what
/// it yields past the image's edge is no element's offset.
///
/// ```
/// use agx_swizzle::{Axis, Format, Platform, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::R8, 64, 64).layout(Platform::MACOS_27)?;
/// assert!(layout.stepper(0, Axis::X, 0)?.take(5).eq([0, 1, 4, 5, 16]));
/// assert!(layout.stepper(0, Axis::Y, 0)?.with_step(2).take(3).eq([0, 8, 32]));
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

    /// Adds `bytes` to everything that it yields.
    #[inline]
    pub(crate) const fn starting_at(mut self, bytes: usize) -> Self {
        self.offset_of_tile += bytes;
        self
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

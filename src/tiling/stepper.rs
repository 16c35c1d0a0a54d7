//! The subtract-and-mask stepper.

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
/// The method is from Fabian Giesen's article [Texture tiling and swizzling].
///
/// Get one from [`TextureLayout::stepper`](crate::TextureLayout::stepper), or for any other tiling
/// from [`Surface::stepper`](crate::Surface::stepper). It never ends, so zip it with a range: what
/// it yields past the image's edge is no element's offset.
///
/// A step along X is that subtraction and mask alone, so keep X in the innermost loop.
///
/// ```
/// use agx_swizzle::{Axis, Format, Platform, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::R8, 64, 64).layout(Platform::MACOS_27)?;
/// assert!(layout.stepper(0, Axis::X, 0)?.take(5).eq([0, 1, 4, 5, 16]));
/// assert!(layout.stepper(0, Axis::Y, 0)?.with_step(2).take(3).eq([0, 8, 32]));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
///
/// [Texture tiling and swizzling]: https://fgiesen.wordpress.com/2011/01/17/texture-tiling-and-swizzling/
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stepper {
    /// The axis's bits of a byte offset. Along X these include all the bits above the tile.
    mask: usize,
    /// The part of the offset that lies in `mask`.
    masked_bytes: usize,
    /// Minus the step, in the bits of `mask`. For a step of one, that is `mask` itself.
    subtrahend: usize,
    /// The rest of the offset.
    base_bytes: usize,
    /// Whether a step can leave `mask`. Along X it cannot, and the fields below are 0.
    carries: bool,
    /// What a carry out of `mask` adds to `base_bytes`.
    tile_stride_bytes: usize,
    /// What every step adds to `base_bytes` besides.
    whole_tiles_bytes: usize,
}

impl Stepper {
    /// For Y or Z. It starts at `base_bytes + masked_bytes`, with a step of one element.
    #[inline(always)]
    pub(super) const fn new(
        mask: usize,
        tile_stride_bytes: usize,
        base_bytes: usize,
        masked_bytes: usize,
    ) -> Self {
        Self {
            mask,
            masked_bytes,
            subtrahend: mask,
            base_bytes,
            carries: true,
            tile_stride_bytes,
            whole_tiles_bytes: if mask == 0 { tile_stride_bytes } else { 0 },
        }
    }

    /// For X, whose tiles are a power of two apart, so that `mask` can hold the whole offset.
    #[inline(always)]
    pub(super) const fn without_carry(mask: usize, offset_bytes: usize) -> Self {
        Self { carries: false, ..Self::new(mask, 0, 0, offset_bytes) }
    }

    /// Adds `bytes` to everything that it yields.
    #[inline]
    pub(crate) const fn starting_at(mut self, bytes: usize) -> Self {
        self.base_bytes += bytes;
        self
    }

    /// Makes each step `elements` long. Steps of every length cost the same.
    #[inline]
    #[must_use]
    pub const fn with_step(mut self, elements: u32) -> Self {
        self.subtrahend = (deposit(elements, self.mask as u64) as usize).wrapping_neg() & self.mask;
        self.whole_tiles_bytes = match elements.checked_shr(self.mask.count_ones()) {
            Some(whole_tiles) => (whole_tiles as usize).wrapping_mul(self.tile_stride_bytes),
            None => 0,
        };
        self
    }

    /// This axis's share of the current element's offset, in bytes.
    #[inline]
    #[must_use]
    pub const fn offset(&self) -> usize {
        self.base_bytes.wrapping_add(self.masked_bytes)
    }

    /// Takes one step.
    #[inline]
    pub const fn advance(&mut self) {
        let next = self.masked_bytes.wrapping_sub(self.subtrahend) & self.mask;
        // The compiler lifts this test out of a loop, so X pays nothing even if the axis is unknown.
        if self.carries {
            let carry = if next < self.masked_bytes { self.tile_stride_bytes } else { 0 };
            self.base_bytes =
                self.base_bytes.wrapping_add(self.whole_tiles_bytes).wrapping_add(carry);
        }
        self.masked_bytes = next;
    }

    /// Steps from the start of one aligned group of `group_bytes` to the start of the next along
    /// Y or Z. This is the power-of-two step, which needs no set-up.
    #[inline(always)]
    pub(crate) const fn advance_group(&mut self, group_bytes: usize) {
        self.masked_bytes = step(self.masked_bytes, self.mask & !(group_bytes - 1));
        if self.masked_bytes == 0 {
            self.base_bytes = self.base_bytes.wrapping_add(self.tile_stride_bytes);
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

//! Which address bits belong to which axis.

mod bits;
mod grid;
mod pattern;
mod stepper;

pub(crate) use bits::{deposit, extract};
pub(crate) use grid::Grid;
pub use stepper::Stepper;
pub(crate) use stepper::step;

use crate::checks::const_try;
use crate::coord::Axis;
use crate::error::Error;
use crate::morton::{EVEN_BITS, MortonOrder};

/// The order of the elements in one tile: for each bit of an element's index, the axis that it
/// comes from.
///
/// Each axis's bits keep their order, which makes this a *nested tiling* in
/// [Fabian Giesen's terms](https://fgiesen.wordpress.com/2011/01/17/texture-tiling-and-swizzling/).
/// A [`Surface`](crate::Surface) lays such tiles out in rows.
///
/// A tiling prints and parses as its bit pattern, highest bit first. A side has at most 2³¹
/// elements, and a tile at most 2⁴⁸.
///
/// ```
/// use agx_swizzle::{Axis, MortonOrder, Tiling};
///
/// let morton = Tiling::morton(8, 2, MortonOrder::XFirst)?;
/// assert_eq!(morton.to_string(), "x2 x1 y0 x0");
/// assert_eq!(morton.mask(Axis::X), 0b1101);
///
/// let nested = Tiling::plain(4, 4)?.nested_in(Tiling::plain(2, 2)?)?;
/// assert_eq!(nested, "y2 x2 y1 y0 x1 x0".parse()?);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Tiling {
    masks: [u64; 3],
    /// The masks' bit counts, kept because baseline x86 cannot count bits quickly.
    side_log2: [u8; 3],
}

impl Tiling {
    /// Tiles of one element, so that a surface is plain rows. Its pattern is the empty string.
    pub const LINEAR: Self = Self { masks: [0; 3], side_log2: [0; 3] };

    const MAX_SIDE_BITS: u32 = 31;
    const MAX_BITS: u32 = 48;

    /// The tiling whose element index takes each axis's bits at the set bits of its mask.
    /// `z` is 0 for two axes.
    ///
    /// # Errors
    ///
    /// The masks overlap, leave a hole, or make too large a tile.
    pub const fn from_masks(x: u64, y: u64, z: u64) -> Result<Self, Error> {
        let shared = (x & y) | (y & z) | (z & x);
        if shared != 0 {
            return Err(Error::MasksOverlap { bit: shared.trailing_zeros() });
        }
        let all = x | y | z;
        if all.trailing_ones() != all.count_ones() {
            return Err(Error::MasksLeaveHole { bit: all.trailing_ones() });
        }
        let side_log2 = [x.count_ones() as u8, y.count_ones() as u8, z.count_ones() as u8];
        const_try!(Self::check_bit_counts(side_log2));
        Ok(Self { masks: [x, y, z], side_log2 })
    }

    /// A Morton curve over `width` × `height` elements, with the longer side's spare bits on top.
    ///
    /// # Errors
    ///
    /// A side is not a power of two, or the tile is too large.
    pub const fn morton(width: u32, height: u32, order: MortonOrder) -> Result<Self, Error> {
        let [x_bits, y_bits, _] = const_try!(Self::sides_log2([width, height, 1]));
        Ok(Self::morton_log2([x_bits as u32, y_bits as u32], order))
    }

    /// A Morton curve through a box: x, y and z take turns, each for as long as it has bits.
    ///
    /// # Errors
    ///
    /// A side is not a power of two, or the tile is too large.
    pub const fn morton_3d(width: u32, height: u32, depth: u32) -> Result<Self, Error> {
        let side_log2 = const_try!(Self::sides_log2([width, height, depth]));
        let mut masks = [0; 3];
        let (mut bit, mut turn) = (1, 0);
        while turn < 3 * Self::MAX_SIDE_BITS as usize {
            if turn / 3 < side_log2[turn % 3] as usize {
                masks[turn % 3] |= bit;
                bit <<= 1;
            }
            turn += 1;
        }
        Ok(Self { masks, side_log2 })
    }

    /// A tile of `width` × `height` elements in plain rows.
    ///
    /// # Errors
    ///
    /// A side is not a power of two, or the tile is too large.
    pub const fn plain(width: u32, height: u32) -> Result<Self, Error> {
        Self::plain_3d(width, height, 1)
    }

    /// A box of elements in plain rows and slices.
    ///
    /// # Errors
    ///
    /// A side is not a power of two, or the tile is too large.
    pub const fn plain_3d(width: u32, height: u32, depth: u32) -> Result<Self, Error> {
        let side_log2 = const_try!(Self::sides_log2([width, height, depth]));
        let (width, height, depth) = (width as u64, height as u64, depth as u64);
        let masks = [width - 1, (height - 1) * width, (depth - 1) * height * width];
        Ok(Self { masks, side_log2 })
    }

    /// The larger tile in which `outer` orders whole tiles of `self`.
    ///
    /// # Errors
    ///
    /// The result is too large.
    pub const fn nested_in(self, outer: Self) -> Result<Self, Error> {
        let ([a, b, c], [d, e, f]) = (self.side_log2, outer.side_log2);
        const_try!(Self::check_bit_counts([a + d, b + e, c + f]));
        let ([x, y, z], [outer_x, outer_y, outer_z]) = (self.masks, outer.masks);
        let shift = self.bits();
        Self::from_masks(x | outer_x << shift, y | outer_y << shift, z | outer_z << shift)
    }

    /// The bits of an element's index that come from `axis`.
    #[inline]
    #[must_use]
    pub const fn mask(self, axis: Axis) -> u64 {
        self.masks[axis as usize]
    }

    /// A tile's width, height and depth in elements.
    #[inline]
    #[must_use]
    pub const fn extent(self) -> [u32; 3] {
        [1 << self.side_log2[0], 1 << self.side_log2[1], 1 << self.side_log2[2]]
    }

    /// [`Self::morton`] for sides that are known to be within the limits.
    #[inline]
    pub(crate) const fn morton_log2([x_bits, y_bits]: [u32; 2], order: MortonOrder) -> Self {
        let shared_bits = 2 * if x_bits < y_bits { x_bits } else { y_bits };
        let (spare, all) = (u64::MAX << shared_bits, !(u64::MAX << (x_bits + y_bits)));
        let y_in_turn = order.arrange([EVEN_BITS, !EVEN_BITS])[1];
        let y = all & if y_bits > x_bits { y_in_turn | spare } else { y_in_turn & !spare };
        Self { masks: [all ^ y, y, 0], side_log2: [x_bits as u8, y_bits as u8, 0] }
    }

    #[inline]
    pub(crate) const fn side_log2(self, axis: Axis) -> u32 {
        self.side_log2[axis as usize] as u32
    }

    /// The number of bits in an element's index.
    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        self.side_log2(Axis::X) + self.side_log2(Axis::Y) + self.side_log2(Axis::Z)
    }

    const fn sides_log2(extent: [u32; 3]) -> Result<[u8; 3], Error> {
        let mut side_log2 = [0; 3];
        let mut axis = 0;
        while axis < 3 {
            if !extent[axis].is_power_of_two() {
                let what = ["the tile's width", "the tile's height", "the tile's depth"][axis];
                return Err(Error::NotPowerOfTwo { what, value: extent[axis] as u64 });
            }
            side_log2[axis] = extent[axis].ilog2() as u8;
            axis += 1;
        }
        const_try!(Self::check_bit_counts(side_log2));
        Ok(side_log2)
    }

    const fn check_bit_counts([x, y, z]: [u8; 3]) -> Result<(), Error> {
        let longest = if x > y { x } else { y };
        let longest = if z > longest { z } else { longest };
        let (what, bits, max) = if longest as u32 > Self::MAX_SIDE_BITS {
            ("the bit count of a tile's side", longest, Self::MAX_SIDE_BITS)
        } else if (x + y + z) as u32 > Self::MAX_BITS {
            ("the bit count of a tile", x + y + z, Self::MAX_BITS)
        } else {
            return Ok(());
        };
        Err(Error::OutOfRange { what, value: bits as u64, min: 0, max: max as u64 })
    }
}

//! The part of an image that a copy touches.

use core::ops::Range;

use crate::checks::refuse;
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::error::Error;

/// A rectangle of texels in one mip level, across a range of slices.
///
/// A slice is an array layer, a cube face or a depth slice. In a block format each edge must lie
/// on a block's edge or on the level's, so both 2×2 and 4×4 name the one block of a 2×2 level.
/// In a [`Surface`](crate::Surface) the unit is the element.
///
/// ```
/// use agx_swizzle::Region;
///
/// let all_faces = Region::new(64, 32, 256, 128).level(1).slices(0..6);
/// assert_eq!((all_faces.origin(), all_faces.extent()), ([64, 32, 0], [256, 128, 6]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    x: u32,
    y: u32,
    width: u32,
    height: u32,
    first_slice: u32,
    end_slice: u32,
    level: u32,
}

impl Region {
    /// `width` × `height` texels from (`x`, `y`), in level 0 and slice 0.
    #[inline]
    #[must_use]
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, width, height, first_slice: 0, end_slice: 1, level: 0 }
    }

    /// Selects the mip level. The rectangle is in that level's texels.
    #[inline]
    #[must_use]
    pub const fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Selects the slices.
    #[inline]
    #[must_use]
    pub const fn slices(self, slices: Range<u32>) -> Self {
        Self { first_slice: slices.start, end_slice: slices.end, ..self }
    }

    /// The first texel's x and y, and the first slice.
    #[inline]
    #[must_use]
    pub const fn origin(self) -> [u32; 3] {
        [self.x, self.y, self.first_slice]
    }

    /// The width and height in texels, and the number of slices.
    #[inline]
    #[must_use]
    pub const fn extent(self) -> [u32; 3] {
        [self.width, self.height, self.end_slice.saturating_sub(self.first_slice)]
    }

    /// The mip level.
    #[inline]
    #[must_use]
    pub const fn level_index(self) -> u32 {
        self.level
    }

    /// The region in blocks of 4×4, if all its edges are at multiples of 4.
    #[inline(always)]
    pub(crate) fn in_4x4_blocks(self) -> Option<Self> {
        let Self { x, y, width, height, .. } = self;
        let blocks = Self { x: x / 4, y: y / 4, width: width / 4, height: height / 4, ..self };
        ((x | y | width | height) % 4 == 0).then_some(blocks)
    }

    /// Checks the region against a level of `extent` texels, and converts it to blocks.
    #[inline(always)]
    pub(crate) fn to_elements(
        self,
        extent: [u32; 3],
        block: [u32; 2],
    ) -> Result<ElementBox, Error> {
        let [x, width] = span_in_blocks(Axis::X, self.x, self.width, extent[0], block)?;
        let [y, height] = span_in_blocks(Axis::Y, self.y, self.height, extent[1], block)?;
        Error::check_range(Axis::Z, self.first_slice, self.end_slice.into(), extent[2])?;
        let slices = self.end_slice - self.first_slice;
        Ok(ElementBox { origin: [x, y, self.first_slice], extent: [width, height, slices] })
    }
}

/// The first block and the block count of `len` texels from `start`, in a level `limit` long.
#[inline(always)]
fn span_in_blocks(
    axis: Axis,
    start: u32,
    len: u32,
    limit: u32,
    block: [u32; 2],
) -> Result<[u32; 2], Error> {
    let end = u64::from(start) + u64::from(len);
    let side = block[axis as usize];
    if side <= 1 {
        Error::check_range(axis, start, end, limit)?;
        return Ok([start, len]);
    }
    // Metal ends the last block at the level's edge, and Direct3D at the block's own.
    if end > u64::from(limit) && end != u64::from(limit.next_multiple_of(side)) {
        return refuse(Error::OutOfBounds { axis, start, end, limit });
    }
    let end = end as u32;
    let off_grid =
        |texel| Error::OffBlockGrid { axis, texel, block_width: block[0], block_height: block[1] };
    if start == limit && len == 0 {
        return Ok([start.div_ceil(side), 0]);
    }
    if start % side != 0 {
        return refuse(off_grid(start));
    }
    if end % side != 0 && end != limit {
        return refuse(off_grid(end));
    }
    Ok([start / side, end.div_ceil(side) - start / side])
}

//! The part of an image that a copy touches.

use core::ops::Range;

use crate::checks::refuse;
use crate::coord::Axis;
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

/// A box of elements. Its far corner fits `u32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ElementBox {
    pub(crate) origin: [u32; 3],
    pub(crate) extent: [u32; 3],
}

impl ElementBox {
    #[inline]
    pub(crate) const fn is_empty(&self) -> bool {
        self.extent[0] == 0 || self.extent[1] == 0 || self.extent[2] == 0
    }

    #[inline]
    pub(crate) const fn range(&self, axis: Axis) -> Range<u32> {
        let start = self.origin[axis as usize];
        start..start + self.extent[axis as usize]
    }

    /// The same box, but with `range` along `axis`.
    #[inline]
    pub(crate) const fn with_range(mut self, axis: Axis, range: Range<u32>) -> Self {
        self.origin[axis as usize] = range.start;
        self.extent[axis as usize] = range.end - range.start;
        self
    }

    /// The part that whole, aligned cells of `sides` cover. Both are powers of two.
    #[inline]
    pub(crate) fn whole_cells(self, sides: [u32; 2]) -> Option<Self> {
        let inner = |axis: Axis| {
            let (outer, low_bits) = (self.range(axis), sides[axis as usize] - 1);
            let end = outer.end & !low_bits;
            (outer.start.min(end) + low_bits) & !low_bits..end
        };
        let cells = self.with_range(Axis::X, inner(Axis::X)).with_range(Axis::Y, inner(Axis::Y));
        (!cells.is_empty()).then_some(cells)
    }

    /// What lies above `inner`, to its left, to its right and below it. Any may be empty.
    #[inline]
    pub(crate) const fn around(self, inner: Self) -> [Self; 4] {
        let (x, y) = (self.range(Axis::X), self.range(Axis::Y));
        let (inner_x, inner_y) = (inner.range(Axis::X), inner.range(Axis::Y));
        [
            self.with_range(Axis::Y, y.start..inner_y.start),
            inner.with_range(Axis::X, x.start..inner_x.start),
            inner.with_range(Axis::X, inner_x.end..x.end),
            self.with_range(Axis::Y, inner_y.end..y.end),
        ]
    }

    /// The pieces between the multiples of `side`, a power of two, along `axis`.
    #[inline]
    pub(crate) fn pieces(self, axis: Axis, side: u32) -> impl Iterator<Item = Self> {
        let mut rest = self.range(axis);
        core::iter::from_fn(move || {
            let start = rest.start;
            rest.start = (start | (side - 1)).saturating_add(1).min(rest.end);
            (start < rest.end).then(|| self.with_range(axis, start..rest.start))
        })
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn flat([x, y, width, height]: [u32; 4]) -> ElementBox {
        ElementBox { origin: [x, y, 1], extent: [width, height, 2] }
    }

    /// A copy is right even if it finds no cells, so only this sees that it does.
    #[test]
    fn whole_cells_are_rounded_inwards() {
        let cells = |outer| flat(outer).whole_cells([8, 4]);
        assert_eq!(cells([3, 5, 100, 50]), Some(flat([8, 8, 88, 44])));
        assert_eq!(cells([8, 4, 8, 4]), Some(flat([8, 4, 8, 4])));
        assert_eq!([cells([1, 0, 14, 8]), cells([0, 1, 16, 2])], [None; 2]);
    }

    #[test]
    fn pieces_end_at_multiples_even_at_the_last_coordinate() {
        let pieces =
            |x, width| flat([x, 0, width, 1]).pieces(Axis::X, 8).map(|it| it.range(Axis::X));
        assert!(pieces(5, 13).eq([5..8, 8..16, 16..18]));
        assert!(pieces(u32::MAX - 9, 9).eq([u32::MAX - 9..u32::MAX - 7, u32::MAX - 7..u32::MAX]));
    }
}

//! Boxes of elements, and how they are cut.

use core::ops::Range;

use crate::coord::Axis;

/// A box of elements. Its far corner fits `u32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ElementBox {
    pub(crate) origin: [u32; 3],
    pub(crate) extent: [u32; 3],
}

impl ElementBox {
    /// A side for [`Self::pieces`] that is longer than any texture's.
    pub(crate) const UNCUT: u32 = 1 << 31;

    /// A side for [`Self::pieces`] with which a piece takes about `room_bytes`, and is at least 1.
    #[inline]
    pub(crate) const fn side_to_fill(room_bytes: usize, bytes_each: usize) -> u32 {
        1 << room_bytes.ilog2().saturating_sub(bytes_each.ilog2())
    }

    #[inline]
    pub(crate) const fn is_empty(&self) -> bool {
        self.extent[0] == 0 || self.extent[1] == 0 || self.extent[2] == 0
    }

    /// The number of elements, in a box that fits memory.
    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.extent[0] as usize * self.extent[1] as usize * self.extent[2] as usize
    }

    #[inline]
    pub(crate) const fn range(&self, axis: Axis) -> Range<u32> {
        let start = self.origin[axis as usize];
        start..start + self.extent[axis as usize]
    }

    /// Whether all of `other` lies within this box's bounds.
    pub(crate) fn contains(self, other: Self) -> bool {
        Axis::ALL.into_iter().all(|axis| {
            let (outer, inner) = (self.range(axis), other.range(axis));
            outer.start <= inner.start && inner.end <= outer.end
        })
    }

    /// Whether the two share an element.
    pub(crate) fn overlaps(self, other: Self) -> bool {
        Axis::ALL.into_iter().all(|axis| {
            let (ours, theirs) = (self.range(axis), other.range(axis));
            ours.start.max(theirs.start) < ours.end.min(theirs.end)
        })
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

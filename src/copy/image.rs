//! What a texture or a surface tells the copies about itself.

use core::ops::Range;

use super::{Conversion, StorePolicy};
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;
use crate::tiling::Grid;

/// A surface, or one level of a texture in all its slices. It is worked out once, with the layout,
/// so that a small copy only reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Image {
    grid: Grid,
    offset_bytes: usize,
    /// No element lies beyond this, which is the end of the far corner's tile.
    end_bytes: usize,
    texel_extent: [u32; 2],
    element_extent: [u32; 3],
    block_extent: [u8; 2],
}

/// What all the images in one memory share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Settings {
    /// The size of the whole texture or surface.
    pub(crate) size_bytes: usize,
    /// It has passed [`Conversion::check`] for the images' elements.
    pub(crate) conversion: Conversion,
    pub(crate) store_policy: StorePolicy,
}

impl Settings {
    pub(crate) const fn new(size_bytes: usize) -> Self {
        Self { size_bytes, conversion: Conversion::new(), store_policy: StorePolicy::Auto }
    }
}

impl Image {
    /// Fills an array's spare places. It has no element.
    pub(crate) const UNUSED: Self = Self {
        grid: Grid::UNUSED,
        offset_bytes: 0,
        end_bytes: 0,
        texel_extent: [0; 2],
        element_extent: [0; 3],
        block_extent: [0; 2],
    };

    /// For a grid that starts at `offset_bytes`, and an extent in texels of which no side is 0.
    #[inline(always)]
    pub(crate) const fn new(
        grid: Grid,
        offset_bytes: usize,
        [width, height, slices]: [u32; 3],
        block_extent: [u8; 2],
    ) -> Self {
        let [across, down] = match block_extent {
            [1, 1] => [width, height],
            [wide, high] => [width.div_ceil(wide as u32), height.div_ceil(high as u32)],
        };
        Self {
            grid,
            offset_bytes,
            end_bytes: offset_bytes
                + grid.tile_offset([across - 1, down - 1, slices - 1])
                + grid.tile_bytes(),
            texel_extent: [width, height],
            element_extent: [across, down, slices],
            block_extent,
        }
    }

    #[inline(always)]
    pub(crate) const fn grid(&self) -> &Grid {
        &self.grid
    }

    #[inline(always)]
    pub(crate) const fn offset_bytes(&self) -> usize {
        self.offset_bytes
    }

    #[inline(always)]
    pub(super) const fn end_bytes(&self) -> usize {
        self.end_bytes
    }

    /// The width and height in texels, and the number of slices.
    #[inline(always)]
    pub(crate) const fn texel_extent(&self) -> [u32; 3] {
        [self.texel_extent[0], self.texel_extent[1], self.element_extent[2]]
    }

    #[inline(always)]
    pub(crate) const fn element_extent(&self) -> [u32; 3] {
        self.element_extent
    }

    #[inline(always)]
    pub(super) const fn block_extent(&self) -> [u32; 2] {
        [self.block_extent[0] as u32, self.block_extent[1] as u32]
    }

    /// The bytes of one slice's elements, tightly packed and not converted.
    #[inline(always)]
    pub(crate) const fn packed_slice_bytes(&self) -> usize {
        (self.element_extent[0] as usize * self.element_extent[1] as usize)
            << self.grid.element_bytes_log2
    }

    /// Checks that `region` lies within the image. Its level is not looked at.
    #[inline(always)]
    pub(crate) fn elements(&self, region: Region) -> Result<ElementBox, Error> {
        region.to_elements(self.texel_extent(), self.block_extent())
    }

    /// The texels of `elements` along X or Y. A block at the image's edge may hold fewer than all.
    pub(crate) fn texels(&self, elements: ElementBox, axis: Axis) -> Range<u32> {
        let (side, limit) =
            (self.block_extent()[axis as usize], self.texel_extent()[axis as usize]);
        let Range { start, end } = elements.range(axis);
        (start * side).min(limit)..(end * side).min(limit)
    }
}

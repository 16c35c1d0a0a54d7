//! What a texture or a surface tells the copies about itself.

use core::ops::Range;

use super::conversion::Conversion;
use super::pitch::{Pitch, Strides};
use super::policy::StorePolicy;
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
    element_extent: [u32; 3],
    block_extent: [u8; 2],
    /// What the last block along each axis lacks.
    missing_texels: [u8; 2],
}

/// What all the images in one memory share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Settings {
    /// The size of the whole texture or surface. No image reaches past it.
    pub(crate) size_bytes: usize,
    /// From one layer of tiles to the next: in a texture, from slice to slice. It covers any image's
    /// rows of tiles, so that no two elements share a byte.
    pub(crate) tile_layer_bytes: usize,
    /// It has passed [`Conversion::check`] for the images' elements.
    pub(crate) conversion: Conversion,
    pub(crate) store_policy: StorePolicy,
    /// Set only in the bands of a view that is large enough to stream, and in their parts. Under
    /// `Auto`, they stream as the whole view would.
    pub(crate) is_band_of_large_view: bool,
}

/// An image, with the settings of the memory that holds it. Both are of one layout, so that the
/// image [fits](Image::fits) them.
#[derive(Clone, Copy)]
pub(crate) struct ImageRef<'a> {
    pub(crate) image: &'a Image,
    pub(crate) settings: &'a Settings,
}

/// A level, and where its packed rows lie in the linear data of a whole texture.
#[derive(Clone, Copy)]
pub(crate) struct FileLevel<'a> {
    pub(crate) image: &'a Image,
    pub(crate) start_bytes: usize,
    pub(crate) slice_pitch_bytes: usize,
}

impl FileLevel<'_> {
    #[inline(always)]
    pub(crate) const fn slice_start_bytes(&self, slice: u32) -> usize {
        self.start_bytes + slice as usize * self.slice_pitch_bytes
    }
}

impl Settings {
    pub(crate) const fn new(size_bytes: usize, tile_layer_bytes: usize) -> Self {
        Self {
            size_bytes,
            tile_layer_bytes,
            conversion: Conversion::new(),
            store_policy: StorePolicy::Auto,
            is_band_of_large_view: false,
        }
    }
}

impl Image {
    /// Fills an array's spare places. It has no element.
    pub(crate) const UNUSED: Self = Self {
        grid: Grid::UNUSED,
        offset_bytes: 0,
        missing_texels: [0; 2],
        element_extent: [0; 3],
        block_extent: [0; 2],
    };

    /// For a grid that starts at `offset_bytes`, and an extent in texels of which no side is 0 and
    /// whose width a row of tiles covers.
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
        debug_assert!(grid.tile_offset([across - 1, 0]) < grid.tile_row_bytes);
        let missing_texels = [
            (across * block_extent[0] as u32 - width) as u8,
            (down * block_extent[1] as u32 - height) as u8,
        ];
        Self {
            grid,
            offset_bytes,
            element_extent: [across, down, slices],
            block_extent,
            missing_texels,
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

    /// Whether the image keeps the promises that `settings` makes of it.
    pub(crate) const fn fits(&self, settings: &Settings) -> bool {
        let last_layer = ((self.element_extent[2] - 1) / self.grid.tiling().extent()[2]) as usize;
        self.end_bytes() <= settings.tile_layer_bytes
            && last_layer * settings.tile_layer_bytes + self.end_bytes() <= settings.size_bytes
    }

    /// Where the last tile of the first layer ends.
    pub(crate) const fn end_bytes(&self) -> usize {
        let [across, down, _] = self.element_extent;
        self.offset_bytes + self.grid.tile_offset([across - 1, down - 1]) + self.grid.tile_bytes()
    }

    #[inline(always)]
    pub(crate) const fn whole(&self) -> ElementBox {
        ElementBox { origin: [0; 3], extent: self.element_extent }
    }

    /// The width and height in texels, and the number of slices.
    #[inline(always)]
    pub(crate) const fn texel_extent(&self) -> [u32; 3] {
        let ([across, down, slices], [wide, high]) = (self.element_extent, self.block_extent());
        [
            across * wide - self.missing_texels[0] as u32,
            down * high - self.missing_texels[1] as u32,
            slices,
        ]
    }

    #[inline(always)]
    pub(crate) const fn element_extent(&self) -> [u32; 3] {
        self.element_extent
    }

    #[inline(always)]
    pub(crate) const fn block_extent(&self) -> [u32; 2] {
        [self.block_extent[0] as u32, self.block_extent[1] as u32]
    }

    /// The linear bytes of a row, and of a slice, tightly packed.
    #[inline(always)]
    pub(crate) const fn linear_bytes(&self, conversion: Conversion) -> [usize; 2] {
        let [across, down, _] = self.element_extent;
        let row_bytes = conversion.linear_bytes((across as usize) << self.grid.element_bytes_log2);
        [row_bytes, row_bytes * down as usize]
    }

    /// Checks that `region` lies within the image. Its level is not looked at.
    #[inline(always)]
    pub(crate) fn elements(&self, region: Region) -> Result<ElementBox, Error> {
        if self.block_extent[0] == 1 {
            return region.to_elements(self.element_extent, [1, 1]);
        }
        // Most blocks are 4×4, and dividing by a side that is not a constant is slow.
        let blocks = region.in_4x4_blocks().filter(|_| self.block_extent == [4, 4]);
        match blocks.map(|blocks| blocks.to_elements(self.element_extent, [1, 1])) {
            Some(Ok(elements)) => Ok(elements),
            _ => region.to_elements(self.texel_extent(), self.block_extent()),
        }
    }

    /// Checks that linear data of `len_bytes` suits `elements` at `pitch`.
    #[inline(always)]
    pub(crate) fn check_linear(
        &self,
        elements: ElementBox,
        conversion: Conversion,
        pitch: Pitch,
        len_bytes: usize,
    ) -> Result<Strides, Error> {
        pitch.check_blocks(self.block_extent[0] > 1)?;
        if elements.is_empty() {
            return Ok(Strides::default());
        }
        let element_bytes = conversion.linear_bytes(1 << self.grid.element_bytes_log2);
        pitch.check(element_bytes, self.block_extent(), elements.extent, len_bytes)
    }

    /// The texels of `elements` along X or Y. A block at the image's edge may hold fewer than all.
    pub(crate) fn texels(&self, elements: ElementBox, axis: Axis) -> Range<u32> {
        let (side, limit) =
            (self.block_extent()[axis as usize], self.texel_extent()[axis as usize]);
        let Range { start, end } = elements.range(axis);
        (start * side).min(limit)..(end * side).min(limit)
    }
}

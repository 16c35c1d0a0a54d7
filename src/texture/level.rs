//! What a caller can ask of one mip level.

use super::TextureLayout;
use crate::region::Region;
use crate::tiling::{Grid, Tiling};

/// One mip level of a [`TextureLayout`].
///
/// ```
/// use agx_swizzle::{Format, Platform, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 1000, 600).mip_levels(10).layout(Platform::MACOS_27)?;
/// let level = layout.level(1)?;
/// assert_eq!((level.extent(), level.element_extent()), ([500, 300, 1], [125, 75, 1]));
/// assert_eq!((level.tiling().extent(), level.tiles_per_row()), ([32, 32, 1], 4));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Level {
    index: u32,
    offset_bytes: usize,
    size_bytes: usize,
    linear_slice_bytes: usize,
    texel_extent: [u32; 3],
    element_extent: [u32; 3],
    grid: Grid,
}

impl Level {
    pub(super) const fn new(layout: &TextureLayout, index: u32) -> Self {
        let offset_bytes = layout.level_offset(index);
        let end_bytes = if index + 1 < layout.desc.reserved_levels() {
            layout.level_offset(index + 1)
        } else {
            layout.chain.size_bytes as usize
        };
        Self {
            index,
            offset_bytes,
            size_bytes: end_bytes - offset_bytes,
            linear_slice_bytes: layout.linear_slice_bytes(index),
            texel_extent: layout.texel_extent(index),
            element_extent: layout.element_extent(index),
            grid: layout.grid(index),
        }
    }

    /// The level's number; 0 is the largest.
    #[must_use]
    pub const fn index(&self) -> u32 {
        self.index
    }

    /// The bytes from the start of a slice to this level in it.
    #[must_use]
    pub const fn offset(&self) -> usize {
        self.offset_bytes
    }

    /// The bytes that the level takes in one slice, with padding.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.size_bytes
    }

    /// The linear bytes of the level's elements in all its slices, tightly packed.
    #[must_use]
    pub const fn linear_size(&self) -> usize {
        self.linear_slice_bytes * self.element_extent[2] as usize
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub const fn extent(&self) -> [u32; 3] {
        self.texel_extent
    }

    /// The width and height in elements, and the number of slices.
    #[must_use]
    pub const fn element_extent(&self) -> [u32; 3] {
        self.element_extent
    }

    /// The order of the elements inside a tile.
    #[must_use]
    pub const fn tiling(&self) -> Tiling {
        self.grid.tiling
    }

    /// The number of tiles from one row of tiles to the next, which may be more than the width needs.
    #[must_use]
    pub const fn tiles_per_row(&self) -> u32 {
        self.grid.tiles_per_row()
    }

    /// The whole level, in all its slices.
    #[must_use]
    pub const fn region(&self) -> Region {
        let [width, height, slices] = self.texel_extent;
        Region::new(0, 0, width, height).level(self.index).slices(0..slices)
    }
}

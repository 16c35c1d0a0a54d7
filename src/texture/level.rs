//! What a caller can ask of one mip level.

use crate::copy::{Conversion, Image};
use crate::region::Region;
use crate::tiling::Tiling;

/// One mip level of a [`TextureLayout`](crate::TextureLayout).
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
    image: Image,
    size_bytes: usize,
    linear_size_bytes: usize,
}

impl Level {
    pub(super) const fn new(
        index: u32,
        image: Image,
        end_bytes: usize,
        conversion: Conversion,
    ) -> Self {
        let [_, slice_bytes] = image.linear_bytes(conversion);
        Self {
            index,
            image,
            size_bytes: end_bytes - image.offset_bytes(),
            linear_size_bytes: slice_bytes * image.element_extent()[2] as usize,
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
        self.image.offset_bytes()
    }

    /// The bytes that the level takes in one slice, with padding.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.size_bytes
    }

    /// The linear bytes of the level's elements in all its slices, tightly packed.
    ///
    /// A DDS file does not keep a level's layers or faces together, so find each with
    /// [`TextureLayout::linear_range`](crate::TextureLayout::linear_range).
    #[must_use]
    pub const fn linear_size(&self) -> usize {
        self.linear_size_bytes
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub const fn extent(&self) -> [u32; 3] {
        self.image.texel_extent()
    }

    /// The width and height in elements, and the number of slices.
    #[must_use]
    pub const fn element_extent(&self) -> [u32; 3] {
        self.image.element_extent()
    }

    /// The order of the elements inside a tile.
    pub const fn tiling(&self) -> Tiling {
        self.image.grid().tiling()
    }

    /// The number of tiles from one row of tiles to the next, which may be more than the width needs.
    #[must_use]
    pub const fn tiles_per_row(&self) -> u32 {
        self.image.grid().tiles_per_row()
    }

    /// The whole level, in all its slices.
    #[must_use]
    pub const fn region(&self) -> Region {
        let [width, height, slices] = self.image.texel_extent();
        Region::new(0, 0, width, height).level(self.index).slices(0..slices)
    }
}

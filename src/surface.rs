//! One tiled image of any tiling.

use bytemuck::{AnyBitPattern, Pod};

use crate::coord::Axis;
use crate::copy::{
    self, Conversion, Image, ImageRef, Job, Pitch, Settings, StorePolicy, View, ViewMut,
};
use crate::error::Error;
use crate::job_methods::job_methods;
use crate::region::Region;
use crate::tiling::{Grid, Stepper, Tiling};

/// An image of two or three axes in any [`Tiling`]. It is padded to whole tiles, which lie in rows
/// and then in layers.
///
/// Use this for tilings that are not Apple's. Do not rebuild a level of an Apple texture as a surface,
/// since its rows of tiles may be padded: [`TextureLayout`](crate::TextureLayout) knows those rules.
///
/// ```
/// use agx_swizzle::{MortonOrder, Pitch, Region, Surface, Tiling};
///
/// let surface = Surface::new(Tiling::morton(2, 2, MortonOrder::XFirst)?, 1, [3, 2, 1])?;
/// let mut tiled = vec![0u8; surface.size()];
/// surface.swizzle(Region::new(0, 0, 3, 2), &[1u8, 2, 3, 4, 5, 6], Pitch::TIGHT, &mut tiled)?;
/// assert_eq!(tiled, [1, 2, 4, 5, 3, 0, 6, 0]);
/// assert_eq!(surface.coord(6), Some([2, 1, 0]));
/// assert_eq!(surface.coord(7), None);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Surface {
    image: Image,
    settings: Settings,
}

impl Surface {
    const MAX_ELEMENT_BYTES: usize = 128;

    /// A surface whose `extent` is its width, height and depth in elements.
    ///
    /// # Errors
    ///
    /// `element_bytes` is not a power of two up to 128, a side is 0, or the size overflows.
    pub fn new(tiling: Tiling, element_bytes: usize, extent: [u32; 3]) -> Result<Self, Error> {
        let (what, value) = ("the element size in bytes", element_bytes as u64);
        if element_bytes > Self::MAX_ELEMENT_BYTES {
            return Err(Error::OutOfRange {
                what,
                value,
                min: 1,
                max: Self::MAX_ELEMENT_BYTES as u64,
            });
        }
        if !element_bytes.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { what, value });
        }
        for (what, side) in ["the width", "the height", "the depth"].into_iter().zip(extent) {
            Error::check_count(what, side, u32::MAX)?;
        }
        let tiles_per_row = extent[0].div_ceil(tiling.extent()[0]);
        Self::with_rows(tiling, element_bytes.ilog2(), extent, tiles_per_row, Settings::new(0, 0))
    }

    fn with_rows(
        tiling: Tiling,
        element_bytes_log2: u32,
        extent: [u32; 3],
        tiles_per_row: u32,
        settings: Settings,
    ) -> Result<Self, Error> {
        let times = |bytes: u64, count: u32| {
            Error::check_size("the surface's size", bytes.checked_mul(count.into()))
        };
        let tiles = |axis: usize| extent[axis].div_ceil(tiling.extent()[axis]);
        let row_bytes = times(1 << (tiling.bits() + element_bytes_log2), tiles_per_row)?;
        let layer_bytes = times(row_bytes as u64, tiles(1))?;
        let size_bytes = times(layer_bytes as u64, tiles(2))?;
        let grid = Grid::new(tiling, element_bytes_log2, tiles_per_row);
        Ok(Self {
            image: Image::new(grid, 0, extent, [1, 1]),
            settings: Settings { size_bytes, tile_layer_bytes: layer_bytes, ..settings },
        })
    }

    /// Pads each row of tiles to `tiles`, for hardware that keeps more than the width needs.
    ///
    /// # Errors
    ///
    /// So few tiles do not cover the width, or the size overflows.
    pub fn with_tiles_per_row(self, tiles: u32) -> Result<Self, Error> {
        let needed = self.extent()[0].div_ceil(self.tiling().extent()[0]);
        if tiles < needed {
            let (value, min, max) = (tiles.into(), needed.into(), u32::MAX.into());
            return Err(Error::OutOfRange {
                what: "the number of tiles in a row",
                value,
                min,
                max,
            });
        }
        Self::with_rows(
            self.tiling(),
            self.element_bytes().ilog2(),
            self.extent(),
            tiles,
            self.settings,
        )
    }

    /// Sets how copies through the returned surface write their destination.
    pub const fn with_store_policy(self, store_policy: StorePolicy) -> Self {
        Self { settings: Settings { store_policy, ..self.settings }, ..self }
    }

    /// Sets how the linear side of copies through the returned surface differs from the tiled one.
    ///
    /// # Errors
    ///
    /// An element is not 4, 8 or 16 bytes, or the alpha is too wide for a quarter of one.
    pub fn with_conversion(self, conversion: Conversion) -> Result<Self, Error> {
        let conversion = conversion.check(self.element_bytes())?;
        Ok(Self { settings: Settings { conversion, ..self.settings }, ..self })
    }

    /// The order inside a tile.
    pub const fn tiling(&self) -> Tiling {
        self.image.grid().tiling()
    }

    /// An element's size in bytes.
    #[must_use]
    pub const fn element_bytes(&self) -> usize {
        1 << self.image.grid().element_bytes_log2
    }

    /// The width, height and depth in elements.
    #[must_use]
    pub const fn extent(&self) -> [u32; 3] {
        self.image.element_extent()
    }

    /// The number of tiles from one row of tiles to the next.
    #[must_use]
    pub const fn tiles_per_row(&self) -> u32 {
        self.image.grid().tiles_per_row()
    }

    /// The size in bytes, with padding.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.settings.size_bytes
    }

    /// The byte offset of the element at `[x, y, z]`.
    ///
    /// # Errors
    ///
    /// The element is outside the surface.
    #[inline]
    pub fn offset(&self, coord: [u32; 3]) -> Result<usize, Error> {
        Error::check_coord(coord, self.extent())?;
        let [x, y, z] = coord;
        Ok(self.image.grid().offset([x, y]) + self.stepper(Axis::Z, z).offset())
    }

    /// The element that holds the byte at `offset`, or `None` in padding and past the end.
    #[inline]
    #[must_use]
    pub fn coord(&self, offset: usize) -> Option<[u32; 3]> {
        self.image.grid().coord(offset, self.extent(), self.settings.tile_layer_bytes)
    }

    /// A stepper along `axis` that starts at element `start`.
    #[inline(always)]
    #[must_use]
    pub const fn stepper(&self, axis: Axis, start: u32) -> Stepper {
        self.image.grid().stepper(axis, start, self.settings.tile_layer_bytes)
    }

    /// Copies a region of elements from `linear` to its place in `tiled`, the whole surface.
    ///
    /// # Errors
    ///
    /// The region is outside the surface, the [`Pitch`] does not suit it or the length of `linear`, or
    /// `tiled` is too short.
    pub fn swizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        linear: &[S],
        pitch: Pitch,
        tiled: &mut [D],
    ) -> Result<(), Error> {
        copy::copy_region::<true>(self.level_of(region)?, region, pitch, linear, tiled)
    }

    /// Copies a region of elements from `tiled`, the whole surface, to `linear`.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle`].
    pub fn unswizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &[S],
        linear: &mut [D],
        pitch: Pitch,
    ) -> Result<(), Error> {
        copy::copy_region::<false>(self.level_of(region)?, region, pitch, tiled, linear)
    }

    job_methods!();

    /// Borrows a region of `tiled`, the whole surface, for reading.
    ///
    /// # Errors
    ///
    /// The region is outside the surface, or the buffer is too short.
    pub fn view<'a, S: Pod>(&self, region: Region, tiled: &'a [S]) -> Result<View<'a>, Error> {
        View::new(self.level_of(region)?, region, tiled)
    }

    /// Borrows a region of `tiled`, the whole surface, for writing.
    ///
    /// # Errors
    ///
    /// As for [`Self::view`].
    pub fn view_mut<'a, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &'a mut [D],
    ) -> Result<ViewMut<'a>, Error> {
        ViewMut::new(self.level_of(region)?, region, tiled)
    }

    #[inline]
    fn level_of(&self, region: Region) -> Result<ImageRef<'_>, Error> {
        Error::check_level(region.level_index(), 1)?;
        Ok(ImageRef { image: &self.image, settings: &self.settings })
    }
}

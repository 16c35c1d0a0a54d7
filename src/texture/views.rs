//! Turns a texture's regions into views.

use bytemuck::{AnyBitPattern, Pod};

use super::TextureLayout;
use crate::copy::{ImageRef, View, ViewMut};
use crate::error::Error;
use crate::region::Region;

impl TextureLayout {
    /// Borrows a region of `tiled`, the whole texture's memory, for reading.
    ///
    /// # Errors
    ///
    /// The region is outside its level or off the block grid, the buffer is too short, or the
    /// texture is described as compressed.
    #[inline]
    pub fn view<'a, S: Pod>(&self, region: Region, tiled: &'a [S]) -> Result<View<'a>, Error> {
        View::new(self.level_of(region)?, region, tiled)
    }

    /// Borrows a region of `tiled`, the whole texture's memory, for writing.
    ///
    /// # Errors
    ///
    /// As for [`Self::view`].
    #[inline]
    pub fn view_mut<'a, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &'a mut [D],
    ) -> Result<ViewMut<'a>, Error> {
        ViewMut::new(self.level_of(region)?, region, tiled)
    }

    /// Borrows each whole level for writing, largest first. The views can all be used at once.
    ///
    /// ```
    /// use agx_swizzle::{Format, Pitch, Platform, TextureDesc};
    ///
    /// let layout = TextureDesc::d2(Format::R8, 64, 64).mip_levels(3).layout(Platform::MACOS_27)?;
    /// let mips = [vec![1u8; 64 * 64], vec![2; 32 * 32], vec![3; 16 * 16]];
    /// let mut tiled = vec![0u8; layout.size()];
    /// let levels = layout.level_views_mut(&mut tiled)?;
    /// std::thread::scope(|scope| {
    ///     for (mut level, mip) in levels.zip(&mips) {
    ///         scope.spawn(move || level.swizzle(mip, Pitch::TIGHT).unwrap());
    ///     }
    /// });
    /// assert_eq!(tiled[layout.level(2)?.offset()], 3);
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The buffer is too short, or the texture is described as compressed.
    pub fn level_views_mut<'a, D: AnyBitPattern>(
        &self,
        tiled: &'a mut [D],
    ) -> Result<impl ExactSizeIterator<Item = ViewMut<'a>> + Send + use<'a, D>, Error> {
        let layout = *self;
        let levels = (0..self.images().len()).map(move |level| layout.images()[level]);
        ViewMut::of_levels(self.top()?, levels, tiled)
    }

    /// The region's level, if its texels are not compressed.
    #[inline(always)]
    pub(crate) fn level_of(&self, region: Region) -> Result<ImageRef<'_>, Error> {
        self.check_uncompressed()?;
        Ok(ImageRef { image: self.image(region.level_index())?, settings: &self.settings })
    }
}

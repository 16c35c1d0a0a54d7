//! Copies into and out of a texture: regions and levels.

use bytemuck::{AnyBitPattern, Pod};

use super::TextureLayout;
use crate::copy::{self, Job, Pitch};
use crate::error::Error;
use crate::job_methods::job_methods;
use crate::region::Region;

impl TextureLayout {
    /// Copies a region from `linear` to its place in `tiled`, which is the whole texture's memory.
    ///
    /// `linear` holds just the region, unless [`Pitch::at`] says where in it the region lies.
    ///
    /// # Errors
    ///
    /// - The region is outside its level, or off the block grid.
    /// - The [`Pitch`] does not suit the region, or the length of `linear`.
    /// - `tiled` is too short.
    /// - The description has [`Compression::Lossless`](crate::Compression). If Metal has compressed a
    ///   texture that is not described so, this cannot tell, and corrupts it.
    // A small copy is a fifth faster where its pitch is a constant. A debug build has no stack to spare.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn swizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        linear: &[S],
        pitch: Pitch,
        tiled: &mut [D],
    ) -> Result<(), Error> {
        copy::copy_region::<true>(self.level_of(region)?, region, pitch, linear, tiled)
    }

    /// Copies a region from `tiled`, which is the whole texture's memory, to `linear`.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unswizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &[S],
        linear: &mut [D],
        pitch: Pitch,
    ) -> Result<(), Error> {
        copy::copy_region::<false>(self.level_of(region)?, region, pitch, tiled, linear)
    }

    /// Swizzles all slices of one level from exactly [`Level::linear_size`](crate::Level::linear_size)
    /// bytes of tightly packed data.
    ///
    /// # Errors
    ///
    /// There is no such level, `linear` has another length, `tiled` is too short, or the texture is
    /// described as compressed.
    pub fn swizzle_level<S: Pod, D: AnyBitPattern>(
        &self,
        level: u32,
        linear: &[S],
        tiled: &mut [D],
    ) -> Result<(), Error> {
        self.swizzle(self.level(level)?.region(), linear, Pitch::TIGHT, tiled)
    }

    /// Unswizzles all slices of one level to exactly [`Level::linear_size`](crate::Level::linear_size)
    /// bytes of tightly packed data.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle_level`].
    pub fn unswizzle_level<S: Pod, D: AnyBitPattern>(
        &self,
        level: u32,
        tiled: &[S],
        linear: &mut [D],
    ) -> Result<(), Error> {
        self.unswizzle(self.level(level)?.region(), tiled, linear, Pitch::TIGHT)
    }

    /// Copies the region `from` to the region `to` of one texture. They may be of any levels and
    /// slices.
    ///
    /// ```
    /// use agx_swizzle::{Format, Platform, Region, TextureDesc};
    ///
    /// let layout = TextureDesc::d2_array(Format::BC7, 64, 64, 2).layout(Platform::MACOS_27)?;
    /// let (layer, mut tiled) = (Region::new(0, 0, 64, 64), vec![0u8; layout.size()]);
    /// layout.copy_within(layer, layer.slices(1..2), &mut tiled)?;
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - The regions share an element, or differ in their extent in elements.
    /// - A region or the buffer is wrong, or the texture is described as compressed.
    pub fn copy_within<T: Pod>(
        &self,
        from: Region,
        to: Region,
        tiled: &mut [T],
    ) -> Result<(), Error> {
        copy::copy_within(self.level_of(from)?, from, self.level_of(to)?, to, tiled)
    }

    job_methods!();
}

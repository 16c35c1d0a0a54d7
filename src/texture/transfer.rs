//! Copies into and out of a texture: regions and levels.

use bytemuck::{AnyBitPattern, Pod};

use super::TextureLayout;
use crate::copy::{Buffers, Job, Pitch, StorePolicy};
use crate::error::Error;
use crate::region::{ElementBox, Region};

impl TextureLayout {
    /// Copies a region from `linear`, which starts at the region's first element, to its place in
    /// `tiled`, which is the whole texture's memory.
    ///
    /// # Errors
    ///
    /// - The region is outside its level, or off the block grid.
    /// - A pitch is too small, or a buffer too short.
    /// - The texture is compressed.
    #[inline]
    pub fn swizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        linear: &[S],
        pitch: Pitch,
        tiled: &mut [D],
    ) -> Result<(), Error> {
        self.copy(region, pitch, Buffers::to_tiled(linear, tiled))
    }

    /// Copies a region from `tiled`, which is the whole texture's memory, to the start of `linear`.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle`].
    #[inline]
    pub fn unswizzle<S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &[S],
        linear: &mut [D],
        pitch: Pitch,
    ) -> Result<(), Error> {
        self.copy(region, pitch, Buffers::to_linear(tiled, linear))
    }

    /// Checks a [`Self::swizzle`] and returns it as a [`Job`], to split among threads.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle`].
    pub fn swizzle_job<'a, S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        linear: &'a [S],
        pitch: Pitch,
        tiled: &'a mut [D],
    ) -> Result<Job<'a>, Error> {
        self.job(region, pitch, Buffers::to_tiled(linear, tiled), self.store_policy)
    }

    /// Checks an [`Self::unswizzle`] and returns it as a [`Job`], to split among threads.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle`].
    pub fn unswizzle_job<'a, S: Pod, D: AnyBitPattern>(
        &self,
        region: Region,
        tiled: &'a [S],
        linear: &'a mut [D],
        pitch: Pitch,
    ) -> Result<Job<'a>, Error> {
        self.job(region, pitch, Buffers::to_linear(tiled, linear), self.store_policy)
    }

    /// Swizzles all slices of one level from tightly packed data.
    ///
    /// # Errors
    ///
    /// There is no such level, a buffer is too short, or the texture is compressed.
    pub fn swizzle_level<S: Pod, D: AnyBitPattern>(
        &self,
        level: u32,
        linear: &[S],
        tiled: &mut [D],
    ) -> Result<(), Error> {
        self.swizzle(self.level(level)?.region(), linear, Pitch::TIGHT, tiled)
    }

    /// Unswizzles all slices of one level to tightly packed data.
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

    #[inline(always)]
    pub(super) fn elements(&self, region: Region) -> Result<ElementBox, Error> {
        self.check_level(region.level_index())?;
        region
            .to_elements(self.texel_extent(region.level_index()), self.desc.format().block_extent())
    }

    #[inline(always)]
    pub(crate) fn job<'a>(
        &self,
        region: Region,
        pitch: Pitch,
        buffers: Buffers<'a>,
        policy: StorePolicy,
    ) -> Result<Job<'a>, Error> {
        self.check_uncompressed()?;
        pitch.check_blocks(self.desc.format().has_blocks())?;
        let (elements, level) = (self.elements(region)?, region.level_index());
        Error::check_tiled_len(buffers.tiled_len_bytes(), self.size())?;
        Job::new(self.grid(level), self.level_offset(level), elements, pitch, buffers, policy)
    }

    fn copy(&self, region: Region, pitch: Pitch, buffers: Buffers<'_>) -> Result<(), Error> {
        self.job(region, pitch, buffers, self.store_policy)?.run();
        Ok(())
    }
}

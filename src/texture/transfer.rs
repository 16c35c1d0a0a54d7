//! Copies into and out of a texture: regions, levels and whole files.

use bytemuck::{AnyBitPattern, Pod};

use super::{TextureKind, TextureLayout};
use crate::copy::{Buffers, Job, Pitch, StorePolicy};
use crate::error::Error;
use crate::region::{ElementBox, Region};

/// How a whole texture's images follow each other in linear data, with no gaps.
///
/// In both orders level 0 comes first, and a 3D level holds all its depth slices together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileOrder {
    /// Layer by layer and face by face, each with all its levels.
    Dds,
    /// Level by level, each with all its layers and faces. This is the order of a KTX2 file's
    /// level index; the file itself stores the smallest level first.
    Ktx2,
}

/// The shape of a linear buffer for one region, from [`TextureLayout::staging`].
///
/// ```
/// use agx_swizzle::{Format, Platform, Region, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 1000, 600).layout(Platform::MACOS_27)?;
/// let staging = layout.staging(Region::new(0, 0, 100, 40), 256)?;
/// assert_eq!((staging.row_pitch(), staging.size()), (512, 10 * 512));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Staging {
    row_pitch_bytes: usize,
    slice_pitch_bytes: usize,
    size_bytes: usize,
}

impl Staging {
    /// The bytes between rows of elements.
    #[must_use]
    pub const fn row_pitch(&self) -> usize {
        self.row_pitch_bytes
    }

    /// The bytes between slices.
    #[must_use]
    pub const fn slice_pitch(&self) -> usize {
        self.slice_pitch_bytes
    }

    /// The buffer's size in bytes, with the last row padded like the others.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.size_bytes
    }

    /// Both pitches, to pass to a copy.
    #[must_use]
    pub const fn pitch(&self) -> Pitch {
        Pitch::row(self.row_pitch_bytes).slice(self.slice_pitch_bytes)
    }
}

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

    /// Swizzles the whole texture from [`Self::linear_size`] bytes in the given order.
    ///
    /// ```
    /// use agx_swizzle::{FileOrder, Format, Platform, TextureDesc};
    ///
    /// let layout = TextureDesc::cube(Format::BC1, 64, 1).full_mip_chain().layout(Platform::MACOS_27)?;
    /// let after_the_dds_header = vec![0u8; layout.linear_size()];
    /// let mut tiled = Box::<[u8]>::new_uninit_slice(layout.size());
    /// layout.swizzle_texture(FileOrder::Dds, &after_the_dds_header, &mut tiled)?;
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A buffer is too short, or the texture is compressed.
    pub fn swizzle_texture<S: Pod, D: AnyBitPattern>(
        &self,
        order: FileOrder,
        linear: &[S],
        tiled: &mut [D],
    ) -> Result<(), Error> {
        self.copy_texture(order, Buffers::to_tiled(linear, tiled))
    }

    /// Unswizzles the whole texture to [`Self::linear_size`] bytes in the given order.
    ///
    /// # Errors
    ///
    /// As for [`Self::swizzle_texture`].
    pub fn unswizzle_texture<S: Pod, D: AnyBitPattern>(
        &self,
        order: FileOrder,
        tiled: &[S],
        linear: &mut [D],
    ) -> Result<(), Error> {
        self.copy_texture(order, Buffers::to_linear(tiled, linear))
    }

    /// The bytes of all the texture's elements, tightly packed.
    #[must_use]
    pub fn linear_size(&self) -> usize {
        self.levels().map(|level| level.linear_size()).sum()
    }

    /// The pitches and size of a linear buffer for `region`, with each row padded to a multiple of
    /// `row_alignment_bytes`. An alignment of 1 packs rows tightly.
    ///
    /// # Errors
    ///
    /// The region is outside its level or off the block grid, the alignment is 0, or the size
    /// overflows.
    pub fn staging(&self, region: Region, row_alignment_bytes: usize) -> Result<Staging, Error> {
        let [width, rows, slices] = self.elements(region)?.extent;
        if row_alignment_bytes == 0 {
            let (what, max) = ("the row alignment in bytes", isize::MAX as u64);
            return Err(Error::OutOfRange { what, value: 0, min: 1, max });
        }
        let check = |bytes| Error::check_size("the staging buffer", bytes);
        let row_bytes = u64::from(width) << self.element_bytes_log2;
        let row_pitch_bytes =
            check(row_bytes.checked_next_multiple_of(row_alignment_bytes as u64))?;
        let slice_pitch_bytes = check((row_pitch_bytes as u64).checked_mul(rows.into()))?;
        let size_bytes = check((slice_pitch_bytes as u64).checked_mul(slices.into()))?;
        Ok(Staging { row_pitch_bytes, slice_pitch_bytes, size_bytes })
    }

    #[inline(always)]
    fn elements(&self, region: Region) -> Result<ElementBox, Error> {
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
        let (elements, level) = (self.elements(region)?, region.level_index());
        Error::check_tiled_len(buffers.tiled_len_bytes(), self.size())?;
        Job::new(self.grid(level), self.level_offset(level), elements, pitch, buffers, policy)
    }

    fn copy(&self, region: Region, pitch: Pitch, buffers: Buffers<'_>) -> Result<(), Error> {
        self.job(region, pitch, buffers, self.store_policy)?.run();
        Ok(())
    }

    fn copy_texture(&self, order: FileOrder, mut buffers: Buffers<'_>) -> Result<(), Error> {
        // Level 0's job makes every other check, so no later level can fail.
        self.check_uncompressed()?;
        let total_bytes = self.linear_size();
        Error::check_linear_len(buffers.linear_len_bytes(), total_bytes)?;
        let traffic = self.store_policy.traffic(total_bytes, buffers.is_to_tiled());

        // In DDS order a level's slices lie one whole chain apart.
        let is_by_layer = order == FileOrder::Dds && self.desc.kind() != TextureKind::D3;
        let layers = if is_by_layer { self.desc.extent()[2] as usize } else { 1 };
        let pitch =
            if is_by_layer { Pitch::TIGHT.slice(total_bytes / layers) } else { Pitch::TIGHT };

        let mut start_bytes = 0;
        for level in self.levels() {
            let mut job = self.job(
                level.region(),
                pitch,
                buffers.linear_from(start_bytes),
                self.store_policy,
            )?;
            // The levels share the cache, so it is their total that counts.
            job.transfer.traffic = traffic;
            job.run();
            start_bytes += level.linear_size() / layers;
        }
        Ok(())
    }
}

//! Copies of a whole texture, in the order of a file.

use core::ops::Range;

use bytemuck::{AnyBitPattern, Pod};

use super::{TextureKind, TextureLayout};
use crate::copy::{self, FileLevel, ImageRef};
use crate::error::Error;
use crate::region::Region;

/// How a whole texture's images follow each other in linear data, with no gaps.
///
/// In both orders level 0 comes first, and a 3D level holds all its depth slices together. They
/// differ only for an array or a cube with mips. Both have the same length, so no call can tell that
/// you named the wrong one, and its texels would be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileOrder {
    /// Layer by layer and face by face, each with all its levels. This is what follows a DDS file's
    /// header, and wgpu's `LayerMajor`.
    Dds,
    /// Level by level, each with all its layers and faces. This is wgpu's `MipMajor`. You get it by
    /// joining a KTX2 file's levels, largest first, since the file itself stores the smallest first.
    JoinedLevels,
}

impl TextureLayout {
    /// Swizzles the whole texture from exactly [`Self::linear_size`] bytes in the given order.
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
    /// `linear` has another length, `tiled` is too short, or the texture is described as compressed.
    pub fn swizzle_texture<S: Pod, D: AnyBitPattern>(
        &self,
        order: FileOrder,
        linear: &[S],
        tiled: &mut [D],
    ) -> Result<(), Error> {
        copy::copy_levels::<true>(
            self.top()?,
            self.file_levels(order),
            self.linear_size(),
            linear,
            tiled,
        )
    }

    /// Unswizzles the whole texture to exactly [`Self::linear_size`] bytes in the given order.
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
        copy::copy_levels::<false>(
            self.top()?,
            self.file_levels(order),
            self.linear_size(),
            tiled,
            linear,
        )
    }

    /// The linear bytes of all the texture's elements, tightly packed.
    #[must_use]
    pub const fn linear_size(&self) -> usize {
        self.settings.conversion.linear_bytes(self.packed_bytes)
    }

    /// The bytes of one slice of one level, in the whole texture's linear data of the given order.
    ///
    /// ```
    /// use agx_swizzle::{FileOrder, Format, Platform, TextureDesc};
    ///
    /// let layout = TextureDesc::d2_array(Format::R8, 4, 4, 2).mip_levels(2).layout(Platform::MACOS_27)?;
    /// assert_eq!(layout.linear_range(FileOrder::Dds, 0, 1)?, 20..36);
    /// assert_eq!(layout.linear_range(FileOrder::JoinedLevels, 1, 0)?, 32..36);
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The texture has no such level, or the level no such slice.
    pub fn linear_range(
        &self,
        order: FileOrder,
        level: u32,
        slice: u32,
    ) -> Result<Range<usize>, Error> {
        let missing = Error::NoSuchLevel { level, levels: self.desc.level_count() };
        let level = self.file_levels(order).nth(level as usize).ok_or(missing)?;
        Error::check_coord([0, 0, slice], level.image.element_extent())?;
        let [_, slice_bytes] = level.image.linear_bytes(self.settings.conversion);
        let start_bytes = level.slice_start_bytes(slice);
        Ok(start_bytes..start_bytes + slice_bytes)
    }

    #[inline(always)]
    pub(crate) fn file_levels(
        &self,
        order: FileOrder,
    ) -> impl ExactSizeIterator<Item = FileLevel<'_>> + Clone {
        let is_by_layer = order == FileOrder::Dds && self.desc.kind() != TextureKind::D3;
        let (layer_bytes, mut end_bytes) = (self.linear_size() / self.desc.extent()[2] as usize, 0);
        self.images().iter().map(move |image| {
            let [_, slice_bytes] = image.linear_bytes(self.settings.conversion);
            let start_bytes = end_bytes;
            end_bytes +=
                slice_bytes * if is_by_layer { 1 } else { image.element_extent()[2] as usize };
            let slice_pitch_bytes = if is_by_layer { layer_bytes } else { slice_bytes };
            FileLevel { image, start_bytes, slice_pitch_bytes }
        })
    }

    #[inline(always)]
    pub(crate) fn top(&self) -> Result<ImageRef<'_>, Error> {
        self.level_of(Region::new(0, 0, 0, 0))
    }
}

//! Copies of a whole texture, in the order of a file.

use bytemuck::{AnyBitPattern, Pod};

use super::{TextureKind, TextureLayout};
use crate::copy::{Buffers, Image};
use crate::error::Error;
use crate::region::Region;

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

impl FileOrder {
    /// Whether each slice has all its levels together.
    #[inline]
    pub(crate) fn is_by_layer(self, kind: TextureKind) -> bool {
        self == Self::Dds && kind != TextureKind::D3
    }
}

impl TextureLayout {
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

    /// The linear bytes of all the texture's elements, tightly packed.
    #[must_use]
    pub const fn linear_size(&self) -> usize {
        self.settings.conversion.linear_bytes(self.packed_bytes)
    }

    /// Each level, with its start in linear data and the bytes from one of its slices to the next.
    #[inline(always)]
    pub(crate) fn file_levels(
        &self,
        order: FileOrder,
    ) -> impl ExactSizeIterator<Item = (&Image, usize, usize)> + Clone {
        let is_by_layer = order.is_by_layer(self.desc.kind());
        let (layer_bytes, mut end_bytes) = (self.linear_size() / self.desc.extent()[2] as usize, 0);
        self.images().iter().map(move |image| {
            let [_, slice_bytes] = image.linear_bytes(self.settings.conversion);
            let start_bytes = end_bytes;
            end_bytes +=
                slice_bytes * if is_by_layer { 1 } else { image.element_extent()[2] as usize };
            (image, start_bytes, if is_by_layer { layer_bytes } else { slice_bytes })
        })
    }

    pub(crate) fn copy_texture<const TO_TILED: bool>(
        &self,
        order: FileOrder,
        buffers: Buffers<'_, TO_TILED>,
    ) -> Result<(), Error> {
        let top = self.place(Region::new(0, 0, 0, 0))?;
        buffers.copy_levels(top, self.file_levels(order), self.linear_size())
    }
}

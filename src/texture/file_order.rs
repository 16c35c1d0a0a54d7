//! Copies of a whole texture, in the order of a file.

use bytemuck::{AnyBitPattern, Pod};

use super::{TextureKind, TextureLayout};
use crate::copy::{Buffers, Pitch};
use crate::error::Error;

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
    pub fn linear_size(&self) -> usize {
        self.levels().map(|level| level.linear_size()).sum()
    }

    pub(crate) fn copy_texture<const TO_TILED: bool>(
        &self,
        order: FileOrder,
        buffers: Buffers<'_, TO_TILED>,
    ) -> Result<(), Error> {
        self.check_uncompressed()?;
        let total_bytes = self.linear_size();

        // In DDS order a level's slices lie one whole chain apart.
        let is_by_layer = order == FileOrder::Dds && self.desc.kind() != TextureKind::D3;
        let layers = if is_by_layer { self.desc.extent()[2] as usize } else { 1 };
        let pitch =
            if is_by_layer { Pitch::TIGHT.slice(total_bytes / layers) } else { Pitch::TIGHT };

        // Level 0 makes every other check, so no later level can fail.
        buffers.series(total_bytes, self.store_policy, |series| {
            let mut start_bytes = 0;
            for level in self.levels() {
                series.copy(self.place(level.region())?, start_bytes, pitch)?;
                start_bytes += level.linear_size() / layers;
            }
            Ok(())
        })
    }
}

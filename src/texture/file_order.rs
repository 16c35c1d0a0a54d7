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

    /// The bytes of all the texture's elements, tightly packed.
    #[must_use]
    pub fn linear_size(&self) -> usize {
        self.levels().map(|level| level.linear_size()).sum()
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

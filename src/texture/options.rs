//! How a layout's copies behave, and what it was made from.

use super::format::Family;
use super::platform::Rules;
use super::{Platform, TextureDesc, TextureLayout};
use crate::checks::const_try;
use crate::copy::{Conversion, StorePolicy};
use crate::error::Error;

impl TextureLayout {
    /// Sets how copies through the returned layout write their destination.
    pub const fn with_store_policy(mut self, store_policy: StorePolicy) -> Self {
        self.settings.store_policy = store_policy;
        self
    }

    /// Makes copies through the returned layout add alpha, or swap red and blue. Linear sizes and
    /// [`Self::staging`] follow suit. This layout stays as it is, so dropping the result is a warning:
    ///
    /// ```compile_fail
    /// #![deny(unused_must_use)]
    /// fn forget(layout: agx_swizzle::TextureLayout) -> Result<(), agx_swizzle::Error> {
    ///     layout.with_conversion(agx_swizzle::Conversion::new().swap_red_blue())?;
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// - A texel is not [four colour channels of one size](Conversion), or has several samples.
    /// - The alpha is too wide for a quarter of a texel.
    pub const fn with_conversion(mut self, conversion: Conversion) -> Result<Self, Error> {
        let has_four_channels = matches!(self.desc.format().family, Family::FourChannels);
        if conversion.converts() && (!has_four_channels || self.desc.sample_count() > 1) {
            let reason = "a conversion needs four colour channels of one size; packed bits, fewer \
                channels, blocks, depth and multisampled textures are copied as they are";
            return Err(Error::Unsupported { reason });
        }
        self.settings.conversion = const_try!(conversion.check(self.element_bytes()));
        Ok(self)
    }

    /// The description that was laid out.
    #[must_use]
    pub const fn desc(&self) -> TextureDesc {
        self.desc
    }

    /// The platform that it was laid out for.
    #[must_use]
    pub const fn platform(&self) -> Platform {
        self.platform
    }

    /// Whether Metal's blits put every element where this layout does.
    ///
    /// On macOS 26, a blit counts the tiles in a row of some block-compressed mips differently from
    /// `replaceRegion`, which this crate follows. No measurement shows which of the two a shader
    /// follows, so leave such a texture to Metal. That is about 0.6% of random BC shapes with mips.
    ///
    /// ```
    /// use agx_swizzle::{Format, Platform, TextureDesc};
    ///
    /// let desc = TextureDesc::d2(Format::BC1, 513, 300).full_mip_chain();
    /// assert!(!desc.layout(Platform::MACOS_26)?.matches_blits());
    /// assert!(desc.layout(Platform::MACOS_27)?.matches_blits());
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    #[must_use]
    pub fn matches_blits(&self) -> bool {
        self.platform.rules != Rules::Macos26
            || self.images().iter().all(|image| {
                let ([width, height, _], tile) =
                    (image.element_extent(), image.grid().tiling().extent());
                height <= tile[1] || width.div_ceil(tile[0]) == image.grid().tiles_per_row()
            })
    }
}

//! What a pixel format means for the layout.

use core::fmt;

use crate::error::Error;

/// A pixel format, as far as it affects the layout and the copies.
///
/// Its *element* is one texel, or one block in a compressed format. Channel order, number type and
/// sRGB move no byte, so one format stands for several of an API's. It does keep whether a texel is four
/// channels of one size, which a [`Conversion`](crate::Conversion) needs. So `RGBA8` does not equal `R32`,
/// although the two have the same addresses and can be copied to each other. The number type matters
/// only in that [`R32Uint` and `RG32Uint` count as four channels](Self::from_metal).
///
/// ```
/// use agx_swizzle::Format;
///
/// assert_eq!(Format::from_metal(152)?, Format::BC7);
/// assert_eq!(Format::from_vulkan(145)?, Format::BC7);
/// assert_eq!((Format::BC7.block_extent(), Format::BC7.element_bytes()), ([4, 4], 16));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format {
    pub(super) family: Family,
    pub(super) block_extent: [u8; 2],
    element_bytes: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family {
    /// Four channels of one size, in whole bytes.
    FourChannels,
    /// Fewer channels, or packed bits.
    Color,
    DepthStencil,
    /// BC, ETC2 or EAC, by name. macOS 27 places their small levels in its own way.
    Fixed4x4(&'static str),
    Astc,
}

impl Format {
    /// One 8-bit channel.
    pub const R8: Self = Self::texel(Family::Color, 1);
    /// Two 8-bit channels.
    pub const RG8: Self = Self::texel(Family::Color, 2);
    /// Four 8-bit channels, in any order.
    pub const RGBA8: Self = Self::texel(Family::FourChannels, 4);
    /// One 16-bit channel.
    pub const R16: Self = Self::texel(Family::Color, 2);
    /// Two 16-bit channels.
    pub const RG16: Self = Self::texel(Family::Color, 4);
    /// Four 16-bit channels.
    pub const RGBA16: Self = Self::texel(Family::FourChannels, 8);
    /// One 32-bit channel, or 32 packed bits as in RGB10A2.
    pub const R32: Self = Self::texel(Family::Color, 4);
    /// Two 32-bit channels.
    pub const RG32: Self = Self::texel(Family::Color, 8);
    /// Four 32-bit channels.
    pub const RGBA32: Self = Self::texel(Family::FourChannels, 16);
    /// 16-bit depth.
    pub const DEPTH16: Self = Self::texel(Family::DepthStencil, 2);
    /// 32-bit depth.
    pub const DEPTH32: Self = Self::texel(Family::DepthStencil, 4);
    /// 8-bit stencil.
    pub const STENCIL8: Self = Self::texel(Family::DepthStencil, 1);

    /// BC1: 8 bytes a 4×4 block.
    pub const BC1: Self = Self::block_4x4("BC1", 8);
    /// BC2: 16 bytes a 4×4 block.
    pub const BC2: Self = Self::block_4x4("BC2", 16);
    /// BC3: 16 bytes a 4×4 block.
    pub const BC3: Self = Self::block_4x4("BC3", 16);
    /// BC4: 8 bytes a 4×4 block.
    pub const BC4: Self = Self::block_4x4("BC4", 8);
    /// BC5: 16 bytes a 4×4 block.
    pub const BC5: Self = Self::block_4x4("BC5", 16);
    /// BC6H: 16 bytes a 4×4 block.
    pub const BC6H: Self = Self::block_4x4("BC6H", 16);
    /// BC7: 16 bytes a 4×4 block.
    pub const BC7: Self = Self::block_4x4("BC7", 16);
    /// ETC2 RGB8: 8 bytes a 4×4 block.
    pub const ETC2_RGB8: Self = Self::block_4x4("ETC2 RGB8", 8);
    /// ETC2 RGB8A1: 8 bytes a 4×4 block.
    pub const ETC2_RGB8A1: Self = Self::block_4x4("ETC2 RGB8A1", 8);
    /// ETC2 RGBA8: 16 bytes a 4×4 block.
    pub const ETC2_RGBA8: Self = Self::block_4x4("ETC2 RGBA8", 16);
    /// EAC R11: 8 bytes a 4×4 block.
    pub const EAC_R11: Self = Self::block_4x4("EAC R11", 8);
    /// EAC RG11: 16 bytes a 4×4 block.
    pub const EAC_RG11: Self = Self::block_4x4("EAC RG11", 16);

    /// ASTC: 16 bytes a 4×4 block.
    pub const ASTC_4X4: Self = Self::astc_block(4, 4);
    /// ASTC: 16 bytes a 5×4 block.
    pub const ASTC_5X4: Self = Self::astc_block(5, 4);
    /// ASTC: 16 bytes a 5×5 block.
    pub const ASTC_5X5: Self = Self::astc_block(5, 5);
    /// ASTC: 16 bytes a 6×5 block.
    pub const ASTC_6X5: Self = Self::astc_block(6, 5);
    /// ASTC: 16 bytes a 6×6 block.
    pub const ASTC_6X6: Self = Self::astc_block(6, 6);
    /// ASTC: 16 bytes an 8×5 block.
    pub const ASTC_8X5: Self = Self::astc_block(8, 5);
    /// ASTC: 16 bytes an 8×6 block.
    pub const ASTC_8X6: Self = Self::astc_block(8, 6);
    /// ASTC: 16 bytes an 8×8 block.
    pub const ASTC_8X8: Self = Self::astc_block(8, 8);
    /// ASTC: 16 bytes a 10×5 block.
    pub const ASTC_10X5: Self = Self::astc_block(10, 5);
    /// ASTC: 16 bytes a 10×6 block.
    pub const ASTC_10X6: Self = Self::astc_block(10, 6);
    /// ASTC: 16 bytes a 10×8 block.
    pub const ASTC_10X8: Self = Self::astc_block(10, 8);
    /// ASTC: 16 bytes a 10×10 block.
    pub const ASTC_10X10: Self = Self::astc_block(10, 10);
    /// ASTC: 16 bytes a 12×10 block.
    pub const ASTC_12X10: Self = Self::astc_block(12, 10);
    /// ASTC: 16 bytes a 12×12 block.
    pub const ASTC_12X12: Self = Self::astc_block(12, 12);

    /// Only Vulkan has this.
    pub(super) const RG64: Self = Self::texel(Family::Color, 16);

    /// The linear shape of Metal's 4:2:2 formats. They are not tiled, so only `metal` may use it.
    #[allow(dead_code, reason = "only `metal` uses it")]
    pub(crate) const SUBSAMPLED: Self =
        Self { family: Family::Color, block_extent: [2, 1], element_bytes: 4 };

    /// In the order that Metal, Vulkan and DXGI all number them.
    pub(super) const ASTC: [Self; 14] = [
        Self::ASTC_4X4,
        Self::ASTC_5X4,
        Self::ASTC_5X5,
        Self::ASTC_6X5,
        Self::ASTC_6X6,
        Self::ASTC_8X5,
        Self::ASTC_8X6,
        Self::ASTC_8X8,
        Self::ASTC_10X5,
        Self::ASTC_10X6,
        Self::ASTC_10X8,
        Self::ASTC_10X10,
        Self::ASTC_12X10,
        Self::ASTC_12X12,
    ];

    /// The colour format without blocks whose texel takes `texel_bytes`. From 4 bytes up, it is taken
    /// to have four channels.
    ///
    /// # Errors
    ///
    /// The size is not 1, 2, 4, 8 or 16.
    pub const fn uncompressed(texel_bytes: usize) -> Result<Self, Error> {
        match texel_bytes {
            1 | 2 => Ok(Self::texel(Family::Color, texel_bytes as u8)),
            4 | 8 | 16 => Ok(Self::texel(Family::FourChannels, texel_bytes as u8)),
            3 | 6 | 12 => Err(Error::Unsupported { reason: THREE_CHANNELS }),
            _ => Err(Error::Unsupported { reason: "a texel takes 1, 2, 4, 8 or 16 bytes" }),
        }
    }

    /// The ASTC format whose block covers so many texels.
    ///
    /// # Errors
    ///
    /// ASTC has no such block.
    pub fn astc(block_width: u32, block_height: u32) -> Result<Self, Error> {
        let reason = "ASTC has no such block; its 2D blocks are 14 sizes from 4x4 to 12x12";
        Self::ASTC
            .into_iter()
            .find(|format| format.block_extent() == [block_width, block_height])
            .ok_or(Error::Unsupported { reason })
    }

    /// The width and height of an element in texels: 1 × 1 in a format without blocks.
    #[inline]
    #[must_use]
    pub const fn block_extent(self) -> [u32; 2] {
        [self.block_extent[0] as u32, self.block_extent[1] as u32]
    }

    /// The bytes of one block, or of one texel in a format without blocks.
    #[inline]
    #[must_use]
    pub const fn element_bytes(self) -> usize {
        self.element_bytes as usize
    }

    /// Whether an element is a compressed block.
    #[inline]
    #[must_use]
    pub const fn has_blocks(self) -> bool {
        self.block_extent[0] > 1
    }

    pub(crate) const fn is_depth_or_stencil(self) -> bool {
        matches!(self.family, Family::DepthStencil)
    }

    const fn texel(family: Family, element_bytes: u8) -> Self {
        Self { family, block_extent: [1, 1], element_bytes }
    }

    const fn block_4x4(name: &'static str, element_bytes: u8) -> Self {
        Self { family: Family::Fixed4x4(name), block_extent: [4, 4], element_bytes }
    }

    const fn astc_block(width: u8, height: u8) -> Self {
        Self { family: Family::Astc, block_extent: [width, height], element_bytes: 16 }
    }
}

pub(super) const THREE_CHANNELS: &str = "no layout of 3, 6 or 12-byte texels is published; lay out \
    four channels, and copy with Conversion::add_alpha";

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family {
            Family::FourChannels | Family::Color => write!(f, "{}-byte texels", self.element_bytes),
            Family::DepthStencil => write!(f, "{}-byte depth or stencil", self.element_bytes),
            Family::Fixed4x4(name) => f.write_str(name),
            Family::Astc => write!(f, "ASTC {}x{}", self.block_extent[0], self.block_extent[1]),
        }
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let channels = if self.family == Family::FourChannels { " of four channels" } else { "" };
        write!(f, "Format({self}{channels})")
    }
}

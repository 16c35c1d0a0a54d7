//! A texture's shape in Metal's terms, which the C API and the `metal` module both take.

use super::{Format, TextureDesc};
use crate::error::Error;

/// Fields of an `MTLTextureDescriptor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MetalShape {
    /// An `MTLTextureType`.
    pub(crate) texture_type: u32,
    /// In texels.
    pub(crate) extent: [u32; 3],
    pub(crate) array_length: u32,
    pub(crate) levels: u32,
    pub(crate) samples: u32,
}

impl MetalShape {
    pub(crate) const D1: u32 = 0;
    pub(crate) const D1_ARRAY: u32 = 1;
    pub(crate) const D2: u32 = 2;
    pub(crate) const D2_ARRAY: u32 = 3;
    pub(crate) const D2_MULTISAMPLE: u32 = 4;
    pub(crate) const CUBE: u32 = 5;
    pub(crate) const CUBE_ARRAY: u32 = 6;
    pub(crate) const D3: u32 = 7;
    pub(crate) const D2_MULTISAMPLE_ARRAY: u32 = 8;
    pub(crate) const BUFFER: u32 = 9;

    /// It fails for a texture buffer, and if no texture of the type has this shape.
    pub(crate) fn desc(self, format: Format) -> Result<TextureDesc, Error> {
        let refuse = |reason: &'static str| Err(Error::Unsupported { reason });
        let ([width, height, depth], layers) = (self.extent, self.array_length);
        let desc = match (self.texture_type, depth, layers) {
            (Self::D1, 1, 1) if height == 1 => TextureDesc::d2(format, width, 1),
            (Self::D1_ARRAY, 1, _) if height == 1 => {
                TextureDesc::d2_array(format, width, 1, layers)
            }
            (Self::D2 | Self::D2_MULTISAMPLE, 1, 1) => TextureDesc::d2(format, width, height),
            (Self::D2_ARRAY | Self::D2_MULTISAMPLE_ARRAY, 1, _) => {
                TextureDesc::d2_array(format, width, height, layers)
            }
            (Self::CUBE, 1, 1) | (Self::CUBE_ARRAY, 1, _) if width == height => {
                TextureDesc::cube(format, width, layers)
            }
            (Self::D3, _, 1) => TextureDesc::d3(format, width, height, depth),
            (Self::CUBE, 1, 2..) => {
                return refuse(
                    "an array length counts cubes, not faces; a cube has 1, and several need a cube array",
                );
            }
            (Self::BUFFER, ..) => return refuse("a texture buffer has no layout"),
            _ => return refuse("the size or the array length does not suit the texture type"),
        };
        Ok(desc.mip_levels(self.levels).samples(self.samples))
    }
}

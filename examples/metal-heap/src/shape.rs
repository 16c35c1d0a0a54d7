//! A texture's shape, for both the crate and Metal.

use agx_swizzle::{Format, Platform, TextureDesc, TextureLayout};
use anyhow::Result;
use objc2_metal::{MTLPixelFormat, MTLTextureType};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Image,
    Array(u32),
    Cube,
    Volume(u32),
}

impl Kind {
    /// The type, the array length and the depth.
    pub const fn in_metal(self) -> (MTLTextureType, u32, u32) {
        match self {
            Self::Image => (MTLTextureType::Type2D, 1, 1),
            Self::Array(layers) => (MTLTextureType::Type2DArray, layers, 1),
            Self::Cube => (MTLTextureType::TypeCube, 1, 1),
            Self::Volume(depth) => (MTLTextureType::Type3D, 1, depth),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub format: MTLPixelFormat,
    pub kind: Kind,
    pub extent: [u32; 2],
    has_mips: bool,
}

impl Shape {
    pub const fn new(format: MTLPixelFormat, kind: Kind, extent: [u32; 2]) -> Self {
        Self { format, kind, extent, has_mips: false }
    }

    pub const fn with_mips(self) -> Self {
        Self { has_mips: true, ..self }
    }

    pub fn desc(self) -> Result<TextureDesc> {
        let (format, [width, height]) = (Format::from_metal(self.format.0 as u32)?, self.extent);
        let desc = match self.kind {
            Kind::Image => TextureDesc::d2(format, width, height),
            Kind::Array(layers) => TextureDesc::d2_array(format, width, height, layers),
            Kind::Cube => TextureDesc::cube(format, width, 1),
            Kind::Volume(depth) => TextureDesc::d3(format, width, height, depth),
        };
        Ok(if self.has_mips { desc.full_mip_chain() } else { desc })
    }

    /// To be asked only about linear data, which is the same on every platform.
    pub fn linear(self) -> Result<TextureLayout> {
        Ok(self.desc()?.layout(Platform::MACOS_27)?)
    }

    /// Every level and slice, as noise.
    pub fn noise(self, seed: u64) -> Result<Vec<u8>> {
        let layout = self.linear()?;
        Ok(crate::noise::elements(layout.desc().format(), layout.linear_size(), seed))
    }
}

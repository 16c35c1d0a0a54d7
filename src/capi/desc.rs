//! A texture's description, in Metal's own terms.

use super::status::Refusal;
use crate::morton::MortonOrder;
use crate::texture::{Compression, Format, MetalShape, Platform, TextureDesc};

/// A set of layout rules. 0 is none, since there is no safe default.
pub type AgxPlatform = u32;

/// Apple silicon on macOS 26 and earlier.
pub const AGX_PLATFORM_MACOS_26: AgxPlatform = 1;
/// Apple silicon on macOS 27.
pub const AGX_PLATFORM_MACOS_27: AgxPlatform = 2;
/// Early iOS devices: one level and one slice only.
pub const AGX_PLATFORM_EARLY_IOS: AgxPlatform = 3;
/// Or this into a platform for the other Morton order.
pub const AGX_PLATFORM_Y_FIRST: AgxPlatform = 0x100;

/// `MTLTextureType2D`. The types are numbered as in Metal, so any `MTLTextureType` but a texture
/// buffer will do.
pub const AGX_TEXTURE_2D: u32 = 2;
/// `MTLTextureType2DArray`.
pub const AGX_TEXTURE_2D_ARRAY: u32 = 3;
/// `MTLTextureTypeCube`.
pub const AGX_TEXTURE_CUBE: u32 = 5;
/// `MTLTextureTypeCubeArray`.
pub const AGX_TEXTURE_CUBE_ARRAY: u32 = 6;
/// `MTLTextureType3D`.
pub const AGX_TEXTURE_3D: u32 = 7;

// `cbindgen` needs the numbers above spelt out.
const _: () = assert!(matches!(
    [AGX_TEXTURE_2D_ARRAY, AGX_TEXTURE_CUBE, AGX_TEXTURE_CUBE_ARRAY, AGX_TEXTURE_3D],
    [MetalShape::D2_ARRAY, MetalShape::CUBE, MetalShape::CUBE_ARRAY, MetalShape::D3]
));

/// The memory holds plain elements.
pub const AGX_COMPRESSION_NONE: u32 = 0;
/// Metal has compressed the texture. Its layout gives sizes, and only `agx_swizzle_raw` and
/// `agx_unswizzle_raw` can reach its texels.
pub const AGX_COMPRESSION_LOSSLESS: u32 = 1;

/// The fields of an `MTLTextureDescriptor` that decide the layout.
#[repr(C)]
pub struct AgxTextureDesc {
    /// `sizeof(AgxTextureDesc)`.
    pub struct_size: u32,
    /// An `MTLPixelFormat`.
    pub pixel_format: u32,
    /// An `MTLTextureType`.
    pub texture_type: u32,
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// In texels. 0 means 1.
    pub depth: u32,
    /// Layers, or whole cubes. 0 means 1.
    pub array_length: u32,
    /// 0 means 1.
    pub mip_level_count: u32,
    /// 0 means 1.
    pub sample_count: u32,
    /// An `AGX_COMPRESSION_` value.
    pub compression: u32,
}

impl AgxTextureDesc {
    pub(super) fn to_rust(&self) -> Result<TextureDesc, Refusal> {
        let Self { texture_type, width, height, .. } = *self;
        let (depth, array_length) = (self.depth.max(1), self.array_length.max(1));
        let (levels, samples) = (self.mip_level_count.max(1), self.sample_count.max(1));
        let shape = MetalShape {
            texture_type,
            extent: [width, height, depth],
            array_length,
            levels,
            samples,
        };
        let desc = shape.desc(Format::from_metal(self.pixel_format)?).map_err(|cause| {
            Refusal::invalid(format_args!(
                "no texture of type {texture_type} is {width}x{height}x{depth} with an array length of {array_length}: {cause}"
            ))
        })?;
        let compression = match self.compression {
            AGX_COMPRESSION_NONE => Compression::None,
            AGX_COMPRESSION_LOSSLESS => Compression::Lossless,
            other => {
                return Err(Refusal::invalid(format_args!("{other} is no AGX_COMPRESSION_ value")));
            }
        };
        Ok(desc.compression(compression))
    }
}

pub(super) fn platform_code(platform: Platform) -> AgxPlatform {
    let rules = match platform.with_order(MortonOrder::XFirst) {
        Platform::MACOS_26 => AGX_PLATFORM_MACOS_26,
        Platform::MACOS_27 => AGX_PLATFORM_MACOS_27,
        _ => AGX_PLATFORM_EARLY_IOS,
    };
    rules | if platform.order() == MortonOrder::YFirst { AGX_PLATFORM_Y_FIRST } else { 0 }
}

pub(super) fn platform_of(code: AgxPlatform) -> Result<Platform, Refusal> {
    let platform = Platform::KNOWN.iter().copied().find(|&known| platform_code(known) == code);
    platform.ok_or_else(|| Refusal::invalid(format_args!("{code} is no AGX_PLATFORM_ value")))
}

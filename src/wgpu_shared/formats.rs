//! wgpu's colour formats as `MTLPixelFormat` codes. A test holds them against `wgpu-hal`'s table.

use super::wgpu::AstcChannel;
use super::wgpu::TextureFormat::{self, *};

use crate::texture::Format;

/// A code, and the formats that have it and the codes after it.
pub(super) const RUNS: &[(u32, &[TextureFormat])] = &[
    (10, &[R8Unorm]),
    (12, &[R8Snorm, R8Uint, R8Sint]),
    (20, &[R16Unorm]),
    (22, &[R16Snorm, R16Uint, R16Sint, R16Float]),
    (30, &[Rg8Unorm]),
    (32, &[Rg8Snorm, Rg8Uint, Rg8Sint]),
    (53, &[R32Uint, R32Sint, R32Float]),
    (60, &[Rg16Unorm]),
    (62, &[Rg16Snorm, Rg16Uint, Rg16Sint, Rg16Float]),
    (70, &[Rgba8Unorm, Rgba8UnormSrgb, Rgba8Snorm, Rgba8Uint, Rgba8Sint]),
    (80, &[Bgra8Unorm, Bgra8UnormSrgb]),
    (90, &[Rgb10a2Unorm, Rgb10a2Uint, Rg11b10Ufloat, Rgb9e5Ufloat]),
    (103, &[R64Uint]),
    (103, &[Rg32Uint, Rg32Sint, Rg32Float]),
    (110, &[Rgba16Unorm]),
    (112, &[Rgba16Snorm, Rgba16Uint, Rgba16Sint, Rgba16Float]),
    (123, &[Rgba32Uint, Rgba32Sint, Rgba32Float]),
    (
        130,
        &[
            Bc1RgbaUnorm,
            Bc1RgbaUnormSrgb,
            Bc2RgbaUnorm,
            Bc2RgbaUnormSrgb,
            Bc3RgbaUnorm,
            Bc3RgbaUnormSrgb,
        ],
    ),
    (140, &[Bc4RUnorm, Bc4RSnorm, Bc5RgUnorm, Bc5RgSnorm]),
    (150, &[Bc6hRgbFloat, Bc6hRgbUfloat, Bc7RgbaUnorm, Bc7RgbaUnormSrgb]),
    (170, &[EacR11Unorm]),
    (172, &[EacR11Snorm]),
    (174, &[EacRg11Unorm]),
    (176, &[EacRg11Snorm]),
    (
        178,
        &[
            Etc2Rgba8Unorm,
            Etc2Rgba8UnormSrgb,
            Etc2Rgb8Unorm,
            Etc2Rgb8UnormSrgb,
            Etc2Rgb8A1Unorm,
            Etc2Rgb8A1UnormSrgb,
        ],
    ),
];

/// `None` for depth, stencil and planar formats.
pub(super) fn metal_code(format: TextureFormat) -> Option<u32> {
    let Astc { channel, .. } = format else {
        let code_in = |&(first, run): &(u32, &[TextureFormat])| {
            Some(first + run.iter().position(|&it| it == format)? as u32)
        };
        return RUNS.iter().find_map(code_in);
    };
    let (wide, high) = format.block_dimensions();
    let first = match channel {
        AstcChannel::UnormSrgb => 186,
        AstcChannel::Unorm => 204,
        AstcChannel::Hdr => 222,
    };
    (first..first + 15)
        .find(|&code| Format::from_metal(code).is_ok_and(|it| it.block_extent() == [wide, high]))
}

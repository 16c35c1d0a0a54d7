//! OpenGL's pixel formats, as a KTX file gives them. The numbers are from Khronos's registry.

use agx_swizzle::Format;
use anyhow::{Result, bail};
use ktx2::Format as Vulkan;

use super::texels::{HALF_ONE, Texels};

/// Plain data is as its format and type say, whatever internal format OpenGL is to make of it.
pub fn texels(data_type: u32, format: u32, internal_format: u32) -> Result<Texels> {
    let name = format!("the OpenGL format {internal_format:#06X}");
    let sized = vulkan_code(internal_format).map(|code| Texels::from_vulkan(&name, code));
    // bgfx gives neither, and an internal format such as `GL_BGRA`, whose channels are bytes.
    let untyped = || plain(0x1401, internal_format, &name).filter(|_| data_type | format == 0);
    match (sized, plain(data_type, format, &name).or_else(untyped)) {
        // Some writers give compressed data a format and a type too.
        (Some(Ok(blocks)), _) if blocks.format.has_blocks() => Ok(blocks),
        (_, Some(texels)) | (Some(texels), None) => texels,
        (None, None) => bail!(
            "{name} cannot be laid out: this program does not know it; convert the image to ASTC, ETC2 or RGBA8"
        ),
    }
}

/// `None` if the type or the format is unknown.
fn plain(data_type: u32, format: u32, name: &str) -> Option<Result<Texels>> {
    let like = |vulkan: Vulkan| Some(Texels::from_vulkan(name, vulkan.value()));
    let (channel_bytes, one) = match data_type {
        0x1400 => (1, 0x7F),
        0x1401 => (1, 0xFF),
        0x1402 => (2, 0x7FFF),
        0x1403 => (2, 0xFFFF),
        0x1404 | 0x1405 => (4, 1),
        0x1406 => (4, 1f32.to_bits()),
        0x140B | 0x8D61 => (2, HALF_ONE),
        0x140A | 0x140E | 0x140F => (8, 0),
        // The rest pack a whole texel.
        0x8032 | 0x8362 => return Some(Ok(Format::R8.into())),
        0x8033 | 0x8034 | 0x8363..=0x8366 => return Some(Ok(Format::R16.into())),
        0x8035 | 0x8036 | 0x8367 | 0x8368 | 0x8C3B | 0x8C3E => return Some(Ok(Format::R32.into())),
        0x84FA | 0x8DAD => return like(Vulkan::D24_UNORM_S8_UINT),
        _ => return None,
    };
    let channels = match (format, channel_bytes) {
        (0x1901, 1) => return like(Vulkan::S8_UINT),
        (0x1902, 2) => return like(Vulkan::D16_UNORM),
        (0x1902, 4) => return like(Vulkan::D32_SFLOAT),
        (0x84F9, 2 | 4) => return like(Vulkan::D24_UNORM_S8_UINT),
        // Red, alpha, luminance or intensity; then two of those; then RGB or BGR; then with alpha.
        (0x1903 | 0x1906 | 0x1909 | 0x8049 | 0x8C46 | 0x8D94, _) => 1,
        (0x190A | 0x8227 | 0x8228 | 0x8C44, _) => 2,
        (0x1907 | 0x80E0 | 0x8C40 | 0x8D98 | 0x8D9A, _) => 3,
        (0x1908 | 0x80E1 | 0x8C42 | 0x8D99 | 0x8D9B, _) => 4,
        _ => return None,
    };
    let one = if matches!(format, 0x8D98 | 0x8D9A) { 1 } else { one };
    let laid_out = Format::uncompressed(usize::next_power_of_two(channels) * channel_bytes);
    let widen = |it: Texels| if channels == 3 { Texels::with_alpha(it.format, one) } else { it };
    Some(Texels::named(name, laid_out).map(widen))
}

/// A `VkFormat` that lies as the sized or compressed `internal_format` does, and has its alpha.
fn vulkan_code(internal_format: u32) -> Option<u32> {
    let like = match internal_format {
        0x8229 | 0x8231 | 0x8232 | 0x8F94 | 0x8FBD => Vulkan::R8_UNORM,
        0x8050 | 0x8056 | 0x8057 | 0x8D62 => Vulkan::R5G6B5_UNORM_PACK16,
        0x822A | 0x822D | 0x8233 | 0x8234 | 0x8F98 => Vulkan::R16_UNORM,
        0x822B | 0x8237 | 0x8238 | 0x8F95 | 0x8FBE => Vulkan::R8G8_UNORM,
        0x822E | 0x8235 | 0x8236 => Vulkan::R32_UINT,
        0x822C | 0x822F | 0x8239 | 0x823A | 0x8F99 => Vulkan::R16G16_UNORM,
        0x8058 | 0x8C43 | 0x8D7C | 0x8D8E | 0x8F97 => Vulkan::R8G8B8A8_UNORM,
        0x8052 | 0x8059 | 0x8C3A | 0x8C3D | 0x906F => Vulkan::A2B10G10R10_UNORM_PACK32,
        0x8230 | 0x823B | 0x823C => Vulkan::R32G32_UINT,
        0x805B | 0x881A | 0x8D76 | 0x8D88 | 0x8F9B => Vulkan::R16G16B16A16_UNORM,
        0x8814 | 0x8D70 | 0x8D82 => Vulkan::R32G32B32A32_UINT,

        0x8051 | 0x8C41 => Vulkan::R8G8B8_UNORM,
        0x8F96 => Vulkan::R8G8B8_SNORM,
        0x8D7D | 0x8D8F => Vulkan::R8G8B8_UINT,
        0x8054 => Vulkan::R16G16B16_UNORM,
        0x8F9A => Vulkan::R16G16B16_SNORM,
        0x8D77 | 0x8D89 => Vulkan::R16G16B16_UINT,
        0x881B => Vulkan::R16G16B16_SFLOAT,
        0x8D71 | 0x8D83 => Vulkan::R32G32B32_UINT,
        0x8815 => Vulkan::R32G32B32_SFLOAT,

        0x81A5 => Vulkan::D16_UNORM,
        0x81A6 | 0x8CAC | 0x8DAB => Vulkan::D32_SFLOAT,
        0x8D48 => Vulkan::S8_UINT,
        0x88F0 | 0x8CAD | 0x8DAC => Vulkan::D24_UNORM_S8_UINT,

        0x83F0 | 0x83F1 | 0x8C4C | 0x8C4D => Vulkan::BC1_RGBA_UNORM_BLOCK,
        0x83F2 | 0x8C4E => Vulkan::BC2_UNORM_BLOCK,
        0x83F3 | 0x8C4F => Vulkan::BC3_UNORM_BLOCK,
        0x8C70 | 0x8C71 | 0x8DBB | 0x8DBC => Vulkan::BC4_UNORM_BLOCK,
        0x8C72 | 0x8C73 | 0x8DBD | 0x8DBE => Vulkan::BC5_UNORM_BLOCK,
        0x8E8E | 0x8E8F => Vulkan::BC6H_UFLOAT_BLOCK,
        0x8E8C | 0x8E8D => Vulkan::BC7_UNORM_BLOCK,
        0x9270 | 0x9271 => Vulkan::EAC_R11_UNORM_BLOCK,
        0x9272 | 0x9273 => Vulkan::EAC_R11G11_UNORM_BLOCK,
        0x8D64 | 0x9274 | 0x9275 => Vulkan::ETC2_R8G8B8_UNORM_BLOCK,
        0x9276 | 0x9277 => Vulkan::ETC2_R8G8B8A1_UNORM_BLOCK,
        0x9278 | 0x9279 => Vulkan::ETC2_R8G8B8A8_UNORM_BLOCK,
        // Both APIs list the 14 blocks in one order.
        0x93B0..=0x93BD | 0x93D0..=0x93DD => {
            return Some(Vulkan::ASTC_4x4_SFLOAT_BLOCK.value() + internal_format % 16);
        }
        0x93C0..=0x93C9 | 0x93E0..=0x93E9 => Vulkan::ASTC_3x3x3_UNORM_BLOCK,
        0x8A54..=0x8A57 | 0x8C00..=0x8C03 | 0x9137 | 0x9138 | 0x93F0 | 0x93F1 => {
            Vulkan::PVRTC1_2BPP_UNORM_BLOCK
        }
        _ => return None,
    };
    Some(like.value())
}

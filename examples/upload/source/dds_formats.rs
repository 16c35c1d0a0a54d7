//! The pixel formats of DDS: DXGI codes, four-letter codes, Direct3D 9's numbers, and bit masks.

use agx_swizzle::Format;
use anyhow::{Result, bail};
use dds::header::{DxgiFormat, FourCC, PixelFormatFlags, RawHeader, RawPixelFormat};

use super::texels::Texels;

const PALETTE: &str =
    "indices into a palette cannot be laid out: Metal has no palettes; convert the image to RGBA8";
/// `DDPF_PALETTEINDEXED` for 1, 2, 4 and 8 bits.
const PALETTE_FLAGS: u32 = 0x800 | 0x1000 | 0x8 | 0x20;

pub fn texels(header: &RawHeader, warnings: &mut Vec<String>) -> Result<Texels> {
    let pixel = &header.pixel_format;
    if code(pixel).is_some() != pixel.flags.contains(PixelFormatFlags::FOURCC) {
        warnings.push("the pixel format's flag for a format code is wrong".into());
    }
    match (&header.dx10, code(pixel)) {
        (Some(dx10), _) => from_dxgi(dx10.dxgi_format, warnings),
        (None, Some(code)) => from_code(code.0),
        (None, None) => from_masks(pixel, warnings),
    }
}

/// A code counts even without its flag, if there are no bits for masks to describe.
pub fn code(pixel: &RawPixelFormat) -> Option<FourCC> {
    let counts = pixel.flags.contains(PixelFormatFlags::FOURCC) || pixel.rgb_bit_count == 0;
    (counts && pixel.four_cc != FourCC::NONE).then_some(pixel.four_cc)
}

fn from_dxgi(code: u32, warnings: &mut Vec<String>) -> Result<Texels> {
    if code == 5 {
        warnings.push("the three channels have no number type, and were taken for floats".into());
    }
    // The crate gives a name only with its number after it.
    let known = DxgiFormat::try_from(code).ok().map(|format| format!("{format:?}"));
    let name = match known.as_ref().and_then(|name| name.split_once(' ')) {
        Some((name, _)) => format!("DXGI_FORMAT_{name}"),
        None => format!("the DXGI format {code}"),
    };
    match code {
        0 => bail!("the file names no format: its DXGI format is 0; save it again with one"),
        5 | 6 => Ok(Texels::with_alpha(Format::RGBA32, 1f32.to_bits())),
        7 | 8 => Ok(Texels::with_alpha(Format::RGBA32, 1)),
        111..=114 => bail!("{name}: {PALETTE}"),
        _ => Texels::named(&name, Format::from_dxgi(code)),
    }
}

fn from_code(code: u32) -> Result<Texels> {
    let letters = code.to_le_bytes();
    if code < 256 {
        return from_direct3d_9(code);
    }
    let name = format!("the format code \"{}\"", letters.escape_ascii());
    // Writers spell ASTC's 10 and 12 in hexadecimal, or with the characters that follow 9.
    let side = |letter: u8| char::from(letter).to_digit(16).unwrap_or(u32::from(letter - b'0'));
    Ok(Texels::from(match &letters {
        b"DXT1" => Format::BC1,
        b"DXT2" | b"DXT3" => Format::BC2,
        // The rest are BC3 with its channels in other orders.
        b"DXT4" | b"DXT5" | b"RXGB" | b"A2D5" | b"xGBR" | b"RxBG" | b"RBxG" | b"xRBG" | b"RGxB"
        | b"xGxR" => Format::BC3,
        b"ATI1" | b"BC4U" | b"BC4S" => Format::BC4,
        b"ATI2" | b"A2XY" | b"BC5U" | b"BC5S" => Format::BC5,
        b"BC6H" => Format::BC6H,
        b"BC7\0" | b"BC7L" => Format::BC7,
        // Every ETC1 block is an ETC2 block too.
        b"ETC " | b"ETC1" | b"ETC2" | b"ET2 " => Format::ETC2_RGB8,
        b"ET2A" | b"ETCA" => Format::ETC2_RGBA8,
        b"ETCP" => Format::ETC2_RGB8A1,
        b"EAR " | b"EAr " => Format::EAC_R11,
        b"EARG" | b"EArg" => Format::EAC_RG11,
        &[b'A', b'S', across @ b'4'..=b'C', down @ b'4'..=b'C'] => {
            return Texels::named(&name, Format::astc(side(across), side(down)));
        }
        b"YUY2" | b"UYVY" | b"RGBG" | b"GRGB" => {
            bail!("{name} is a 4:2:2 format, which Metal does not tile; convert the image to RGBA8")
        }
        b"PTC2" | b"PTC4" => bail!("{name} is PVRTC, which Apple has deprecated; use ASTC or ETC2"),
        b"ATC " | b"ATCA" | b"ATCE" | b"ATCI" => {
            bail!("{name} is ATC, which Metal lacks; use ASTC or ETC2")
        }
        // Such codes mostly name formats that DXGI lacks, so a DX10 header would not help.
        _ => bail!("{name} is unknown; save the texture as KTX2"),
    }))
}

/// A `D3DFORMAT`. Only four channels of one size are `RGBA`, since those may be converted.
fn from_direct3d_9(code: u32) -> Result<Texels> {
    Ok(Texels::from(match code {
        20 => return Ok(Texels::with_alpha(Format::RGBA8, 0xFF)),
        27 | 28 | 50 | 52 => Format::R8,
        23..=26 | 29 | 30 | 51 | 60 | 61 | 81 | 111 | 117 => Format::RG8,
        21 | 22 | 32 | 33 | 62 | 63 => Format::RGBA8,
        31 | 34 | 35 | 64 | 67 | 112 | 114 | 119 => Format::R32,
        36 | 110 | 113 => Format::RGBA16,
        115 => Format::RG32,
        116 => Format::RGBA32,
        70 | 80 => Format::DEPTH16,
        71 | 77 | 82 | 84 => Format::DEPTH32,
        85 => Format::STENCIL8,
        40 | 41 => bail!(PALETTE),
        73 | 75 | 79 | 83 => bail!("depth with stencil is two textures on Metal; save each apart"),
        _ => bail!("the Direct3D 9 format {code} is unknown; save the file with a DX10 header"),
    }))
}

fn from_masks(pixel: &RawPixelFormat, warnings: &mut Vec<String>) -> Result<Texels> {
    if pixel.flags.bits() & PALETTE_FLAGS != 0 {
        bail!(PALETTE);
    }
    let masks = [pixel.r_bit_mask, pixel.g_bit_mask, pixel.b_bit_mask, pixel.a_bit_mask];
    let is_byte = masks.map(|mask| [0, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000].contains(&mask));
    // Masks correct only these two counts, since Pillow writes some that lie outside the texel.
    let bits = match (pixel.rgb_bit_count, masks.iter().fold(0, |all, mask| all | mask)) {
        (0, 0xFF) => 8,
        (8, 0xFFFF) if is_byte == [true; 4] => 16,
        (stated, _) => stated,
    };
    if bits != pixel.rgb_bit_count {
        warnings.push(format!("the bit count is wrong, since the masks need {bits} bits"));
    }
    match bits {
        32 if is_byte != [true; 4] => Ok(Format::R32.into()),
        24 if is_byte[..3] == [true; 3] && !masks[..3].contains(&0xFF00_0000) => {
            let is_signed = pixel.flags.contains(PixelFormatFlags::BUMP_DUDV);
            Ok(Texels::with_alpha(Format::RGBA8, if is_signed { 0x7F } else { 0xFF }))
        }
        8 | 16 | 32 | 64 | 128 => Ok(Format::uncompressed(bits as usize / 8)?.into()),
        _ => bail!(
            "texels of {bits} bits with these masks cannot be laid out: no layout of theirs is published; convert the image to RGBA8"
        ),
    }
}

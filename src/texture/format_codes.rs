//! The format codes of Metal, Vulkan and DXGI. `tests/formats.rs` checks each against its name.

use super::Format;
use super::format::THREE_CHANNELS;
use crate::error::Error;

const DEPTH_AND_STENCIL: &str = "combined depth and stencil is two textures; lay out each, with \
    the stencil one at the depth one's size rounded up to 16 KiB";
const PVRTC: &str =
    "Apple has deprecated PVRTC, and its layout is measured only on macOS 27; use ASTC or ETC2";
const SUBSAMPLED: &str = "Metal keeps 4:2:2 formats in plain rows, and a planar \
    format is a texture for each plane; lay out each plane as R8 or RG8, or convert to RGBA";
const SUBSAMPLED_WIDE: &str = "Metal keeps 4:2:2 formats in plain rows, and a planar \
    format is a texture for each plane; lay out each plane as R16 or RG16, or convert to RGBA";
const NO_FORMAT: &str = "this code names no format; give the one that the texels have";
const WIDE_CHANNELS: &str = "Metal has no texel over 16 bytes; split it among textures";
const ASTC_3D: &str = "Metal has no 3D ASTC blocks; encode each slice with 2D blocks";
const UNKNOWN: &str =
    "agx-swizzle knows no layout for it; convert the image to a format such as RGBA8";

impl Format {
    /// The format for an `MTLPixelFormat`.
    ///
    /// Shaders keep four channels in `R32Uint` and `RG32Uint`, so those give [`Self::RGBA8`] and
    /// [`Self::RGBA16`]. The signed and float formats of that size give [`Self::R32`] and [`Self::RG32`].
    ///
    /// # Errors
    ///
    /// The code is unknown or has no layout here. The error says why.
    pub const fn from_metal(code: u32) -> Result<Self, Error> {
        const fn refuse(code: u32, reason: &'static str) -> Result<Format, Error> {
            Err(Error::UnsupportedFormat { api: "MTLPixelFormat", code, reason })
        }
        Ok(match code {
            1 | 10..=14 => Self::R8,
            20 | 22..=25 | 30..=34 | 40..=43 => Self::RG8,
            54 | 55 | 60 | 62..=65 | 90..=94 | 554 | 555 => Self::R32,
            53 | 70..=74 | 80 | 81 => Self::RGBA8,
            104 | 105 => Self::RG32,
            103 | 110 | 112..=115 | 552 | 553 => Self::RGBA16,
            123..=125 => Self::RGBA32,
            130 | 131 => Self::BC1,
            132 | 133 => Self::BC2,
            134 | 135 => Self::BC3,
            140 | 141 => Self::BC4,
            142 | 143 => Self::BC5,
            150 | 151 => Self::BC6H,
            152 | 153 => Self::BC7,
            170 | 172 => Self::EAC_R11,
            174 | 176 => Self::EAC_RG11,
            178 | 179 => Self::ETC2_RGBA8,
            180 | 181 => Self::ETC2_RGB8,
            182 | 183 => Self::ETC2_RGB8A1,
            // sRGB, LDR and HDR start 18 codes apart, and each skips a code after 6×6.
            186..=190 | 204..=208 | 222..=226 => Self::ASTC[(code as usize - 186) % 18],
            192..=200 | 210..=218 | 228..=236 => Self::ASTC[(code as usize - 187) % 18],
            250 => Self::DEPTH16,
            252 => Self::DEPTH32,
            // X32_Stencil8 lies as Stencil8, as measured on an M3 Max.
            253 | 261 => Self::STENCIL8,
            // A recent SDK is reported to declare these.
            45..=48 | 95..=99 | 120..=122 => return refuse(code, THREE_CHANNELS),
            160..=167 => return refuse(code, PVRTC),
            240 | 241 => return refuse(code, SUBSAMPLED),
            255 | 260 | 262 => return refuse(code, DEPTH_AND_STENCIL),
            0 => return refuse(code, NO_FORMAT),
            _ => return refuse(code, UNKNOWN),
        })
    }

    /// The format for a `VkFormat`, as a KTX2 file holds it.
    ///
    /// As in [`Self::from_metal`], `R32_UINT` gives [`Self::RGBA8`], and `R32G32_UINT` gives [`Self::RGBA16`].
    ///
    /// # Errors
    ///
    /// The code is unknown or has no layout here. The error says why.
    pub const fn from_vulkan(code: u32) -> Result<Self, Error> {
        const fn refuse(code: u32, reason: &'static str) -> Result<Format, Error> {
            Err(Error::UnsupportedFormat { api: "VkFormat", code, reason })
        }
        Ok(match code {
            1 | 9..=15 | 1_000_470_001 => Self::R8,
            2..=8 | 16..=22 | 70..=76 => Self::RG8,
            1_000_156_007 | 1_000_156_017 | 1_000_340_000 | 1_000_340_001 | 1_000_470_000 => {
                Self::RG8
            }
            58..=69 | 77..=83 | 99 | 100 | 122 | 123 => Self::R32,
            1_000_156_008 | 1_000_156_018 | 1_000_464_000 => Self::RG16,
            37..=57 | 98 => Self::RGBA8,
            102 | 103 | 110..=112 => Self::RG32,
            91..=97 | 101 | 1_000_156_009 | 1_000_156_019 => Self::RGBA16,
            107..=109 => Self::RGBA32,
            113..=115 => Self::RG64,
            124 => Self::DEPTH16,
            125 | 126 => Self::DEPTH32,
            127 => Self::STENCIL8,
            131..=134 => Self::BC1,
            135 | 136 => Self::BC2,
            137 | 138 => Self::BC3,
            139 | 140 => Self::BC4,
            141 | 142 => Self::BC5,
            143 | 144 => Self::BC6H,
            145 | 146 => Self::BC7,
            147 | 148 => Self::ETC2_RGB8,
            149 | 150 => Self::ETC2_RGB8A1,
            151 | 152 => Self::ETC2_RGBA8,
            153 | 154 => Self::EAC_R11,
            155 | 156 => Self::EAC_RG11,
            157..=184 => Self::ASTC[(code as usize - 157) / 2],
            1_000_066_000..=1_000_066_013 => Self::ASTC[code as usize - 1_000_066_000],
            0 => {
                return refuse(
                    code,
                    "the format is undefined, as in a Basis file; transcode it first",
                );
            }
            23..=36 | 84..=90 | 104..=106 => return refuse(code, THREE_CHANNELS),
            116..=121 => return refuse(code, WIDE_CHANNELS),
            128..=130 => return refuse(code, DEPTH_AND_STENCIL),
            1_000_054_000..=1_000_054_007 => return refuse(code, PVRTC),
            1_000_156_000..=1_000_156_006 | 1_000_330_000 => return refuse(code, SUBSAMPLED),
            1_000_156_010..=1_000_156_016
            | 1_000_156_020..=1_000_156_033
            | 1_000_330_001..=1_000_330_003 => return refuse(code, SUBSAMPLED_WIDE),
            1_000_288_000..=1_000_288_029 => return refuse(code, ASTC_3D),
            _ => return refuse(code, UNKNOWN),
        })
    }

    /// The format for a `DXGI_FORMAT`, with the ASTC codes that DDS files use.
    ///
    /// As in [`Self::from_metal`], `R32_UINT` gives [`Self::RGBA8`], and `R32G32_UINT` gives [`Self::RGBA16`].
    ///
    /// `R32_TYPELESS` and `R16_TYPELESS` give colour formats. For a depth texture that Direct3D
    /// would make with them, say [`Self::DEPTH32`] or [`Self::DEPTH16`] instead, since Metal
    /// compresses depth at any usage.
    ///
    /// # Errors
    ///
    /// The code is unknown or has no layout here. The error says why.
    pub const fn from_dxgi(code: u32) -> Result<Self, Error> {
        const fn refuse(code: u32, reason: &'static str) -> Result<Format, Error> {
            Err(Error::UnsupportedFormat { api: "DXGI_FORMAT", code, reason })
        }
        Ok(match code {
            1..=4 => Self::RGBA32,
            9..=14 | 17 | 102 => Self::RGBA16,
            15 | 16 | 18 => Self::RG32,
            27..=32 | 42 | 87 | 88 | 90..=93 | 100 => Self::RGBA8,
            23..=26 | 33..=39 | 41 | 43 | 67 | 89 | 101 => Self::R32,
            48..=54 | 56..=59 | 85 | 86 | 115 | 191 => Self::RG8,
            60..=65 => Self::R8,
            40 => Self::DEPTH32,
            55 => Self::DEPTH16,
            70..=72 => Self::BC1,
            73..=75 => Self::BC2,
            76..=78 => Self::BC3,
            79..=81 => Self::BC4,
            82..=84 => Self::BC5,
            94..=96 => Self::BC6H,
            97..=99 => Self::BC7,
            // Each size has four codes: typeless, unorm, sRGB and one unused.
            133..=187 if code % 4 != 0 => Self::ASTC[(code as usize - 133) / 4],
            5..=8 => return refuse(code, THREE_CHANNELS),
            19..=22 | 44..=47 => return refuse(code, DEPTH_AND_STENCIL),
            68 | 69 | 103 | 106 | 107 | 110 | 130..=132 => return refuse(code, SUBSAMPLED),
            104 | 105 | 108 | 109 => return refuse(code, SUBSAMPLED_WIDE),
            0 => return refuse(code, NO_FORMAT),
            _ => return refuse(code, UNKNOWN),
        })
    }
}

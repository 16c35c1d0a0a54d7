//! A file's pixel format, as a Metal format and the conversion that leads to it.

use agx_swizzle::{Conversion, Error, Format};
use anyhow::{Result, anyhow};

pub const HALF_ONE: u32 = 0x3C00;

#[derive(Clone, Copy)]
pub struct Texels {
    pub format: Format,
    pub conversion: Conversion,
}

impl From<Format> for Texels {
    fn from(format: Format) -> Self {
        Self { format, conversion: Conversion::new() }
    }
}

impl Texels {
    /// Three channels in the file's order, which get a fourth with these bits.
    pub const fn with_alpha(format: Format, one: u32) -> Self {
        Self { format, conversion: Conversion::new().add_alpha(one) }
    }

    /// What a table of format codes said of the format that is called `name`.
    pub fn named(name: &str, format: Result<Format, Error>) -> Result<Self> {
        format.map(Self::from).map_err(|error| match error {
            Error::UnsupportedFormat { reason, .. } => {
                anyhow!("{name} cannot be laid out: {reason}")
            }
            other => anyhow!("{name} cannot be laid out: {other}"),
        })
    }

    pub fn from_vulkan(name: &str, code: u32) -> Result<Self> {
        // Each run of codes is unorm, snorm, four kinds of integer, then sRGB or float.
        const BYTE_ONES: [u32; 7] = [0xFF, 0x7F, 1, 1, 1, 1, 0xFF];
        const WORD_ONES: [u32; 7] = [0xFFFF, 0x7FFF, 1, 1, 1, 1, HALF_ONE];
        Ok(match code {
            23..=36 => Self::with_alpha(Format::RGBA8, BYTE_ONES[(code as usize - 23) % 7]),
            84..=90 => Self::with_alpha(Format::RGBA16, WORD_ONES[code as usize - 84]),
            104 | 105 => Self::with_alpha(Format::RGBA32, 1),
            106 => Self::with_alpha(Format::RGBA32, 1f32.to_bits()),
            _ => Self::named(name, Format::from_vulkan(code))?,
        })
    }
}

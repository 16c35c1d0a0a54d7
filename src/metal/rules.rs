//! The descriptors on which Metal aborts the process.
//!
//! `steelbrain/reims-vgpu` [measured] them on an Apple, an Intel and an AMD GPU. Which devices have
//! which blocks is as wgpu-hal 31 has it. Whatever is not certain is left for Metal to decide.
//!
//! [measured]: https://github.com/steelbrain/reims-vgpu/blob/a544e8dad59762e1743e389a25effb5619cd9033/guest/bundle/src/RgfxTexture.mm

use super::gpu::Traits;
use super::request::Request;
use crate::error::Error;
use crate::texture::{Format, MetalShape as Shape, Platform, StorageMode};

const BGR5A1_UNORM: u32 = 43;
const RGB9E5_FLOAT: u32 = 93;
const DEPTH24_UNORM_STENCIL8: u32 = 255;
const X24_STENCIL8: u32 = 262;

/// The pixel formats that have rules of their own.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Bc,
    Pvrtc,
    /// With EAC.
    Etc2,
    Astc,
    AstcHdr,
    /// 4:2:2.
    Subsampled,
    DepthStencil,
    /// Plain colour, or a code that we do not know.
    Other,
}

impl Family {
    const fn of(pixel_format: u32) -> Self {
        match pixel_format {
            160..=167 => Self::Pvrtc,
            240 | 241 => Self::Subsampled,
            250 | 252 | 253 | 255 | 260..=262 => Self::DepthStencil,
            // The ranges below have gaps.
            _ if Format::from_metal(pixel_format).is_err() => Self::Other,
            130..=153 => Self::Bc,
            170..=183 => Self::Etc2,
            186..=218 => Self::Astc,
            222..=236 => Self::AstcHdr,
            _ => Self::Other,
        }
    }

    const fn has_blocks(self) -> bool {
        matches!(self, Self::Bc | Self::Pvrtc | Self::Etc2 | Self::Astc | Self::AstcHdr)
    }
}

impl Request {
    /// The rules that hold on every GPU.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Shape { texture_type, extent, array_length, levels, samples } = self.shape;
        let is_multisample =
            matches!(texture_type, Shape::D2_MULTISAMPLE | Shape::D2_MULTISAMPLE_ARRAY);
        let is_row = matches!(texture_type, Shape::D1 | Shape::D1_ARRAY | Shape::BUFFER);
        let family = Family::of(self.pixel_format);
        let reason = if self.pixel_format == 0 {
            "the pixel format is Invalid; set the descriptor's pixel format"
        } else if samples == 0 || is_multisample != (samples > 1) {
            "the multisample texture types need several samples, and all others one"
        } else if (is_multisample || is_row) && (levels != 1 || family.has_blocks()) {
            "a 1D or multisample texture, or a texture buffer, has one level and no blocks; use a 2D type"
        } else if family == Family::DepthStencil && (is_row || texture_type == Shape::D3) {
            "depth and stencil cannot be 1D, 3D or a texture buffer; use a 2D type or a colour format"
        } else if family == Family::Subsampled
            && (texture_type != Shape::D2 || levels != 1 || extent[0] % 2 != 0)
        {
            "a 4:2:2 texture is plain 2D, with one level and an even width; convert any other to RGBA"
        } else if texture_type != Shape::BUFFER {
            // The limits on sizes and levels are the same for every format.
            return self.shape.desc(Format::R8)?.samples(1).check(Platform::MACOS_27);
        } else if extent[0] == 0 || [extent[1], extent[2], array_length] != [1; 3] {
            "a texture buffer is one row of texels"
        } else {
            return Ok(());
        };
        Err(Error::Unsupported { reason })
    }

    /// The rules that depend on the device.
    pub(super) fn check_device(&self, gpu: Traits) -> Result<(), Error> {
        let Shape { texture_type, extent: [width, height, _], .. } = self.shape;
        if texture_type != Shape::BUFFER {
            let max_side_texels = match gpu {
                Traits { has_apple10: true, .. } => 32_768,
                Traits { has_apple3: true, .. } | Traits { is_mac: true, .. } => 16_384,
                _ => 8_192,
            };
            let what = "the longer side in texels, on this GPU,";
            Error::check_count(what, width.max(height), max_side_texels)?;
        }
        match self.missing_format(gpu).or(self.missing_on_intel_and_amd(gpu)) {
            // The Simulator's formats and storage have rules of their own.
            Some(reason) if !gpu.is_simulator => Err(Error::Unsupported { reason }),
            _ => Ok(()),
        }
    }

    fn missing_format(&self, gpu: Traits) -> Option<&'static str> {
        let has_24_bits = matches!(self.pixel_format, DEPTH24_UNORM_STENCIL8 | X24_STENCIL8);
        Some(match Family::of(self.pixel_format) {
            Family::Bc if !gpu.is_mac && !gpu.has_bc => {
                "this GPU has no BC formats; use ASTC or ETC2, or decode the texture"
            }
            _ if !gpu.knows_families => return None,
            Family::Etc2 if gpu.is_mac && !gpu.has_apple7 => {
                "this Mac's GPU has no ETC2 or EAC formats; use BC, or decode the texture"
            }
            Family::Astc if !gpu.has_apple2 => {
                "this GPU has no ASTC formats; use BC on a Mac or else ETC2, or decode the texture"
            }
            Family::AstcHdr if !gpu.has_apple6 => {
                "ASTC HDR needs a GPU of the Apple6 family; decode the texture to half floats"
            }
            Family::Etc2 | Family::Astc
                if self.shape.texture_type == Shape::D3 && !gpu.has_apple3 =>
            {
                "a 3D texture with blocks needs a GPU of the Apple3 family; use a 2D array, or decode it"
            }
            _ if has_24_bits && gpu.is_real_apple_gpu() => {
                "Apple's GPUs have no 24-bit depth; use Depth32Float_Stencil8 or X32_Stencil8"
            }
            _ => return None,
        })
    }

    fn missing_on_intel_and_amd(&self, gpu: Traits) -> Option<&'static str> {
        let is_intel_or_amd = gpu.is_mac && gpu.knows_families && !gpu.has_apple2;
        if !is_intel_or_amd {
            return None;
        }
        let is_multisample = self.shape.samples > 1;
        let is_depth = Family::of(self.pixel_format) == Family::DepthStencil;
        Some(match self.memory.storage {
            StorageMode::Memoryless => {
                "only Apple's GPUs have memoryless storage; use private storage"
            }
            StorageMode::Shared | StorageMode::Managed if is_depth || is_multisample => {
                "on an Intel or AMD GPU, a depth, stencil or multisample texture needs private storage"
            }
            _ if is_multisample && matches!(self.pixel_format, BGR5A1_UNORM | RGB9E5_FLOAT) => {
                "an Intel or AMD GPU cannot multisample BGR5A1Unorm or RGB9E5Float; use a wider format"
            }
            _ => return None,
        })
    }
}

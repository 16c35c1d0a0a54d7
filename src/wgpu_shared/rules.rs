//! The rules of wgpu that hold in every version and on every adapter.

use super::wgpu::{
    Device, Extent3d, Features, TextureDescriptor, TextureDimension, TextureFormat, TextureUsages,
};
use crate::error::Error;

/// The most that wgpu's back ends take.
const MAX_LEVELS: u32 = 16;

/// What wgpu would say to a descriptor.
#[derive(Debug)]
pub(crate) enum Verdict {
    Accepts,
    Refuses(Error),
    /// Only its own call can tell, for this reason.
    Unknown(Error),
}

/// If this fails, wgpu is sure to refuse to make the texture or to write it. What else it refuses
/// depends on the adapter.
pub(crate) fn check(device: &Device, desc: &TextureDescriptor<'_>) -> Result<(), Error> {
    let (limits, format) = (device.limits(), desc.format);
    let Extent3d { width, height, depth_or_array_layers: count } = desc.size;
    let [max_width, max_height, max_count] = match desc.dimension {
        TextureDimension::D1 => [limits.max_texture_dimension_1d, 1, 1],
        TextureDimension::D2 => {
            let side = limits.max_texture_dimension_2d;
            [side, side, limits.max_texture_array_layers]
        }
        TextureDimension::D3 => [limits.max_texture_dimension_3d; 3],
    };
    let max_levels = desc.size.max_mips(desc.dimension).min(MAX_LEVELS);
    for (what, value, max) in [
        ("wgpu would refuse the descriptor: the width", width, max_width),
        ("wgpu would refuse the descriptor: the height", height, max_height),
        ("wgpu would refuse the descriptor: the depth or layer count", count, max_count),
        ("wgpu would refuse the descriptor: the mip level count", desc.mip_level_count, max_levels),
        ("wgpu would refuse the data: the sample count", desc.sample_count, 1),
    ] {
        Error::check_count(what, value, max)?;
    }
    let (block_width, block_height) = format.block_dimensions();
    let has = |features: Features| device.features().contains(features);
    let suits_dimension = match desc.dimension {
        TextureDimension::D2 => true,
        TextureDimension::D3 if format.is_bcn() => has(Features::TEXTURE_COMPRESSION_BC_SLICED_3D),
        TextureDimension::D3 if format.is_astc() => {
            has(Features::TEXTURE_COMPRESSION_ASTC_SLICED_3D)
        }
        _ => !format.is_compressed() && !format.is_depth_stencil_format(),
    };
    let is_viewable =
        |view: &TextureFormat| view.remove_srgb_suffix() == format.remove_srgb_suffix();
    // A transient texture cannot be copied to.
    let mut usages = TextureUsages::all() - TextureUsages::TRANSIENT_ATTACHMENT;
    usages.set(TextureUsages::RENDER_ATTACHMENT, desc.dimension != TextureDimension::D1);
    let reason = if format.is_multi_planar_format() {
        "wgpu would refuse the data: a planar format such as NV12 is written one plane at a time"
    } else if format.block_copy_size(None).is_none() || format == TextureFormat::Depth32Float {
        "wgpu would refuse the data: of depth and stencil, it writes only Depth16Unorm and Stencil8"
    } else if !has(format.required_features()) {
        "wgpu would refuse the descriptor: the device lacks the feature that the format needs; \
         request it, or transcode the texture"
    } else if width % block_width != 0 || height % block_height != 0 {
        "wgpu would refuse the descriptor: the width and height must be whole blocks; \
         resize or decode the image"
    } else if !suits_dimension {
        "wgpu would refuse the descriptor: blocks, depth and stencil need a 2D texture, except that \
         BC and ASTC may be 3D with their SLICED_3D feature"
    } else if !desc.view_formats.iter().all(is_viewable) {
        "wgpu would refuse the descriptor: a view format differs by more than sRGB"
    } else if !usages.contains(desc.usage) {
        "wgpu would refuse the descriptor: a usage is unknown, is transient, or renders to a 1D texture"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

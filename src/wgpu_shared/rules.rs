//! The rules of wgpu without which a descriptor does not describe any data.

use super::wgpu::{Device, Extent3d, TextureDescriptor, TextureDimension, TextureFormat};
use crate::error::Error;

/// The most that wgpu's back ends take.
const MAX_LEVELS: u32 = 16;

/// If this fails, wgpu is sure to refuse to make the texture or to write it. It does not cover all
/// that wgpu refuses.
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
    let reason = if format.is_multi_planar_format() {
        "wgpu would refuse the data: a planar format such as NV12 is written one plane at a time"
    } else if format.block_copy_size(None).is_none() || format == TextureFormat::Depth32Float {
        "wgpu would refuse the data: of depth and stencil, it writes only Depth16Unorm and Stencil8"
    } else if !device.features().contains(format.required_features()) {
        "wgpu would refuse the descriptor: the device lacks the feature that the format needs"
    } else if width % block_width != 0 || height % block_height != 0 {
        "wgpu would refuse the descriptor: the width and height must be whole blocks"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

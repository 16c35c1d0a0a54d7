//! A wgpu descriptor in Metal's terms, as wgpu's own back end would put it. Nothing here calls Metal.

use super::wgpu::util::TextureDataOrder;
use super::wgpu::{Extent3d, TextureDescriptor, TextureDimension, TextureUsages};

use super::formats::metal_code;
use crate::error::Error;
use crate::metal::request::Request;
use crate::texture::{FileOrder, MetalShape, Usage};

/// View formats need no usage: wgpu allows only sRGB and back, which Metal always does.
const USAGES: [(TextureUsages, Usage); 4] = [
    (TextureUsages::TEXTURE_BINDING, Usage::SHADER_READ),
    (TextureUsages::STORAGE_BINDING, Usage::SHADER_READ.union(Usage::SHADER_WRITE)),
    (TextureUsages::STORAGE_ATOMIC, Usage::SHADER_ATOMIC),
    (TextureUsages::RENDER_ATTACHMENT, Usage::RENDER_TARGET),
];

pub(super) fn translate(desc: &TextureDescriptor<'_>) -> Result<Request, Error> {
    let Extent3d { width, height, depth_or_array_layers: count } = desc.size;
    // wgpu makes a cube as an array, and views it as a cube.
    let (texture_type, depth, array_length) = match (desc.dimension, count, desc.sample_count) {
        (TextureDimension::D1, ..) => (MetalShape::D1, 1, count),
        (TextureDimension::D2, 1, 1) => (MetalShape::D2, 1, 1),
        (TextureDimension::D2, _, 1) => (MetalShape::D2_ARRAY, 1, count),
        (TextureDimension::D2, 1, _) => (MetalShape::D2_MULTISAMPLE, 1, 1),
        (TextureDimension::D2, ..) => (MetalShape::D2_MULTISAMPLE_ARRAY, 1, count),
        (TextureDimension::D3, ..) => (MetalShape::D3, count, 1),
    };
    let (extent, levels, samples) =
        ([width, height, depth], desc.mip_level_count, desc.sample_count);
    let shape = MetalShape { texture_type, extent, array_length, levels, samples };
    let usages = USAGES.into_iter().filter(|&(theirs, _)| desc.usage.contains(theirs));
    let usage = usages.fold(Usage::UNKNOWN, |all, (_, ours)| all | ours);
    let reason = "depth, stencil and planar formats are left to wgpu";
    let pixel_format = metal_code(desc.format).ok_or(Error::Unsupported { reason })?;
    Ok(Request { usage, ..Request::new(pixel_format, shape) })
}

#[cfg_attr(not(target_vendor = "apple"), allow(dead_code, reason = "nothing goes direct"))]
pub(super) const fn file_order(order: TextureDataOrder) -> FileOrder {
    match order {
        TextureDataOrder::LayerMajor => FileOrder::Dds,
        TextureDataOrder::MipMajor => FileOrder::JoinedLevels,
    }
}

/// The bytes that wgpu's call reads, for any descriptor.
pub(super) fn data_bytes(desc: &TextureDescriptor<'_>) -> Result<usize, Error> {
    let (wide, high) = desc.format.block_dimensions();
    // It takes 4 for the formats that cannot be copied whole, and then has them refused.
    let block_bytes = desc.format.block_copy_size(None).unwrap_or(4);
    // This bounds the loop. A count of 0 is left for wgpu to report.
    Error::check_count("the mip level count", desc.mip_level_count.max(1), u32::BITS)?;
    let mut layer_bytes: u64 = 0;
    for size in (0..desc.mip_level_count).filter_map(|level| desc.mip_level_size(level)) {
        let depth =
            if desc.dimension == TextureDimension::D3 { size.depth_or_array_layers } else { 1 };
        let counts = [size.width.div_ceil(wide), size.height.div_ceil(high), depth];
        let image_bytes = counts.into_iter().try_fold(block_bytes, u32::checked_mul);
        let reason =
            "one image takes 4 GiB or more, which wgpu's call cannot count; write it in parts";
        layer_bytes += u64::from(image_bytes.ok_or(Error::Unsupported { reason })?);
    }
    Error::check_size(
        "the texture's data",
        layer_bytes.checked_mul(desc.array_layer_count().into()),
    )
}

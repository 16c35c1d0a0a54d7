//! Runs the manual's recipe for a KTX2 file, and prints the tiled bytes.

use std::io::Write;

use agx_swizzle::{Format, Platform, TextureDesc};

include!("recipe.rs");

fn main() -> anyhow::Result<()> {
    let file = std::fs::read(std::env::args_os().nth(1).context("name a KTX2 file")?)?;
    let header = ktx2::Reader::new(&file)?.header();
    let format = Format::from_vulkan(header.format.context("the file has no format")?.value())?;
    let (width, height) = (header.pixel_width, header.pixel_height);
    let desc = match (header.pixel_depth, header.layer_count) {
        (0, 0) => TextureDesc::d2(format, width, height),
        (0, layers) => TextureDesc::d2_array(format, width, height, layers),
        (depth, _) => TextureDesc::d3(format, width, height, depth),
    };
    let layout = desc.mip_levels(header.level_count.max(1)).layout(Platform::MACOS_27)?;
    let mut tiled = vec![0; layout.size()];
    upload_ktx2(&layout, &file, &mut tiled)?;
    Ok(std::io::stdout().write_all(&tiled)?)
}

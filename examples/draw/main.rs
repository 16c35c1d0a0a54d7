//! Draws a texture's layout as SVG, from the library's own addresses.

#[path = "../common/canvas.rs"]
mod canvas;
#[path = "../common/mod.rs"]
mod common;
mod panels;

use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Format, Platform, TextureDesc};
use anstream::println;
use anyhow::{Context, Result};
use clap::Parser;

/// Draws the curve inside a tile, the order of the tiles, the levels in memory and the padding.
#[derive(Parser)]
struct Args {
    /// An MTLPixelFormat, such as 10 for R8, 70 for RGBA8, 130 for BC1 or 152 for BC7.
    #[arg(long, default_value_t = 152)]
    format: u32,
    /// The width in texels.
    #[arg(long, default_value_t = 600)]
    width: u32,
    /// The height in texels.
    #[arg(long, default_value_t = 440)]
    height: u32,
    /// Makes it a 3D texture of this depth. One slice is drawn.
    #[arg(long, conflicts_with = "layers")]
    depth: Option<u32>,
    /// Makes it an array of so many layers, or of cube faces. One slice is drawn.
    #[arg(long)]
    layers: Option<u32>,
    /// The number of mip levels. The default is all that the size allows.
    #[arg(long)]
    levels: Option<u32>,
    /// The samples in a texel. More than one needs --levels 1.
    #[arg(long, default_value_t = 1)]
    samples: u32,
    /// The level whose tiles are drawn.
    #[arg(long, default_value_t = 0)]
    level: u32,
    /// Whose layout to use: macos26, macos27 or early-ios, with -y-first for the other order.
    #[arg(long, default_value_t = Platform::MACOS_27)]
    platform: Platform,
    /// Where to write the picture.
    #[arg(long, value_name = "PATH", default_value = "layout.svg")]
    out: PathBuf,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let (format, width, height) = (Format::from_metal(args.format)?, args.width, args.height);
    let desc = match (args.depth, args.layers) {
        (Some(depth), _) => TextureDesc::d3(format, width, height, depth),
        (_, Some(layers)) => TextureDesc::d2_array(format, width, height, layers),
        _ => TextureDesc::d2(format, width, height),
    };
    let desc = args.levels.map_or(desc.full_mip_chain(), |levels| desc.mip_levels(levels));
    let layout = desc.samples(args.samples).layout(args.platform)?;
    let svg = panels::draw(&layout, layout.level(args.level)?)?;
    std::fs::write(&args.out, svg)
        .with_context(|| format!("cannot write {}", args.out.display()))?;
    println!("wrote {}", args.out.display());
    Ok(())
}

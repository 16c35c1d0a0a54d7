//! Swizzles a DDS, KTX2, `.astc` or PNG file into Apple's tiled layout, and reads it back.

#[path = "../common/mod.rs"]
mod common;
mod source;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use agx_swizzle::{Backend, Platform, TextureLayout};
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::timing::best_time;
use source::Source;

/// Swizzles a texture into Apple's tiled layout, reads it back and compares.
#[derive(Parser)]
struct Args {
    /// A DDS, KTX2, .astc or PNG file. Without one, a mipmapped texture is generated.
    file: Option<PathBuf>,
    /// Whose layout to use: macos26 or macos27.
    #[arg(long, default_value_t = Platform::MACOS_27)]
    platform: Platform,
    /// Where to write the tiled bytes, with padding zeroed.
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let Source { layout, order, linear } = match &args.file {
        Some(path) => std::fs::read(path)
            .map_err(anyhow::Error::from)
            .and_then(|file| Source::read(&file, args.platform))
            .with_context(|| path.display().to_string())?,
        None => Source::generate(args.platform)?,
    };

    let (mut tiled, mut read_back) = (vec![0u8; layout.size()], vec![0u8; linear.len()]);
    let swizzle_time = best_time(|| layout.swizzle_texture(order, &linear, &mut tiled))?;
    let unswizzle_time = best_time(|| layout.unswizzle_texture(order, &tiled, &mut read_back))?;
    ensure!(read_back == linear, "the texture read back differs from the source");
    if let Some(path) = &args.out {
        std::fs::write(path, &tiled).with_context(|| format!("cannot write {}", path.display()))?;
    }

    print_layout(&layout);
    let speed = |time: Duration| linear.len() as f64 / time.as_secs_f64() / 1e9;
    println!("back end   {}", Backend::current());
    println!(
        "speed      {:.2} GB/s in, {:.2} GB/s out",
        speed(swizzle_time),
        speed(unswizzle_time)
    );
    println!("read back  equal to the source");
    Ok(())
}

fn print_layout(layout: &TextureLayout) {
    let desc = layout.desc();
    let [width, height, slices] = desc.extent();
    println!("platform   {}", layout.platform());
    println!("texture    {width}x{height}, {}, {:?}", desc.format(), desc.kind());
    println!("slices     {slices}, {} bytes apart\n", layout.slice_stride());

    println!("level      texels    elements      offset       bytes     tile  bit pattern");
    let pair = |[x, y, _]: [u32; 3]| format!("{x}x{y}");
    for level in layout.levels() {
        let [texels, elements, tile] =
            [level.extent(), level.element_extent(), level.tiling().extent()].map(pair);
        let (index, offset, size, tiling) =
            (level.index(), level.offset(), level.size(), level.tiling());
        println!("{index:5} {texels:>11} {elements:>11} {offset:11} {size:11} {tile:>8}  {tiling}");
    }

    let (tiled_bytes, linear_bytes) = (layout.size(), layout.linear_size());
    let overhead_percent = 100.0 * (tiled_bytes - linear_bytes) as f64 / linear_bytes as f64;
    println!("\nsize       {tiled_bytes} bytes tiled, {linear_bytes} linear");
    println!("padding    {overhead_percent:.1}% overhead");
}

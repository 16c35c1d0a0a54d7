//! Swizzles a DDS, KTX, KTX2, `.astc` or PNG file into Apple's tiled layout, and reads it back.

#[path = "../common/mod.rs"]
mod common;
mod source;
#[cfg(test)]
mod tests;

use std::hint::black_box;
use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Backend, Platform, TextureKind, TextureLayout};
use anstream::{eprintln, println};
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::memory::{Limit, TextureMemory, zeroed};
use common::timing::median_seconds;
use source::Source;

/// Swizzles a texture into Apple's tiled layout, reads it back and compares.
#[derive(Parser)]
struct Args {
    /// A DDS, KTX, KTX2, .astc or PNG file. Without one, a mipmapped texture is generated.
    file: Option<PathBuf>,
    /// Whose layout to use: macos26 or macos27.
    #[arg(long, default_value_t = Platform::MACOS_27)]
    platform: Platform,
    /// Where to write the tiled bytes, with padding zeroed.
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    limit: Limit,
}

fn main() -> ExitCode {
    let warn = |warnings: Vec<String>| warnings.iter().for_each(|it| eprintln!("warning: {it}"));
    common::exit_code(run(&Args::parse()).map(warn))
}

/// Returns the warnings, so that a failure is only its one line.
fn run(args: &Args) -> Result<Vec<String>> {
    let file;
    let Source { layout, order, linear, warnings } = match &args.file {
        Some(path) => {
            let name = || path.display().to_string();
            file = std::fs::read(path).with_context(name)?;
            Source::read(&file, args.platform, args.limit).with_context(name)?
        }
        None => Source::generate(args.platform)?,
    };

    let mut memory = TextureMemory::zeroed(layout.size())?;
    let (tiled, mut read_back) = (memory.bytes(), zeroed(linear.len())?);
    layout.swizzle_texture(order, &linear, tiled)?;
    layout.unswizzle_texture(order, tiled, &mut read_back)?;
    ensure!(read_back == *linear, "the texture read back differs from the source");
    if let Some(path) = &args.out {
        std::fs::write(path, &tiled).with_context(|| format!("cannot write {}", path.display()))?;
    }

    print_layout(&layout);
    println!("read back  equal to the source");
    println!("back end   {}", Backend::current());

    // Each `memcpy` has the buffers of the copy that it is compared with.
    let len_bytes = linear.len();
    let [swizzle, memcpy_in, unswizzle, memcpy_out] = median_seconds(|contender| {
        let (linear, tiled, read_back) = black_box((&*linear, &mut *tiled, &mut *read_back));
        match contender {
            0 => layout.swizzle_texture(order, linear, tiled)?,
            1 => tiled[..len_bytes].copy_from_slice(linear),
            2 => layout.unswizzle_texture(order, tiled, read_back)?,
            _ => read_back.copy_from_slice(&tiled[..len_bytes]),
        }
        anyhow::Ok(())
    })?;
    for (name, seconds, memcpy_seconds) in
        [("swizzle", swizzle, memcpy_in), ("unswizzle", unswizzle, memcpy_out)]
    {
        let (speed, ratio) = (len_bytes as f64 / seconds / 1e9, memcpy_seconds / seconds);
        println!("{name:10} {speed:.1} GB/s, {ratio:.2} of memcpy's speed");
    }
    Ok(warnings)
}

fn print_layout(layout: &TextureLayout) {
    let desc = layout.desc();
    let [width, height, slices] = desc.extent();
    println!("platform   {}", layout.platform());
    let kind = match desc.kind() {
        TextureKind::D2 => "2D",
        TextureKind::D3 => "3D",
        TextureKind::Cube => "cube",
        _ => "2D array",
    };
    println!("texture    {width}x{height}, {}, {kind}", desc.format());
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
    let elements =
        layout.levels().map(|it| it.element_extent().map(f64::from).iter().product::<f64>());
    let overhead_percent = 100.0
        * (tiled_bytes as f64 / (elements.sum::<f64>() * layout.element_bytes() as f64) - 1.0);
    println!("\nsize       {tiled_bytes} bytes tiled, {linear_bytes} linear");
    println!("padding    {overhead_percent:.1}% overhead");
}

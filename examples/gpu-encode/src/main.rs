//! Encodes BC4 on the GPU straight into Apple's tiled layout, in three ways that must agree.

#[path = "../../common/mod.rs"]
mod common;
mod encoder;
#[path = "../../common/gpu.rs"]
mod gpu;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Format, Level, Platform, TextureDesc, TextureLayout};
use anstream::println;
use anyhow::{Result, ensure};
use clap::Parser;
use common::grey::{Grey, psnr_db};
use common::memory::Limit;
use encoder::{Encoder, Method};

/// What `wgpu` asks of every adapter.
const MAX_SIDE_TEXELS: u32 = 8192;

/// Encodes a mipmapped BC4 texture on the GPU, straight into Apple's tiled layout.
#[derive(Parser)]
struct Args {
    /// A PNG file, taken as grey. Without one, a 1000x600 image is generated.
    file: Option<PathBuf>,
    /// Whose layout to use: macos26 or macos27, with -y-first for the other order.
    #[arg(long, default_value_t = Platform::MACOS_27)]
    platform: Platform,
    #[command(flatten)]
    limit: Limit,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let image = Grey::open_or_generate(args.file.as_deref(), args.limit)?;
    let (width, height) = (image.width, image.height);
    ensure!(width.max(height) <= MAX_SIDE_TEXELS, "a side is over {MAX_SIDE_TEXELS} texels");
    let layout =
        TextureDesc::d2(Format::BC4, width, height).full_mip_chain().layout(args.platform)?;
    let mips: Vec<Vec<u8>> = image.mips().map(|mip| mip.pixels).collect();

    let gpu = gpu::Gpu::new()?;
    let encoder = Encoder::new(&gpu, layout, &mips);
    println!("adapter           {}", gpu.name);
    println!("texture           {width}x{height} BC4, {} levels, {}", mips.len(), args.platform);
    let mut results = Vec::new();
    for (name, method) in [
        ("scattered writes", Method::Scatter),
        ("gathered reads", Method::Gather),
        ("linear + swizzle", Method::InRows),
    ] {
        let (tiled, time) = encoder.encode(method)?;
        println!("{name:17} {:.3} ms", time.as_secs_f64() * 1e3);
        results.push(tiled);
        ensure!(results[0] == results[results.len() - 1], "{name} and scattered writes differ");
    }
    println!("tiled bytes       {}, equal in all three", layout.size());

    let decoded: Result<Vec<_>> =
        layout.levels().map(|it| decode(&layout, it, &results[0])).collect();
    println!(
        "PSNR              {:.2} dB over all levels",
        psnr_db(&mips.concat(), &decoded?.concat())
    );
    Ok(())
}

/// Unswizzles one level, and decodes it with a decoder that is not ours.
fn decode(layout: &TextureLayout, level: Level, tiled: &[u8]) -> Result<Vec<u8>> {
    let mut blocks = vec![0u8; level.linear_size()];
    layout.unswizzle_level(level.index(), tiled, &mut blocks)?;

    let [width, height, _] = level.extent().map(|side| side as usize);
    let (across, pitch) = (width.div_ceil(4), width.next_multiple_of(4));
    let mut padded = vec![0; pitch * height.next_multiple_of(4)];
    for (index, block) in blocks.chunks(8).enumerate() {
        bcdec_rs::bc4(
            block,
            &mut padded[4 * (index / across * pitch + index % across)..],
            pitch,
            false,
        );
    }
    Ok(padded.chunks(pitch).take(height).flat_map(|row| &row[..width]).copied().collect())
}

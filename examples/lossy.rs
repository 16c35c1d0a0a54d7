//! Encodes an image in Apple's lossy R8 format, decodes it, and draws the modes of its blocks.

mod common;

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Format, Pitch, Region, TextureDesc, lossy};
use anstream::println;
use anyhow::{Context, Result};
use clap::Parser;
use common::grey::{Grey, psnr_db};
use common::memory::{Limit, reserved, zeroed};

/// Each mode's meaning and colour. A mode with quadrant widths is a darker shade of the plain one.
const MODES: [(&str, &str, [u8; 3]); 8] = [
    ("flat", "light blue", [140, 195, 240]),
    ("masked", "light green", [150, 220, 150]),
    ("sloped", "yellow", [250, 220, 110]),
    ("constant", "white", [255, 255, 255]),
    ("flat, quadrant widths", "blue", [35, 105, 190]),
    ("masked, quadrant widths", "green", [30, 135, 75]),
    ("sloped, quadrant widths", "orange", [230, 150, 20]),
    ("quantised", "red", [185, 40, 60]),
];

/// Encodes and decodes Apple's lossy R8 format. No GPU has read this encoder's output.
#[derive(Parser)]
struct Args {
    /// A PNG file, taken as grey. Without one, an image is generated.
    file: Option<PathBuf>,
    /// Where to write the decoded image beside the map of its modes.
    #[arg(long, value_name = "PATH", default_value = "lossy.png")]
    out: PathBuf,
    #[command(flatten)]
    limit: Limit,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let Grey { width, height, pixels } = Grey::open_or_generate(args.file.as_deref(), args.limit)?;
    let layout = lossy::Layout::new(TextureDesc::d2(Format::R8, width, height))?;
    let (mut memory, mut decoded) = (zeroed(layout.size())?, zeroed(pixels.len())?);
    layout.encode(&pixels, Pitch::TIGHT, &mut memory)?;
    layout.decode(Region::new(0, 0, width, height), &memory, &mut decoded, Pitch::TIGHT)?;

    let [across, down] = layout.block_counts();
    let mut metas = reserved((across * down) as usize)?;
    for block in 0..across * down {
        metas.push(memory[layout.metadata_offset([block % across, block / across])?]);
    }
    let block_of = |pixel: usize| {
        let [x, y] = [pixel as u32 % width, pixel as u32 / width];
        (y / lossy::BLOCK_EXTENT[1] * across + x / lossy::BLOCK_EXTENT[0]) as usize
    };

    let write_picture = || -> Result<()> {
        let mut encoder = png::Encoder::new(File::create(&args.out)?, 2 * width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut file = encoder.write_header()?.into_stream_writer()?;
        for (y, row) in decoded.chunks(width as usize).enumerate() {
            let colour = |x: usize| MODES[usize::from(metas[block_of(y * row.len() + x)] >> 5)].2;
            let greys = row.iter().flat_map(|&grey| [grey; 3]);
            file.write_all(&greys.chain((0..row.len()).flat_map(colour)).collect::<Vec<u8>>())?;
        }
        Ok(file.finish()?)
    };
    write_picture().with_context(|| format!("cannot write {}", args.out.display()))?;

    let mut errors = zeroed(metas.len())?;
    (0..pixels.len()).for_each(|n| errors[block_of(n)] |= pixels[n] ^ decoded[n]);
    let percent = |blocks: usize| 100.0 * blocks as f64 / metas.len() as f64;
    let used_bytes: usize = metas.iter().map(|&meta| 1 + lossy::block_size(meta)).sum();
    println!("image         {width}x{height}, {} bytes", pixels.len());
    println!("PSNR          {:.2} dB", psnr_db(&pixels, &decoded));
    println!("exact blocks  {:.1}%", percent(errors.iter().filter(|&&bits| bits == 0).count()));
    println!("bytes used    {used_bytes} with metadata, of {} allocated", layout.size());
    println!("picture       {}\n", args.out.display());
    for (mode, (meaning, colour, _)) in (0..).zip(MODES) {
        let share = percent(metas.iter().filter(|&meta| meta >> 5 == mode).count());
        println!("mode {mode}  {share:5.1}%  {colour:12} {meaning}");
    }
    Ok(())
}

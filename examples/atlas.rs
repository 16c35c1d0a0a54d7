//! Two ways to fill a texture a piece at a time: a glyph atlas from dirty rectangles, and an image
//! band by band as it is decoded.

mod common;

use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc, TextureLayout};
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::image::{encode_png, png_reader};

const ATLAS_SIDE: u32 = 1024;
const FRAMES: u32 = 300;
/// No vector kernel works on more rows at once, so such bands have no slow edges between them.
const BAND_ROWS: u32 = 16;

/// Updates a glyph atlas from dirty rectangles, then swizzles a PNG as it is decoded.
#[derive(Parser)]
struct Args {
    /// The PNG file. Without one, an image is generated.
    file: Option<PathBuf>,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let file = match &args.file {
        Some(path) => std::fs::read(path).with_context(|| path.display().to_string())?,
        None => encode_png(
            [1000, 600],
            png::ColorType::Grayscale,
            &common::scene::landscape(1000, 600),
        )?,
    };
    update_atlas()?;
    swizzle_while_decoding(&file)
}

/// The engine draws into its own linear atlas, and copies only what changed to the texture.
fn update_atlas() -> Result<()> {
    let layout = TextureDesc::d2(Format::R8, ATLAS_SIDE, ATLAS_SIDE).layout(Platform::MACOS_27)?;
    let (mut atlas, mut tiled) = (vec![0u8; layout.linear_size()], vec![0u8; layout.size()]);
    let (mut shelves, mut random) = (Shelves::default(), fastrand::Rng::with_seed(1));
    let (mut glyphs, mut copied_bytes) = (0, 0);

    for _ in 0..FRAMES {
        for _ in 0..random.u32(0..30) {
            let dirty = shelves.place(random.u32(5..32), random.u32(9..32));
            let ([x, y, _], [width, height, _]) = (dirty.origin(), dirty.extent());
            let from_corner = &mut atlas[(y * ATLAS_SIDE + x) as usize..];
            // Noise stands in for a rasteriser, and shows any misplaced texel.
            for row in from_corner.chunks_mut(ATLAS_SIDE as usize).take(height as usize) {
                random.fill(&mut row[..width as usize]);
            }
            // The source starts at the rectangle's corner, and keeps the atlas's pitch.
            layout.swizzle(dirty, from_corner, Pitch::row(ATLAS_SIDE as usize), &mut tiled)?;
            glyphs += 1;
            copied_bytes += width * height;
        }
    }
    check_against_one_copy(&layout, &atlas, &tiled)?;
    println!(
        "atlas  {glyphs} glyphs in {FRAMES} frames, {} bytes copied a frame; equal to one whole copy",
        copied_bytes / FRAMES
    );
    Ok(())
}

/// Places glyphs in rows, and starts again at the top when the atlas is full.
#[derive(Default)]
struct Shelves {
    x: u32,
    y: u32,
    next_y: u32,
}

impl Shelves {
    fn place(&mut self, width: u32, height: u32) -> Region {
        if self.x + width > ATLAS_SIDE {
            (self.x, self.y) = (0, self.next_y);
        }
        if self.y + height > ATLAS_SIDE {
            *self = Self::default();
        }
        let region = Region::new(self.x, self.y, width, height);
        self.x += width;
        self.next_y = self.next_y.max(self.y + height);
        region
    }
}

/// Only one band of linear rows exists at a time, and it is still in the cache when it is swizzled.
fn swizzle_while_decoding(file: &[u8]) -> Result<()> {
    // Decoded first only to check the result, which also proves that the header tells the truth.
    let whole = common::image::Image::from_png(file)?;

    let mut reader = png_reader(file)?;
    ensure!(!reader.info().interlaced, "an interlaced PNG does not arrive in bands");
    let (width, height) = reader.info().size();
    let format = Format::uncompressed(whole.channels * whole.channel_bytes)?;
    let layout = TextureDesc::d2(format, width, height).layout(Platform::MACOS_27)?;
    let (mut band, mut tiled) = (Vec::new(), vec![0u8; layout.size()]);

    for top in (0..height).step_by(BAND_ROWS as usize) {
        let rows = BAND_ROWS.min(height - top);
        band.clear();
        for _ in 0..rows {
            band.extend_from_slice(reader.next_row()?.context("the image ends early")?.data());
        }
        // PNG has 16-bit channels big-endian, and a GPU little-endian.
        band.chunks_mut(whole.channel_bytes).for_each(<[u8]>::reverse);
        layout.swizzle(Region::new(0, top, width, rows), &band, Pitch::TIGHT, &mut tiled)?;
    }
    check_against_one_copy(&layout, &whole.bytes, &tiled)?;
    println!(
        "bands  {width}x{height} in {} bands; equal to one whole copy",
        height.div_ceil(BAND_ROWS)
    );
    Ok(())
}

fn check_against_one_copy(layout: &TextureLayout, linear: &[u8], tiled: &[u8]) -> Result<()> {
    let mut at_once = vec![0u8; layout.size()];
    layout.swizzle_level(0, linear, &mut at_once)?;
    ensure!(at_once == tiled, "the pieces differ from one copy of the whole");
    Ok(())
}

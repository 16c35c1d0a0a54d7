//! Two ways to fill a texture a piece at a time: a glyph atlas that is cleared and grows, and an
//! image band by band as it is decoded.

mod common;

use std::io::Cursor;
use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc, TextureLayout};
use anstream::println;
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::image::{Image, encode_png, png_reader, to_little_endian};
use common::memory::{Limit, zeroed};

const FIRST_SIDE: u32 = 128;
const MAX_SIDE: u32 = 1024;
const GLYPHS: u32 = 4500;
/// No vector kernel works on more rows at once, so such bands have no slow edges between them.
const BAND_ROWS: u32 = 16;

/// Fills, grows and clears a glyph atlas, then swizzles a PNG as it is decoded.
#[derive(Parser)]
struct Args {
    /// The PNG file. Without one, an image is generated.
    file: Option<PathBuf>,
    #[command(flatten)]
    limit: Limit,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()))
}

fn run(args: &Args) -> Result<()> {
    let file = match &args.file {
        Some(path) => std::fs::read(path).with_context(|| path.display().to_string())?,
        None => {
            let grey = common::scene::landscape(1000, 600).into_iter();
            let tinted: Vec<u8> = grey.flat_map(|it| [it, it / 4 * 3, it / 2]).collect();
            encode_png([1000, 600], png::ColorType::Rgb, &tinted)?
        }
    };
    update_atlas()?;
    swizzle_while_decoding(&file, args.limit)
}

/// A glyph atlas that lives only in tiled memory, with its glyphs on shelves.
struct Atlas {
    side: u32,
    layout: TextureLayout,
    tiled: Vec<u8>,
    /// Where the next glyph goes, and the next shelf.
    x: u32,
    y: u32,
    next_y: u32,
}

impl Atlas {
    fn new(side: u32) -> Result<Self> {
        let layout = TextureDesc::d2(Format::R8, side, side).layout(Platform::MACOS_27)?;
        // A new heap holds anything at all.
        let mut atlas =
            Self { side, layout, tiled: vec![0xAA; layout.size()], x: 0, y: 0, next_y: 0 };
        atlas.clear()?;
        Ok(atlas)
    }

    fn all(&self) -> Region {
        Region::new(0, 0, self.side, self.side)
    }

    fn clear(&mut self) -> Result<()> {
        (self.x, self.y, self.next_y) = (0, 0, 0);
        Ok(self.layout.view_mut(self.all(), &mut self.tiled)?.fill(&[0u8])?)
    }

    /// Doubles both sides. Every glyph keeps its coordinates, though not its address.
    fn grow(&mut self) -> Result<()> {
        let mut larger =
            Self { x: self.x, y: self.y, next_y: self.next_y, ..Self::new(2 * self.side)? };
        let glyphs = self.layout.view(self.all(), &self.tiled)?;
        larger.layout.view_mut(self.all(), &mut larger.tiled)?.copy_from(&glyphs)?;
        *self = larger;
        Ok(())
    }

    /// Grows if the glyph does not fit, and at its largest starts again.
    fn add(&mut self, glyph: &[u8], width: u32, height: u32) -> Result<Region> {
        if self.x + width > self.side {
            (self.x, self.y) = (0, self.next_y);
        }
        if self.y + height > self.side {
            if self.side < MAX_SIDE { self.grow()? } else { self.clear()? }
        }
        let region = Region::new(self.x, self.y, width, height);
        self.layout.swizzle(region, glyph, Pitch::TIGHT, &mut self.tiled)?;
        (self.x, self.next_y) = (self.x + width, self.next_y.max(self.y + height));
        Ok(region)
    }
}

fn update_atlas() -> Result<()> {
    let (mut atlas, mut random) = (Atlas::new(FIRST_SIDE)?, fastrand::Rng::with_seed(1));
    // The same glyphs in rows, kept only to check the result.
    let mut expected = vec![[0u8; MAX_SIDE as usize]; MAX_SIDE as usize];
    let mut starts = 0;

    for _ in 0..GLYPHS {
        let (width, height) = (random.u32(5..32), random.u32(9..32));
        // Noise stands in for a rasteriser, and shows any misplaced texel.
        let glyph: Vec<u8> = (0..width * height).map(|_| random.u8(..)).collect();
        let [x, y, _] = atlas.add(&glyph, width, height)?.origin().map(|it| it as usize);
        if (x, y) == (0, 0) {
            expected.as_flattened_mut().fill(0);
            starts += 1;
        }
        for (row, texels) in expected[y..].iter_mut().zip(glyph.chunks(width as usize)) {
            row[x..][..texels.len()].copy_from_slice(texels);
        }
    }
    check_against_one_copy(&atlas.layout, expected.as_flattened(), &atlas.tiled)?;
    println!(
        "atlas  {GLYPHS} glyphs, grown from {FIRST_SIDE} to {} and cleared {} times; equal to one whole copy",
        atlas.side,
        starts - 1
    );
    Ok(())
}

/// Only one band of linear rows exists at a time, and it is still in the cache when it is swizzled.
/// RGB rows get their alpha on the way.
fn swizzle_while_decoding(file: &[u8], limit: Limit) -> Result<()> {
    // Decoded first only to check the result, which also proves that the header tells the truth.
    let whole = Image::from_png(file, Platform::MACOS_27, limit)?;
    let (layout, mut reader) = (whole.layout, png_reader(Cursor::new(file))?);
    ensure!(!reader.info().interlaced, "an interlaced PNG does not arrive in bands");
    let (width, height) = reader.info().size();
    let (mut band, mut tiled) = (Vec::new(), zeroed(layout.size())?);

    for top in (0..height).step_by(BAND_ROWS as usize) {
        let rows = BAND_ROWS.min(height - top);
        band.clear();
        for _ in 0..rows {
            band.extend_from_slice(reader.next_row()?.context("the image ends early")?.data());
        }
        to_little_endian(&mut band, whole.channel_bytes);
        layout.swizzle(Region::new(0, top, width, rows), &band, Pitch::TIGHT, &mut tiled)?;
    }
    check_against_one_copy(&layout, &whole.bytes, &tiled)?;
    println!(
        "bands  {width}x{height} of {} channels in {} bands; equal to one whole copy",
        whole.channels,
        height.div_ceil(BAND_ROWS)
    );
    Ok(())
}

fn check_against_one_copy(layout: &TextureLayout, linear: &[u8], tiled: &[u8]) -> Result<()> {
    let mut at_once = zeroed(layout.size())?;
    layout.swizzle_level(0, linear, &mut at_once)?;
    ensure!(at_once == tiled, "the pieces differ from one copy of the whole");
    Ok(())
}

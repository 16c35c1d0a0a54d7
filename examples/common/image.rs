//! PNG files.

use std::io::{BufRead, Cursor, Seek};

use agx_swizzle::{Conversion, Format, Platform, TextureDesc, TextureLayout};
use anyhow::{Result, anyhow};

use super::memory::{self, Limit};

/// Texels in rows, with 16-bit channels little-endian as a GPU reads them.
pub struct Image {
    /// If there are three channels, its conversion adds an alpha of one.
    pub layout: TextureLayout,
    pub channels: usize,
    pub channel_bytes: usize,
    pub bytes: Vec<u8>,
    /// What the file holds after its last chunk.
    pub trailing_bytes: usize,
    pub is_animated: bool,
}

impl Image {
    pub fn from_png(file: &[u8], platform: Platform, limit: Limit) -> Result<Self> {
        let mut cursor = Cursor::new(file);
        let mut trial = png_reader(&mut cursor)?;
        let ((width, height), (color, depth)) = (trial.info().size(), trial.output_color_type());
        let (channels, channel_bytes) = (color.samples(), depth as usize / 8);
        let (tiled_channels, conversion) = match channels {
            3 => (4, Conversion::new().add_alpha((1 << depth as u32) - 1)),
            _ => (channels, Conversion::new()),
        };
        let desc =
            TextureDesc::d2(Format::uncompressed(tiled_channels * channel_bytes)?, width, height);
        let layout = desc.layout(platform)?.with_conversion(conversion)?;
        limit.check(&layout)?;

        // Reading the rows once without keeping them proves the header's size before it is allocated.
        while trial.next_row().map_err(in_words)?.is_some() {}
        trial.finish().map_err(in_words)?;
        let is_animated = trial.info().is_animated();
        drop(trial);
        let trailing_bytes = file.len() - cursor.position() as usize;

        let mut bytes = memory::zeroed(layout.linear_size())?;
        png_reader(Cursor::new(file))?.next_frame(&mut bytes).map_err(in_words)?;
        to_little_endian(&mut bytes, channel_bytes);
        Ok(Self { layout, channels, channel_bytes, bytes, trailing_bytes, is_animated })
    }

    /// One byte a texel, by the BT.601 weights.
    pub fn luma(&self) -> Result<Vec<u8>> {
        let luma = |texel: &[u8]| {
            let channel = |index: usize| u32::from(texel[(index + 1) * self.channel_bytes - 1]);
            match self.channels {
                3.. => ((77 * channel(0) + 150 * channel(1) + 29 * channel(2) + 128) >> 8) as u8,
                _ => channel(0) as u8,
            }
        };
        let texels = self.bytes.chunks(self.channels * self.channel_bytes);
        let mut grey = memory::reserved(texels.len())?;
        grey.extend(texels.map(luma));
        Ok(grey)
    }
}

/// A reader whose rows have channels of whole bytes, and no palette.
pub fn png_reader<R: BufRead + Seek>(file: R) -> Result<png::Reader<R>> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.read_info().map_err(in_words)
}

/// Some of the crate's messages are dumps of its structures.
fn in_words(error: png::DecodingError) -> anyhow::Error {
    match error.to_string() {
        _ if matches!(error, png::DecodingError::IoError(_)) => anyhow!("the file is truncated"),
        detail if detail.contains(['{', '(']) => anyhow!("the file is damaged"),
        detail => anyhow!("the file is damaged: {detail}"),
    }
}

/// PNG has 16-bit channels big-endian.
pub fn to_little_endian(rows: &mut [u8], channel_bytes: usize) {
    if channel_bytes > 1 {
        rows.chunks_mut(channel_bytes).for_each(<[u8]>::reverse);
    }
}

pub fn encode_png(
    [width, height]: [u32; 2],
    color: png::ColorType,
    texels: &[u8],
) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(color);
    encoder.write_header()?.write_image_data(texels)?;
    Ok(file)
}

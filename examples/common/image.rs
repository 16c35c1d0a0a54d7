//! PNG files.

use std::io::Cursor;

use anyhow::{Context, Result};

/// Texels in rows, with 16-bit channels little-endian as a GPU reads them.
pub struct Image {
    pub width: u32,
    pub height: u32,
    /// 1 for grey, 2 for grey and alpha, or 4: Metal has no texels of three channels.
    pub channels: usize,
    pub channel_bytes: usize,
    pub bytes: Vec<u8>,
}

impl Image {
    pub fn from_png(file: &[u8]) -> Result<Self> {
        // Reading the rows once without keeping them proves the header's size before it is allocated.
        let mut trial = png_reader(file)?;
        while trial.next_row()?.is_some() {}
        trial.finish()?;

        let mut reader = png_reader(file)?;
        let mut bytes = vec![0; reader.output_buffer_size().context("the image is too large")?];
        let frame = reader.next_frame(&mut bytes)?;
        bytes.truncate(frame.buffer_size());
        let channel_bytes = frame.bit_depth as usize / 8;
        bytes.chunks_mut(channel_bytes).for_each(<[u8]>::reverse);
        let channels = frame.color_type.samples();
        Ok(Self { width: frame.width, height: frame.height, channels, channel_bytes, bytes })
    }

    /// One byte a texel, by the BT.601 weights.
    pub fn luma(&self) -> Vec<u8> {
        let luma = |texel: &[u8]| {
            let channel = |index: usize| u32::from(texel[(index + 1) * self.channel_bytes - 1]);
            match self.channels {
                4 => ((77 * channel(0) + 150 * channel(1) + 29 * channel(2) + 128) >> 8) as u8,
                _ => channel(0) as u8,
            }
        };
        self.bytes.chunks(self.channels * self.channel_bytes).map(luma).collect()
    }
}

/// A reader whose rows have 1, 2 or 4 channels of whole bytes.
pub fn png_reader(file: &[u8]) -> Result<png::Reader<Cursor<&[u8]>>> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    let is_color = matches!(
        decoder.read_header_info()?.color_type,
        png::ColorType::Rgb | png::ColorType::Indexed
    );
    decoder.set_transformations(if is_color {
        png::Transformations::ALPHA
    } else {
        png::Transformations::EXPAND
    });
    Ok(decoder.read_info()?)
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

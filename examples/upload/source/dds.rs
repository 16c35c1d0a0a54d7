//! DDS files.

use std::io::Read;

use agx_swizzle::{FileOrder, Platform};
use anyhow::{Context, Result, ensure};
use dds::header::{FourCC, PixelFormatFlags, RawHeader};

use super::dds_readings::{readings, take_copies};
use super::trailer::Body;
use super::{Limit, Source, dds_formats, reading};

const TRUNCATED: &str = "the header is truncated";
const PIXEL_FLAGS_OFFSET_BYTES: usize = 80;

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let (&(mut first), mut data) = file.split_first_chunk::<128>().context(TRUNCATED)?;
    let mut header = RawHeader::read(&mut first[4..].chain(&mut data)).ok().context(TRUNCATED)?;
    if header.dx10.is_none() && dds_formats::code(&header.pixel_format) == Some(FourCC::DX10) {
        // The crate reads the second header only if the code has its flag.
        first[PIXEL_FLAGS_OFFSET_BYTES] |= PixelFormatFlags::FOURCC.bits() as u8;
        header.dx10 =
            RawHeader::read(&mut first[4..].chain(&mut data)).ok().context(TRUNCATED)?.dx10;
    }
    let mut warnings = Vec::new();
    for (what, size_bytes, right_bytes) in
        [("header", header.size, 124), ("pixel format", header.pixel_format.size, 32)]
    {
        let claim = format!("the {what} claims {size_bytes} bytes, not {right_bytes}");
        // Some games are known to write the other two.
        ensure!([right_bytes, 0, 24].contains(&size_bytes), "{claim}; the file is damaged");
        warnings.extend((size_bytes != right_bytes).then_some(claim));
    }
    let texels = dds_formats::texels(&header, &mut warnings)?;
    let mut readings = readings(&header, texels, platform);
    readings.iter_mut().flatten().for_each(|reading| take_copies(reading, data));
    let mut source = reading::choose(readings, FileOrder::Dds, Body::new(file, data), limit)?;
    source.warnings.extend(warnings);
    Ok(source)
}

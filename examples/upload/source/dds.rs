//! DDS files.

use agx_swizzle::{FileOrder, Platform};
use anyhow::{Context, Result, ensure};
use dds::header::RawHeader;

use super::dds_readings::readings;
use super::{Limit, Source, dds_formats, reading};

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let mut data = &file[b"DDS ".len()..];
    let header = RawHeader::read(&mut data).ok().context("the header is truncated")?;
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
    let mut source =
        reading::choose(readings(&header, texels, platform), FileOrder::Dds, [file, data], limit)?;
    source.warnings.extend(warnings);
    Ok(source)
}

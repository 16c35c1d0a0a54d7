//! DDS files. Their writers disagree on the header, so the file's length has the last word.

use std::borrow::Cow;

use agx_swizzle::{FileOrder, Platform};
use anyhow::{Context, Result, bail, ensure};
use dds::header::RawHeader;

use super::dds_readings::{Reading, Support, readings};
use super::{Limit, Source, append_rows, dds_formats, only_fit};
use crate::common::memory;

/// `file` starts after the magic bytes.
pub fn read(mut file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let header = RawHeader::read(&mut file).ok().context("the header is truncated")?;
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
    let reading = choose(readings(&header, texels, platform), file.len() as u64)?;
    limit.check(&reading.layout)?;
    warnings.extend(reading.remarks.iter().map(|remark| format!("{remark}; read as {reading}")));

    let (stored, rest) = file.split_at(reading.stored_bytes() as usize);
    let linear = if stored.len() == reading.layout.linear_size() {
        Cow::from(stored)
    } else {
        pack(&reading, stored)?.into()
    };
    Ok(Source { layout: reading.layout, order: FileOrder::Dds, linear, warnings }
        .with_unexplained(rest.len()))
}

/// The one reading that fits `data_bytes`. If none does, the longest that the header states and
/// the file holds.
fn choose(readings: Vec<Result<Reading>>, data_bytes: u64) -> Result<Reading> {
    for supports in [&[Support::Stated, Support::Hinted][..], &[Support::Guessed]] {
        let fits =
            |it: &&Reading| supports.contains(&it.support) && it.stored_bytes() == data_bytes;
        let fitting = readings.iter().flatten().filter(fits);
        if let Some(reading) = only_fit(fitting, Reading::is_same_as, |reading| reading)? {
            return Ok(reading.clone());
        }
    }
    let stated = readings
        .iter()
        .flatten()
        .filter(|it| it.support == Support::Stated && it.stored_bytes() <= data_bytes);
    if let Some(longest) = stated.max_by_key(|it| it.stored_bytes()) {
        return Ok(longest.clone());
    }
    let first = readings.into_iter().next().context("the header describes no texture")??;
    let remarks: String = first.remarks.iter().map(|remark| format!("{remark}; ")).collect();
    bail!(
        "{remarks}truncated or misdescribed: {data_bytes} bytes follow the header, but {first} takes {}",
        first.stored_bytes()
    )
}

/// Leaves out the padding of rows, and levels that the size does not have.
fn pack(reading: &Reading, stored: &[u8]) -> Result<Vec<u8>> {
    let mut linear = memory::reserved(reading.layout.linear_size())?;
    for mut layer in stored.chunks(stored.len() / reading.layers() as usize) {
        for level in reading.stored_levels() {
            let rows;
            (rows, layer) = layer.split_at(level.pitch_bytes * level.rows);
            append_rows(&mut linear, rows, level.row_bytes, level.pitch_bytes);
        }
    }
    Ok(linear)
}

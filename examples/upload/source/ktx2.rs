//! KTX2 files, stored or supercompressed with zstd or ZLIB.

use std::io::{Cursor, Read};
use std::ops::Range;

use agx_swizzle::{FileOrder, Platform};
use anyhow::{Context, Result, bail, ensure};
use ktx2::{Header, LevelIndex, SupercompressionScheme as Scheme};

use super::texels::Texels;
use super::{Limit, Shape, Source, surplus_levels_warning};
use crate::common::memory;

/// The most that a section is aligned to: 12-byte texels need 12, and most blocks 16.
const MAX_ALIGN_BYTES: usize = 32;
const FACE_COUNT_BYTES: Range<usize> = 36..40;

/// Appends a level to a vector that has room for it, and returns how much of the input it left.
type Unpack = fn(&[u8], usize, &mut Vec<u8>) -> Result<usize>;

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let mut header = *file.first_chunk().context("the header is truncated")?;
    // The crate refuses 0 faces, so it is not shown the count.
    let faces = u32::from_le_bytes(header[FACE_COUNT_BYTES].try_into()?);
    header[FACE_COUNT_BYTES].fill(1);
    let header = Header::from_bytes(&header)?;
    let code = header.format.map_or(0, |format| format.value());
    let texels = Texels::from_vulkan(&format_name(code), code)?;
    let unpack: Unpack = match header.supercompression_scheme {
        None => copy,
        Some(Scheme::Zstandard) => unpack_zstd,
        Some(Scheme::ZLIB) => unpack_zlib,
        Some(Scheme::BasisLZ) => bail!("BasisLZ supercompression must be transcoded first"),
        Some(other) => {
            bail!("supercompression scheme {} is unknown; use zstd, ZLIB or none", other.value())
        }
    };
    let extent = [header.pixel_width, header.pixel_height, header.pixel_depth];
    let mut warnings = Vec::new();
    let shape = Shape::of_ktx(extent, header.layer_count, faces, &mut warnings)?;
    let layout = shape.layout(texels, header.level_count, platform)?;
    limit.check(&layout)?;

    let section = |what: &str, offset: u64, len_bytes: u64| -> Result<Range<usize>> {
        let end = offset.saturating_add(len_bytes);
        ensure!(end <= file.len() as u64, "truncated: {what} ends past the file");
        Ok(offset as usize..end as usize)
    };
    let index_bytes = u64::from(header.level_count.max(1)) * LevelIndex::LENGTH as u64;
    let (index, at) =
        (section("the level index", Header::LENGTH as u64, index_bytes)?, header.index);
    let mut sections = vec![
        0..index.end,
        section("the format descriptor", at.dfd_byte_offset.into(), at.dfd_byte_length.into())?,
        section("the metadata", at.kvd_byte_offset.into(), at.kvd_byte_length.into())?,
        section("the global data", at.sgd_byte_offset, at.sgd_byte_length)?,
    ];

    let mut levels = Vec::new();
    for (level, entry) in layout.levels().zip(file[index].chunks(LevelIndex::LENGTH)) {
        let (entry, name) =
            (LevelIndex::from_bytes(entry.try_into()?), format!("level {}", level.index()));
        let stored = section(&name, entry.byte_offset, entry.byte_length)?;
        let is_packed = header.supercompression_scheme.is_some();
        let claimed_bytes =
            if is_packed { entry.uncompressed_byte_length } else { entry.byte_length };
        let needed_bytes = level.linear_size();
        ensure!(
            claimed_bytes == needed_bytes as u64,
            "{name} claims {claimed_bytes} bytes, but its size needs {needed_bytes}"
        );
        levels.push((name, &file[stored.clone()], needed_bytes));
        sections.push(stored);
    }

    let (mut linear, mut unexplained_bytes) =
        (memory::reserved(layout.linear_size())?, gaps(sections, file.len()));
    for (name, stored, needed_bytes) in levels {
        let start = linear.len();
        unexplained_bytes += unpack(stored, needed_bytes, &mut linear)
            .with_context(|| format!("{name} is damaged"))?;
        let found_bytes = linear.len() - start;
        ensure!(
            found_bytes == needed_bytes,
            "{name} unpacks to {found_bytes} bytes, but its size needs {needed_bytes}"
        );
    }
    warnings.extend(surplus_levels_warning(header.level_count, &layout));
    Ok(Source { layout, order: FileOrder::JoinedLevels, linear: linear.into(), warnings }
        .with_unexplained(unexplained_bytes))
}

fn format_name(code: u32) -> String {
    match ktx2::Format::ALL.iter().find(|format| format.value() == code) {
        Some(format) => format!("VK_FORMAT_{format:?}"),
        None if code == 0 => "VK_FORMAT_UNDEFINED".into(),
        None => format!("the Vulkan format {code}"),
    }
}

/// The bytes that are in no section, besides the padding that aligns one.
fn gaps(mut sections: Vec<Range<usize>>, file_bytes: usize) -> usize {
    sections.retain(|section| !section.is_empty());
    sections.sort_by_key(|section| section.start);
    let (mut end, mut bytes) = (0, 0);
    for section in sections {
        let aligns =
            |align_bytes: usize| usize::next_multiple_of(end, align_bytes) == section.start;
        if !(4..=MAX_ALIGN_BYTES).step_by(4).any(aligns) {
            bytes += section.start.saturating_sub(end);
        }
        end = end.max(section.end);
    }
    bytes + (file_bytes - end)
}

fn copy(stored: &[u8], _: usize, linear: &mut Vec<u8>) -> Result<usize> {
    linear.extend_from_slice(stored);
    Ok(0)
}

/// A level may be several frames, some of them skippable.
fn unpack_zstd(mut stored: &[u8], _: usize, linear: &mut Vec<u8>) -> Result<usize> {
    let mut decoder = zstd::bulk::Decompressor::new()?;
    while let Ok(frame_bytes) = zstd::zstd_safe::find_frame_compressed_size(stored) {
        let (frame, start) = (&stored[..frame_bytes], linear.len());
        let mut room = Cursor::new(&mut *linear);
        room.set_position(start as u64);
        decoder.decompress_to_buffer(frame, &mut room)?;
        stored = &stored[frame_bytes..];
    }
    Ok(stored.len())
}

fn unpack_zlib(stored: &[u8], needed_bytes: usize, linear: &mut Vec<u8>) -> Result<usize> {
    let mut decoder = flate2::bufread::ZlibDecoder::new(stored);
    decoder.by_ref().take(needed_bytes as u64).read_to_end(linear)?;
    // This also reads the checksum.
    let is_at_end = decoder.read(&mut [0])? == 0;
    ensure!(is_at_end, "it unpacks to more than the {needed_bytes} bytes that its size needs");
    Ok(decoder.into_inner().len())
}

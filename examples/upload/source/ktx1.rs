//! KTX files of the first version, in either byte order.

use std::cmp::Reverse;

use agx_swizzle::{FileOrder, Platform, TextureKind, TextureLayout};
use anyhow::{Context, Error, Result, anyhow, bail, ensure};

use super::reading::{self, GUESSED, Reading, STATED, StoredLevel, rows_of};
use super::trailer::Body;
use super::{Limit, Shape, Source, opengl, surplus_levels_warning};

/// The key in the metadata of a file whose levels Apple's systems have compressed.
const LZFSE_KEY: &[u8] = b"Compression_APPLE\0";

/// To how many bytes a writer pads each part of a file.
#[derive(Clone, Copy)]
struct Padding {
    row_bytes: u64,
    /// For the rows as an image's stated size counts them.
    counted_row_bytes: u64,
    /// For faces and levels.
    image_bytes: u64,
    /// What is irregular about it.
    remark: Option<&'static str>,
}

const REGULAR: Padding =
    Padding { row_bytes: 4, counted_row_bytes: 4, image_bytes: 4, remark: None };
const TIGHT_ROWS: Padding = Padding {
    row_bytes: 1,
    counted_row_bytes: 1,
    remark: Some("rows are not padded to 4 bytes"),
    ..REGULAR
};
const TIGHT_SIZES: Padding = Padding {
    counted_row_bytes: 1,
    remark: Some("rows are padded, but the image sizes leave that out"),
    ..REGULAR
};
/// Filament's tools write this.
const UNPADDED: Padding = Padding {
    image_bytes: 1,
    remark: Some("the padding to 4 bytes is missing after rows, faces and levels"),
    ..TIGHT_ROWS
};

/// The level at which a walk lost its way, and why.
struct Lost {
    level: u32,
    /// The file ended, and did not contradict the walk.
    is_cut: bool,
    cause: Error,
}

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let (header, rest) = file.split_first_chunk::<64>().context("the header is truncated")?;
    let to_number: fn([u8; 4]) -> u32 = match header[12..16] {
        [1, 2, 3, 4] => u32::from_le_bytes,
        [4, 3, 2, 1] => u32::from_be_bytes,
        _ => bail!("the header's mark of its byte order is damaged"),
    };
    let words: [[u8; 4]; 16] = bytemuck::cast(*header);
    let [_, _, _, _, data_type, word_bytes, format, internal_format, ..] = words.map(to_number);
    let [.., width, height, depth, layers, faces, levels, metadata_bytes] = words.map(to_number);

    let mut warnings = Vec::new();
    let shape = Shape::of_ktx([width, height, depth], layers, faces, &mut warnings)?;
    let texels = opengl::texels(data_type, format, internal_format)?;
    let layout = shape.layout(texels, levels, platform)?;
    warnings.extend(surplus_levels_warning(levels, &layout));

    let (metadata, data) =
        rest.split_at_checked(metadata_bytes as usize).context("the metadata is truncated")?;
    ensure!(
        !metadata.windows(LZFSE_KEY.len()).any(|key| key == LZFSE_KEY),
        "Apple's LZFSE compression cannot be read; unpack the file first"
    );
    let is_lone_cube = shape.is_cube && shape.layers.is_none();
    let walk_with = |padding| walk(data, layout, levels, is_lone_cube, to_number, padding);
    let [regular, tight, padded] = [REGULAR, TIGHT_ROWS, TIGHT_SIZES].map(walk_with);
    let padded = padded.map(|it| Reading { guesses_padding: tight.is_ok(), ..it });
    let mut walks = vec![regular, tight, padded];
    let body = Body::new(file, data);
    let is_exact = |reading: &Reading| body.spare_zeros(reading.end_bytes) == Some(0);
    match walk_with(UNPADDED) {
        // The stated sizes bear out some padding too, so only the file's exact length can speak
        // against that. Any other is that of a padded file, whole or cut.
        Ok(unpadded) if walks.iter().any(Result::is_ok) => {
            walks.extend(is_exact(&unpadded).then_some(Ok(Reading { doubt: GUESSED, ..unpadded })))
        }
        unpadded => walks.push(unpadded),
    }
    let (found, data_bytes) = (|| walks.iter().flatten(), data.len() as u64);
    let may_be_cut = !found().any(is_exact) && found().any(|it| it.end_bytes > data_bytes);
    if let Some(tight) = found().find(|it| may_be_cut && it.end_bytes < data_bytes) {
        let too_long = body.too_long(tight.end_bytes);
        bail!("the file is truncated if its rows are padded; otherwise {too_long}");
    }
    // If none fits, the walk that got furthest says best what is wrong.
    walks.sort_by_key(|walk| walk.as_ref().err().map(|lost| Reverse((lost.level, lost.is_cut))));
    let readings = walks.into_iter().map(|walk| walk.map_err(|lost| lost.cause));
    let mut source = reading::choose(readings.collect(), FileOrder::JoinedLevels, body, limit)?;
    source.warnings.extend(warnings);
    if header[12] == 4 && !layout.desc().format().has_blocks() {
        ensure!([1, 2, 4].contains(&word_bytes), "the type's size is {word_bytes}, not 1, 2 or 4");
        source.linear.to_mut().chunks_mut(word_bytes as usize).for_each(<[u8]>::reverse);
    }
    Ok(source)
}

/// Finds the levels, if the size that is stated before each one bears out this padding.
fn walk(
    data: &[u8],
    layout: TextureLayout,
    claimed_levels: u32,
    is_lone_cube: bool,
    to_number: fn([u8; 4]) -> u32,
    padding: Padding,
) -> Result<Reading, Lost> {
    let (kind, mut levels) = (layout.desc().kind(), Vec::new());
    let (mut end_bytes, mut counts_one_slice) = (0u64, false);
    // Where the level after `end_bytes` starts, and the size that is stated before it.
    let next = |end_bytes: u64| {
        let start_bytes = end_bytes.next_multiple_of(padding.image_bytes) + 4;
        let size = data.get(..start_bytes.try_into().ok()?)?.last_chunk()?;
        Some((start_bytes, u64::from(to_number(*size))))
    };
    for level in layout.levels() {
        let ((row_bytes, rows), index) = (rows_of(level), level.index());
        let Some((start_bytes, stated_bytes)) = next(end_bytes) else {
            let cause = anyhow!("truncated: the file ends before level {index}");
            return Err(Lost { level: index, is_cut: true, cause });
        };
        let slices = u64::from(level.extent()[2]);
        let one_bytes = row_bytes.next_multiple_of(padding.counted_row_bytes) * rows;
        let is_one_slice = kind != TextureKind::D3 && slices > 1 && stated_bytes == one_bytes;
        let all_bytes = one_bytes * slices;
        if !is_one_slice && stated_bytes != all_bytes {
            let cause = anyhow!(
                "level {index} claims {stated_bytes} bytes, but its size needs {all_bytes}"
            );
            return Err(Lost { level: index, is_cut: false, cause });
        }
        counts_one_slice |= is_one_slice;
        let row_pitch_bytes = row_bytes.next_multiple_of(padding.row_bytes);
        let slice_align_bytes = if is_one_slice { padding.image_bytes } else { 1 };
        let slice_pitch_bytes = (row_pitch_bytes * rows).next_multiple_of(slice_align_bytes);
        levels.push(StoredLevel { level, start_bytes, row_pitch_bytes, slice_pitch_bytes });
        let level_bytes = (slices - 1) * slice_pitch_bytes + row_pitch_bytes * rows;
        end_bytes = start_bytes + level_bytes;
        // Levels that are claimed past the last may be stored too, each with the last one's size.
        for _ in (index + 1..claimed_levels).take_while(|_| levels.len() == layout.levels().len()) {
            match next(end_bytes) {
                Some((start, size)) if size == stated_bytes => end_bytes = start + level_bytes,
                _ => break,
            }
        }
    }
    // The last level's padding may be missing.
    end_bytes =
        end_bytes.next_multiple_of(padding.image_bytes).min(end_bytes.max(data.len() as u64));
    let miscount = match (is_lone_cube, counts_one_slice) {
        (true, false) => Some("the cube's image sizes count all its faces, not one"),
        (false, true) => Some("the array's image sizes count one image, not all"),
        _ => None,
    };
    let remarks = padding.remark.into_iter().chain(miscount).map(String::from).collect();
    Ok(Reading { layout, levels, end_bytes, doubt: STATED, guesses_padding: false, remarks })
}

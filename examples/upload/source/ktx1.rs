//! KTX files of the first version, in either byte order.

use agx_swizzle::{FileOrder, Platform, TextureKind, TextureLayout};
use anyhow::{Context, Result, bail, ensure};

use super::reading::{self, Reading, STATED, StoredLevel, rows_of};
use super::{Limit, Shape, Source, opengl, surplus_levels_warning};

/// Rows, faces and levels are each padded to this.
const ALIGN_BYTES: u64 = 4;

/// How a writer aligns rows in the file, how it aligns them when it counts an image's size, and
/// what is irregular about that.
type Rows = (u64, u64, Option<&'static str>);

const WAYS_TO_STORE_ROWS: [Rows; 3] = [
    (ALIGN_BYTES, ALIGN_BYTES, None),
    (1, 1, Some("rows are not padded to 4 bytes")),
    (ALIGN_BYTES, 1, Some("rows are padded, but the image sizes leave that out")),
];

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

    let data = rest.get(metadata_bytes as usize..).context("the metadata is truncated")?;
    let is_lone_cube = shape.is_cube && shape.layers.is_none();
    let readings = WAYS_TO_STORE_ROWS.map(|rows| walk(data, layout, is_lone_cube, to_number, rows));
    let mut source = reading::choose(readings.into(), FileOrder::Ktx2, data, limit)?;
    source.warnings.extend(warnings);
    if header[12] == 4 && !layout.desc().format().has_blocks() {
        ensure!([1, 2, 4].contains(&word_bytes), "the type's size is {word_bytes}, not 1, 2 or 4");
        source.linear.to_mut().chunks_mut(word_bytes as usize).for_each(<[u8]>::reverse);
    }
    Ok(source)
}

/// Finds the levels, if the size that is stated before each one bears out this way to store rows.
fn walk(
    data: &[u8],
    layout: TextureLayout,
    is_lone_cube: bool,
    to_number: fn([u8; 4]) -> u32,
    (stored_align_bytes, counted_align_bytes, remark): Rows,
) -> Result<Reading> {
    let (kind, mut levels) = (layout.desc().kind(), Vec::new());
    let (mut end_bytes, mut counts_one_slice) = (0u64, false);
    for level in layout.levels() {
        let ((row_bytes, rows), index) = (rows_of(level), level.index());
        let start_bytes = end_bytes.next_multiple_of(ALIGN_BYTES) + 4;
        let size = data.get(..start_bytes.try_into()?).and_then(<[u8]>::last_chunk);
        let size =
            size.with_context(|| format!("truncated: the file ends before level {index}"))?;
        let (stated_bytes, slices) = (u64::from(to_number(*size)), u64::from(level.extent()[2]));
        let one_bytes = row_bytes.next_multiple_of(counted_align_bytes) * rows;
        let is_one_slice = kind != TextureKind::D3 && slices > 1 && stated_bytes == one_bytes;
        ensure!(
            is_one_slice || stated_bytes == one_bytes * slices,
            "level {index} claims {stated_bytes} bytes, but its size needs {}",
            one_bytes * slices
        );
        counts_one_slice |= is_one_slice;
        let row_pitch_bytes = row_bytes.next_multiple_of(stored_align_bytes);
        let slice_align_bytes = if is_one_slice { ALIGN_BYTES } else { 1 };
        let slice_pitch_bytes = (row_pitch_bytes * rows).next_multiple_of(slice_align_bytes);
        levels.push(StoredLevel { level, start_bytes, row_pitch_bytes, slice_pitch_bytes });
        end_bytes = start_bytes + (slices - 1) * slice_pitch_bytes + row_pitch_bytes * rows;
    }
    // The last level's padding may be missing.
    end_bytes = end_bytes.next_multiple_of(ALIGN_BYTES).min(end_bytes.max(data.len() as u64));
    let miscount = match (is_lone_cube, counts_one_slice) {
        (true, false) => Some("the cube's image sizes count all its faces, not one"),
        (false, true) => Some("the array's image sizes count one image, not all"),
        _ => None,
    };
    let remarks = remark.into_iter().chain(miscount).map(String::from).collect();
    Ok(Reading { layout, levels, end_bytes, doubt: STATED, remarks })
}

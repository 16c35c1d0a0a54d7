//! KTX files of the first version, in either byte order. Their writers disagree on the padding of
//! rows, so the file's length has the last word.

use agx_swizzle::{FileOrder, Level, Platform, TextureKind, TextureLayout};
use anyhow::{Context, Result, bail, ensure};

use super::{Limit, Shape, Source, append_rows, only_fit, opengl, rows_of, surplus_levels_warning};
use crate::common::memory;

/// Rows, faces and levels are each padded to this.
const ALIGN_BYTES: usize = 4;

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
    limit.check(&layout)?;

    let data = rest.get(metadata_bytes as usize..).context("the metadata is truncated")?;
    let walk = choose(Rows::ALL.map(|rows| Walk::new(data, &layout, to_number, rows)))?;
    warnings.extend((walk.rows != Rows::Padded).then(|| walk.rows.describe().into()));
    warnings.extend(surplus_levels_warning(levels, &layout));
    if shape.is_cube && shape.layers.is_none() && !walk.counts_one_slice {
        warnings.push("the cube's image sizes count all its faces, not one".into());
    } else if shape.layers.is_some() && walk.counts_one_slice {
        warnings.push("the array's image sizes count one image, not all".into());
    }

    let mut linear = memory::reserved(layout.linear_size())?;
    for &(stored, row_bytes, pitch_bytes) in &walk.images {
        append_rows(&mut linear, stored, row_bytes, pitch_bytes);
    }
    if header[12] == 4 && !layout.desc().format().has_blocks() {
        ensure!([1, 2, 4].contains(&word_bytes), "the type's size is {word_bytes}, not 1, 2 or 4");
        linear.chunks_mut(word_bytes as usize).for_each(<[u8]>::reverse);
    }
    let source = Source { layout, order: FileOrder::Ktx2, linear: linear.into(), warnings };
    Ok(source.with_unexplained(walk.rest.len()))
}

/// The one walk that ends with the file. If none does, the first that takes the image sizes at
/// their word.
fn choose(walks: [Result<Walk<'_>>; 3]) -> Result<Walk<'_>> {
    let fitting = walks.iter().flatten().filter(|walk| walk.rest.is_empty());
    if let Some(walk) = only_fit(fitting, Walk::is_same_as, |walk| walk.rows.describe())? {
        return Ok(walk.clone());
    }
    let [padded, tight, _] = walks;
    padded.or_else(|error| tight.map_err(|_| error))
}

/// How a writer stores rows, and counts them in an image's size.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Padded,
    Tight,
    PaddedButCountedTight,
}

impl Rows {
    const ALL: [Self; 3] = [Self::Padded, Self::Tight, Self::PaddedButCountedTight];

    const fn describe(self) -> &'static str {
        match self {
            Self::Padded => "rows are padded to 4 bytes",
            Self::Tight => "rows are not padded to 4 bytes",
            Self::PaddedButCountedTight => "rows are padded, but the image sizes leave that out",
        }
    }
}

/// The images of a file in which every level's stated size fits one way of storing rows.
#[derive(Clone)]
struct Walk<'a> {
    rows: Rows,
    /// Each slice of each level, with its row's bytes and pitch.
    images: Vec<(&'a [u8], usize, usize)>,
    /// Whether a stated size was one layer's or face's, where there are several.
    counts_one_slice: bool,
    rest: &'a [u8],
}

impl<'a> Walk<'a> {
    fn new(
        data: &'a [u8],
        layout: &TextureLayout,
        to_number: fn([u8; 4]) -> u32,
        rows: Rows,
    ) -> Result<Self> {
        let mut walk = Self { rows, images: Vec::new(), counts_one_slice: false, rest: data };
        let is_3d = layout.desc().kind() == TextureKind::D3;
        for level in layout.levels() {
            let stated_bytes = u64::from(to_number(walk.take(4, level)?.try_into()?));
            let ((row_bytes, height), slices) = (rows_of(level), level.extent()[2] as usize);
            let padded_bytes = row_bytes.next_multiple_of(ALIGN_BYTES);
            let pitch_bytes = if rows == Rows::Tight { row_bytes } else { padded_bytes };
            let counted_row_bytes = if rows == Rows::Padded { padded_bytes } else { row_bytes };
            let one_bytes = counted_row_bytes as u64 * height as u64;
            let is_one_slice = !is_3d && slices > 1 && stated_bytes == one_bytes;
            let all_bytes = one_bytes * slices as u64;
            ensure!(
                is_one_slice || stated_bytes == all_bytes,
                "level {} claims {stated_bytes} bytes, but its size needs {all_bytes}",
                level.index()
            );
            walk.counts_one_slice |= is_one_slice;
            for slice in 1..=slices {
                let image = walk.take(pitch_bytes * height, level)?;
                walk.images.push((image, row_bytes, pitch_bytes));
                if is_one_slice || slice == slices {
                    let padding_bytes = (data.len() - walk.rest.len()).wrapping_neg() % ALIGN_BYTES;
                    walk.rest = walk.rest.get(padding_bytes..).unwrap_or_default();
                }
            }
        }
        Ok(walk)
    }

    fn take(&mut self, len_bytes: usize, level: Level) -> Result<&'a [u8]> {
        let parts = self.rest.split_at_checked(len_bytes);
        let (taken, rest) = parts
            .with_context(|| format!("truncated: the file ends in level {}", level.index()))?;
        self.rest = rest;
        Ok(taken)
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.row_starts().eq(other.row_starts())
    }

    fn row_starts(&self) -> impl Iterator<Item = *const u8> {
        let rows =
            self.images.iter().flat_map(|(image, _, pitch_bytes)| image.chunks(*pitch_bytes));
        rows.map(<[u8]>::as_ptr)
    }
}

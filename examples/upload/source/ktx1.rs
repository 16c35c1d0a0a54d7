//! KTX files of the first version, in either byte order.
//!
//! `ktx-rs` reads the header and knows OpenGL's formats. The levels are walked here, since its
//! loader allocates for what the header claims and does not say which bytes it left.

use agx_swizzle::{FileOrder, Format, Level, Platform, TextureKind, TextureLayout};
use anyhow::{Context, Result, bail, ensure};
use ktx::gl_format as gl;
use ktx::ktxint::KtxHeader;
use ktx::vk_format::{vk_get_format_from_opengl_format, vk_get_format_from_opengl_internal_format};

use super::texels::Texels;
use super::{Limit, Shape, Source, append_rows, rows_of, surplus_levels_warning};
use crate::common::memory;

/// Rows, faces and levels are each padded to this.
const ALIGN_BYTES: usize = 4;

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let (header, rest) = file.split_first_chunk().context("the header is truncated")?;
    let mut header: [u8; 64] = *header;
    let is_big_endian = match header[12..16] {
        [1, 2, 3, 4] => false,
        [4, 3, 2, 1] => true,
        _ => bail!("the header's mark of its byte order is damaged"),
    };
    if is_big_endian {
        header[12..].chunks_mut(4).for_each(<[u8]>::reverse);
    }
    let header = KtxHeader::from_bytes(&header);
    let extent = [header.pixel_width, header.pixel_height, header.pixel_depth];
    let shape = Shape::of_ktx(extent, header.number_of_array_elements, header.number_of_faces)?;
    let layout = shape.layout(texels(&header)?, header.number_of_mip_levels, platform)?;
    limit.check(&layout)?;

    let data =
        rest.get(header.bytes_of_key_value_data as usize..).context("the metadata is truncated")?;
    let walk = |row_align_bytes| Walk::new(data, &layout, is_big_endian, row_align_bytes);
    let mut walk = walk(ALIGN_BYTES).or_else(|error| walk(1).map_err(|_| error))?;
    walk.warnings.extend(surplus_levels_warning(header.number_of_mip_levels, &layout));
    if shape.is_cube && shape.layers.is_none() && !walk.counts_one_slice {
        walk.warnings.push("the cube's image sizes count all its faces, not one".into());
    } else if shape.layers.is_some() && walk.counts_one_slice {
        walk.warnings.push("the array's image sizes count one image, not all".into());
    }

    let mut linear = memory::reserved(layout.linear_size())?;
    for (stored, row_bytes, pitch_bytes) in walk.images {
        append_rows(&mut linear, stored, row_bytes, pitch_bytes);
    }
    if is_big_endian && !layout.desc().format().has_blocks() {
        let word_bytes = header.gl_type_size as usize;
        ensure!([1, 2, 4].contains(&word_bytes), "the type's size is {word_bytes}, not 1, 2 or 4");
        linear.chunks_mut(word_bytes).for_each(<[u8]>::reverse);
    }
    let source =
        Source { layout, order: FileOrder::Ktx2, linear: linear.into(), warnings: walk.warnings };
    Ok(source.with_unexplained(walk.rest.len()))
}

/// Plain data is as its format and type say, whatever internal format OpenGL is to make of it.
fn texels(header: &KtxHeader) -> Result<Texels> {
    const GL_SRGB: u32 = 0x8C40;
    const GL_SRGB_ALPHA: u32 = 0x8C42;
    let format = match header.gl_format {
        gl::GL_ALPHA | gl::GL_LUMINANCE | gl::GL_INTENSITY | gl::GL_SLUMINANCE => gl::GL_RED,
        gl::GL_LUMINANCE_ALPHA | gl::GL_SLUMINANCE_ALPHA => gl::GL_RG,
        GL_SRGB => gl::GL_RGB,
        GL_SRGB_ALPHA => gl::GL_RGBA,
        other => other,
    };
    let internal = header.gl_internalformat;
    let plain = vk_get_format_from_opengl_format(format, header.gl_type).0;
    let sized = vk_get_format_from_opengl_internal_format(internal, Default::default()).0;
    // Some writers give compressed data a format and a type too.
    let has_blocks = Format::from_vulkan(sized).is_ok_and(Format::has_blocks);
    let name = match ktx::glformat_str::gl_internalformat_string(internal) {
        name if name.starts_with("GL_") => name.into(),
        _ => format!("the OpenGL format {internal:#06X}"),
    };
    match if has_blocks || plain == 0 { sized } else { plain } {
        0 => bail!(
            "{name} cannot be laid out: Metal lacks it; convert the image to ASTC, ETC2 or RGBA8"
        ),
        code => Texels::from_vulkan(&name, code),
    }
}

/// The images of a file in which every level's stated size fits one alignment of rows.
struct Walk<'a> {
    /// Each slice of each level, with its row's bytes and pitch.
    images: Vec<(&'a [u8], usize, usize)>,
    /// Whether a stated size was one layer's or face's, where there are several.
    counts_one_slice: bool,
    rest: &'a [u8],
    warnings: Vec<String>,
}

impl<'a> Walk<'a> {
    fn new(
        data: &'a [u8],
        layout: &TextureLayout,
        is_big_endian: bool,
        row_align_bytes: usize,
    ) -> Result<Self> {
        let warnings =
            Vec::from_iter((row_align_bytes == 1).then(|| "rows are not padded to 4 bytes".into()));
        let mut walk = Self { images: Vec::new(), counts_one_slice: false, rest: data, warnings };
        let is_3d = layout.desc().kind() == TextureKind::D3;
        for level in layout.levels() {
            let word = walk.take(4, level)?.try_into()?;
            let stated_bytes =
                if is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) }
                    as usize;
            let ((row_bytes, rows), slices) = (rows_of(level), level.extent()[2] as usize);
            let pitch_bytes = row_bytes.next_multiple_of(row_align_bytes);
            let slice_bytes = pitch_bytes * rows;
            let is_one_slice = !is_3d && slices > 1 && stated_bytes == slice_bytes;
            let all_bytes = slice_bytes as u64 * slices as u64;
            ensure!(
                is_one_slice || stated_bytes as u64 == all_bytes,
                "level {} claims {stated_bytes} bytes, but its size needs {all_bytes}",
                level.index()
            );
            walk.counts_one_slice |= is_one_slice;
            for slice in 1..=slices {
                let image = walk.take(slice_bytes, level)?;
                walk.images.push((image, row_bytes, pitch_bytes));
                if is_one_slice || slice == slices {
                    let padding_bytes = stated_bytes.wrapping_neg() % ALIGN_BYTES;
                    walk.rest = walk.rest.get(padding_bytes..).unwrap_or_default();
                }
            }
        }
        Ok(walk)
    }

    fn take(&mut self, len_bytes: usize, level: Level) -> Result<&'a [u8]> {
        let parts = self.rest.split_at_checked(len_bytes);
        let taken;
        (taken, self.rest) = parts
            .with_context(|| format!("truncated: the file ends in level {}", level.index()))?;
        Ok(taken)
    }
}

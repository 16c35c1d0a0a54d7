//! `.astc` files: 16 bytes of header, then the blocks.

use agx_swizzle::{FileOrder, Format, Platform};
use anyhow::{Context, Result, ensure};

use super::texels::Texels;
use super::trailer::Body;
use super::{Limit, Shape, Source};

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let (header, data) = file.split_first_chunk::<16>().context("the header is truncated")?;
    let [across, down, deep] = [4, 5, 6].map(|at| u32::from(header[at]));
    ensure!(
        deep == 1,
        "ASTC {across}x{down}x{deep} cannot be laid out: Metal has only 2D blocks; encode each slice with those"
    );
    let texels = Texels::named(&format!("ASTC {across}x{down}"), Format::astc(across, down))?;

    let [width, height, depth] =
        [7, 10, 13].map(|at| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]));
    let depth = (depth != 1).then_some(depth);
    let shape = Shape { extent: [width, height], depth, layers: None, is_cube: false };
    let layout = shape.layout(texels, 1, platform)?;
    limit.check(&layout)?;

    let (found_bytes, needed_bytes) = (data.len(), layout.linear_size());
    let (blocks, rest) = data.split_at_checked(needed_bytes).with_context(|| {
        format!("truncated: {found_bytes} bytes follow the header, which describes {needed_bytes}")
    })?;
    let trailer = Body::new(file, rest);
    ensure!(trailer.spare_zeros(0).is_some(), trailer.too_long(0));
    let source =
        Source { layout, order: FileOrder::Dds, linear: blocks.into(), warnings: Vec::new() };
    Ok(source.with_unexplained(rest.len()))
}

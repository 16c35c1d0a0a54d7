//! PNG files.

use agx_swizzle::{FileOrder, Platform};
use anyhow::Result;

use super::{Limit, Source};
use crate::common::image::Image;

pub fn read(file: &[u8], platform: Platform, limit: Limit) -> Result<Source<'_>> {
    let Image { layout, bytes, trailing_bytes, is_animated, .. } =
        Image::from_png(file, platform, limit)?;
    let warnings =
        Vec::from_iter(is_animated.then(|| "only an animation's first image is read".into()));
    Ok(Source { layout, order: FileOrder::Dds, linear: bytes.into(), warnings }
        .with_unexplained(trailing_bytes))
}

//! The gain that the crate promises: the direct route's time beside Metal's own two.

use anyhow::{Result, bail};
use objc2_metal::MTLStorageMode;

use crate::common::timing::median_time;
use crate::metal::Gpu;
use crate::shape::Shape;

/// Each time runs from linear data in the CPU's memory to a texture that a shader could read.
/// Textures and the staging buffer are made beforehand, as an engine would pool them.
pub fn routes(gpu: &Gpu, shape: Shape) -> Result<String> {
    let linear = shape.noise()?;
    let mut direct = gpu.uploader.new_texture(&*Gpu::descriptor(shape, MTLStorageMode::Shared)?)?;
    if let Some(reason) = direct.fallback_reason() {
        bail!("not direct: {reason}");
    }
    let shared = gpu.ordinary(shape, MTLStorageMode::Shared)?;
    let (private, staging) = (gpu.ordinary(shape, MTLStorageMode::Private)?, gpu.buffer(&linear)?);

    let direct = median_time(|| gpu.write_all(&mut direct, &linear))?;
    let replaced = median_time(|| gpu.replace_regions(&shared, shape, &linear))?;
    let blitted = median_time(|| {
        gpu.refill(&staging, &linear)?;
        gpu.blit_in(&private, shape, &staging)
    })?;
    let [over_replaced, over_blitted] =
        [replaced, blitted].map(|time| time.div_duration_f64(direct));
    Ok(format!(
        "direct {direct:.1?}; replaceRegion {replaced:.1?} ({over_replaced:.2}x); staging and blit {blitted:.1?} ({over_blitted:.2}x)"
    ))
}

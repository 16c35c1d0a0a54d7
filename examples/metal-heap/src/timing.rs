//! The gain that the crate promises: the direct route's time beside Metal's own two.

use anyhow::{Result, bail};
use objc2_metal::MTLStorageMode;

use crate::common::timing::median_seconds;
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

    let [direct, replaced, blitted] = median_seconds(|route| match route {
        0 => gpu.write_all(&mut direct, &linear),
        1 => gpu.replace_regions(&shared, shape, &linear),
        _ => gpu.refill(&staging, &linear).and_then(|()| gpu.blit_in(&private, shape, &staging)),
    })?;
    let [over_replaced, over_blitted] = [replaced / direct, blitted / direct];
    Ok(format!("replaceRegion takes {over_replaced:.2}x as long; a blit {over_blitted:.2}x"))
}

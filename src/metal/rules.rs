//! The descriptors on which Metal aborts the process.

use super::request::Request;
use crate::error::Error;
use crate::texture::{Format, MetalShape, Platform};

impl Request {
    /// Metal's own rules for a shape. It aborts the process on a descriptor that breaks one.
    pub(crate) fn check(&self) -> Result<(), Error> {
        use MetalShape as Shape;
        let Shape { texture_type, extent, array_length, levels, samples } = self.shape;
        let is_multisample =
            matches!(texture_type, Shape::D2_MULTISAMPLE | Shape::D2_MULTISAMPLE_ARRAY);
        let is_row = matches!(texture_type, Shape::D1 | Shape::D1_ARRAY | Shape::BUFFER);
        let has_blocks = Format::from_metal(self.pixel_format).is_ok_and(Format::has_blocks);
        let reason = if self.pixel_format == 0 {
            "the pixel format is Invalid; set the descriptor's pixel format"
        } else if samples == 0 || is_multisample != (samples > 1) {
            "the multisample texture types need several samples, and all others one"
        } else if (is_multisample || is_row) && (levels != 1 || has_blocks) {
            "a 1D or multisample texture, or a texture buffer, has one level and no blocks"
        } else if texture_type != Shape::BUFFER {
            // The limits on sizes and levels are the same for every format.
            return self.describe(Format::R8)?.samples(1).check(Platform::MACOS_27);
        } else if extent[0] == 0 || [extent[1], extent[2], array_length] != [1; 3] {
            "a texture buffer is one row of texels"
        } else {
            return Ok(());
        };
        Err(Error::Unsupported { reason })
    }
}

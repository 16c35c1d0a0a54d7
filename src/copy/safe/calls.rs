//! Operations whose borrows last for one call. They need no view, which would copy its layout.

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::{destination, sides};
use crate::copy::data::image::{FileLevel, ImageRef};
use crate::copy::data::pitch::Pitch;
use crate::copy::operations::swizzle::Buffers;
use crate::copy::operations::window::Window;
use crate::error::Error;
use crate::region::Region;

#[inline(always)]
pub(crate) fn copy_region<const TO_TILED: bool>(
    level: ImageRef<'_>,
    region: Region,
    pitch: Pitch,
    from: &[impl Pod],
    to: &mut [impl AnyBitPattern],
) -> Result<(), Error> {
    let Buffers { linear, tiled } = sides::<TO_TILED>(from, to);
    // SAFETY: both buffers are borrowed, the destination alone.
    unsafe { Window::new(level, region, tiled)?.copy::<TO_TILED>(linear, pitch) }
}

/// Copies a whole texture, whose `levels` lie within `linear_bytes`. [`Window::copy_levels`] asserts
/// that they do.
#[inline(always)]
pub(crate) fn copy_levels<'a, const TO_TILED: bool>(
    top: ImageRef<'a>,
    levels: impl ExactSizeIterator<Item = FileLevel<'a>> + Clone,
    linear_bytes: usize,
    from: &[impl Pod],
    to: &mut [impl AnyBitPattern],
) -> Result<(), Error> {
    // SAFETY: as in `copy_region`.
    unsafe {
        Window::copy_levels::<TO_TILED>(top, levels, linear_bytes, sides::<TO_TILED>(from, to))
    }
}

/// Copies between two regions of one texture, each of which follows its level.
pub(crate) fn copy_within<T: Pod>(
    from_level: ImageRef<'_>,
    from: Region,
    to_level: ImageRef<'_>,
    to: Region,
    tiled: &mut [T],
) -> Result<(), Error> {
    let memory = destination(tiled);
    let to = Window::new(to_level, to, memory)?;
    let from = Window::new(from_level, from, memory)?;
    // SAFETY: all of the memory is initialised, and borrowed alone.
    unsafe { to.copy_from(from) }
}

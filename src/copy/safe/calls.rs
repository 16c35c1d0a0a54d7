//! Operations whose borrows last for one call. They need no view, which would copy its layout.

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::{destination, sides};
use crate::copy::data::image::{Image, Settings};
use crate::copy::data::pitch::Pitch;
use crate::copy::operations::window::Window;
use crate::error::Error;
use crate::region::Region;

#[inline(always)]
pub(crate) fn copy_region<const TO_TILED: bool>(
    level: (&Image, &Settings),
    region: Region,
    pitch: Pitch,
    from: &[impl Pod],
    to: &mut [impl AnyBitPattern],
) -> Result<(), Error> {
    let [linear, tiled] = sides::<TO_TILED>(from, to);
    // SAFETY: both buffers are borrowed, the destination alone.
    unsafe { Window::new(level, region, tiled)?.copy::<TO_TILED>(linear, pitch) }
}

/// The first three arguments are those of [`Window::copy_levels`], all from one layout.
#[inline(always)]
pub(crate) fn copy_levels<'a, const TO_TILED: bool>(
    top: (&'a Image, &'a Settings),
    levels: impl ExactSizeIterator<Item = (&'a Image, usize, usize)> + Clone,
    linear_bytes: usize,
    from: &[impl Pod],
    to: &mut [impl AnyBitPattern],
) -> Result<(), Error> {
    // SAFETY: as in `copy_region`.
    unsafe {
        Window::copy_levels::<TO_TILED>(top, levels, linear_bytes, sides::<TO_TILED>(from, to))
    }
}

/// Copies between two regions of one texture, each of which comes with its level.
pub(crate) fn copy_within<T: Pod>(
    regions: [((&Image, &Settings), Region); 2],
    tiled: &mut [T],
) -> Result<(), Error> {
    let memory = destination(tiled);
    let [from, to] = regions.map(|(level, region)| Window::new(level, region, memory));
    // SAFETY: all of the memory is initialised, and borrowed alone.
    unsafe { to?.copy_from(from?) }
}

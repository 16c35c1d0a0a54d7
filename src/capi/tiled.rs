//! Fills, and copies between or within textures.

use core::ffi::c_void;

use super::boundary::{buffer, check_apart};
use super::layout::{AgxLayout, borrow};
use super::region::{AgxCopy, CheckedCopy};
use super::status::{AgxStatus, Refusal, guard};
use crate::copy::Window;

/// Sets every element of a region to `element`: one texel or block, as the tiled memory holds it.
/// The region's pitches and flags are not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_fill(
    layout: *const AgxLayout,
    region: *const AgxCopy,
    element: *const c_void,
    element_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let [element, tiled] =
            [buffer("element", element, element_bytes)?, buffer("tiled", tiled, tiled_bytes)?];
        check_apart("element and tiled", [element, tiled])?;
        // SAFETY: each pointer is checked, and the buffers lie apart; the header asks for the rest.
        unsafe {
            let region = CheckedCopy::read("region", region)?;
            Ok(region.at(borrow(layout)?, tiled, |window| window.fill(&*element))?)
        }
    })
}

/// Copies a region of one texture to a region of another, whose memory does not overlap. The two
/// need equal element sizes and equal extents in elements. Pitches and flags are not used, and the
/// store policy is the destination's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_copy_between(
    source_layout: *const AgxLayout,
    source_region: *const AgxCopy,
    source: *const c_void,
    source_bytes: usize,
    destination_layout: *const AgxLayout,
    destination_region: *const AgxCopy,
    destination: *mut c_void,
    destination_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let [source, destination] = [
            buffer("source", source, source_bytes)?,
            buffer("destination", destination, destination_bytes)?,
        ];
        check_apart("source and destination", [source, destination])?;
        // SAFETY: each pointer is checked, and the buffers lie apart; the header asks for the rest.
        unsafe {
            copy(
                [source_layout, destination_layout],
                [source_region, destination_region],
                [source, destination],
            )
        }
    })
}

/// Copies a region of a texture to another of the same texture, in any levels and slices. The two
/// need equal extents in elements, and may share none. Pitches and flags are not used, and the store
/// policy is the destination's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_copy_within(
    layout: *const AgxLayout,
    source_region: *const AgxCopy,
    destination_region: *const AgxCopy,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let tiled = buffer("tiled", tiled, tiled_bytes)?;
        // SAFETY: each pointer is checked, and both sides are one texture; the header asks for the rest.
        unsafe { copy([layout; 2], [source_region, destination_region], [tiled; 2]) }
    })
}

/// Each pair is the source's, then the destination's.
///
/// # Safety
///
/// All pointers are as the header asks. The two are one texture, or their memory lies apart.
unsafe fn copy(
    layouts: [*const AgxLayout; 2],
    regions: [*const AgxCopy; 2],
    memory: [*mut [u8]; 2],
) -> Result<(), Refusal> {
    // SAFETY: `read` and `borrow` check their pointers, and the caller vouches for the rest.
    unsafe {
        let from = CheckedCopy::read("source_region", regions[0])?;
        let from = Window::new(borrow(layouts[0])?.level_of(from.region)?, from.region, memory[0])?;
        let to = CheckedCopy::read("destination_region", regions[1])?;
        Ok(to.at(borrow(layouts[1])?, memory[1], |to| to.copy_from(from))?)
    }
}

//! Swizzling and unswizzling regions.

use core::ffi::c_void;

use super::boundary::{Versioned, buffer};
use super::layout::{AgxLayout, borrow};
use super::status::{AGX_ERROR_OUT_OF_BOUNDS, AgxStatus, Refusal, guard};
use crate::copy::{Buffers, Pitch, Place, Settings, StorePolicy};
use crate::region::Region;

/// Streams copies that are too large to stay in the cache.
pub const AGX_STORE_AUTO: u32 = 0;
/// Ordinary stores, for a destination that the CPU will read soon.
pub const AGX_STORE_CACHED: u32 = 1;
/// Non-temporal stores, for a destination that is write-combined or that only the GPU will read.
pub const AGX_STORE_STREAMING: u32 = 2;

/// A region of a texture, and the shape of its linear data. In a block format each edge lies on a
/// block's edge or on the level's.
#[repr(C)]
pub struct AgxCopy {
    /// `sizeof(AgxCopy)`.
    pub struct_size: u32,
    /// The mip level.
    pub level: u32,
    /// In that level's texels.
    pub x: u32,
    /// In that level's texels.
    pub y: u32,
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// An array layer, cube face or depth slice.
    pub first_slice: u32,
    /// 0 means 1.
    pub slice_count: u32,
    /// Between rows of elements in the linear data. 0 packs them tightly.
    pub row_pitch_bytes: usize,
    /// Between slices in the linear data. 0 starts each one row pitch after the last.
    pub slice_pitch_bytes: usize,
    /// An `AGX_STORE_` value.
    pub store_policy: u32,
    /// Must be 0.
    pub reserved: u32,
}

impl AgxCopy {
    fn region(&self) -> Result<Region, Refusal> {
        let end = self.first_slice.checked_add(self.slice_count.max(1));
        let end =
            end.ok_or_else(|| Refusal::new(AGX_ERROR_OUT_OF_BOUNDS, "the slice range overflows"))?;
        let rectangle = Region::new(self.x, self.y, self.width, self.height);
        Ok(rectangle.level(self.level).slices(self.first_slice..end))
    }

    fn pitch(&self) -> Pitch {
        let rows =
            if self.row_pitch_bytes == 0 { Pitch::TIGHT } else { Pitch::row(self.row_pitch_bytes) };
        if self.slice_pitch_bytes == 0 { rows } else { rows.slice(self.slice_pitch_bytes) }
    }

    fn store_policy(&self) -> Result<StorePolicy, Refusal> {
        match self.store_policy {
            AGX_STORE_AUTO => Ok(StorePolicy::Auto),
            AGX_STORE_CACHED => Ok(StorePolicy::Cached),
            AGX_STORE_STREAMING => Ok(StorePolicy::Streaming),
            other => Err(Refusal::invalid(format_args!("{other} is no AGX_STORE_ value"))),
        }
    }
}

/// Copies a region from `linear`, which starts at its first element, to its place in `tiled`, the
/// whole texture's memory. Threads may write different regions of one texture at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_swizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    linear: *const c_void,
    linear_bytes: usize,
    tiled: *mut c_void,
    tiled_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let buffers =
            [buffer("linear", linear, linear_bytes)?, buffer("tiled", tiled, tiled_bytes)?];
        // SAFETY: `buffer` checked both; the header asks for the rest.
        unsafe { run::<true>(layout, copy, buffers) }
    })
}

/// Copies a region from `tiled`, the whole texture's memory, to the start of `linear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_unswizzle(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    tiled: *const c_void,
    tiled_bytes: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let buffers =
            [buffer("linear", linear, linear_bytes)?, buffer("tiled", tiled, tiled_bytes)?];
        // SAFETY: `buffer` checked both; the header asks for the rest.
        unsafe { run::<false>(layout, copy, buffers) }
    })
}

/// # Safety
///
/// The buffers have passed [`buffer`], and all pointers are as the header asks.
unsafe fn run<const TO_TILED: bool>(
    layout: *const AgxLayout,
    copy: *const AgxCopy,
    [linear, tiled]: [*mut [u8]; 2],
) -> Result<(), Refusal> {
    // SAFETY: both check for null, and the second the size; the caller vouches for the rest.
    let (layout, copy) = unsafe { (borrow(layout)?, Versioned::new("copy", copy)?.read()?) };
    if copy.reserved != 0 {
        return Err(Refusal::invalid("copy->reserved must be 0"));
    }
    if linear.addr() < tiled.addr() + tiled.len() && tiled.addr() < linear.addr() + linear.len() {
        return Err(Refusal::invalid("linear and tiled overlap"));
    }
    // SAFETY: the check above found no overlap, and the caller vouches for both buffers.
    let buffers = unsafe { Buffers::<TO_TILED>::from_raw(linear, tiled) };
    let (place, store_policy) = (layout.place(copy.region()?)?, copy.store_policy()?);
    let settings = &Settings { store_policy, ..*place.settings };
    Ok(buffers.copy(Place { settings, ..place }, copy.pitch())?)
}

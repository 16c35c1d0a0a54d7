//! A region, with its pitches and its policy.

use super::boundary::Versioned;
use super::status::{AGX_ERROR_OUT_OF_BOUNDS, Refusal};
use crate::copy::{ImageRef, Pitch, Settings, StorePolicy, Window};
use crate::error::Error;
use crate::region::Region;
use crate::texture::TextureLayout;

/// Uses non-temporal stores for copies that are too large to stay in the cache.
pub const AGX_STORE_AUTO: u32 = 0;
/// Ordinary stores, for new memory or for a destination that the CPU will read soon.
pub const AGX_STORE_CACHED: u32 = 1;
/// Non-temporal stores at every size, which makes glyphs slower. To stream only the larger copies,
/// choose `AGX_STORE_WRITE_COMBINED`.
pub const AGX_STORE_STREAMING: u32 = 2;
/// For tiled memory that is not in the cache: fetches a rectangle's cache lines a little ahead of the
/// copy, which uses ordinary stores. It slows a copy within the cache. "A policy for an atlas" in
/// `docs/performance.md` says when to choose it.
pub const AGX_STORE_PREFETCHED: u32 = 4;
/// For write-combined memory, and for some atlases. Uses non-temporal stores if the copy takes 16 KiB
/// or more, and most of it fills whole 128-byte cache lines.
pub const AGX_STORE_WRITE_COMBINED: u32 = 5;

/// The first row of each linear slice is the region's last. A block format refuses it.
pub const AGX_COPY_BOTTOM_UP: u64 = 1;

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
    /// `AGX_COPY_` values, joined by `|`.
    pub flags: u64,
}

/// An [`AgxCopy`] that has been checked.
pub(super) struct CheckedCopy {
    pub(super) region: Region,
    pub(super) pitch: Pitch,
    pub(super) store_policy: StorePolicy,
}

impl CheckedCopy {
    /// # Safety
    ///
    /// `copy` is null, or valid for its `struct_size`.
    pub(super) unsafe fn read(name: &str, copy: *const AgxCopy) -> Result<Self, Refusal> {
        // SAFETY: it checks for null and the size; the caller vouches for the rest.
        let copy =
            unsafe { Versioned::with_older(name, copy, core::mem::offset_of!(AgxCopy, flags)) }?
                .read()?;
        if copy.reserved != 0 {
            return Err(Refusal::invalid(format_args!("{name}->reserved must be 0")));
        }
        if copy.flags & !AGX_COPY_BOTTOM_UP != 0 {
            return Err(Refusal::invalid(format_args!("{name}->flags has no AGX_COPY_ value")));
        }
        let end = copy.first_slice.checked_add(copy.slice_count.max(1));
        let end =
            end.ok_or_else(|| Refusal::new(AGX_ERROR_OUT_OF_BOUNDS, "the slice range overflows"))?;
        let rectangle = Region::new(copy.x, copy.y, copy.width, copy.height);

        let pitch =
            if copy.row_pitch_bytes == 0 { Pitch::TIGHT } else { Pitch::row(copy.row_pitch_bytes) };
        let pitch =
            if copy.slice_pitch_bytes == 0 { pitch } else { pitch.slice(copy.slice_pitch_bytes) };
        Ok(Self {
            region: rectangle.level(copy.level).slices(copy.first_slice..end),
            pitch: if copy.flags == AGX_COPY_BOTTOM_UP { pitch.bottom_up() } else { pitch },
            store_policy: store_policy(copy.store_policy)?,
        })
    }

    /// Gives `operation` the region in `tiled`, under this copy's policy. It gets no view, because
    /// other threads may be writing other regions, and a `&mut` of the whole would be unsound.
    pub(super) fn at(
        &self,
        layout: &TextureLayout,
        tiled: *mut [u8],
        operation: impl FnOnce(Window<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let ImageRef { image, settings } = layout.level_of(self.region)?;
        let settings = Settings { store_policy: self.store_policy, ..*settings };
        operation(Window::new(ImageRef { image, settings: &settings }, self.region, tiled)?)
    }
}

pub(super) fn store_policy(code: u32) -> Result<StorePolicy, Refusal> {
    match code {
        AGX_STORE_AUTO => Ok(StorePolicy::Auto),
        AGX_STORE_CACHED => Ok(StorePolicy::Cached),
        AGX_STORE_STREAMING => Ok(StorePolicy::Streaming),
        // The codes follow `StorePolicy`, whose policy for benchmarks C does not have.
        AGX_STORE_PREFETCHED => Ok(StorePolicy::Prefetched),
        AGX_STORE_WRITE_COMBINED => Ok(StorePolicy::WriteCombined),
        other => Err(Refusal::invalid(format_args!("{other} is no AGX_STORE_ value"))),
    }
}

/// Every policy writes the same bytes, so the tests in C cannot tell them apart.
#[test]
fn each_code_names_its_policy() {
    use StorePolicy::{Auto, Cached, Prefetched, Streaming, WriteCombined};
    let policies = (0..9).filter_map(|code| Some((code, store_policy(code).ok()?)));
    let expected = [(0, Auto), (1, Cached), (2, Streaming), (4, Prefetched), (5, WriteCombined)];
    assert!(policies.eq(expected));
}

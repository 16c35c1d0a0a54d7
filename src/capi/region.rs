//! A region, with its pitches and its policy.

use super::boundary::sized;
use super::status::{AGX_ERROR_OUT_OF_BOUNDS, Refusal};
use crate::copy::{ImageRef, Pitch, Settings, StorePolicy, Window};
use crate::error::Error;
use crate::region::Region;
use crate::texture::TextureLayout;

/// A store policy is a hint for how a copy should use the CPU's caches. It never changes the bytes
/// that are written, and not every copy can follow it. "Thresholds" in `docs/performance.md` has the
/// sizes at which the choices change.
///
/// This one decides by the CPU, the size of the copy and the alignment of the memory. It suits memory
/// that has been used before.
pub const AGX_STORE_AUTO: u32 = 0;
/// Is like `AGX_STORE_AUTO`, but never uses non-temporal stores, which go around the cache. Use it
/// for new memory, or if the CPU will read the destination soon.
pub const AGX_STORE_CACHED: u32 = 1;
/// Asks for non-temporal stores at every size. That makes glyphs and copies within the cache slower,
/// so `AGX_STORE_WRITE_COMBINED` is usually the better choice.
pub const AGX_STORE_STREAMING: u32 = 2;
/// Asks for the tiled memory to be fetched ahead of the copy, and uses ordinary stores. Use it for
/// memory that is not in the cache, such as a large atlas. It slows a copy within the cache.
pub const AGX_STORE_PREFETCHED: u32 = 4;
/// Asks for non-temporal stores unless the copy is small or mostly edges. Use it for write-combined
/// memory. On some CPUs it also speeds up writes to ordinary memory that is not in the cache, if that
/// is aligned to 128 bytes.
pub const AGX_STORE_WRITE_COMBINED: u32 = 5;

/// The first row of each linear slice is the region's last. A block format refuses it.
pub const AGX_COPY_BOTTOM_UP: u64 = 1;
/// The region's first texel is texel (`linear_x`, `linear_y`) of the linear data, which may then have
/// any length that holds the region. That texel starts a block, and `row_pitch_bytes` must leave room
/// for it. With `AGX_COPY_BOTTOM_UP`, `linear_y` must be 0, and the data has
/// just the region's rows. Otherwise, away from (0, 0), several slices need `slice_pitch_bytes`.
pub const AGX_COPY_AT: u64 = 2;

/// A region of a texture, and the shape of its linear data. In a block format each edge lies on a
/// block's edge or on the level's.
///
/// Without `AGX_COPY_AT`, the linear data holds just the region. With a pitch, the data may also have
/// the padding of its last row and its last slice.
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
    /// Between slices in the linear data. 0 means the row pitch times the region's rows.
    pub slice_pitch_bytes: usize,
    /// An `AGX_STORE_` value.
    pub store_policy: u32,
    /// `AGX_COPY_` values, joined by `|`.
    pub flags: u64,
    /// In texels, for `AGX_COPY_AT`. It must be 0 without that flag.
    pub linear_x: u32,
    /// In texels, for `AGX_COPY_AT`. It must be 0 without that flag.
    pub linear_y: u32,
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
        let copy = unsafe { sized(name, copy)?.read() };
        if copy.flags & !(AGX_COPY_BOTTOM_UP | AGX_COPY_AT) != 0 {
            return Err(Refusal::invalid(format_args!("{name}->flags has no AGX_COPY_ value")));
        }
        let has = |flag: u64| copy.flags & flag != 0;
        if !has(AGX_COPY_AT) && [copy.linear_x, copy.linear_y] != [0, 0] {
            return Err(Refusal::invalid(format_args!(
                "{name}->linear_x and linear_y need AGX_COPY_AT in its flags"
            )));
        }
        let end = copy.first_slice.checked_add(copy.slice_count.max(1));
        let end =
            end.ok_or_else(|| Refusal::new(AGX_ERROR_OUT_OF_BOUNDS, "the slice range overflows"))?;
        let rectangle = Region::new(copy.x, copy.y, copy.width, copy.height);

        let pitch =
            if copy.row_pitch_bytes == 0 { Pitch::TIGHT } else { Pitch::row(copy.row_pitch_bytes) };
        let pitch =
            if copy.slice_pitch_bytes == 0 { pitch } else { pitch.slice(copy.slice_pitch_bytes) };
        let pitch = if has(AGX_COPY_AT) { pitch.at(copy.linear_x, copy.linear_y) } else { pitch };
        Ok(Self {
            region: rectangle.level(copy.level).slices(copy.first_slice..end),
            pitch: if has(AGX_COPY_BOTTOM_UP) { pitch.bottom_up() } else { pitch },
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

/// The codes follow `StorePolicy`. They skip 3, its policy for benchmarks, which C does not have.
pub(super) fn store_policy(code: u32) -> Result<StorePolicy, Refusal> {
    match code {
        AGX_STORE_AUTO => Ok(StorePolicy::Auto),
        AGX_STORE_CACHED => Ok(StorePolicy::Cached),
        AGX_STORE_STREAMING => Ok(StorePolicy::Streaming),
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

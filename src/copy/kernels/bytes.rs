//! Plain bytes, without vectors.

/// Starts a buffer on the stack at a whole line.
#[repr(align(128))]
pub(crate) struct Aligned<T>(pub(crate) T);

/// Copies `bytes` in the direction that `TO_TILED` gives.
///
/// # Safety
///
/// Both pointers are valid for `bytes`, which do not overlap.
#[inline(always)]
pub(super) unsafe fn transfer<const TO_TILED: bool>(tiled: *mut u8, linear: *mut u8, bytes: usize) {
    let (from, to) = if TO_TILED { (linear, tiled) } else { (tiled, linear) };
    // SAFETY: the caller vouches for both ranges.
    unsafe { to.copy_from_nonoverlapping(from, bytes) }
}

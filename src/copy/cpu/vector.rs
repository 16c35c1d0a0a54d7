//! The few vector operations that a back end supplies.

use crate::copy::data::rect::Rect;

/// A loop over a [`Rect`], written once for all back ends.
pub(crate) trait Kernel<V> {
    /// # Safety
    ///
    /// - `rect` is checked and [flat](Rect::is_flat), and has the shape and the tiling that the
    ///   implementing type describes.
    /// - The CPU has `V`'s instructions.
    /// - If the kernel streams, the caller runs `native::fence` before it returns to safe code, or
    ///   touches the bytes that were written. `Stores` does that.
    unsafe fn copy(rect: &Rect<'_>);
}

/// 32 bytes in two halves of 16: one AVX2 register, or a pair of narrower ones.
///
/// # Safety
///
/// Every unsafe method needs the CPU to have the type's instructions, and each pointer to be valid
/// for the 16 or 32 bytes that it names. Only `stream` needs alignment, as `TUNING` gives it, and a
/// fence afterwards, as [`Kernel::copy`] describes.
pub(crate) trait Vector: Copy {
    type Half: Half;

    /// Runs `K` in a function that is compiled for this type's instructions.
    unsafe fn enter<K: Kernel<Self>>(rect: &Rect<'_>);

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn load_halves(low: *const u8, high: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn store_halves(self, low: *mut u8, high: *mut u8);
    /// A non-temporal store, `OFFSET` bytes past `to`. A fence must follow.
    unsafe fn stream<const OFFSET: usize>(self, to: *mut u8);

    /// Within each half, interleaves units of `BYTES`: `[a0 b0 a1 b1 …]`, then the rest.
    unsafe fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2];
    /// The inverse of [`Self::zip`].
    unsafe fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2];
    /// Swaps the second and third of the four 8-byte quarters.
    unsafe fn swap_middle(self) -> Self;
    /// Swaps the first vector's high half with the second's low half.
    unsafe fn swap_halves(vectors: [Self; 2]) -> [Self; 2];
}

/// A 16-byte register that every CPU of the build's target has. The methods are [`Vector`]'s.
pub(crate) trait Half: Copy {
    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn stream<const OFFSET: usize>(pair: [Self; 2], to: *mut u8);
    fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2];
    fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2];
}

/// A vector that can shuffle its bytes by a table, as conversions need. [`Vector`]'s contract holds.
pub(crate) trait Lookup: Vector {
    /// Each byte becomes the one of its own half that `indices` names, or 0 for an index of 0x80.
    unsafe fn lookup(self, indices: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
}

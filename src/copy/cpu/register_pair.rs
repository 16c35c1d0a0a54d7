//! A [`Vector`] from two 16-byte registers.

use super::vector::{Half, Kernel, Vector};
use crate::copy::data::rect::Rect;

impl<H: Half> Vector for [H; 2] {
    type Half = H;

    unsafe fn enter<K: Kernel<Self>>(rect: &Rect<'_>) {
        #[cfg(test)]
        crate::copy::tests::spies::note_kernel::<K>(rect.elements.len());
        // SAFETY: the caller keeps `K`'s contract.
        unsafe { K::copy(rect) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { Self::load_halves(from, from.add(16)) }
    }

    #[inline(always)]
    unsafe fn load_halves(low: *const u8, high: *const u8) -> Self {
        // SAFETY: the caller vouches for 16 bytes at each.
        unsafe { [H::load(low), H::load(high)] }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { self.store_halves(to, to.add(16)) }
    }

    #[inline(always)]
    unsafe fn store_halves(self, low: *mut u8, high: *mut u8) {
        // SAFETY: the caller vouches for 16 bytes at each.
        unsafe {
            self[0].store(low);
            self[1].store(high);
        }
    }

    #[inline(always)]
    unsafe fn stream<const OFFSET: usize>(self, to: *mut u8) {
        #[cfg(test)]
        crate::copy::tests::spies::count_streamed(32);
        // SAFETY: the caller vouches for 32 aligned bytes.
        unsafe { H::stream::<OFFSET>(self, to) }
    }

    #[inline(always)]
    unsafe fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        transpose([H::zip::<BYTES>(a[0], b[0]), H::zip::<BYTES>(a[1], b[1])])
    }

    #[inline(always)]
    unsafe fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        transpose([H::unzip::<BYTES>(a[0], b[0]), H::unzip::<BYTES>(a[1], b[1])])
    }

    #[inline(always)]
    unsafe fn swap_middle(self) -> Self {
        H::zip::<8>(self[0], self[1])
    }

    #[inline(always)]
    unsafe fn swap_halves(vectors: [Self; 2]) -> [Self; 2] {
        transpose(vectors)
    }
}

#[inline(always)]
fn transpose<H>([[a, b], [c, d]]: [[H; 2]; 2]) -> [[H; 2]; 2] {
    [[a, c], [b, d]]
}

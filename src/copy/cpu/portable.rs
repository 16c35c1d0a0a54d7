//! The back end in plain Rust. It has no streaming stores.

use core::array;

use super::vector::Half;

pub(crate) type Portable = [[u8; 16]; 2];

impl Half for [u8; 16] {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 16 bytes, and an array of bytes needs no alignment.
        unsafe { from.cast::<Self>().read() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: as in `load`.
        unsafe { to.cast::<Self>().write(self) }
    }

    #[inline(always)]
    unsafe fn stream<const OFFSET: usize>(pair: [Self; 2], to: *mut u8) {
        // SAFETY: as in `load`, for 32 bytes.
        unsafe { to.add(OFFSET).cast::<[Self; 2]>().write(pair) }
    }

    #[inline(always)]
    fn zip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        let byte = |i: usize| [&a, &b][i / BYTES % 2][i / (2 * BYTES) * BYTES + i % BYTES];
        [array::from_fn(byte), array::from_fn(|i| byte(16 + i))]
    }

    #[inline(always)]
    fn unzip<const BYTES: usize>(a: Self, b: Self) -> [Self; 2] {
        let byte = |i: usize, parity: usize| {
            let zipped = (i / BYTES * 2 + parity) * BYTES + i % BYTES;
            [&a, &b][zipped / 16][zipped % 16]
        };
        [array::from_fn(|i| byte(i, 0)), array::from_fn(|i| byte(i, 1))]
    }
}

//! The two sides of a copy, with their element types erased.

use core::marker::PhantomData;

use bytemuck::{AnyBitPattern, Pod};

/// A source borrowed for reading and a destination borrowed for writing.
///
/// `Pod` means that every source byte is initialised, and `AnyBitPattern` that any bytes leave the
/// destination valid. The source's pointer is `*mut` only so that one kernel serves both
/// directions; nothing writes through it.
#[derive(Debug)]
pub(crate) struct Buffers<'a> {
    pub(super) linear: *mut [u8],
    pub(super) tiled: *mut [u8],
    pub(super) to_tiled: bool,
    borrows: PhantomData<&'a mut [u8]>,
}

fn erase<T>(start: *mut T, len: usize) -> *mut [u8] {
    core::ptr::slice_from_raw_parts_mut(start.cast(), len * size_of::<T>())
}

impl<'a> Buffers<'a> {
    pub(crate) fn to_tiled<S: Pod, D: AnyBitPattern>(linear: &'a [S], tiled: &'a mut [D]) -> Self {
        let linear = erase(linear.as_ptr().cast_mut(), linear.len());
        let tiled = erase(tiled.as_mut_ptr(), tiled.len());
        Self { linear, tiled, to_tiled: true, borrows: PhantomData }
    }

    pub(crate) fn to_linear<S: Pod, D: AnyBitPattern>(tiled: &'a [S], linear: &'a mut [D]) -> Self {
        let linear = erase(linear.as_mut_ptr(), linear.len());
        let tiled = erase(tiled.as_ptr().cast_mut(), tiled.len());
        Self { linear, tiled, to_tiled: false, borrows: PhantomData }
    }

    /// For C callers, whose threads may each be writing a region of the one texture. A `&mut` of
    /// the whole would be unsound there.
    ///
    /// # Safety
    ///
    /// The buffers do not overlap. For `'a` the source can be read and the destination written,
    /// and nothing else writes the bytes that the copy touches or reads those that it writes.
    #[cfg(feature = "capi")]
    pub(crate) const unsafe fn from_raw(
        linear: *mut [u8],
        tiled: *mut [u8],
        to_tiled: bool,
    ) -> Self {
        Self { linear, tiled, to_tiled, borrows: PhantomData }
    }

    #[inline]
    pub(crate) const fn linear_len_bytes(&self) -> usize {
        self.linear.len()
    }

    #[inline]
    pub(crate) const fn tiled_len_bytes(&self) -> usize {
        self.tiled.len()
    }

    #[inline]
    pub(crate) const fn is_to_tiled(&self) -> bool {
        self.to_tiled
    }

    /// Borrows the buffers again, without the linear one's first `skip_bytes`.
    pub(crate) fn linear_from(&mut self, skip_bytes: usize) -> Buffers<'_> {
        let skip_bytes = skip_bytes.min(self.linear.len());
        let start = self.linear.cast::<u8>().wrapping_add(skip_bytes);
        Buffers { linear: erase(start, self.linear.len() - skip_bytes), ..*self }
    }
}

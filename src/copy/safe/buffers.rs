//! Erases the type of a buffer.

use core::ptr::slice_from_raw_parts_mut;

use bytemuck::{AnyBitPattern, Pod};

use crate::copy::operations::swizzle::Buffers;

/// `Pod` means that every byte is initialised. The pointer is `*mut` only so that one kernel serves
/// both directions; nothing writes through it.
#[inline(always)]
pub(super) fn source<S: Pod>(items: &[S]) -> *mut [u8] {
    slice_from_raw_parts_mut(items.as_ptr().cast_mut().cast(), size_of_val(items))
}

/// `AnyBitPattern` means that any bytes leave it valid. It may be uninitialised, so nothing reads it.
#[inline(always)]
pub(super) fn destination<D: AnyBitPattern>(items: &mut [D]) -> *mut [u8] {
    let len_bytes = size_of_val(items);
    slice_from_raw_parts_mut(items.as_mut_ptr().cast(), len_bytes)
}

#[inline(always)]
pub(super) fn sides<const TO_TILED: bool>(
    from: &[impl Pod],
    to: &mut [impl AnyBitPattern],
) -> Buffers {
    match TO_TILED {
        true => Buffers { linear: source(from), tiled: destination(to) },
        false => Buffers { linear: destination(to), tiled: source(from) },
    }
}

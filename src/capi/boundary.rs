//! Checks what can be checked of C's pointers.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::status::{AGX_ERROR_NULL_POINTER, Refusal};

/// No struct will grow to this, so a larger `struct_size` was never set.
const MAX_STRUCT_BYTES: usize = 1024;

pub(super) fn non_null<T>(name: &str, pointer: *const T) -> Result<NonNull<T>, Refusal> {
    let null = || Refusal::new(AGX_ERROR_NULL_POINTER, format_args!("{name} is null"));
    let pointer = NonNull::new(pointer.cast_mut()).ok_or_else(null)?;
    if !pointer.is_aligned() {
        return Err(Refusal::invalid(format_args!("{name} is misaligned")));
    }
    Ok(pointer)
}

/// A buffer that is not null and does not wrap around the address space.
pub(super) fn buffer(
    name: &str,
    start: *const c_void,
    len_bytes: usize,
) -> Result<*mut [u8], Refusal> {
    let start = non_null(name, start.cast::<u8>())?.as_ptr();
    if len_bytes > isize::MAX as usize || start.addr().checked_add(len_bytes).is_none() {
        return Err(Refusal::invalid(format_args!("{name} cannot be {len_bytes} bytes long")));
    }
    Ok(ptr::slice_from_raw_parts_mut(start, len_bytes))
}

/// Refuses a source and a destination that share a byte.
pub(super) fn check_apart(names: &str, [a, b]: [*mut [u8]; 2]) -> Result<(), Refusal> {
    if a.addr() < b.addr() + b.len() && b.addr() < a.addr() + a.len() {
        return Err(Refusal::invalid(format_args!("{names} overlap")));
    }
    Ok(())
}

/// One of the header's structs, in the caller's version. Its first field is its size as a `u32`.
///
/// Only that field need be aligned, and the rest is copied as bytes. A later field may raise `T`'s
/// alignment above that of an older caller's struct.
pub(super) struct Versioned<T> {
    start: NonNull<T>,
    len_bytes: usize,
}

impl<T> Versioned<T> {
    /// # Safety
    ///
    /// `pointer` is null, or points to as many bytes as its `struct_size` says, at least 4, for as
    /// long as the result lives. `T` is plain integers without padding.
    pub(super) unsafe fn new(name: &str, pointer: *const T) -> Result<Self, Refusal> {
        // SAFETY: the caller keeps the same contract.
        unsafe { Self::with_older(name, pointer, size_of::<T>()) }
    }

    /// For a struct that took `older_bytes` in an earlier release.
    ///
    /// # Safety
    ///
    /// As for [`Self::new`].
    pub(super) unsafe fn with_older(
        name: &str,
        pointer: *const T,
        older_bytes: usize,
    ) -> Result<Self, Refusal> {
        let start = non_null(name, pointer.cast::<u32>())?;
        // SAFETY: `non_null` checked the pointer, and the caller vouches for 4 bytes.
        let len_bytes = unsafe { start.read() } as usize;
        if len_bytes != older_bytes && !(size_of::<T>()..=MAX_STRUCT_BYTES).contains(&len_bytes) {
            return Err(Refusal::invalid(format_args!(
                "{name}->struct_size is {len_bytes}; set it to sizeof(*{name})"
            )));
        }
        Ok(Self { start: start.cast(), len_bytes })
    }

    /// The bytes that both versions have, and those that only a later header has.
    fn split(&self) -> (usize, *mut [u8]) {
        let known_bytes = self.len_bytes.min(size_of::<T>());
        let end = self.start.as_ptr().cast::<u8>().wrapping_add(known_bytes);
        (known_bytes, ptr::slice_from_raw_parts_mut(end, self.len_bytes - known_bytes))
    }

    /// Fields that the caller lacks are 0. Newer ones must be too, since ignoring them would give
    /// the wrong bytes.
    pub(super) fn read(self) -> Result<T, Refusal> {
        let (known_bytes, newer) = self.split();
        let mut value = MaybeUninit::<T>::zeroed();
        // SAFETY: `split` stays within `struct_size` and within a `T`, which any bytes make valid.
        let (value, newer) = unsafe {
            value.as_mut_ptr().cast::<u8>().copy_from(self.start.as_ptr().cast(), known_bytes);
            (value.assume_init(), &*newer)
        };
        if newer.iter().any(|&byte| byte != 0) {
            return Err(Refusal::invalid("a struct sets a field that this library is too old for"));
        }
        Ok(value)
    }

    /// Keeps the caller's `struct_size`, and zeroes newer fields.
    ///
    /// # Safety
    ///
    /// The struct is writable.
    pub(super) unsafe fn write(self, value: T) {
        let (known_bytes, newer) = self.split();
        // SAFETY: as in `read`.
        unsafe {
            self.start.cast::<u8>().copy_from(NonNull::from(&value).cast(), known_bytes);
            self.start.cast::<u32>().write(self.len_bytes as u32);
            newer.cast::<u8>().write_bytes(0, newer.len());
        }
    }
}

//! Checks what can be checked of C's pointers.

use core::ffi::c_void;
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

/// One of the header's structs, in the caller's version. That is at least as long as `T`, and its
/// first field is its size as a `u32`.
///
/// When a `T` gains fields, this must accept its shorter forms too.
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
        let start = non_null(name, pointer)?;
        // SAFETY: `non_null` checked the pointer, and the caller vouches for 4 bytes.
        let len_bytes = unsafe { start.cast::<u32>().read() } as usize;
        if !(size_of::<T>()..=MAX_STRUCT_BYTES).contains(&len_bytes) {
            return Err(Refusal::invalid(format_args!(
                "{name}->struct_size is {len_bytes}; set it to sizeof(*{name})"
            )));
        }
        Ok(Self { start, len_bytes })
    }

    /// The fields that a later header has added.
    fn newer_fields(&self) -> *mut [u8] {
        let end = self.start.as_ptr().wrapping_add(1);
        ptr::slice_from_raw_parts_mut(end.cast(), self.len_bytes - size_of::<T>())
    }

    /// Refuses newer fields that are set, since ignoring them would give the wrong bytes.
    pub(super) fn read(self) -> Result<T, Refusal> {
        // SAFETY: `new` checked that `struct_size` covers a `T`, and these are the bytes after it.
        let (value, newer) = unsafe { (self.start.read(), &*self.newer_fields()) };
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
        let newer = self.newer_fields();
        // SAFETY: as in `read`.
        unsafe {
            self.start.write(value);
            self.start.cast::<u32>().write(self.len_bytes as u32);
            newer.cast::<u8>().write_bytes(0, newer.len());
        }
    }
}

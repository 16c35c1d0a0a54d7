//! Checks what can be checked of C's pointers.

use core::ffi::c_void;
use core::ptr::{self, NonNull};

use super::status::{AGX_ERROR_NULL_POINTER, Refusal};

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

/// One of the header's structs, if the caller's has the size of this library's.
///
/// # Safety
///
/// `T` starts with its `struct_size`. `pointer` is null, or points to as many bytes as that says, and
/// to 4 at least.
pub(super) unsafe fn sized<T>(name: &str, pointer: *const T) -> Result<NonNull<T>, Refusal> {
    let pointer = non_null(name, pointer)?;
    // SAFETY: `non_null` checked the pointer, and the caller vouches for 4 bytes.
    let given_bytes = unsafe { pointer.cast::<u32>().read() };
    if given_bytes as usize != size_of::<T>() {
        return Err(Refusal::invalid(format_args!(
            "{name}->struct_size is {given_bytes}, not {}; set it to sizeof(*{name}), and rebuild \
             against this library's header",
            size_of::<T>()
        )));
    }
    Ok(pointer)
}

//! How a call tells C what went wrong.

use core::ffi::{CStr, c_char};
use core::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::message;
use crate::error::Error;

/// `AGX_OK`, or why a call was refused. A refused call has written nothing. Later releases may add
/// codes.
pub type AgxStatus = i32;

/// The call succeeded.
pub const AGX_OK: AgxStatus = 0;
/// A pointer is null.
pub const AGX_ERROR_NULL_POINTER: AgxStatus = 1;
/// A count, pitch, enumerated value or `struct_size` is wrong, or two buffers overlap.
pub const AGX_ERROR_INVALID_ARGUMENT: AgxStatus = 2;
/// No layout is known for the format or the settings, or the texture does not go direct.
pub const AGX_ERROR_UNSUPPORTED: AgxStatus = 3;
/// A level, region or coordinate is outside the texture, or a region is off the block grid.
pub const AGX_ERROR_OUT_OF_BOUNDS: AgxStatus = 4;
/// A buffer is too short.
pub const AGX_ERROR_BUFFER_TOO_SHORT: AgxStatus = 5;
/// The texture, a tile or the capture is compressed.
pub const AGX_ERROR_COMPRESSED: AgxStatus = 6;
/// A capture is blank, truncated or ambiguous.
pub const AGX_ERROR_BAD_CAPTURE: AgxStatus = 7;
/// The captures, or Metal's size for a texture, fit no known platform.
pub const AGX_ERROR_UNKNOWN_LAYOUT: AgxStatus = 8;
/// A bug in the library was caught at the boundary.
pub const AGX_ERROR_INTERNAL: AgxStatus = 9;
/// Metal could not make or fill a texture, and may be out of memory.
pub const AGX_ERROR_DEVICE: AgxStatus = 10;
/// The linear data has more than the call copies, so it is not laid out as described.
pub const AGX_ERROR_DATA_TOO_LONG: AgxStatus = 11;

/// A status whose message has been recorded.
pub(super) struct Refusal(AgxStatus);

impl Refusal {
    pub(super) fn new(status: AgxStatus, message: impl Display) -> Self {
        message::record(message);
        Self(status)
    }

    pub(super) fn invalid(message: impl Display) -> Self {
        Self::new(AGX_ERROR_INVALID_ARGUMENT, message)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        use Error::*;
        let status = match error {
            UnsupportedFormat { .. } | Unsupported { .. } => AGX_ERROR_UNSUPPORTED,
            NoSuchLevel { .. } | OutOfBounds { .. } | OffBlockGrid { .. } => {
                AGX_ERROR_OUT_OF_BOUNDS
            }
            LinearTooShort { .. } | TiledTooShort { .. } => AGX_ERROR_BUFFER_TOO_SHORT,
            LinearTooLong { .. } => AGX_ERROR_DATA_TOO_LONG,
            Compressed | CompressedCapture | TileNotRaw { .. } => AGX_ERROR_COMPRESSED,
            BlankCapture | TruncatedCapture { .. } | AmbiguousCapture { .. } => {
                AGX_ERROR_BAD_CAPTURE
            }
            UnknownLayout | MisplacedElement { .. } | SizeMismatch { .. } => {
                AGX_ERROR_UNKNOWN_LAYOUT
            }
            Device { .. } => AGX_ERROR_DEVICE,
            _ => AGX_ERROR_INVALID_ARGUMENT,
        };
        Self::new(status, error)
    }
}

/// Runs the body of an exported function, so that no panic reaches C.
pub(super) fn guard(body: impl FnOnce() -> Result<(), Refusal>) -> AgxStatus {
    let panicked =
        |_| Err(Refusal::new(AGX_ERROR_INTERNAL, "agx-swizzle panicked; please report it"));
    catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(panicked)
        .map_or_else(|it| it.0, |()| AGX_OK)
}

/// A static string that says what a status means. It is never null.
#[unsafe(no_mangle)]
pub extern "C" fn agx_status_message(status: AgxStatus) -> *const c_char {
    let message: &CStr = match status {
        AGX_OK => c"success",
        AGX_ERROR_NULL_POINTER => c"a pointer is null",
        AGX_ERROR_INVALID_ARGUMENT => c"an argument is invalid",
        AGX_ERROR_UNSUPPORTED => c"no layout is known for this format or these settings",
        AGX_ERROR_OUT_OF_BOUNDS => c"outside the texture, or off its block grid",
        AGX_ERROR_BUFFER_TOO_SHORT => c"a buffer is too short",
        AGX_ERROR_COMPRESSED => c"the texture is compressed",
        AGX_ERROR_BAD_CAPTURE => c"a capture is blank, truncated or ambiguous",
        AGX_ERROR_UNKNOWN_LAYOUT => c"the captures fit no known platform",
        AGX_ERROR_INTERNAL => c"internal error",
        AGX_ERROR_DEVICE => c"Metal failed, and may be out of memory",
        AGX_ERROR_DATA_TOO_LONG => c"the data has more than the call copies",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The details of this thread's last refused call, or an empty string. The next refusal on this
/// thread overwrites it, and it ends with the thread.
#[unsafe(no_mangle)]
pub extern "C" fn agx_last_error_message() -> *const c_char {
    message::last()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("on purpose")), AGX_ERROR_INTERNAL);
    }

    #[test]
    fn the_reasons_that_only_metal_gives_have_their_statuses() {
        let errors =
            [Error::Device { what: "" }, Error::SizeMismatch { metal_bytes: 1, layout_bytes: 2 }];
        assert_eq!(
            errors.map(|it| Refusal::from(it).0),
            [AGX_ERROR_DEVICE, AGX_ERROR_UNKNOWN_LAYOUT]
        );
    }
}

//! Each thread's last message, in which the names are those of C.

use core::cell::RefCell;
use core::ffi::c_char;
use core::fmt::{self, Display, Write as _};
use std::io::Write as _;

const MESSAGE_BYTES: usize = 512;

/// The names that the library's errors recommend. One that starts with another comes before it.
const C_NAMES: [(&str, &str); 11] = [
    ("Pitch::at", "AGX_COPY_AT"),
    ("Pitch::bottom_up", "AGX_COPY_BOTTOM_UP"),
    ("Pitch::row", "row_pitch_bytes"),
    ("Pitch::slice", "slice_pitch_bytes"),
    ("Compression::Lossless", "AGX_COMPRESSION_LOSSLESS"),
    ("Compression::None", "AGX_COMPRESSION_NONE"),
    ("Conversion::add_alpha", "AGX_CONVERT_ADD_ALPHA"),
    ("TextureLayout::swizzle_raw", "agx_swizzle_raw"),
    ("TextureLayout::swizzle", "agx_swizzle"),
    ("TextureLayout::unswizzle", "agx_unswizzle"),
    ("probe::TEXTURES", "the textures of agx_probe_texture"),
];

std::thread_local! {
    static LAST_MESSAGE: RefCell<[u8; MESSAGE_BYTES]> = const { RefCell::new([0; MESSAGE_BYTES]) };
}

/// The room that is left for a message. It needs each name in one piece, as a literal gives it.
struct Renaming<'a>(&'a mut [u8]);

impl fmt::Write for Renaming<'_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while !text.is_empty() {
            let found = C_NAMES.iter().filter_map(|&(rust, c)| Some((text.split_once(rust)?, c)));
            let first = found.min_by_key(|((before, _), _)| before.len());
            let ((before, after), name) = first.unwrap_or(((text, ""), ""));
            write!(self.0, "{before}{name}").map_err(|_| fmt::Error)?;
            text = after;
        }
        Ok(())
    }
}

pub(super) fn record(message: impl Display) {
    LAST_MESSAGE.with_borrow_mut(|bytes| {
        bytes.fill(0);
        // This fails only if the message is too long, which leaves it cut but terminated.
        let _ = write!(Renaming(&mut bytes[..MESSAGE_BYTES - 1]), "{message}");
    });
}

pub(super) fn last() -> *const c_char {
    LAST_MESSAGE.with(|bytes| bytes.as_ptr().cast_const().cast())
}

#[cfg(test)]
mod tests {
    use core::ffi::CStr;

    use super::*;
    use crate::Error;

    fn recorded(message: impl Display) -> String {
        record(message);
        LAST_MESSAGE
            .with_borrow(|it| CStr::from_bytes_until_nul(it).unwrap().to_str().unwrap().into())
    }

    #[test]
    fn a_long_message_is_cut() {
        assert_eq!(recorded("x".repeat(1000)).len(), MESSAGE_BYTES - 1);
    }

    #[test]
    fn every_name_is_replaced_whole() {
        let (rust, c): (Vec<_>, Vec<_>) = C_NAMES.into_iter().rev().unzip();
        assert_eq!(recorded(rust.join(" or ")), c.join(" or "));
    }

    #[test]
    fn the_longest_error_keeps_its_advice() {
        let message =
            recorded(Error::LinearTooLong { len_bytes: usize::MAX, needed_bytes: usize::MAX });
        assert!(
            message.ends_with("row_pitch_bytes, and its place in larger data with AGX_COPY_AT")
        );
    }
}

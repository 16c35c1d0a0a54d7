//! The checks that several modules share.

use core::ops::RangeInclusive;

use crate::coord::Axis;
use crate::error::Error;

/// Keeps the making of an error out of the path of a small copy.
#[cold]
#[inline]
pub(crate) const fn refuse<T>(error: Error) -> Result<T, Error> {
    Err(error)
}

impl Error {
    /// Checks that `value` is in `1..=max`.
    #[inline]
    pub(crate) const fn check_count(what: &'static str, value: u32, max: u32) -> Result<(), Self> {
        if value == 0 || value > max {
            return refuse(Self::OutOfRange { what, value: value as u64, min: 1, max: max as u64 });
        }
        Ok(())
    }

    /// Checks that a size, `None` if computing it overflowed, could be a slice's length.
    #[inline]
    pub(crate) const fn check_size(what: &'static str, bytes: Option<u64>) -> Result<usize, Self> {
        match bytes {
            Some(bytes) if bytes <= isize::MAX as u64 => Ok(bytes as usize),
            _ => refuse(Self::Overflow { what }),
        }
    }

    #[inline]
    pub(crate) const fn check_level(level: u32, levels: u32) -> Result<(), Self> {
        if level >= levels {
            return refuse(Self::NoSuchLevel { level, levels });
        }
        Ok(())
    }

    /// Checks that `start..end` lies within `0..limit`.
    #[inline]
    pub(crate) const fn check_range(
        axis: Axis,
        start: u32,
        end: u64,
        limit: u32,
    ) -> Result<(), Self> {
        if start as u64 > end || end > limit as u64 {
            return refuse(Self::OutOfBounds { axis, start, end, limit });
        }
        Ok(())
    }

    /// Checks that `coord` lies within `extent`.
    #[inline]
    pub(crate) fn check_coord(coord: [u32; 3], extent: [u32; 3]) -> Result<(), Self> {
        for axis in Axis::ALL {
            let at = coord[axis as usize];
            Self::check_range(axis, at, u64::from(at) + 1, extent[axis as usize])?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) const fn check_linear_len(
        len_bytes: usize,
        allowed_bytes: RangeInclusive<usize>,
    ) -> Result<(), Self> {
        if len_bytes < *allowed_bytes.start() {
            return refuse(Self::LinearTooShort {
                len_bytes,
                needed_bytes: *allowed_bytes.start(),
            });
        }
        if len_bytes > *allowed_bytes.end() {
            return refuse(Self::LinearTooLong { len_bytes, needed_bytes: *allowed_bytes.end() });
        }
        Ok(())
    }

    /// For the data of a whole texture, which has no pitch and so only one length.
    #[inline]
    pub(crate) const fn check_whole_len(len_bytes: usize, needed_bytes: usize) -> Result<(), Self> {
        Self::check_linear_len(len_bytes, needed_bytes..=needed_bytes)
    }

    #[inline]
    pub(crate) const fn check_tiled_len(len_bytes: usize, needed_bytes: usize) -> Result<(), Self> {
        if len_bytes < needed_bytes {
            return refuse(Self::TiledTooShort { len_bytes, needed_bytes });
        }
        Ok(())
    }
}

/// The `?` operator, which a `const fn` cannot use.
macro_rules! const_try {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(crate) use const_try;

//! The linear side of a copy.

use crate::checks::refuse;
use crate::error::Error;

/// The distances in bytes between rows of elements, and between slices, in a linear buffer.
///
/// In a block format a row is a row of blocks. Any value that keeps rows and slices apart will do:
/// none is rounded, and the last row needs no padding.
///
/// ```
/// use agx_swizzle::Pitch;
///
/// let packed = Pitch::TIGHT;
/// let padded_rows = Pitch::row(1024);
/// let padded_slices = Pitch::row(1024).slice(32768);
/// assert_eq!(packed, Pitch::default());
/// assert_ne!(padded_rows, padded_slices);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pitch {
    row_bytes: Option<usize>,
    slice_bytes: Option<usize>,
}

/// A [`Pitch`] that has been checked against a box of elements.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strides {
    pub(crate) row_bytes: usize,
    pub(crate) slice_bytes: usize,
}

impl Pitch {
    /// No gaps between rows or slices.
    pub const TIGHT: Self = Self { row_bytes: None, slice_bytes: None };

    /// Rows `bytes` apart. Each slice starts one row pitch after the last row of the one before.
    #[inline]
    #[must_use]
    pub const fn row(bytes: usize) -> Self {
        Self { row_bytes: Some(bytes), slice_bytes: None }
    }

    /// Sets slices `bytes` apart.
    #[inline]
    #[must_use]
    pub const fn slice(self, bytes: usize) -> Self {
        Self { slice_bytes: Some(bytes), ..self }
    }

    /// Checks that `slices` slices of `rows` rows of `row_bytes`, none of them 0, lie apart from
    /// each other within a buffer of `len_bytes`.
    #[inline(always)]
    pub(crate) fn check(
        self,
        row_bytes: usize,
        [rows, slices]: [u32; 2],
        len_bytes: usize,
    ) -> Result<Strides, Error> {
        let row_pitch = self.row_bytes.unwrap_or(row_bytes);
        if row_pitch < row_bytes {
            return refuse(Error::RowPitchTooSmall { pitch_bytes: row_pitch, row_bytes });
        }
        let slice_bytes = span_bytes(rows, row_pitch, row_bytes)?;
        // Both terms are at most `isize::MAX`, so their sum cannot overflow.
        let slice_pitch = self.slice_bytes.unwrap_or(slice_bytes + (row_pitch - row_bytes));
        if slice_pitch < slice_bytes {
            return refuse(Error::SlicePitchTooSmall { pitch_bytes: slice_pitch, slice_bytes });
        }
        Error::check_linear_len(len_bytes, span_bytes(slices, slice_pitch, slice_bytes)?)?;
        Ok(Strides { row_bytes: row_pitch, slice_bytes: slice_pitch })
    }
}

/// From the start of the first of `count` items to the end of the last.
#[inline(always)]
fn span_bytes(count: u32, pitch_bytes: usize, item_bytes: usize) -> Result<usize, Error> {
    // An item fits within the pitch, so this bounds the result and the pitch as well.
    let padded = (pitch_bytes as u64).checked_mul(count.into());
    Ok(Error::check_size("the linear data at this pitch", padded)? - (pitch_bytes - item_bytes))
}

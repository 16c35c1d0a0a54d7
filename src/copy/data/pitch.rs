//! The linear side of a copy.

use crate::checks::refuse;
use crate::error::Error;

/// The distances in bytes between rows, and between slices, on the side of a copy that is not tiled.
///
/// In a block format a row is a row of blocks. Any values that use no byte twice will do: none is
/// rounded, the last row needs no padding, and a pitch that is never used may be 0.
///
/// ```
/// use agx_swizzle::Pitch;
///
/// let packed = Pitch::TIGHT;
/// let padded_rows = Pitch::row(1024);
/// let padded_slices = Pitch::row(1024).slice(32768);
/// let slices_side_by_side = Pitch::row(1024).slice(128);
/// let as_in_a_bmp_file = Pitch::row(1024).bottom_up();
/// assert_eq!(packed, Pitch::default());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pitch {
    row_bytes: Option<usize>,
    slice_bytes: Option<usize>,
    is_bottom_up: bool,
}

/// A [`Pitch`] that has been checked against a box of elements.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strides {
    /// Where the box's top row starts in the buffer.
    pub(crate) top_row_bytes: usize,
    /// Negative, modulo the address space, if rows go bottom-up.
    pub(crate) row_bytes: usize,
    pub(crate) slice_bytes: usize,
}

impl Strides {
    /// Where row `y` of the first slice starts in the buffer.
    #[inline(always)]
    pub(crate) const fn row_start(self, y: usize) -> usize {
        self.top_row_bytes.wrapping_add(y.wrapping_mul(self.row_bytes))
    }
}

impl Pitch {
    /// No gaps between rows or slices.
    pub const TIGHT: Self = Self { row_bytes: None, slice_bytes: None, is_bottom_up: false };

    /// Rows `bytes` apart. Each slice starts one row pitch after the last row of the one before.
    #[inline]
    #[must_use]
    pub const fn row(bytes: usize) -> Self {
        Self { row_bytes: Some(bytes), ..Self::TIGHT }
    }

    /// Sets slices `bytes` apart.
    #[inline]
    #[must_use]
    pub const fn slice(self, bytes: usize) -> Self {
        Self { slice_bytes: Some(bytes), ..self }
    }

    /// Makes the first row of each linear slice the region's last. Slices keep their order.
    ///
    /// A block format refuses this, since the texels inside its blocks would not be flipped.
    #[inline]
    #[must_use]
    pub const fn bottom_up(self) -> Self {
        Self { is_bottom_up: true, ..self }
    }

    #[inline(always)]
    pub(crate) const fn check_blocks(self, has_blocks: bool) -> Result<(), Error> {
        if self.is_bottom_up && has_blocks {
            let reason = "Pitch::bottom_up would flip a block format's blocks but not their \
                texels; flip the image before encoding it, or flip the texture coordinates";
            return refuse(Error::Unsupported { reason });
        }
        Ok(())
    }

    /// Checks that `slices` slices of `rows` rows of `row_bytes`, none of them 0, lie apart from
    /// each other within a buffer of `len_bytes`. Packed tightly, they fit `isize`.
    #[inline(always)]
    pub(crate) fn check(
        self,
        row_bytes: usize,
        [rows, slices]: [u32; 2],
        len_bytes: usize,
    ) -> Result<Strides, Error> {
        if self == Self::TIGHT {
            let slice_bytes = row_bytes * rows as usize;
            Error::check_linear_len(len_bytes, slice_bytes * slices as usize)?;
            return Ok(Strides { top_row_bytes: 0, row_bytes, slice_bytes });
        }
        let mut row_pitch = self.row_bytes.unwrap_or(row_bytes);
        if row_pitch < row_bytes {
            let spaces_slices = slices > 1 && self.slice_bytes.is_none() && row_pitch != 0;
            if rows > 1 || spaces_slices {
                return refuse(Error::RowPitchTooSmall { pitch_bytes: row_pitch, row_bytes });
            }
            row_pitch = row_bytes;
        }
        let what = "the linear data at this row pitch (for a negative one, use Pitch::bottom_up)";
        let padded_slice_bytes = times(what, row_pitch, rows)?;
        let last_row_bytes = padded_slice_bytes - row_pitch;
        let slice_bytes = last_row_bytes + row_bytes;

        let slice_pitch = self.slice_bytes.unwrap_or(padded_slice_bytes);
        let mut strides =
            Strides { top_row_bytes: 0, row_bytes: row_pitch, slice_bytes: slice_pitch };
        if slice_pitch < slice_bytes && slices_overlap(strides, row_bytes, [rows, slices]) {
            return refuse(Error::SlicePitchTooSmall { pitch_bytes: slice_pitch, slice_bytes });
        }
        let what = "the linear data at this slice pitch (Pitch::bottom_up flips only rows)";
        // Both terms are at most `isize::MAX`, so their sum cannot overflow.
        let needed_bytes = times(what, slice_pitch, slices)? - slice_pitch + slice_bytes;
        Error::check_linear_len(len_bytes, needed_bytes)?;

        if self.is_bottom_up {
            (strides.top_row_bytes, strides.row_bytes) = (last_row_bytes, row_pitch.wrapping_neg());
        }
        Ok(strides)
    }
}

#[inline(always)]
fn times(what: &'static str, pitch_bytes: usize, count: u32) -> Result<usize, Error> {
    Error::check_size(what, (pitch_bytes as u64).checked_mul(count.into()))
}

/// Whether a later slice meets the first, when it may start in the gaps between the first's rows.
#[cold]
fn slices_overlap(strides: Strides, row_bytes: usize, [rows, slices]: [u32; 2]) -> bool {
    let end_bytes = strides.row_start(rows as usize - 1) + row_bytes;
    let starts = (1..slices as usize).map(|slice| slice * strides.slice_bytes);
    starts.take_while(|&start| start < end_bytes).any(|start| {
        let past_a_row_start = start % strides.row_bytes;
        past_a_row_start < row_bytes || strides.row_bytes - past_a_row_start < row_bytes
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tight_data_must_hold_every_slice() {
        let check = |len_bytes| Pitch::TIGHT.check(5, [3, 2], len_bytes).map(|it| it.slice_bytes);
        assert_eq!(check(30), Ok(15));
        assert_eq!(check(29), Err(Error::LinearTooShort { len_bytes: 29, needed_bytes: 30 }));
    }

    #[test]
    fn pitches_are_refused_exactly_when_a_byte_is_used_twice() {
        for code in 0..3 * 4 * 4 * 14 * 30 {
            let [row_bytes, rows, slices] = [code % 3 + 1, code / 3 % 4 + 1, code / 12 % 4 + 1];
            let [row_pitch, slice_pitch] = [code / 48 % 14, code / 672];
            let mut uses = [0; 160];
            for n in 0..rows * slices {
                let start = n % rows * row_pitch + n / rows * slice_pitch;
                uses[start..][..row_bytes].iter_mut().for_each(|count| *count += 1);
            }
            let len_bytes = uses.iter().rposition(|&count| count > 0).unwrap() + 1;
            let pitch = Pitch::row(row_pitch).slice(slice_pitch);
            let fits = |len| pitch.check(row_bytes, [rows as u32, slices as u32], len).is_ok();
            assert_eq!(fits(len_bytes), uses.iter().all(|&count| count < 2), "{code}");
            assert!(!fits(len_bytes - 1), "{code}");
        }
    }
}

//! The linear side of a copy.

use crate::checks::refuse;
use crate::coord::Axis;
use crate::error::Error;

const AT_ROW_PITCH: &str =
    "the linear data at this row pitch (for a negative one, use Pitch::bottom_up)";
const AT_ORIGIN: &str = "the linear data at this origin";

/// How a region lies in linear data, which is the side of a copy that is not tiled.
///
/// **Linear data holds just what the call copies, unless the pitch says where in it the region
/// lies.** That goes for a source and for a destination, and any other length is an error.
///
/// | The pitch | The data |
/// | --- | --- |
/// | [`TIGHT`](Self::TIGHT) | Is exactly the region's elements |
/// | [`row`](Self::row) or [`slice`](Self::slice) | May also have the padding of its last row and its last slice |
/// | Any of those, with [`at`](Self::at) | Has any length that holds the region, unless it is [bottom-up](Self::bottom_up) |
///
/// An empty region takes any data. In a block format a row is a row of blocks. Any distances that
/// use no byte twice will do: none is rounded, and a pitch that is never used may be 0.
///
/// ```
/// use agx_swizzle::Pitch;
///
/// let packed = Pitch::TIGHT;
/// let padded_rows = Pitch::row(1024);
/// let padded_slices = Pitch::row(1024).slice(32768);
/// let slices_side_by_side = Pitch::row(1024).slice(128);
/// let as_in_a_bmp_file = Pitch::row(1024).bottom_up();
/// let part_of_an_image = Pitch::row(1024).at(50, 9);
/// let start_of_a_pooled_buffer = Pitch::TIGHT.at(0, 0);
/// assert_eq!(packed, Pitch::default());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pitch {
    row_bytes: Option<usize>,
    slice_bytes: Option<usize>,
    /// In texels. It is zero unless `has_origin`, so that a copy tests it in one step.
    origin: [u32; 2],
    has_origin: bool,
    is_bottom_up: bool,
}

/// A [`Pitch`] that has been checked against a box of elements.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    pub const TIGHT: Self = Self {
        row_bytes: None,
        slice_bytes: None,
        origin: [0; 2],
        has_origin: false,
        is_bottom_up: false,
    };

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

    /// Says that the region's first texel is texel (`x`, `y`) of the data, which may then have any
    /// length that holds the region. It counts texels as a [`Region`](crate::Region) does, in any
    /// format and with any conversion.
    ///
    /// ```
    /// use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc};
    ///
    /// let layout = TextureDesc::d2(Format::R8, 3, 2).layout(Platform::MACOS_27)?;
    /// let (image, mut tiled) = ([1u8, 2, 3, 4, 5, 6], vec![0u8; layout.size()]);
    /// layout.swizzle(Region::new(1, 1, 2, 1), &image, Pitch::row(3).at(1, 1), &mut tiled)?;
    /// assert_eq!(tiled[..8], [0, 0, 0, 5, 0, 0, 6, 0]);
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// A copy refuses an origin inside a block, and an `x` for which [`Self::row`] leaves no room.
    /// Away from (0, 0), several slices need [`Self::slice`], since the data's height is not known.
    #[inline]
    #[must_use]
    pub const fn at(self, x: u32, y: u32) -> Self {
        Self { origin: [x, y], has_origin: true, ..self }
    }

    /// Makes the first row of each linear slice the region's last. Slices keep their order.
    ///
    /// A block format refuses this, since the texels inside its blocks would not be flipped. It is
    /// unclear which end a `y` would count from, so [`Self::at`] may give only an `x`, and the data
    /// has just the region's rows.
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

    /// The same pitch, for an image whose texels are this one's blocks.
    #[inline(always)]
    pub(crate) fn in_elements(self, [block_width, block_height]: [u32; 2]) -> Result<Self, Error> {
        let [x, y] = self.origin;
        if block_width == 1 {
            return Ok(self);
        }
        let (axis, texel) = match [x % block_width, y % block_height] {
            [0, 0] => return Ok(Self { origin: [x / block_width, y / block_height], ..self }),
            [0, _] => (Axis::Y, y),
            _ => (Axis::X, x),
        };
        refuse(Error::OffBlockGrid { axis, texel, block_width, block_height })
    }

    /// Checks that a box of elements, which is not empty, uses no byte twice, and that data of
    /// `len_bytes` suits it. Packed tightly, the box fits `isize`.
    #[inline(always)]
    pub(crate) fn check(
        self,
        element_bytes: usize,
        block_extent: [u32; 2],
        extent @ [width, rows, slices]: [u32; 3],
        len_bytes: usize,
    ) -> Result<Strides, Error> {
        let row_bytes = element_bytes * width as usize;
        // In the two usual cases, further slices are only further rows.
        let is_stacked = self.slice_bytes.is_none() & (self.origin == [0; 2]) & !self.is_bottom_up;
        if is_stacked & self.row_bytes.is_none() {
            let slice_bytes = row_bytes * rows as usize;
            let needed_bytes = slice_bytes * slices as usize;
            self.check_len(len_bytes, needed_bytes, needed_bytes)?;
            return Ok(Strides { top_row_bytes: 0, row_bytes, slice_bytes });
        }
        if let Some(row_pitch) = self.row_bytes.filter(|&it| is_stacked && it >= row_bytes) {
            let padded_bytes = times(AT_ROW_PITCH, row_pitch, rows as usize * slices as usize)?;
            self.check_len(len_bytes, padded_bytes - row_pitch + row_bytes, padded_bytes)?;
            let slice_bytes = row_pitch * rows as usize;
            return Ok(Strides { top_row_bytes: 0, row_bytes: row_pitch, slice_bytes });
        }
        self.check_any(element_bytes, block_extent, extent, len_bytes)
    }

    /// [`Self::check`], for any pitch.
    #[inline(always)]
    fn check_any(
        self,
        element_bytes: usize,
        block_extent: [u32; 2],
        [width, rows, slices]: [u32; 3],
        len_bytes: usize,
    ) -> Result<Strides, Error> {
        let row_bytes = element_bytes * width as usize;
        let mut row_pitch = self.row_bytes.unwrap_or(row_bytes);
        if row_pitch < row_bytes {
            let spaces_slices = slices > 1 && self.slice_bytes.is_none() && row_pitch != 0;
            if rows > 1 || spaces_slices {
                return refuse(Error::RowPitchTooSmall { pitch_bytes: row_pitch, row_bytes });
            }
            row_pitch = row_bytes;
        }
        let padded_slice_bytes = times(AT_ROW_PITCH, row_pitch, rows as usize)?;
        let last_row_bytes = padded_slice_bytes - row_pitch;
        let slice_bytes = last_row_bytes + row_bytes;

        let slice_pitch = self.slice_bytes.unwrap_or(padded_slice_bytes);
        let mut strides =
            Strides { top_row_bytes: 0, row_bytes: row_pitch, slice_bytes: slice_pitch };
        if slice_pitch < slice_bytes && slices_overlap(strides, row_bytes, [rows, slices]) {
            return refuse(Error::SlicePitchTooSmall { pitch_bytes: slice_pitch, slice_bytes });
        }
        let what = "the linear data at this slice pitch (Pitch::bottom_up flips only rows)";
        let last_slice_bytes = times(what, slice_pitch, slices as usize)? - slice_pitch;
        // Each term is at most `isize::MAX`, so a sum of two cannot overflow.
        let padded_bytes = last_slice_bytes + padded_slice_bytes.max(slice_pitch);
        let mut needed_bytes = last_slice_bytes + slice_bytes;
        if self.origin != [0; 2] {
            let in_elements = self.in_elements(block_extent)?;
            strides.top_row_bytes = in_elements.start_bytes(element_bytes, row_bytes, slices)?;
            let end_bytes = (strides.top_row_bytes as u64).checked_add(needed_bytes as u64);
            needed_bytes = Error::check_size(AT_ORIGIN, end_bytes)?;
        }
        self.check_len(len_bytes, needed_bytes, padded_bytes)?;

        if self.is_bottom_up {
            strides.top_row_bytes += last_row_bytes;
            strides.row_bytes = row_pitch.wrapping_neg();
        }
        Ok(strides)
    }

    /// The one rule for the length of a region's data.
    #[inline(always)]
    const fn check_len(
        self,
        len_bytes: usize,
        needed_bytes: usize,
        padded_bytes: usize,
    ) -> Result<(), Error> {
        let is_open = self.has_origin && !self.is_bottom_up;
        let most_bytes = if is_open { usize::MAX } else { padded_bytes };
        Error::check_linear_len(len_bytes, needed_bytes..=most_bytes)
    }

    /// Checks an origin in elements that is not zero, and gives its offset in the data.
    #[inline(always)]
    fn start_bytes(
        self,
        element_bytes: usize,
        row_bytes: usize,
        slices: u32,
    ) -> Result<usize, Error> {
        let [x, y] = self.origin;
        if self.is_bottom_up && y > 0 {
            let reason = "with Pitch::bottom_up, the origin's y could count from either end; \
                give only the region's rows, and a y of 0";
            return refuse(Error::Unsupported { reason });
        }
        if !self.is_bottom_up && slices > 1 && self.slice_bytes.is_none() {
            let reason = "the origin does not say how far apart the data's slices are; \
                give that with Pitch::slice";
            return refuse(Error::Unsupported { reason });
        }
        let pitch_bytes = self.row_bytes.unwrap_or(row_bytes);
        // Slices that lie side by side share their rows.
        let beside_bytes = self.slice_bytes.filter(|&it| x > 0 && it < pitch_bytes).unwrap_or(0);
        let left_bytes = times(AT_ORIGIN, element_bytes, x as usize)?;
        let right_bytes = times(AT_ORIGIN, beside_bytes, slices as usize - 1)? + row_bytes;
        let end_bytes = left_bytes.saturating_add(right_bytes);
        if end_bytes > pitch_bytes {
            return refuse(Error::RowPitchTooSmall { pitch_bytes, row_bytes: end_bytes });
        }
        Ok(times(AT_ROW_PITCH, pitch_bytes, y as usize)? + left_bytes)
    }
}

#[inline(always)]
fn times(what: &'static str, pitch_bytes: usize, count: usize) -> Result<usize, Error> {
    Error::check_size(what, (pitch_bytes as u64).checked_mul(count as u64))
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
    fn tight_data_is_exactly_every_slice() {
        let check = |len| Pitch::TIGHT.check(1, [1; 2], [5, 3, 2], len).map(|it| it.slice_bytes);
        assert_eq!(check(30), Ok(15));
        assert_eq!(check(29), Err(Error::LinearTooShort { len_bytes: 29, needed_bytes: 30 }));
        assert_eq!(check(31), Err(Error::LinearTooLong { len_bytes: 31, needed_bytes: 30 }));
    }

    #[test]
    fn the_usual_cases_are_only_shortcuts() {
        for code in 0..3 * 3 * 3 * 9 * 2 * 70 {
            let extent = [1, 3, 9].map(|unit| (code / unit % 3 + 1) as u32);
            let pitch = [Pitch::row(code / 27 % 9), Pitch::TIGHT][code / 27 % 9 / 8];
            let (pitch, len) = ([pitch, pitch.at(0, 0)][code / 243 % 2], code / 486);
            let [usual, any] =
                [Pitch::check, Pitch::check_any].map(|it| it(pitch, 1, [1; 2], extent, len));
            assert_eq!(usual, any, "{code}");
        }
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
            let extent = [row_bytes, rows, slices].map(|it| it as u32);
            let fits = |len| pitch.check(1, [1; 2], extent, len).is_ok();
            assert_eq!(fits(len_bytes), uses.iter().all(|&count| count < 2), "{code}");
            assert!(!fits(len_bytes - 1), "{code}");
        }
    }
}

//! The shape of a linear buffer.

use super::TextureLayout;
use crate::copy::Pitch;
use crate::error::Error;
use crate::region::Region;

/// The shape of a linear buffer for one region, from [`TextureLayout::staging`].
///
/// ```
/// use agx_swizzle::{Format, Platform, Region, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 1000, 600).layout(Platform::MACOS_27)?;
/// let staging = layout.staging(Region::new(0, 0, 100, 40), 256)?;
/// assert_eq!((staging.row_pitch(), staging.size()), (512, 10 * 512));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Staging {
    row_pitch_bytes: usize,
    slice_pitch_bytes: usize,
    size_bytes: usize,
}

impl Staging {
    /// The bytes between rows of elements.
    #[must_use]
    pub const fn row_pitch(&self) -> usize {
        self.row_pitch_bytes
    }

    /// The bytes between slices.
    #[must_use]
    pub const fn slice_pitch(&self) -> usize {
        self.slice_pitch_bytes
    }

    /// The buffer's size in bytes, with the last row padded like the others.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.size_bytes
    }

    /// Both pitches, to pass to a copy.
    #[must_use]
    pub const fn pitch(&self) -> Pitch {
        Pitch::row(self.row_pitch_bytes).slice(self.slice_pitch_bytes)
    }
}

impl TextureLayout {
    /// The pitches and size of a linear buffer for `region`, with each row padded to a multiple of
    /// `row_alignment_bytes`. An alignment of 1 packs rows tightly.
    ///
    /// # Errors
    ///
    /// The region is outside its level or off the block grid, the alignment is 0, or the size
    /// overflows.
    pub fn staging(&self, region: Region, row_alignment_bytes: usize) -> Result<Staging, Error> {
        let [width, rows, slices] = self.image(region.level_index())?.elements(region)?.extent;
        if row_alignment_bytes == 0 {
            let (what, max) = ("the row alignment in bytes", isize::MAX as u64);
            return Err(Error::OutOfRange { what, value: 0, min: 1, max });
        }
        let check = |bytes| Error::check_size("the staging buffer", bytes);
        let row_bytes =
            self.settings.conversion.linear_bytes(width as usize * self.element_bytes()) as u64;
        let row_pitch_bytes =
            check(row_bytes.checked_next_multiple_of(row_alignment_bytes as u64))?;
        let slice_pitch_bytes = check((row_pitch_bytes as u64).checked_mul(rows.into()))?;
        let size_bytes = check((slice_pitch_bytes as u64).checked_mul(slices.into()))?;
        Ok(Staging { row_pitch_bytes, slice_pitch_bytes, size_bytes })
    }
}

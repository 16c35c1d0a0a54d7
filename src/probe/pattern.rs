//! The linear data that the probe uploads.

use crate::error::Error;
use crate::texture::{Platform, TextureDesc};

/// Linear data in which element `n` holds its *name*, `n + 1`, little-endian in its first four
/// bytes. Its other bytes are 0. Elements count in [`FileOrder::Dds`](crate::FileOrder::Dds), which
/// within a level is raster order.
///
/// An element of 1 or 2 bytes may be too small for its name. The upload then takes several
/// *passes*, each with the name's next bytes, and each with a capture of its own.
///
/// ```
/// use agx_swizzle::{Format, TextureDesc, probe};
///
/// let pattern = probe::Pattern::new(TextureDesc::d2(Format::R8, 20, 20))?;
/// let mut linear = vec![0; pattern.size()];
/// assert_eq!(pattern.passes(), 2);
/// pattern.write(1, &mut linear)?;
/// assert_eq!(linear[254..257], [0, 1, 1]);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub(super) elements: u32,
    pub(super) element_bytes: usize,
}

impl Pattern {
    /// The pattern for all levels and slices of a texture.
    ///
    /// # Errors
    ///
    /// The description is not valid, is compressed, or has 2³² elements or more.
    pub fn new(desc: TextureDesc) -> Result<Self, Error> {
        // Linear data is the same on every platform.
        let layout = desc.layout(Platform::MACOS_27)?;
        layout.check_uncompressed()?;
        let elements = layout.linear_size() / layout.element_bytes();
        Self::of_elements(elements as u64, layout.element_bytes())
    }

    /// For at least one element, when the size of all of them is known to fit `usize`.
    pub(super) fn of_elements(elements: u64, element_bytes: usize) -> Result<Self, Error> {
        let (what, max) = ("the probe's element count", u32::MAX.into());
        let too_many = Error::OutOfRange { what, value: elements, min: 1, max };
        Ok(Self { elements: elements.try_into().map_err(|_| too_many)?, element_bytes })
    }

    /// The size of one pass in bytes.
    #[must_use]
    pub const fn size(&self) -> usize {
        self.elements as usize * self.element_bytes
    }

    /// How many uploads and captures it takes. That is 1 for elements of 4 bytes or more.
    #[must_use]
    pub const fn passes(&self) -> usize {
        (self.elements.ilog2() as usize / 8 + 1).div_ceil(self.name_bytes_per_pass())
    }

    /// Writes one pass, counted from 0, to the start of `linear`.
    ///
    /// # Errors
    ///
    /// There is no such pass, or `linear` is too short.
    pub fn write(&self, pass: usize, linear: &mut [u8]) -> Result<(), Error> {
        if pass >= self.passes() {
            let (value, max) = (pass as u64, self.passes() as u64 - 1);
            return Err(Error::OutOfRange { what: "the probe's pass", value, min: 0, max });
        }
        Error::check_linear_len(linear.len(), self.size()..=usize::MAX)?;
        let part_bytes = self.name_bytes_per_pass();
        for (name, element) in (1..=self.elements).zip(linear.chunks_mut(self.element_bytes)) {
            let (part, rest) = element.split_at_mut(part_bytes);
            part.copy_from_slice(&name.to_le_bytes()[pass * part_bytes..][..part_bytes]);
            rest.fill(0);
        }
        Ok(())
    }

    pub(super) const fn name_bytes_per_pass(&self) -> usize {
        if self.element_bytes < 4 { self.element_bytes } else { 4 }
    }
}

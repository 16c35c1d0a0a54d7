//! A box of elements in tiled memory: what every operation starts from.

use super::kernel::{self, Conversion, Rect, Traffic};
use super::{Image, Pitch, Settings, Strides};
use crate::checks::refuse;
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

/// A region of an image, not yet checked.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) image: &'a Image,
    pub(crate) settings: &'a Settings,
    pub(crate) region: Region,
}

#[cfg(any(test, all(feature = "metal", target_vendor = "apple")))]
impl Place<'_> {
    /// Makes the checks of a copy that do not concern the tiled memory.
    pub(crate) fn check(self, pitch: Pitch, linear_bytes: usize) -> Result<ElementBox, Error> {
        let elements = self.image.elements(self.region)?;
        strides(self.image, self.settings, elements, pitch, linear_bytes).map(|_| elements)
    }
}

/// A box of an image's elements, all within a buffer. It does not say who may touch them.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) image: &'a Image,
    settings: &'a Settings,
    pub(super) elements: ElementBox,
    /// The grid's first byte.
    pub(super) tiled: *mut u8,
}

/// A [`Window`] that outlives its layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeptWindow {
    image: Image,
    settings: Settings,
    elements: ElementBox,
    tiled: *mut u8,
}

impl KeptWindow {
    #[inline(always)]
    pub(super) const fn get(&self) -> Window<'_> {
        let Self { image, settings, elements, tiled } = self;
        Window { image, settings, elements: *elements, tiled: *tiled }
    }
}

impl<'a> Window<'a> {
    /// Checks that the region lies within the image, and the image within `memory`. Every kernel
    /// rests on this.
    #[inline(always)]
    pub(super) fn new(place: Place<'a>, memory: *mut [u8]) -> Result<Self, Error> {
        let elements = place.image.elements(place.region)?;
        Ok(Self::whole(place.image, place.settings, memory)?.with_elements(elements))
    }

    #[inline(always)]
    pub(super) fn whole(
        image: &'a Image,
        settings: &'a Settings,
        memory: *mut [u8],
    ) -> Result<Self, Error> {
        Error::check_tiled_len(memory.len(), settings.size_bytes)?;
        Error::check_tiled_len(memory.len(), image.end_bytes())?;
        let elements = ElementBox { origin: [0; 3], extent: image.element_extent() };
        Ok(Self {
            image,
            settings,
            elements,
            tiled: memory.cast::<u8>().wrapping_add(image.offset_bytes()),
        })
    }

    pub(super) const fn keep(self) -> KeptWindow {
        let Self { image, settings, elements, tiled } = self;
        KeptWindow { image: *image, settings: *settings, elements, tiled }
    }

    /// The width and height in texels, and the number of slices.
    pub(super) fn extent(self) -> [u32; 3] {
        let [x, y] = [Axis::X, Axis::Y].map(|axis| self.image.texels(self.elements, axis));
        [x.end - x.start, y.end - y.start, self.elements.extent[2]]
    }

    /// The part at `region`, which counts from this window's origin.
    pub(super) fn part(self, region: Region) -> Result<Self, Error> {
        if let level @ 1.. = region.level_index() {
            return refuse(Error::NoSuchLevel { level, levels: 0 });
        }
        let part = region.to_elements(self.extent(), self.image.block_extent())?;
        let origin = [0, 1, 2].map(|axis| self.elements.origin[axis] + part.origin[axis]);
        Ok(self.with_elements(ElementBox { origin, ..part }))
    }

    /// For elements that lie within this window.
    #[inline(always)]
    pub(super) const fn with_elements(self, elements: ElementBox) -> Self {
        Self { elements, ..self }
    }

    /// The part before `texels` along `axis`, and the rest.
    pub(super) fn split_at(self, axis: Axis, texels: u32) -> Result<[KeptWindow; 2], Error> {
        let mut extent = self.extent();
        extent[axis as usize] = texels;
        let front = self.part(Region::new(0, 0, extent[0], extent[1]).slices(0..extent[2]))?;
        let rest = front.elements.range(axis).end..self.elements.range(axis).end;
        Ok([front.keep(), self.with_elements(self.elements.with_range(axis, rest)).keep()])
    }

    /// Checks the linear side of a copy.
    #[inline(always)]
    pub(super) fn strides(self, pitch: Pitch, linear_bytes: usize) -> Result<Strides, Error> {
        strides(self.image, self.settings, self.elements, pitch, linear_bytes)
    }

    /// The result is checked if the strides are this window's for the buffer at `linear`, and the
    /// window is not empty.
    #[inline(always)]
    pub(super) const fn rect(self, linear: *mut u8, strides: Strides) -> Rect<'a> {
        let top_row = linear.wrapping_add(strides.top_row_bytes);
        let conversion = self.settings.conversion;
        Rect { conversion, ..self.over(top_row, strides.row_bytes, strides.slice_bytes) }
    }

    /// A rectangle whose linear side is not converted, and has not been checked.
    #[inline(always)]
    pub(super) const fn over(
        self,
        linear: *mut u8,
        row_pitch_bytes: usize,
        slice_pitch_bytes: usize,
    ) -> Rect<'a> {
        let (grid, conversion) = (self.image.grid(), Conversion::new());
        let Self { elements, tiled, .. } = self;
        Rect { grid, conversion, elements, tiled, linear, row_pitch_bytes, slice_pitch_bytes }
    }

    #[inline(always)]
    pub(super) const fn traffic(self, to_tiled: bool) -> Traffic {
        let [width, rows, slices] = self.elements.extent;
        let elements = width as usize * rows as usize * slices as usize;
        self.settings
            .store_policy
            .traffic(elements << self.image.grid().element_bytes_log2, to_tiled)
    }

    /// Checks a copy between this window and `linear`, and does it.
    ///
    /// # Safety
    ///
    /// The source's side may be read and the destination's written, and the two do not overlap.
    #[inline(always)]
    pub(super) unsafe fn copy<const TO_TILED: bool>(
        self,
        linear: *mut [u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let strides = self.strides(pitch, linear.len())?;
        if !self.elements.is_empty() {
            let (rect, traffic) = (self.rect(linear.cast(), strides), self.traffic(TO_TILED));
            // SAFETY: `new` and `strides` checked the bounds, and the caller vouches for the rest.
            unsafe { kernel::copy::<TO_TILED>(&rect, traffic) };
            traffic.finish();
        }
        Ok(())
    }
}

#[inline(always)]
fn strides(
    image: &Image,
    settings: &Settings,
    elements: ElementBox,
    pitch: Pitch,
    linear_bytes: usize,
) -> Result<Strides, Error> {
    pitch.check_blocks(image.block_extent()[0] > 1)?;
    if elements.is_empty() {
        return Ok(Strides::default());
    }
    let [width, rows, slices] = elements.extent;
    let tiled_row_bytes = (width as usize) << image.grid().element_bytes_log2;
    pitch.check(settings.conversion.linear_bytes(tiled_row_bytes), [rows, slices], linear_bytes)
}

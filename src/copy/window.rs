//! A box of elements in tiled memory: what every operation starts from.

use super::cpu::traffic::{Stores, Traffic};
use super::data::image::{Image, Settings};
use super::data::pitch::Pitch;
use super::data::rect::{LinearSide, Rect};
use super::dispatch::entry;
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

#[allow(dead_code, reason = "only `metal` uses it")]
impl Place<'_> {
    /// Makes the checks of a copy from `linear`, for a texture whose memory is out of reach.
    pub(crate) fn check(self, linear: &[u8], pitch: Pitch) -> Result<ElementBox, Error> {
        let nowhere = core::ptr::slice_from_raw_parts_mut(core::ptr::null_mut(), usize::MAX);
        let window = Window::new(self, nowhere)?;
        window.check_linear(super::buffers::source(linear), pitch).map(|_| window.elements)
    }
}

/// A box of an image's elements, all within a buffer. It does not say who may touch them.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub(super) image: &'a Image,
    pub(super) settings: &'a Settings,
    pub(super) elements: ElementBox,
    pub(super) memory: *mut u8,
}

/// A [`Window`] that outlives its layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeptWindow {
    image: Image,
    pub(super) settings: Settings,
    elements: ElementBox,
    memory: *mut u8,
}

impl KeptWindow {
    #[inline(always)]
    pub(super) const fn get(&self) -> Window<'_> {
        let Self { image, settings, elements, memory } = self;
        Window { image, settings, elements: *elements, memory: *memory }
    }
}

impl<'a> Window<'a> {
    /// Checks that the region lies within the image, and that `memory` holds all its images.
    /// Every kernel rests on this.
    #[inline(always)]
    pub(crate) fn new(place: Place<'a>, memory: *mut [u8]) -> Result<Self, Error> {
        let elements = place.image.elements(place.region)?;
        let Place { image, settings, .. } = place;
        Error::check_tiled_len(memory.len(), settings.size_bytes)?;
        debug_assert!(image.fits(settings));
        Ok(Self { image, settings, elements, memory: memory.cast() })
    }

    /// All of another image in the same memory.
    #[inline(always)]
    pub(super) fn with_image(self, image: &'a Image) -> Self {
        debug_assert!(image.fits(self.settings));
        Self { image, elements: image.whole(), ..self }
    }

    pub(super) const fn keep(self) -> KeptWindow {
        let Self { image, settings, elements, memory } = self;
        KeptWindow { image: *image, settings: *settings, elements, memory }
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
    pub(super) fn with_elements(self, elements: ElementBox) -> Self {
        debug_assert!(self.elements.contains(elements));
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

    /// Checks that `linear` holds the window's elements at `pitch`.
    #[inline(always)]
    pub(super) fn check_linear(self, linear: *mut [u8], pitch: Pitch) -> Result<LinearSide, Error> {
        pitch.check_blocks(self.image.block_extent()[0] > 1)?;
        let ([width, rows, slices], conversion) = (self.elements.extent, self.settings.conversion);
        if self.elements.is_empty() {
            return Ok(LinearSide::new(linear.cast(), 0, 0));
        }
        let row_bytes =
            conversion.linear_bytes((width as usize) << self.image.grid().element_bytes_log2);
        let strides = pitch.check(row_bytes, [rows, slices], linear.len())?;
        let top_row = linear.cast::<u8>().wrapping_add(strides.top_row_bytes);
        Ok(LinearSide {
            conversion,
            ..LinearSide::new(top_row, strides.row_bytes, strides.slice_bytes)
        })
    }

    /// The bytes of the window's elements, not converted.
    #[inline(always)]
    pub(super) const fn packed_bytes(self) -> usize {
        self.elements.len() << self.image.grid().element_bytes_log2
    }

    #[inline(always)]
    pub(super) fn traffic(self, to_tiled: bool) -> Traffic {
        self.traffic_of(self.packed_bytes(), to_tiled)
    }

    /// For an operation on `copy_bytes`, of which this window is the largest part.
    #[inline(always)]
    pub(super) fn traffic_of(self, copy_bytes: usize, to_tiled: bool) -> Traffic {
        self.settings.store_policy.traffic(copy_bytes, to_tiled, || {
            let lines = self.elements.whole_cells(self.image.grid().line_extent());
            lines.is_some_and(|lines| lines.len() > self.elements.len() / 2)
        })
    }

    #[inline(always)]
    pub(super) const fn rect(self, linear: LinearSide) -> Rect<'a> {
        let Self { image, settings, elements, memory } = self;
        let tiled = memory.wrapping_add(image.offset_bytes());
        Rect {
            grid: image.grid(),
            elements,
            tiled,
            tile_layer_bytes: settings.tile_layer_bytes,
            linear,
        }
    }

    /// Hands a copy to the kernels, as a part of the operation that `stores` stands for.
    ///
    /// # Safety
    ///
    /// `linear` holds the window's elements. The source's side may be read and the destination's
    /// written, and the two do not overlap.
    #[inline(always)]
    pub(super) unsafe fn drive<const TO_TILED: bool>(
        self,
        linear: LinearSide,
        stores: &mut Stores,
    ) {
        if !self.elements.is_empty() {
            // SAFETY: `new` checked the tiled side, and the caller vouches for the rest.
            unsafe { entry::copy::<TO_TILED>(&self.rect(linear), stores) };
        }
    }

    /// A whole operation: checks `linear`, and copies.
    ///
    /// # Safety
    ///
    /// As for [`Self::drive`], but for what is checked here.
    #[inline(always)]
    pub(super) unsafe fn copy<const TO_TILED: bool>(
        self,
        linear: *mut [u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let (linear, traffic) = (self.check_linear(linear, pitch)?, self.traffic(TO_TILED));
        // SAFETY: `check_linear` has passed, and the caller vouches for the rest.
        unsafe { self.drive::<TO_TILED>(linear, &mut Stores::new(traffic)) };
        Ok(())
    }
}

//! A box of elements in tiled memory: what every operation starts from.

use crate::checks::refuse;
use crate::coord::Axis;
use crate::copy::cpu::traffic::Stores;
use crate::copy::data::image::{Image, ImageRef, Settings};
use crate::copy::data::rect::{LinearSide, Rect};
use crate::copy::dispatch::entry;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

/// A box of an image's elements, all within a buffer. It does not say who may touch them.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub(in crate::copy) image: &'a Image,
    pub(in crate::copy) settings: &'a Settings,
    pub(in crate::copy) elements: ElementBox,
    pub(in crate::copy) memory: *mut u8,
}

impl<'a> Window<'a> {
    /// Checks that the region lies within the image, and that `memory` holds all its images.
    /// Every kernel rests on this.
    #[inline(always)]
    pub(crate) fn new(
        ImageRef { image, settings }: ImageRef<'a>,
        region: Region,
        memory: *mut [u8],
    ) -> Result<Self, Error> {
        let elements = image.elements(region)?;
        Error::check_tiled_len(memory.len(), settings.size_bytes)?;
        debug_assert!(image.fits(settings));
        Ok(Self { image, settings, elements, memory: memory.cast() })
    }

    /// All of another image in the same memory.
    #[inline(always)]
    pub(in crate::copy) fn with_image(self, image: &'a Image) -> Self {
        debug_assert!(image.fits(self.settings));
        Self { image, elements: image.whole(), ..self }
    }

    /// For elements that lie within this window.
    #[inline(always)]
    pub(in crate::copy) fn with_elements(self, elements: ElementBox) -> Self {
        debug_assert!(self.elements.contains(elements));
        Self { elements, ..self }
    }

    /// The width and height in texels, and the number of slices.
    pub(in crate::copy) fn extent(self) -> [u32; 3] {
        let [x, y] = [Axis::X, Axis::Y].map(|axis| self.image.texels(self.elements, axis));
        [x.end - x.start, y.end - y.start, self.elements.extent[2]]
    }

    /// The part at `region`, which counts from this window's origin.
    pub(in crate::copy) fn part(self, region: Region) -> Result<Self, Error> {
        if region.level_index() != 0 {
            let reason = "a part of a view names no level; count from the view's origin instead";
            return refuse(Error::Unsupported { reason });
        }
        let part = region.to_elements(self.extent(), self.image.block_extent())?;
        let origin = [0, 1, 2].map(|axis| self.elements.origin[axis] + part.origin[axis]);
        Ok(self.with_elements(ElementBox { origin, ..part }))
    }

    /// The part before `texels` along `axis`, and the rest.
    pub(in crate::copy) fn split_at(self, axis: Axis, texels: u32) -> Result<[Self; 2], Error> {
        let mut extent = self.extent();
        extent[axis as usize] = texels;
        let front = self.part(Region::new(0, 0, extent[0], extent[1]).slices(0..extent[2]))?;
        let rest = front.elements.range(axis).end..self.elements.range(axis).end;
        Ok([front, self.with_elements(self.elements.with_range(axis, rest))])
    }

    /// The bytes of the window's elements, not converted.
    #[inline(always)]
    pub(in crate::copy) const fn packed_bytes(self) -> usize {
        self.elements.len() << self.image.grid().element_bytes_log2
    }

    /// The stores of an operation on just this window.
    #[inline(always)]
    pub(in crate::copy) fn stores(self, to_tiled: bool) -> Stores {
        self.stores_of(self.packed_bytes(), to_tiled)
    }

    /// The stores of an operation on `copy_bytes`, of which this window is the largest part.
    #[inline(always)]
    pub(super) fn stores_of(self, copy_bytes: usize, to_tiled: bool) -> Stores {
        Stores::choose(self.settings, self.memory, copy_bytes, to_tiled, || self.is_mostly_lines())
    }

    #[inline(always)]
    fn is_mostly_lines(self) -> bool {
        let lines = self.elements.whole_cells(self.image.grid().line_extent());
        lines.is_some_and(|lines| lines.len() > self.elements.len() / 2)
    }

    #[inline(always)]
    pub(in crate::copy) const fn rect(self, linear: LinearSide) -> Rect<'a> {
        let grid = self.image.grid();
        let tile_layer_bytes = self.settings.tile_layer_bytes;
        let tiled = self.memory.wrapping_add(self.image.offset_bytes());
        Rect { grid, elements: self.elements, tiled, tile_layer_bytes, linear }
    }

    /// Hands a copy to the kernels, as a part of the operation that `stores` stands for.
    ///
    /// # Safety
    ///
    /// `linear` holds the window's elements. The source's side may be read and the destination's
    /// written, and the two do not overlap.
    #[inline(always)]
    pub(in crate::copy) unsafe fn drive<const TO_TILED: bool>(
        self,
        linear: LinearSide,
        stores: &mut Stores,
    ) {
        if !self.elements.is_empty() {
            // SAFETY: `new` checked the tiled side, and the caller vouches for the rest.
            unsafe { entry::copy::<TO_TILED, _>(&self.rect(linear), || stores) };
        }
    }

    pub(super) fn check_element_bytes(self, given_bytes: usize) -> Result<usize, Error> {
        let element_bytes = 1 << self.image.grid().element_bytes_log2;
        if given_bytes != element_bytes {
            return refuse(Error::ElementMismatch { given_bytes, element_bytes });
        }
        Ok(element_bytes)
    }

    /// The elements that `write_tiles` can take.
    pub(super) fn whole_tiles(self) -> Option<ElementBox> {
        let grid = self.image.grid();
        let [width, height, depth] = grid.tiling().extent();
        self.elements
            .whole_cells([width, height])
            .filter(|_| depth == 1 && grid.tile_bytes() >= 128)
    }

    /// The rest of the window, in parts that are not empty.
    pub(super) fn around(self, inner: Option<ElementBox>) -> impl Iterator<Item = ElementBox> {
        let top = self.elements.origin[1];
        let inner = inner.unwrap_or(self.elements.with_range(Axis::Y, top..top));
        self.elements.around(inner).into_iter().filter(|part| !part.is_empty())
    }
}

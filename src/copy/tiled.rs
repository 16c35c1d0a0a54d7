//! The operations that have no linear side: filling, and copying from other tiled memory.
//!
//! Whole tiles are written in address order where they can be. Everything else is a swizzle from
//! the stack.

use bytemuck::Pod;

use super::buffers::destination;
use super::cpu::traffic::{Stores, Traffic};
use super::data::rect::LinearSide;
use super::dispatch::entry::write_tiles;
use super::dispatch::two_passes::for_each_chunk;
use super::kernels::bytes::Aligned;
use super::window::{Place, Window};
use crate::checks::refuse;
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::error::Error;

/// A fill swizzles this much of a row at a time. It is a line or more, and any element divides it.
const PATTERN_BYTES: usize = 512;
/// A copy between views stages one of Apple's tiles at a time.
const TILE_BYTES: usize = 16 << 10;

/// Copies between two places of one texture.
pub(crate) fn copy_within<T: Pod>(
    [from, to]: [Place<'_>; 2],
    tiled: &mut [T],
) -> Result<(), Error> {
    let memory = destination(tiled);
    // SAFETY: all of the memory is initialised, and borrowed alone.
    unsafe { Window::new(to, memory)?.copy_from(Window::new(from, memory)?) }
}

impl Window<'_> {
    /// # Safety
    ///
    /// The window's elements may be written.
    pub(crate) unsafe fn fill(self, element: &[u8]) -> Result<(), Error> {
        let element_bytes = self.check_element_bytes(element.len())?;
        if self.elements.is_empty() {
            return Ok(());
        }
        let mut pattern = Aligned([0u8; PATTERN_BYTES]);
        pattern.0[..element_bytes].copy_from_slice(element);
        for doublings in element_bytes.ilog2()..PATTERN_BYTES.ilog2() {
            pattern.0.copy_within(..1 << doublings, 1 << doublings);
        }
        let pattern = LinearSide::new(pattern.0.as_mut_ptr(), 0, 0);
        let stores = &mut Stores::new(self.traffic(true));

        let tiles = self.whole_tiles();
        if let Some(tiles) = tiles {
            // SAFETY: `whole_tiles` found them in the window, and the pattern is a line or more.
            unsafe { write_tiles::<true>(&self.with_elements(tiles).rect(pattern), stores) };
        }
        let strip_columns = (PATTERN_BYTES / element_bytes) as u32;
        for strip in self.around(tiles).flat_map(|part| part.pieces(Axis::X, strip_columns)) {
            // SAFETY: the strip is in the window and no wider than the pattern, which is every row.
            unsafe { self.with_elements(strip).drive::<true>(pattern, stores) };
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The window's elements may be written and those of `source` read. The two are of one texture,
    /// or share no byte.
    pub(crate) unsafe fn copy_from(self, source: Window<'_>) -> Result<(), Error> {
        self.check_element_bytes(1 << source.image.grid().element_bytes_log2)?;
        let (ours, theirs) = (self.elements, source.elements);
        if ours.extent != theirs.extent {
            return refuse(Error::ExtentMismatch {
                source_elements: theirs.extent,
                destination_elements: ours.extent,
            });
        }
        if ours.is_empty() {
            return Ok(());
        }
        if (self.memory, self.image) == (source.memory, source.image) && ours.overlaps(theirs) {
            return refuse(Error::RegionsOverlap);
        }
        let (traffic, tiling) = (self.traffic(true), self.image.grid().tiling());
        let is_in_phase = tiling == source.image.grid().tiling()
            && (0..2)
                .all(|axis| (ours.origin[axis] ^ theirs.origin[axis]) % tiling.extent()[axis] == 0);

        let tiles = self.whole_tiles().filter(|_| is_in_phase);
        let stores = &mut Stores::new(traffic);
        // SAFETY: the boxes have equal extents and element sizes, so each part of `self` has its
        // counterpart in `source`. In phase, that goes for whole tiles too. A chunk fits its
        // stage, and the second copy reads only what the first wrote.
        unsafe {
            if let Some(tiles) = tiles {
                let (to, from) = (self.with_elements(tiles), self.counterpart(source, tiles));
                write_tiles::<false>(&to.rect(from.as_tiles()), stores);
            }
            let reading = if traffic == Traffic::Ordinary { traffic } else { Traffic::Prefetched };
            for part in self.around(tiles) {
                for_each_chunk::<TILE_BYTES>(part, self.image.grid(), |chunk, stage| {
                    self.counterpart(source, chunk)
                        .drive::<false>(stage, &mut Stores::new(reading));
                    self.with_elements(chunk).drive::<true>(stage, stores);
                });
            }
        }
        Ok(())
    }

    fn check_element_bytes(self, given_bytes: usize) -> Result<usize, Error> {
        let element_bytes = 1 << self.image.grid().element_bytes_log2;
        if given_bytes != element_bytes {
            return refuse(Error::ElementMismatch { given_bytes, element_bytes });
        }
        Ok(element_bytes)
    }

    /// The part of `other` that lies where `part` does in this window.
    fn counterpart<'o>(self, other: Window<'o>, part: ElementBox) -> Window<'o> {
        let (ours, theirs) = (self.elements.origin, other.elements.origin);
        let origin = [0, 1, 2].map(|axis| part.origin[axis] - ours[axis] + theirs[axis]);
        other.with_elements(ElementBox { origin, ..part })
    }

    /// A window of whole, flat tiles, as the source of `write_tiles`.
    fn as_tiles(self) -> LinearSide {
        let ([x, y, z], grid) = (self.elements.origin, self.image.grid());
        let layer_bytes = self.settings.tile_layer_bytes;
        let offset = self.image.offset_bytes() + z as usize * layer_bytes + grid.offset([x, y]);
        LinearSide::new(self.memory.wrapping_add(offset), grid.tile_row_bytes, layer_bytes)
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
    fn around(self, inner: Option<ElementBox>) -> impl Iterator<Item = ElementBox> {
        let top = self.elements.origin[1];
        let inner = inner.unwrap_or(self.elements.with_range(Axis::Y, top..top));
        self.elements.around(inner).into_iter().filter(|part| !part.is_empty())
    }
}

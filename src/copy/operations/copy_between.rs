//! Copies from one window to another. Whole tiles go in address order if both sides have the same
//! ones, and the rest goes through rows on the stack.

use super::window::Window;
use crate::checks::refuse;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::rect::LinearSide;
use crate::copy::dispatch::entry::write_tiles;
use crate::copy::dispatch::two_passes::for_each_chunk;
use crate::element_box::ElementBox;
use crate::error::Error;

/// A copy stages one of Apple's tiles at a time.
const TILE_BYTES: usize = 16 << 10;

impl Window<'_> {
    /// # Safety
    ///
    /// The window's elements may be written and those of `source` read. The two are of one texture,
    /// or share no byte.
    pub(crate) unsafe fn copy_from(self, source: Window<'_>) -> Result<(), Error> {
        self.check_element_bytes(1 << source.image.grid().element_bytes_log2)?;
        let ours = self.elements;
        let theirs = source.elements;
        if ours.extent != theirs.extent {
            return refuse(Error::ExtentMismatch {
                source_elements: theirs.extent,
                destination_elements: ours.extent,
            });
        }
        if (self.memory, self.image) == (source.memory, source.image) && ours.overlaps(theirs) {
            return refuse(Error::RegionsOverlap);
        }
        let tiling = self.image.grid().tiling();
        let is_in_phase = tiling == source.image.grid().tiling()
            && (0..2)
                .all(|axis| (ours.origin[axis] ^ theirs.origin[axis]) % tiling.extent()[axis] == 0);

        let tiles = self.whole_tiles().filter(|_| is_in_phase);
        let stores = &mut self.stores(true);
        let reading = match stores.traffic {
            Traffic::Streamed => Traffic::Prefetched,
            traffic => traffic,
        };
        // SAFETY: the boxes have equal extents and element sizes, so each part of `self` has its
        // counterpart in `source`. In phase, that goes for whole tiles too. A chunk fits its
        // stage, and the second copy reads only what the first wrote.
        unsafe {
            if let Some(tiles) = tiles {
                let to = self.with_elements(tiles);
                let from = self.counterpart(source, tiles);
                write_tiles::<false>(&to.rect(from.as_tiles()), stores);
            }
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

    /// The part of `other` that lies where `part` does in this window.
    fn counterpart<'o>(self, other: Window<'o>, part: ElementBox) -> Window<'o> {
        let ours = self.elements.origin;
        let theirs = other.elements.origin;
        let origin = [0, 1, 2].map(|axis| part.origin[axis] - ours[axis] + theirs[axis]);
        other.with_elements(ElementBox { origin, ..part })
    }

    /// A window of whole, flat tiles, as the source of `write_tiles`.
    fn as_tiles(self) -> LinearSide {
        let [x, y, z] = self.elements.origin;
        let grid = self.image.grid();
        let layer_bytes = self.settings.tile_layer_bytes;
        let offset = self.image.offset_bytes() + z as usize * layer_bytes + grid.offset([x, y]);
        LinearSide::new(self.memory.wrapping_add(offset), grid.tile_row_bytes, layer_bytes)
    }
}

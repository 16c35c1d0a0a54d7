//! The operations that have no linear side: filling, and copying from other tiled memory.
//!
//! Whole tiles are written in address order where they can be. Everything else is a swizzle from
//! the stack.

use core::mem::MaybeUninit;

use super::kernel::{self, Backend, Traffic};
use super::window::Window;
use crate::checks::refuse;
use crate::coord::Axis;
use crate::error::Error;
use crate::region::ElementBox;
use crate::tiling::{Grid, Tiling};

/// A fill swizzles this much of a row at a time. It is a line or more, and any element divides it.
const PATTERN_BYTES: usize = 512;
/// A copy between views goes through this much at a time: one of Apple's tiles.
const STAGE_BYTES: usize = 16 << 10;

#[repr(align(128))]
struct Aligned<T>(T);

impl Window {
    /// # Safety
    ///
    /// The window's elements may be written.
    pub(super) unsafe fn fill(&self, element: &[u8], backend: Backend) -> Result<(), Error> {
        let element_bytes = self.check_element_bytes(element.len())?;
        if self.place.elements.is_empty() {
            return Ok(());
        }
        let mut pattern = Aligned([0u8; PATTERN_BYTES]);
        pattern.0[..element_bytes].copy_from_slice(element);
        for doublings in element_bytes.ilog2()..PATTERN_BYTES.ilog2() {
            pattern.0.copy_within(..1 << doublings, 1 << doublings);
        }
        let (pattern, traffic) = (pattern.0.as_mut_ptr(), self.traffic(true));

        let (tiles, rest) = self.whole_tiles();
        if let Some(tiles) = tiles {
            // SAFETY: `whole_tiles` found them in the window, and the pattern is a line or more.
            unsafe { kernel::write_tiles::<true>(&tiles.over(pattern, 0, 0), traffic, backend) };
        }
        let strip_columns = (PATTERN_BYTES / element_bytes) as u32;
        for strip in rest.flat_map(|part| part.pieces(Axis::X, strip_columns)) {
            // SAFETY: the strip is in the window and no wider than the pattern, which is every row.
            unsafe {
                kernel::run::<true>(
                    &self.with_elements(strip).over(pattern, 0, 0),
                    traffic,
                    backend,
                )
            };
        }
        traffic.finish();
        Ok(())
    }

    /// # Safety
    ///
    /// The window's elements may be written and those of `source` read, and the two share no byte.
    pub(super) unsafe fn copy_from(&self, source: &Self, backend: Backend) -> Result<(), Error> {
        self.check_element_bytes(1 << source.place.grid.element_bytes_log2)?;
        let (ours, theirs) = (self.place.elements, source.place.elements);
        if ours.extent != theirs.extent {
            return refuse(Error::ExtentMismatch {
                source_elements: theirs.extent,
                destination_elements: ours.extent,
            });
        }
        if ours.is_empty() {
            return Ok(());
        }
        let (traffic, tiling) = (self.traffic(true), self.place.grid.tiling);
        let is_in_phase = tiling == source.place.grid.tiling
            && (0..2)
                .all(|axis| (ours.origin[axis] ^ theirs.origin[axis]) % tiling.extent()[axis] == 0);

        // SAFETY: the boxes have equal extents and element sizes, so each part of `self` has its
        // like in `source`. In phase, that goes for whole tiles too.
        unsafe {
            match (self.whole_tiles(), source.whole_tiles()) {
                ((Some(to), rest), (Some(from), _)) if is_in_phase => {
                    let grid = from.place.grid;
                    let first = from.tiled.wrapping_add(grid.offset(from.place.elements.origin));
                    let rect = to.over(first, grid.tile_row_bytes, grid.tile_layer_bytes);
                    kernel::write_tiles::<false>(&rect, traffic, backend);
                    rest.for_each(|part| self.copy_through_stack(source, part, traffic, backend));
                }
                _ => self.copy_through_stack(source, ours, traffic, backend),
            }
        }
        traffic.finish();
        Ok(())
    }

    /// Copies `part` of this window in aligned chunks, so that it is written in whole lines.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy_from`], whose checks have passed. `part` is not empty.
    unsafe fn copy_through_stack(
        &self,
        source: &Self,
        part: ElementBox,
        traffic: Traffic,
        backend: Backend,
    ) {
        let mut stage = Aligned([MaybeUninit::<u8>::uninit(); STAGE_BYTES]);
        let stage: *mut u8 = stage.0.as_mut_ptr().cast();
        let element_bytes_log2 = self.place.grid.element_bytes_log2;
        let elements_log2 = STAGE_BYTES.ilog2() - element_bytes_log2;
        let (columns, rows) = (1 << elements_log2.div_ceil(2), 1 << (elements_log2 / 2));
        let pitch_bytes = (columns as usize) << element_bytes_log2;
        let reading = if traffic == Traffic::Plain { traffic } else { Traffic::Prefetched };

        let (ours, theirs) = (self.place.elements.origin, source.place.elements.origin);
        for row in part.pieces(Axis::Z, 1).flat_map(|slice| slice.pieces(Axis::Y, rows)) {
            for chunk in row.pieces(Axis::X, columns) {
                let origin = [0, 1, 2].map(|axis| chunk.origin[axis] - ours[axis] + theirs[axis]);
                let from = source.with_elements(ElementBox { origin, ..chunk });
                // SAFETY: the chunk is in both windows and fits the stage, and the second copy
                // reads only what the first wrote.
                unsafe {
                    kernel::run::<false>(&from.over(stage, pitch_bytes, 0), reading, backend);
                    kernel::run::<true>(
                        &self.with_elements(chunk).over(stage, pitch_bytes, 0),
                        traffic,
                        backend,
                    );
                }
            }
        }
    }

    fn check_element_bytes(&self, given_bytes: usize) -> Result<usize, Error> {
        let element_bytes = 1 << self.place.grid.element_bytes_log2;
        if given_bytes != element_bytes {
            return refuse(Error::ElementMismatch { given_bytes, element_bytes });
        }
        Ok(element_bytes)
    }

    /// The whole tiles, as the elements of a plain image, and the parts around them.
    fn whole_tiles(&self) -> (Option<Self>, impl Iterator<Item = ElementBox>) {
        let (grid, all) = (self.place.grid, self.place.elements);
        let [width, height, depth] = grid.tiling.extent();
        let inner =
            all.whole_cells([width, height]).filter(|_| depth == 1 && grid.tile_bytes() >= 128);
        let tiles = inner.map(|ElementBox { origin, extent }| {
            let in_tiles = |[x, y, z]: [u32; 3]| [x / width, y / height, z];
            let mut tiles = self
                .with_elements(ElementBox { origin: in_tiles(origin), extent: in_tiles(extent) });
            let element_bytes_log2 = grid.tile_bytes().ilog2();
            tiles.place.grid = Grid { tiling: Tiling::LINEAR, element_bytes_log2, ..grid };
            tiles
        });
        let no_rows = all.with_range(Axis::Y, all.origin[1]..all.origin[1]);
        (tiles, all.around(inner.unwrap_or(no_rows)).into_iter().filter(|part| !part.is_empty()))
    }
}

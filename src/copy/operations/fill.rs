//! Sets every element of a window. Whole tiles go in address order, and the rest is a swizzle from
//! one row on the stack.

use super::window::Window;
use crate::coord::Axis;
use crate::copy::data::rect::LinearSide;
use crate::copy::dispatch::entry::write_tiles;
use crate::copy::kernels::bytes::Aligned;
use crate::error::Error;

/// A fill swizzles this much of a row at a time. It is a line or more, and any element divides it.
const PATTERN_BYTES: usize = 512;

impl Window<'_> {
    /// # Safety
    ///
    /// The window's elements may be written.
    pub(crate) unsafe fn fill(self, element: &[u8]) -> Result<(), Error> {
        let element_bytes = self.check_element_bytes(element.len())?;
        let mut pattern = Aligned([0u8; PATTERN_BYTES]);
        pattern.0[..element_bytes].copy_from_slice(element);
        for doublings in element_bytes.ilog2()..PATTERN_BYTES.ilog2() {
            pattern.0.copy_within(..1 << doublings, 1 << doublings);
        }
        let pattern = LinearSide::new(pattern.0.as_mut_ptr(), 0, 0);
        let stores = &mut self.stores(true);

        let tiles = self.whole_tiles();
        if let Some(tiles) = tiles {
            let rect = self.with_elements(tiles).rect(pattern);
            // SAFETY: `whole_tiles` found them in the window, and the pattern is a line or more.
            unsafe { write_tiles::<true>(&rect, stores) };
        }
        let strip_columns = (PATTERN_BYTES / element_bytes) as u32;
        for strip in self.around(tiles).flat_map(|part| part.pieces(Axis::X, strip_columns)) {
            // SAFETY: the strip is in the window and no wider than the pattern, which is every row.
            unsafe { self.with_elements(strip).drive::<true>(pattern, stores) };
        }
        Ok(())
    }
}

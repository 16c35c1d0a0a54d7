//! Copies between tiled memory and rows, in either direction.

use core::ops::Range;

use super::window::Window;
use crate::coord::Axis;
use crate::copy::data::image::{FileLevel, ImageRef, Settings};
use crate::copy::data::pitch::Pitch;
use crate::copy::data::rect::LinearSide;
use crate::copy::dispatch::entry;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

/// All levels of about so many bytes of slices go together, so that memory is passed over once.
const BATCH_BYTES: usize = 64 << 10;

/// The two sides of a copy, each whole.
#[derive(Clone, Copy)]
pub(crate) struct Buffers {
    pub(crate) linear: *mut [u8],
    pub(crate) tiled: *mut [u8],
}

impl<'a> Window<'a> {
    /// Checks that `linear` suits the window's elements at `pitch`.
    #[inline(always)]
    pub(in crate::copy) fn check_linear(
        self,
        linear: *mut [u8],
        pitch: Pitch,
    ) -> Result<LinearSide, Error> {
        let conversion = self.settings.conversion;
        let strides = self.image.check_linear(self.elements, conversion, pitch, linear.len())?;
        let top_row = linear.cast::<u8>().wrapping_add(strides.top_row_bytes);
        Ok(LinearSide {
            conversion,
            ..LinearSide::new(top_row, strides.row_bytes, strides.slice_bytes)
        })
    }

    /// # Safety
    ///
    /// The source may be read and the destination written, and the two do not overlap.
    #[inline(always)]
    pub(crate) unsafe fn copy<const TO_TILED: bool>(
        self,
        linear: *mut [u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let rect = self.rect(self.check_linear(linear, pitch)?);
        if !self.elements.is_empty() {
            // SAFETY: both sides have been checked, and the caller vouches for the rest.
            unsafe { entry::copy::<TO_TILED, _>(&rect, || self.stores(TO_TILED)) };
        }
        Ok(())
    }

    /// Copies a texture's `levels`, which are of the same layout as `top`, as one operation.
    ///
    /// They lie within `linear_bytes`, so that one check before the first write serves them all.
    /// A level that does not is a fault in this crate, and panics before it is touched.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy`], but for the whole texture.
    #[inline(always)]
    pub(crate) unsafe fn copy_levels<const TO_TILED: bool>(
        top: ImageRef<'a>,
        levels: impl ExactSizeIterator<Item = FileLevel<'a>> + Clone,
        linear_bytes: usize,
        Buffers { linear, tiled }: Buffers,
    ) -> Result<(), Error> {
        Error::check_whole_len(linear.len(), linear_bytes)?;
        let Settings { conversion, tile_layer_bytes, .. } = *top.settings;
        let top = Self::new(top, Region::new(0, 0, 0, 0), tiled)?.with_image(top.image);
        // The levels share the cache, so it is their total that counts.
        let stores = &mut top.stores_of(linear_bytes, TO_TILED);
        let batch_slices = match levels.len() {
            1 => ElementBox::UNCUT,
            _ => ElementBox::side_to_fill(BATCH_BYTES, tile_layer_bytes),
        };
        for batch in top.elements.pieces(Axis::Z, batch_slices) {
            let Range { start: first, end } = batch.range(Axis::Z);
            // A volume's smaller levels have fewer slices.
            for level in levels.clone().take_while(|it| first < it.image.element_extent()[2]) {
                let whole = top.with_image(level.image);
                let slices = first..end.min(whole.elements.extent[2]);
                let [row_bytes, slice_bytes] = level.image.linear_bytes(conversion);
                assert!(level.slice_start_bytes(slices.end - 1) + slice_bytes <= linear_bytes);
                let start = linear.cast::<u8>().wrapping_add(level.slice_start_bytes(first));
                let linear = LinearSide {
                    conversion,
                    ..LinearSide::new(start, row_bytes, level.slice_pitch_bytes)
                };
                let window = whole.with_elements(whole.elements.with_range(Axis::Z, slices));
                // SAFETY: `new` checked the tiled length, and the assertion keeps the level within
                // the linear one. The caller vouches for the rest.
                unsafe { window.drive::<TO_TILED>(linear, stores) };
            }
        }
        Ok(())
    }
}

//! Copies between tiled memory and rows, in either direction.

use super::window::Window;
use crate::coord::Axis;
use crate::copy::cpu::traffic::Stores;
use crate::copy::data::image::{Image, Settings};
use crate::copy::data::pitch::Pitch;
use crate::copy::data::rect::LinearSide;
use crate::element_box::ElementBox;
use crate::error::Error;

/// All levels of about so many bytes of slices go together, so that memory is passed over once.
const BATCH_BYTES: usize = 64 << 10;

/// Whole levels of one texture, largest first. Each comes with its start in the linear buffer and
/// its slice pitch, and has its rows packed.
pub(crate) trait Levels<'a>:
    ExactSizeIterator<Item = (&'a Image, usize, usize)> + Clone
{
}
impl<'a, T: ExactSizeIterator<Item = (&'a Image, usize, usize)> + Clone> Levels<'a> for T {}

impl Window {
    /// Checks that `linear` holds the window's elements at `pitch`.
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
        let (linear, traffic) = (self.check_linear(linear, pitch)?, self.traffic(TO_TILED));
        // SAFETY: `check_linear` has passed, and the caller vouches for the rest.
        unsafe { self.drive::<TO_TILED>(linear, &mut Stores::new(traffic)) };
        Ok(())
    }

    /// Copies the levels of this window's texture as one operation. The window is in the first.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy`], but for the whole texture. The levels lie within `linear_bytes`, so
    /// that one check serves them all.
    #[inline(always)]
    pub(crate) unsafe fn copy_levels<'a, const TO_TILED: bool>(
        self,
        levels: impl Levels<'a>,
        linear_bytes: usize,
        linear: *mut [u8],
    ) -> Result<(), Error> {
        Error::check_linear_len(linear.len(), linear_bytes)?;
        let Settings { conversion, tile_layer_bytes, .. } = self.settings;
        let top = self.with_image(&self.image);
        // The levels share the cache, so it is their total that counts.
        let stores = &mut Stores::new(top.traffic_of(linear_bytes, TO_TILED));
        let batch_slices = match levels.len() {
            1 => ElementBox::UNCUT,
            _ => 1 << BATCH_BYTES.ilog2().saturating_sub(tile_layer_bytes.ilog2()),
        };
        for batch in top.elements.pieces(Axis::Z, batch_slices) {
            let (first, end) = (batch.origin[2], batch.range(Axis::Z).end);
            // A volume's smaller levels have fewer slices.
            let levels = levels.clone().take_while(|level| first < level.0.element_extent()[2]);
            for (image, start_bytes, slice_pitch_bytes) in levels {
                let whole = self.with_image(image);
                let slices = first..end.min(whole.elements.extent[2]);
                let [row_bytes, slice_bytes] = image.linear_bytes(conversion);
                let at = |slice: u32| start_bytes + slice as usize * slice_pitch_bytes;
                debug_assert!(at(slices.end - 1) + slice_bytes <= linear_bytes);
                let start = linear.cast::<u8>().wrapping_add(at(first));
                let linear = LinearSide {
                    conversion,
                    ..LinearSide::new(start, row_bytes, slice_pitch_bytes)
                };
                let window = whole.with_elements(whole.elements.with_range(Axis::Z, slices));
                // SAFETY: both lengths have been checked, and the caller vouches for the rest.
                unsafe { window.drive::<TO_TILED>(linear, stores) };
            }
        }
        Ok(())
    }
}

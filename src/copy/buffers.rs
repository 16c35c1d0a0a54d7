//! The two sides of a copy, with their element types erased.

use core::marker::PhantomData;
use core::ptr::slice_from_raw_parts_mut;

use bytemuck::{AnyBitPattern, Pod};

use super::cpu::traffic::Stores;
use super::data::image::Image;
use super::data::pitch::Pitch;
use super::data::rect::LinearSide;
use super::job::Job;
use super::window::{Place, Window};
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::error::Error;

/// All levels of about so many bytes of slices go together, so that memory is passed over once.
const BATCH_BYTES: usize = 64 << 10;

/// `Pod` means that every byte is initialised. The pointer is `*mut` only so that one kernel serves
/// both directions; nothing writes through it.
#[inline(always)]
pub(super) fn source<S: Pod>(items: &[S]) -> *mut [u8] {
    slice_from_raw_parts_mut(items.as_ptr().cast_mut().cast(), size_of_val(items))
}

/// `AnyBitPattern` means that any bytes leave it valid. It may be uninitialised, so nothing reads it.
#[inline(always)]
pub(super) fn destination<D: AnyBitPattern>(items: &mut [D]) -> *mut [u8] {
    let len_bytes = size_of_val(items);
    slice_from_raw_parts_mut(items.as_mut_ptr().cast(), len_bytes)
}

/// A source borrowed for reading and a destination borrowed for writing.
#[derive(Debug)]
pub(crate) struct Buffers<'a, const TO_TILED: bool> {
    linear: *mut [u8],
    tiled: *mut [u8],
    borrows: PhantomData<&'a mut [u8]>,
}

impl<'a> Buffers<'a, true> {
    #[inline(always)]
    pub(crate) fn to_tiled<S: Pod, D: AnyBitPattern>(linear: &'a [S], tiled: &'a mut [D]) -> Self {
        Self { linear: source(linear), tiled: destination(tiled), borrows: PhantomData }
    }
}

impl<'a> Buffers<'a, false> {
    #[inline(always)]
    pub(crate) fn to_linear<S: Pod, D: AnyBitPattern>(tiled: &'a [S], linear: &'a mut [D]) -> Self {
        Self { linear: destination(linear), tiled: source(tiled), borrows: PhantomData }
    }
}

impl<'a, const TO_TILED: bool> Buffers<'a, TO_TILED> {
    /// For C callers, whose threads may each be writing a region of the one texture. A `&mut` of
    /// the whole would be unsound there.
    ///
    /// # Safety
    ///
    /// The buffers do not overlap. For `'a` the source can be read and the destination written,
    /// and nothing else writes the bytes that the copy touches or reads those that it writes.
    #[cfg(feature = "capi")]
    pub(crate) const unsafe fn from_raw(linear: *mut [u8], tiled: *mut [u8]) -> Self {
        Self { linear, tiled, borrows: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn copy(self, place: Place<'_>, pitch: Pitch) -> Result<(), Error> {
        // SAFETY: `self` borrows both buffers, one of them alone.
        unsafe { Window::new(place, self.tiled)?.copy::<TO_TILED>(self.linear, pitch) }
    }

    pub(crate) fn job(self, place: Place<'_>, pitch: Pitch) -> Result<Job<'a>, Error> {
        let window = Window::new(place, self.tiled)?;
        let linear = window.check_linear(self.linear, pitch)?;
        // SAFETY: both sides have just been checked against buffers that are borrowed for `'a`.
        Ok(unsafe { Job::new(window, linear, TO_TILED) })
    }

    /// Copies whole levels as one operation on `linear_bytes`. `top` is in the largest. Each
    /// comes with its start in the linear buffer and its slice pitch, and has its rows packed. All
    /// lie within `linear_bytes`, so that one check serves them.
    #[inline(always)]
    pub(crate) fn copy_levels<'i>(
        self,
        top: Place<'i>,
        levels: impl ExactSizeIterator<Item = (&'i Image, usize, usize)> + Clone,
        linear_bytes: usize,
    ) -> Result<(), Error> {
        Error::check_linear_len(self.linear.len(), linear_bytes)?;
        let (top, settings) = (Window::new(top, self.tiled)?, top.settings);
        let (top, conversion) = (top.with_image(top.image), settings.conversion);
        // The levels share the cache, so it is their total that counts.
        let stores = &mut Stores::new(top.traffic_of(linear_bytes, TO_TILED));
        let batch_slices = match levels.len() {
            1 => ElementBox::UNCUT,
            _ => 1 << BATCH_BYTES.ilog2().saturating_sub(settings.tile_layer_bytes.ilog2()),
        };
        for batch in top.elements.pieces(Axis::Z, batch_slices) {
            let (first, end) = (batch.origin[2], batch.range(Axis::Z).end);
            // A volume's smaller levels have fewer slices.
            let levels = levels.clone().take_while(|level| first < level.0.element_extent()[2]);
            for (image, start_bytes, slice_pitch_bytes) in levels {
                let whole = top.with_image(image);
                let slices = first..end.min(whole.elements.extent[2]);
                let [row_bytes, slice_bytes] = image.linear_bytes(conversion);
                let at = |slice: u32| start_bytes + slice as usize * slice_pitch_bytes;
                debug_assert!(at(slices.end - 1) + slice_bytes <= linear_bytes);
                let start = self.linear.cast::<u8>().wrapping_add(at(first));
                let linear = LinearSide {
                    conversion,
                    ..LinearSide::new(start, row_bytes, slice_pitch_bytes)
                };
                let window = whole.with_elements(whole.elements.with_range(Axis::Z, slices));
                // SAFETY: `self` borrows both buffers, whose lengths were checked above.
                unsafe { window.drive::<TO_TILED>(linear, stores) };
            }
        }
        Ok(())
    }
}

//! The two sides of a copy, with their element types erased.

use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::slice_from_raw_parts_mut;

use bytemuck::{AnyBitPattern, Pod};

use super::kernel;
use super::window::Window;
use super::{Image, Job, Pitch, Place, Settings, Strides};
use crate::coord::Axis;
use crate::error::Error;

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
        let strides = window.strides(pitch, self.linear.len())?;
        // SAFETY: both sides have just been checked against buffers that are borrowed for `'a`.
        Ok(unsafe { Job::new(window, self.linear.cast(), strides, TO_TILED) })
    }

    /// Lets `copy_parts` do several copies as one operation on `linear_bytes`, with one fence.
    #[inline(always)]
    pub(crate) fn series(
        self,
        linear_bytes: usize,
        settings: &'a Settings,
        copy_parts: impl FnOnce(&mut Series<'a, TO_TILED>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        Error::check_linear_len(self.linear.len(), linear_bytes)?;
        // The parts share the cache, so it is their total that counts.
        let traffic = settings.store_policy.traffic(linear_bytes, TO_TILED);
        let result = copy_parts(&mut Series { buffers: self, settings, traffic });
        traffic.finish();
        result
    }
}

pub(crate) struct Series<'a, const TO_TILED: bool> {
    buffers: Buffers<'a, TO_TILED>,
    settings: &'a Settings,
    traffic: kernel::Traffic,
}

impl<const TO_TILED: bool> Series<'_, TO_TILED> {
    /// Copies whole slices of an image, whose rows are packed from `skip_bytes` into the buffer.
    #[inline(always)]
    pub(crate) fn copy(
        &mut self,
        image: &Image,
        slices: Range<u32>,
        skip_bytes: usize,
        slice_pitch_bytes: usize,
    ) -> Result<(), Error> {
        let Buffers { linear, tiled, .. } = self.buffers;
        let whole = Window::whole(image, self.settings, tiled)?;
        Error::check_range(Axis::Z, slices.start, slices.end.into(), whole.elements.extent[2])?;
        let window = whole.with_elements(whole.elements.with_range(Axis::Z, slices));
        let Some(later_slices) = window.elements.extent[2].checked_sub(1) else { return Ok(()) };

        let [width, rows, _] = window.elements.extent;
        let row_bytes = self
            .settings
            .conversion
            .linear_bytes((width as usize) << image.grid().element_bytes_log2);
        let needed_bytes = (slice_pitch_bytes.saturating_mul(later_slices as usize))
            .saturating_add(skip_bytes)
            .saturating_add(row_bytes * rows as usize);
        Error::check_linear_len(linear.len(), needed_bytes)?;
        let strides =
            Strides { top_row_bytes: skip_bytes, row_bytes, slice_bytes: slice_pitch_bytes };
        // SAFETY: both sides have just been checked against buffers that `self` borrows.
        unsafe { kernel::copy::<TO_TILED>(&window.rect(linear.cast(), strides), self.traffic) };
        Ok(())
    }
}

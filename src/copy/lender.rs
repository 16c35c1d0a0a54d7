//! Views of all a texture's levels at once.

use core::marker::PhantomData;

use bytemuck::AnyBitPattern;

use super::buffers::destination;
use super::window::Window;
use super::{Image, Settings, ViewMut};

/// Lends each level of one texture's memory as a view, in the order in which they lie in a slice.
pub(crate) struct LevelLender<'a> {
    memory: *mut [u8],
    slice_stride_bytes: usize,
    /// What has been lent of each slice.
    lent_bytes: usize,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: it stands for the sole right to write the bytes that it has not lent.
unsafe impl Send for LevelLender<'_> {}

impl<'a> LevelLender<'a> {
    pub(crate) fn new<D: AnyBitPattern>(tiled: &'a mut [D], slice_stride_bytes: usize) -> Self {
        Self { memory: destination(tiled), slice_stride_bytes, lent_bytes: 0, borrows: PhantomData }
    }

    /// `None` if the level is outside the memory, or could share a byte with one that was lent.
    pub(crate) fn lend(&mut self, level: &Image, settings: &Settings) -> Option<ViewMut<'a>> {
        let window = Window::whole(level, settings, self.memory).ok()?;
        let later_slices_bytes = level.grid().tile_offset([0, 0, level.element_extent()[2] - 1]);
        let end_in_slice_bytes = level.end_bytes() - later_slices_bytes;
        let is_free = level.grid().tile_layer_bytes == self.slice_stride_bytes
            && level.offset_bytes() >= self.lent_bytes
            && end_in_slice_bytes <= self.slice_stride_bytes;
        is_free.then(|| {
            self.lent_bytes = end_in_slice_bytes;
            ViewMut { window: window.keep(), borrows: PhantomData }
        })
    }
}

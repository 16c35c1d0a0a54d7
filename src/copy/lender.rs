//! Views of all a texture's levels at once.

use core::marker::PhantomData;

use bytemuck::AnyBitPattern;

use super::buffers::destination;
use super::window::Window;
use super::{Image, Settings, ViewMut};

/// Lends each level of one texture's memory as a view, in the order in which they lie in a slice.
pub(crate) struct LevelLender<'a> {
    memory: *mut [u8],
    settings: Settings,
    /// What has been lent of each slice.
    lent_bytes: usize,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: it stands for the sole right to write the bytes that it has not lent.
unsafe impl Send for LevelLender<'_> {}

impl<'a> LevelLender<'a> {
    pub(crate) fn new<D: AnyBitPattern>(tiled: &'a mut [D], settings: Settings) -> Self {
        Self { memory: destination(tiled), settings, lent_bytes: 0, borrows: PhantomData }
    }

    /// `None` if the level is outside the memory, or could share a byte with one that was lent.
    pub(crate) fn lend(&mut self, level: &Image) -> Option<ViewMut<'a>> {
        if level.offset_bytes() < self.lent_bytes || !level.fits(&self.settings) {
            return None;
        }
        self.lent_bytes = level.end_bytes();
        let window = Window::whole(level, &self.settings, self.memory).ok()?;
        Some(ViewMut { window: window.keep(), borrows: PhantomData })
    }
}

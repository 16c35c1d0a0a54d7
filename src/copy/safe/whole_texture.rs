//! The operations that reach several levels of one texture.

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::{destination, source};
use super::view::{View, ViewMut};
use crate::copy::data::image::{Image, Settings};
use crate::copy::operations::swizzle::Levels;
use crate::copy::operations::window::Window;
use crate::error::Error;
use crate::region::Region;

// A view starts out with the borrow of its whole texture. These are for one that has just been
// made, and for `levels` that are those of its layout.
impl ViewMut<'_> {
    #[inline(always)]
    pub(crate) fn swizzle_levels<'i, S: Pod>(
        self,
        levels: impl Levels<'i>,
        linear_bytes: usize,
        linear: &[S],
    ) -> Result<(), Error> {
        // SAFETY: `self` borrows the whole texture alone, so `linear` is none of it.
        unsafe { self.window.copy_levels::<true>(levels, linear_bytes, source(linear)) }
    }

    /// A view of each of `levels`, which lie apart.
    pub(crate) fn into_levels(
        self,
        levels: impl ExactSizeIterator<Item = Image> + Send,
    ) -> impl ExactSizeIterator<Item = Self> + Send {
        levels.map(move |level| self.with_window(self.window.with_image(&level)))
    }
}

impl View<'_> {
    #[inline(always)]
    pub(crate) fn unswizzle_levels<'i, D: AnyBitPattern>(
        self,
        levels: impl Levels<'i>,
        linear_bytes: usize,
        linear: &mut [D],
    ) -> Result<(), Error> {
        // SAFETY: `self` borrows the whole texture, and `linear` is borrowed alone.
        unsafe { self.window.copy_levels::<false>(levels, linear_bytes, destination(linear)) }
    }
}

/// Copies between two regions of one texture, each of which comes with its level.
pub(crate) fn copy_within<T: Pod>(
    settings: &Settings,
    [from, to]: [(&Image, Region); 2],
    tiled: &mut [T],
) -> Result<(), Error> {
    let memory = destination(tiled);
    let window = |(image, region)| Window::new(image, settings, region, memory);
    // SAFETY: all of the memory is initialised, and borrowed alone.
    unsafe { window(to)?.copy_from(window(from)?) }
}

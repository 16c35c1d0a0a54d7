//! Checked regions that borrow their bytes.

use core::marker::PhantomData;

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::{destination, source};
use super::job::Job;
use crate::coord::Axis;
use crate::copy::cpu::traffic::Traffic;
use crate::copy::data::image::{Image, Settings};
use crate::copy::data::pitch::Pitch;
use crate::copy::data::policy::StorePolicy;
use crate::copy::operations::window::Window;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

/// A region of a texture or a surface, checked and borrowed for reading.
///
/// [`TextureLayout::view`](crate::TextureLayout::view) and [`Surface::view`](crate::Surface::view)
/// make one.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub(super) window: Window,
    borrows: PhantomData<&'a [u8]>,
}

/// A region of a texture or a surface, checked and borrowed for writing.
///
/// It owns only its own elements, so the views that it splits into can go to different threads.
/// It cannot be read, since the memory may be write-combined or uninitialised.
///
/// ```
/// use agx_swizzle::{Axis, Format, Pitch, Platform, Region, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::R8, 256, 64).layout(Platform::MACOS_27)?;
/// let mut tiled = vec![0u8; layout.size()];
/// let view = layout.view_mut(Region::new(0, 0, 256, 64), &mut tiled)?;
/// let (mut left, mut right) = view.split_at(Axis::X, 128)?;
/// std::thread::scope(|scope| {
///     let other = scope.spawn(|| left.swizzle(&[1u8; 128 * 64], Pitch::TIGHT));
///     right.swizzle(&[2u8; 128 * 64], Pitch::TIGHT)?;
///     other.join().unwrap()
/// })?;
/// assert_eq!((tiled[8191], tiled[8192]), (1, 2));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
///
/// Two that could overlap cannot exist at once, whether they come from the memory:
///
/// ```compile_fail,E0499
/// # use agx_swizzle::{Format, Platform, Region, TextureDesc};
/// # let layout = TextureDesc::d2(Format::R8, 8, 8).layout(Platform::MACOS_27).unwrap();
/// # let mut tiled = [0u8; 128];
/// let first = layout.view_mut(Region::new(0, 0, 4, 4), &mut tiled);
/// let second = layout.view_mut(Region::new(2, 2, 4, 4), &mut tiled);
/// println!("{first:?} {second:?}");
/// ```
///
/// or from another view:
///
/// ```compile_fail,E0499
/// fn overlap(mut view: agx_swizzle::ViewMut<'_>, region: agx_swizzle::Region) {
///     let (first, second) = (view.part(region), view.part(region));
/// }
/// ```
#[derive(Debug)]
pub struct ViewMut<'a> {
    pub(super) window: Window,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: it stands for a `&[u8]`.
unsafe impl Send for View<'_> {}
// SAFETY: as above.
unsafe impl Sync for View<'_> {}
// SAFETY: it stands for the sole right to write its elements, and no operation touches another
// byte; whatever makes several views hands out boxes that do not overlap.
unsafe impl Send for ViewMut<'_> {}
// SAFETY: no method that takes `&ViewMut` touches the memory.
unsafe impl Sync for ViewMut<'_> {}

impl<'a> View<'a> {
    #[inline(always)]
    pub(crate) fn new<S: Pod>(
        image: &Image,
        settings: &Settings,
        region: Region,
        tiled: &'a [S],
    ) -> Result<Self, Error> {
        Ok(Self {
            window: Window::new(image, settings, region, source(tiled))?,
            borrows: PhantomData,
        })
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub fn extent(&self) -> [u32; 3] {
        self.window.extent()
    }

    /// A part of this view. `region` counts from the view's origin, and names no level.
    ///
    /// # Errors
    ///
    /// The region is outside the view or off the block grid.
    pub fn part(&self, region: Region) -> Result<Self, Error> {
        Ok(Self { window: self.window.part(region)?, ..*self })
    }

    /// The first `texels` along `axis`, and the rest. Along [`Axis::Z`] it counts slices.
    ///
    /// # Errors
    ///
    /// The cut is outside the view, or goes through a block.
    pub fn split_at(self, axis: Axis, texels: u32) -> Result<(Self, Self), Error> {
        let [front, back] = self.window.split_at(axis, texels)?;
        Ok((Self { window: front, ..self }, Self { window: back, ..self }))
    }

    /// Copies the view to the start of `linear`.
    ///
    /// # Errors
    ///
    /// The pitch does not suit the view, or `linear` is too short.
    #[inline(always)]
    pub fn unswizzle<D: AnyBitPattern>(&self, linear: &mut [D], pitch: Pitch) -> Result<(), Error> {
        // SAFETY: `self` borrows the source, and `linear` is borrowed alone.
        unsafe { self.window.copy::<false>(destination(linear), pitch) }
    }

    pub(crate) fn unswizzle_job<D: AnyBitPattern>(
        self,
        linear: &'a mut [D],
        pitch: Pitch,
    ) -> Result<Job<'a>, Error> {
        // SAFETY: as in `unswizzle`, and both borrows last for `'a`.
        unsafe { Job::new(self.window, destination(linear), pitch, false) }
    }
}

impl<'a> ViewMut<'a> {
    #[inline(always)]
    pub(crate) fn new<D: AnyBitPattern>(
        image: &Image,
        settings: &Settings,
        region: Region,
        tiled: &'a mut [D],
    ) -> Result<Self, Error> {
        let window = Window::new(image, settings, region, destination(tiled))?;
        Ok(Self { window, borrows: PhantomData })
    }

    /// Another view under the same borrow. No two that are handed out may overlap.
    pub(super) const fn with_window(&self, window: Window) -> Self {
        Self { window, borrows: PhantomData }
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub fn extent(&self) -> [u32; 3] {
        self.window.extent()
    }

    /// Lends a part of this view. `region` counts from the view's origin, and names no level.
    ///
    /// # Errors
    ///
    /// The region is outside the view or off the block grid.
    pub fn part(&mut self, region: Region) -> Result<ViewMut<'_>, Error> {
        Ok(self.with_window(self.window.part(region)?))
    }

    /// The first `texels` along `axis`, and the rest. Along [`Axis::Z`] it counts slices.
    ///
    /// Threads are fastest if they part at multiples of 16 elements, and so share no cache line.
    ///
    /// # Errors
    ///
    /// The cut is outside the view, or goes through a block.
    pub fn split_at(self, axis: Axis, texels: u32) -> Result<(Self, Self), Error> {
        let [front, back] = self.window.split_at(axis, texels)?;
        Ok((Self { window: front, ..self }, Self { window: back, ..self }))
    }

    /// Cuts the view into bands, slice by slice from the top, for a decoder, a file or threads to
    /// fill. Each has `rows` rows of elements, or one for 0, but a slice's last may have fewer.
    ///
    /// By default they stream if the whole view would. Multiples of 16 rows are fastest.
    #[must_use]
    pub fn bands(mut self, rows: u32) -> impl ExactSizeIterator<Item = Self> + Send {
        let (elements, rows) = (self.window.elements, rows.max(1));
        let is_auto = self.window.settings.store_policy == StorePolicy::Auto;
        if is_auto && self.window.traffic(true) == Traffic::Streamed {
            self.window.settings.store_policy = StorePolicy::Streaming;
        }
        let in_slice =
            if elements.is_empty() { 0 } else { elements.extent[1].div_ceil(rows) as usize };
        (0..in_slice * elements.extent[2] as usize).map(move |index| {
            let [x, y, z] = elements.origin;
            let origin = [x, y + (index % in_slice) as u32 * rows, z + (index / in_slice) as u32];
            let extent = [elements.extent[0], rows.min(elements.range(Axis::Y).end - origin[1]), 1];
            self.with_window(self.window.with_elements(ElementBox { origin, extent }))
        })
    }

    /// The linear bytes of the view's elements, tightly packed.
    #[must_use]
    pub fn linear_size(&self) -> usize {
        self.window.settings.conversion.linear_bytes(self.window.packed_bytes())
    }

    /// Copies from `linear`, which starts at the view's first element.
    ///
    /// # Errors
    ///
    /// The pitch does not suit the view, or `linear` is too short.
    #[inline(always)]
    pub fn swizzle<S: Pod>(&mut self, linear: &[S], pitch: Pitch) -> Result<(), Error> {
        // SAFETY: `self` alone may write its elements, so `linear` is none of them.
        unsafe { self.window.copy::<true>(source(linear), pitch) }
    }

    pub(crate) fn swizzle_job<S: Pod>(
        self,
        linear: &'a [S],
        pitch: Pitch,
    ) -> Result<Job<'a>, Error> {
        // SAFETY: as in `swizzle`, and both borrows last for `'a`.
        unsafe { Job::new(self.window, source(linear), pitch, true) }
    }

    /// Sets every element to `element`, which is one texel or block as the tiled memory holds it.
    ///
    /// ```
    /// use agx_swizzle::{Format, Platform, Region, TextureDesc};
    ///
    /// let layout = TextureDesc::d2(Format::RGBA8, 300, 200).layout(Platform::MACOS_27)?;
    /// let mut tiled = vec![0u8; layout.size()];
    /// layout.view_mut(Region::new(1, 0, 99, 50), &mut tiled)?.fill(&[0u8, 0, 0, 255])?;
    /// assert_eq!(tiled[..8], [0, 0, 0, 0, 0, 0, 0, 255]);
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `element` has another size than the view's elements.
    pub fn fill<S: Pod>(&mut self, element: &[S]) -> Result<(), Error> {
        // SAFETY: `self` alone may write its elements.
        unsafe { self.window.fill(bytemuck::cast_slice(element)) }
    }

    /// Copies the elements of `source` as they are. The two may differ in tiling, origin and
    /// format, so RGBA32 texels can become BC7 blocks.
    ///
    /// It is fastest between equal tilings at the same place within a tile. Otherwise it goes
    /// through 16 KiB of stack.
    ///
    /// # Errors
    ///
    /// The two differ in their element size, or in their extent in elements.
    pub fn copy_from(&mut self, source: &View<'_>) -> Result<(), Error> {
        // SAFETY: `self` alone may write its elements, so `source` has none of them.
        unsafe { self.window.copy_from(source.window) }
    }
}

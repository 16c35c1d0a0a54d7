//! Checked regions that borrow their bytes.

use core::marker::PhantomData;

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::{destination, source};
use crate::coord::Axis;
use crate::copy::data::image::{Image, ImageRef, Settings};
use crate::copy::data::pitch::Pitch;
use crate::copy::operations::window::Window;
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;

/// A region of a texture or a [`Surface`](crate::Surface), checked and borrowed for reading.
///
/// [`TextureLayout::view`](crate::TextureLayout::view) and [`Surface::view`](crate::Surface::view)
/// make one.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct View<'a> {
    image: Image,
    settings: Settings,
    elements: ElementBox,
    memory: *mut u8,
    borrows: PhantomData<&'a [u8]>,
}

/// A region of a texture or a [`Surface`](crate::Surface), checked and borrowed for writing.
///
/// It may write only its own region, so the views that it splits into can go to different threads.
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
#[must_use]
pub struct ViewMut<'a> {
    /// It gives the place alone. Nothing may read through it.
    view: View<'a>,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: a view stands for a `&[u8]`. In a `ViewMut` it stands for the sole right to write its
// elements: no operation touches another byte, and no two that are handed out overlap.
unsafe impl Send for View<'_> {}
// SAFETY: as above, and no method that takes `&ViewMut` touches the memory.
unsafe impl Sync for View<'_> {}

impl<'a> View<'a> {
    pub(crate) fn new<S: Pod>(
        level: ImageRef<'_>,
        region: Region,
        tiled: &'a [S],
    ) -> Result<Self, Error> {
        let window = Window::new(level, region, source(tiled))?;
        // SAFETY: `tiled` is borrowed for `'a`, and `Pod` means that it is initialised.
        Ok(unsafe { Self::of(window) })
    }

    /// # Safety
    ///
    /// The window's elements are borrowed for `'a`. Either they are initialised and nothing writes
    /// them, or the view stays inside a type that never lets it be read.
    pub(super) const unsafe fn of(
        Window { image, settings, elements, memory }: Window<'_>,
    ) -> Self {
        Self { image: *image, settings: *settings, elements, memory, borrows: PhantomData }
    }

    pub(super) const fn window(&self) -> Window<'_> {
        let Self { image, settings, elements, memory, .. } = self;
        Window { image, settings, elements: *elements, memory: *memory }
    }

    /// Where the view starts in its level: x and y in texels, and then the slice.
    #[must_use]
    pub fn origin(&self) -> [u32; 3] {
        let start = |axis| self.image.texels(self.elements, axis).start;
        [start(Axis::X), start(Axis::Y), self.elements.origin[2]]
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub fn extent(&self) -> [u32; 3] {
        self.window().extent()
    }

    /// Gives a part of this view. `region` counts from the view's origin, and its level must be 0.
    ///
    /// # Errors
    ///
    /// The region is outside the view or off the block grid.
    pub fn part(&self, region: Region) -> Result<Self, Error> {
        let part = self.window().part(region)?;
        // SAFETY: `part` checked that it lies within this view, whose borrow is shared.
        Ok(unsafe { Self::of(part) })
    }

    /// Cuts the view in two, `texels` from its origin. Along [`Axis::Z`] that counts slices.
    ///
    /// # Errors
    ///
    /// The cut is outside the view, or goes through a block.
    pub fn split_at(self, axis: Axis, texels: u32) -> Result<(Self, Self), Error> {
        let [front, back] = self.window().split_at(axis, texels)?;
        // SAFETY: `split_at` checked that both lie within this view.
        Ok(unsafe { (Self::of(front), Self::of(back)) })
    }

    /// The bytes that [`Self::unswizzle`] writes at [`Pitch::TIGHT`].
    #[must_use]
    pub fn linear_size(&self) -> usize {
        self.settings.conversion.linear_bytes(self.window().packed_bytes())
    }

    /// Copies the view to `linear`.
    ///
    /// # Errors
    ///
    /// The [`Pitch`] does not suit the view, or the length of `linear`.
    pub fn unswizzle<D: AnyBitPattern>(&self, linear: &mut [D], pitch: Pitch) -> Result<(), Error> {
        // SAFETY: `self` borrows the source, and `linear` is borrowed alone.
        unsafe { self.window().copy::<false>(destination(linear), pitch) }
    }
}

impl<'a> ViewMut<'a> {
    pub(crate) fn new<D: AnyBitPattern>(
        level: ImageRef<'_>,
        region: Region,
        tiled: &'a mut [D],
    ) -> Result<Self, Error> {
        let window = Window::new(level, region, destination(tiled))?;
        // SAFETY: `tiled` is borrowed alone for `'a`.
        Ok(unsafe { Self::of(window) })
    }

    /// # Safety
    ///
    /// For `'a`, the window's elements may be written, and nothing else reads or writes them.
    const unsafe fn of(window: Window<'_>) -> Self {
        // SAFETY: the caller vouches for the borrow, and no method here reads through the view.
        Self { view: unsafe { View::of(window) }, borrows: PhantomData }
    }

    /// A view of each of `levels`, which are those of the texture that starts with `top`.
    ///
    /// They follow each other in a slice. One that does not is a fault in this crate, and panics.
    pub(crate) fn of_levels<D: AnyBitPattern, L: ExactSizeIterator<Item = Image> + Send>(
        top: ImageRef<'_>,
        levels: L,
        tiled: &'a mut [D],
    ) -> Result<impl ExactSizeIterator<Item = Self> + Send + use<'a, D, L>, Error> {
        let texture = Self::new(top, Region::new(0, 0, 0, 0), tiled)?;
        let mut lent_bytes = 0;
        Ok(levels.map(move |level| {
            let window = texture.view.window();
            assert!(level.fits(window.settings) && level.offset_bytes() >= lent_bytes);
            lent_bytes = level.end_bytes();
            // SAFETY: all of `tiled` is borrowed alone, and the assertion keeps this level within
            // it, and apart from those before.
            unsafe { Self::of(window.with_image(&level)) }
        }))
    }

    /// Where the view starts in its level: x and y in texels, and then the slice.
    #[must_use]
    pub fn origin(&self) -> [u32; 3] {
        self.view.origin()
    }

    /// The width and height in texels, and the number of slices.
    #[must_use]
    pub fn extent(&self) -> [u32; 3] {
        self.view.extent()
    }

    /// Lends a part of this view. `region` counts from the view's origin, and its level must be 0.
    ///
    /// # Errors
    ///
    /// The region is outside the view or off the block grid.
    pub fn part(&mut self, region: Region) -> Result<ViewMut<'_>, Error> {
        let part = self.view.window().part(region)?;
        // SAFETY: `part` checked that it lies within this view, which stays borrowed meanwhile.
        Ok(unsafe { ViewMut::of(part) })
    }

    /// Cuts the view in two, `texels` from its origin. Along [`Axis::Z`] that counts slices.
    ///
    /// Threads are fastest if you cut at multiples of 16 blocks, or of 16 texels if there are none.
    ///
    /// # Errors
    ///
    /// The cut is outside the view, or goes through a block.
    pub fn split_at(self, axis: Axis, texels: u32) -> Result<(Self, Self), Error> {
        let [front, back] = self.view.window().split_at(axis, texels)?;
        // SAFETY: `split_at` gives two parts of this view that share no element, and the view is gone.
        Ok(unsafe { (Self::of(front), Self::of(back)) })
    }

    /// Cuts the view into horizontal strips, or *bands*, for a decoder, a file or threads to fill.
    /// They come slice by slice, from the top, and each knows its [`Self::origin`].
    ///
    /// Each band is `rows` blocks high, or texels if the format has no blocks, counted from the
    /// view's own origin. Note that [`Self::split_at`] always counts texels. A slice's last band may
    /// be shorter, and a `rows` of 0 is taken as 1. Multiples of 16 are fastest. By default, bands use
    /// non-temporal stores if a copy of the whole view would.
    #[must_use]
    pub fn bands(mut self, rows: u32) -> impl ExactSizeIterator<Item = Self> + Send {
        let elements = self.view.elements;
        let rows = rows.max(1);
        self.view.settings.is_band_of_large_view =
            self.view.window().stores(true).streams_whole_tiles;
        let in_slice =
            if elements.is_empty() { 0 } else { elements.extent[1].div_ceil(rows) as usize };
        (0..in_slice * elements.extent[2] as usize).map(move |index| {
            let [x, y, z] = elements.origin;
            let origin = [x, y + (index % in_slice) as u32 * rows, z + (index / in_slice) as u32];
            let extent = [elements.extent[0], rows.min(elements.range(Axis::Y).end - origin[1]), 1];
            // SAFETY: each index comes once, and names other rows of this view, which is gone.
            unsafe { Self::of(self.view.window().with_elements(ElementBox { origin, extent })) }
        })
    }

    /// The bytes that [`Self::swizzle`] takes at [`Pitch::TIGHT`].
    #[must_use]
    pub fn linear_size(&self) -> usize {
        self.view.linear_size()
    }

    /// Copies all of the view from `linear`.
    ///
    /// # Errors
    ///
    /// The [`Pitch`] does not suit the view, or the length of `linear`.
    pub fn swizzle<S: Pod>(&mut self, linear: &[S], pitch: Pitch) -> Result<(), Error> {
        // SAFETY: `self` alone may write its elements, so `linear` is none of them.
        unsafe { self.view.window().copy::<true>(source(linear), pitch) }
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
        unsafe { self.view.window().fill(bytemuck::cast_slice(element)) }
    }

    /// Copies the elements of `source` as they are. The two may differ in tiling, origin and
    /// format, so RGBA32 texels can become BC7 blocks.
    ///
    /// It is fastest between equal tilings at the same place within a tile. Otherwise it copies
    /// twice, through 16 KiB of stack.
    ///
    /// # Errors
    ///
    /// The two differ in their element size, or in their extent in elements.
    pub fn copy_from(&mut self, source: &View<'_>) -> Result<(), Error> {
        // SAFETY: `self` alone may write its elements, so `source` has none of them.
        unsafe { self.view.window().copy_from(source.window()) }
    }
}

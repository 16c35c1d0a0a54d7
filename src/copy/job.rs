//! A checked copy, and how it splits.

use core::marker::PhantomData;

use super::Strides;
use super::kernel::{self, Rect, Traffic};
use super::window::{KeptWindow, Window};
use crate::coord::Axis;
use crate::element_box::ElementBox;

/// Jobs part at multiples of this many rows. No line is taller, so no two jobs share one.
const SPLIT_ROWS: u32 = 16;

/// A copy that has passed its checks and is ready to run, on this thread or another.
///
/// ```
/// use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::RGBA8, 512, 512).layout(Platform::MACOS_27)?;
/// let texels = vec![0xFF00_7F00_u32; 512 * 512];
/// let mut tiled = vec![0u32; layout.size() / 4];
///
/// let job = layout.swizzle_job(Region::new(0, 0, 512, 512), &texels, Pitch::TIGHT, &mut tiled)?;
/// std::thread::scope(|scope| {
///     for part in job.split(4) {
///         scope.spawn(|| part.run());
///     }
/// });
/// assert_eq!(tiled, texels);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "a job copies nothing until it is run"]
pub struct Job<'a> {
    window: KeptWindow,
    linear: *mut u8,
    strides: Strides,
    /// The part of the window that is this job's.
    elements: ElementBox,
    traffic: Traffic,
    to_tiled: bool,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: a job stands for a shared borrow of its source and the sole right to write its box's
// bytes in the destination; `split` hands out boxes that do not overlap.
unsafe impl Send for Job<'_> {}
// SAFETY: no method that takes `&Job` touches either buffer.
unsafe impl Sync for Job<'_> {}

impl<'a> Job<'a> {
    /// # Safety
    ///
    /// The window and its strides stay checked for `'a`.
    pub(super) const unsafe fn new(
        window: Window<'_>,
        linear: *mut u8,
        strides: Strides,
        to_tiled: bool,
    ) -> Self {
        let (elements, traffic) = (window.elements, window.traffic(to_tiled));
        Self {
            window: window.keep(),
            linear,
            strides,
            elements,
            traffic,
            to_tiled,
            borrows: PhantomData,
        }
    }

    pub(super) fn rect(&self) -> Rect<'_> {
        self.window.get().rect(self.linear, self.strides).part(self.elements)
    }

    /// Does the copy. If it streams its stores, it ends with a fence.
    pub fn run(self) {
        if self.elements.is_empty() {
            return;
        }
        // SAFETY: `new` requires checked sides, and `split` only takes parts of them.
        unsafe {
            if self.to_tiled {
                kernel::copy::<true>(&self.rect(), self.traffic);
            } else {
                kernel::copy::<false>(&self.rect(), self.traffic);
            }
        }
        self.traffic.finish();
    }

    /// Splits the copy into at most `parts` jobs of about equal size, which write different bytes
    /// and may run at once or in any order.
    ///
    /// It cuts between slices or between bands of 16 rows, so a small copy gives fewer jobs. There
    /// is always at least one.
    #[must_use = "a job copies nothing until it is run"]
    pub fn split(self, parts: usize) -> impl ExactSizeIterator<Item = Job<'a>> + Send {
        let rows = self.elements.range(Axis::Y);
        let bands = rows.end.div_ceil(SPLIT_ROWS) - rows.start / SPLIT_ROWS;
        let slices = self.elements.extent[2];
        let (axis, unit, units) =
            if slices >= bands { (Axis::Z, 1, slices) } else { (Axis::Y, SPLIT_ROWS, bands) };
        let parts = parts.min(units as usize).max(1);

        let whole = self.elements.range(axis);
        let cut = move |part: usize| {
            let units_before = u64::from(units) * part as u64 / parts as u64;
            let at = (u64::from(whole.start / unit) + units_before) * u64::from(unit);
            at.clamp(whole.start.into(), whole.end.into()) as u32
        };
        (0..parts).map(move |part| {
            // Naming the whole job captures it, and not its pointers, which are not `Send`.
            let job = &self;
            Self { elements: job.elements.with_range(axis, cut(part)..cut(part + 1)), ..*job }
        })
    }
}

//! A checked copy, and how it splits.

use bytemuck::{AnyBitPattern, Pod};

use super::buffers::sides;
use super::view::View;
use crate::coord::Axis;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::image::ImageRef;
use crate::copy::data::pitch::Pitch;
use crate::copy::data::rect::LinearSide;
use crate::copy::operations::swizzle::Buffers;
use crate::copy::operations::window::Window;
use crate::error::Error;
use crate::region::Region;

/// Jobs part at multiples of this many rows. No line is taller, so no two jobs share one.
const SPLIT_ROWS: u32 = 16;

/// A copy that has passed its checks and is ready to run, on this thread or another.
///
/// Use a job to share one copy among threads, if all its data is at hand. If each thread makes or
/// reads its own data, give each a [`ViewMut`](crate::ViewMut) instead.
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
    /// Its lifetime stands for the borrows of both sides.
    tiled: View<'a>,
    linear: LinearSide,
    /// That of the whole copy, of which this job may be a part.
    traffic: Traffic,
    to_tiled: bool,
}

// SAFETY: a job stands for a shared borrow of its source and the sole right to write its box's
// bytes in the destination; `split` hands out boxes that do not overlap.
unsafe impl Send for Job<'_> {}
// SAFETY: no method that takes `&Job` touches either buffer.
unsafe impl Sync for Job<'_> {}

impl<'a> Job<'a> {
    pub(crate) fn new<const TO_TILED: bool>(
        level: ImageRef<'_>,
        region: Region,
        pitch: Pitch,
        from: &'a [impl Pod],
        to: &'a mut [impl AnyBitPattern],
    ) -> Result<Self, Error> {
        let Buffers { linear, tiled } = sides::<TO_TILED>(from, to);
        let window = Window::new(level, region, tiled)?;
        let linear = window.check_linear(linear, pitch)?;
        let traffic = window.stores(TO_TILED).traffic;
        // SAFETY: both buffers are borrowed for `'a`, and a job hands out no view.
        Ok(Self { tiled: unsafe { View::of(window) }, linear, traffic, to_tiled: TO_TILED })
    }

    /// Does the copy. If it uses non-temporal stores, it ends with a fence.
    pub fn run(self) {
        let stores = &mut Stores::new(self.traffic);
        // SAFETY: both sides are borrowed and checked, and `split` only takes parts of them.
        unsafe {
            match self.to_tiled {
                true => self.tiled.window().drive::<true>(self.linear, stores),
                false => self.tiled.window().drive::<false>(self.linear, stores),
            }
        }
    }

    /// Splits the copy into at most `parts` jobs of about equal size, which write different bytes
    /// and may run at once or in any order.
    ///
    /// It cuts between slices or at multiples of 16 rows of elements, so a small copy gives fewer
    /// jobs. There is always at least one.
    #[must_use = "a job copies nothing until it is run"]
    pub fn split(self, parts: usize) -> impl ExactSizeIterator<Item = Job<'a>> + Send {
        let elements = self.tiled.window().elements;
        let rows = elements.range(Axis::Y);
        let bands = rows.end.div_ceil(SPLIT_ROWS) - rows.start / SPLIT_ROWS;
        let slices = elements.extent[2];
        let (axis, unit, units) =
            if slices >= bands { (Axis::Z, 1, slices) } else { (Axis::Y, SPLIT_ROWS, bands) };
        let parts = parts.min(units as usize).max(1);

        let whole = elements.range(axis);
        let cut = move |part: usize| {
            let units_before = u64::from(units) * part as u64 / parts as u64;
            let at = (u64::from(whole.start / unit) + units_before) * u64::from(unit);
            at.clamp(whole.start.into(), whole.end.into()) as u32
        };
        (0..parts).map(move |part| {
            // Naming the whole job captures it, and not its pointers, which are not `Send`.
            let job = &self;
            let part = elements.with_range(axis, cut(part)..cut(part + 1));
            let window = job.tiled.window();
            let linear = job.linear.skip(window.image.grid(), elements.origin, part.origin);
            // SAFETY: the cuts ascend within the job's box, so no two parts share an element.
            Self { tiled: unsafe { View::of(window.with_elements(part)) }, linear, ..*job }
        })
    }
}

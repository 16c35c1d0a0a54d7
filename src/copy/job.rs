//! A checked copy, and how it splits.

use core::marker::PhantomData;

use super::kernel::{self, Traffic, Transfer};
use super::{Backend, Buffers, Pitch, StorePolicy};
use crate::coord::Axis;
use crate::error::Error;
use crate::region::ElementBox;
use crate::tiling::Grid;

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
    pub(crate) transfer: Transfer,
    borrows: PhantomData<&'a mut [u8]>,
}

// SAFETY: a job stands for a shared borrow of its source and the sole right to write its box's
// bytes in the destination; `split` hands out boxes that do not overlap.
unsafe impl Send for Job<'_> {}
// SAFETY: no method that takes `&Job` touches either buffer.
unsafe impl Sync for Job<'_> {}

impl<'a> Job<'a> {
    /// Checks that every byte of `elements` lies within both buffers. Every kernel rests on this.
    #[inline(always)]
    pub(crate) fn new(
        grid: Grid,
        grid_offset: usize,
        elements: ElementBox,
        pitch: Pitch,
        buffers: Buffers<'a>,
        policy: StorePolicy,
    ) -> Result<Self, Error> {
        let mut job = Transfer {
            grid,
            elements,
            tiled: buffers.tiled.cast::<u8>().wrapping_add(grid_offset),
            linear: buffers.linear.cast(),
            row_pitch_bytes: 0,
            slice_pitch_bytes: 0,
            to_tiled: buffers.to_tiled,
            traffic: Traffic::Cached,
        };
        if elements.is_empty() {
            return Ok(Self { transfer: job, borrows: PhantomData });
        }
        Error::check_tiled_len(buffers.tiled_len_bytes(), Self::last_tile_end(&job, grid_offset))?;
        let [width, rows, slices] = elements.extent;
        let row_bytes = (width as usize) << grid.element_bytes_log2;
        let strides = pitch.check(row_bytes, [rows, slices], buffers.linear_len_bytes())?;
        (job.row_pitch_bytes, job.slice_pitch_bytes) = (strides.row_bytes, strides.slice_bytes);
        job.linear = job.linear.wrapping_add(strides.top_row_bytes);
        job.traffic = policy.traffic(row_bytes * rows as usize * slices as usize, job.to_tiled);
        Ok(Self { transfer: job, borrows: PhantomData })
    }

    /// Where the tile that holds the box's far corner ends. No element of the box lies beyond it.
    #[inline(always)]
    fn last_tile_end(job: &Transfer, grid_offset: usize) -> usize {
        let mut end = grid_offset + job.grid.tile_bytes();
        for axis in Axis::ALL {
            let tile = (job.elements.range(axis).end - 1) >> job.grid.tiling.side_log2(axis);
            end += tile as usize * job.grid.tile_stride_bytes(axis);
        }
        end
    }

    /// Does the copy. Its stores are ordered before any that this thread makes later.
    #[inline(always)]
    pub fn run(self) {
        kernel::run(&self.transfer, Backend::WIDEST);
    }

    /// Splits the copy into at most `parts` jobs of about equal size, which write different bytes
    /// and may run at once or in any order.
    ///
    /// It cuts between slices or between bands of 16 rows, so a small copy gives fewer jobs. There
    /// is always at least one.
    #[must_use = "a job copies nothing until it is run"]
    pub fn split(self, parts: usize) -> impl ExactSizeIterator<Item = Job<'a>> + Send {
        let rows = self.transfer.elements.range(Axis::Y);
        let bands = rows.end.div_ceil(SPLIT_ROWS) - rows.start / SPLIT_ROWS;
        let slices = self.transfer.elements.extent[2];
        let (axis, unit, units) =
            if slices >= bands { (Axis::Z, 1, slices) } else { (Axis::Y, SPLIT_ROWS, bands) };
        let parts = parts.min(units as usize).max(1);

        let whole = self.transfer.elements.range(axis);
        let cut = move |part: usize| {
            let units_before = u64::from(units) * part as u64 / parts as u64;
            let at = (u64::from(whole.start / unit) + units_before) * u64::from(unit);
            at.clamp(whole.start.into(), whole.end.into()) as u32
        };
        (0..parts).map(move |part| self.part(axis, cut(part), cut(part + 1)))
    }

    fn part(&self, axis: Axis, start: u32, end: u32) -> Self {
        let pitch = if axis == Axis::Y {
            self.transfer.row_pitch_bytes
        } else {
            self.transfer.slice_pitch_bytes
        };
        let mut elements = self.transfer.elements;
        let skipped = (start - elements.origin[axis as usize]) as usize;
        elements.origin[axis as usize] = start;
        elements.extent[axis as usize] = end - start;
        let linear = self.transfer.linear.wrapping_add(skipped.wrapping_mul(pitch));
        Self { transfer: Transfer { elements, linear, ..self.transfer }, ..*self }
    }
}

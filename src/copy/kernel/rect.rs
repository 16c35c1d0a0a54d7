//! What a kernel is given.

use core::ops::Range;

use crate::coord::Axis;
use crate::tiling::{Grid, Stepper};

/// A rectangle of one slice, with at least one element.
///
/// A rectangle is *checked* if it lies within the box of a live [`Job`](crate::copy::Job), whose
/// constructor found all of those bytes to be inside both buffers.
pub(super) struct Rect<'a> {
    pub(super) grid: &'a Grid,
    /// The slice's element (0, 0).
    pub(super) tiled: *mut u8,
    /// The rectangle's first element.
    pub(super) linear: *mut u8,
    /// Negative, modulo the address space, if rows go bottom-up.
    pub(super) pitch_bytes: usize,
    pub(super) columns: Range<u32>,
    pub(super) rows: Range<u32>,
}

impl Rect<'_> {
    /// The part of this rectangle at `columns` and `rows`, which must lie within it.
    #[inline(always)]
    pub(super) fn part(&self, columns: Range<u32>, rows: Range<u32>) -> Self {
        let right = ((columns.start - self.columns.start) as usize) << self.grid.element_bytes_log2;
        let down = self.pitch_bytes.wrapping_mul((rows.start - self.rows.start) as usize);
        Self { linear: self.linear.wrapping_add(down).wrapping_add(right), columns, rows, ..*self }
    }

    #[inline(always)]
    pub(super) const fn width_bytes(&self) -> usize {
        ((self.columns.end - self.columns.start) as usize) << self.grid.element_bytes_log2
    }

    #[inline(always)]
    pub(super) const fn height(&self) -> usize {
        (self.rows.end - self.rows.start) as usize
    }

    /// The first column's share of a tiled offset.
    #[inline(always)]
    pub(super) const fn first_column(&self) -> usize {
        self.grid.stepper(Axis::X, self.columns.start).offset()
    }

    #[inline(always)]
    pub(super) const fn first_row(&self) -> Stepper {
        self.grid.stepper(Axis::Y, self.rows.start)
    }
}

/// A kernel compiled for one back end.
pub(super) type KernelFn = unsafe fn(&Rect<'_>);

/// Copies `bytes` in the direction that `TO_TILED` gives.
///
/// # Safety
///
/// Both pointers are valid for `bytes`.
#[inline(always)]
pub(super) unsafe fn transfer<const TO_TILED: bool>(tiled: *mut u8, linear: *mut u8, bytes: usize) {
    let (from, to) = if TO_TILED { (linear, tiled) } else { (tiled, linear) };
    // SAFETY: the caller vouches for both ranges, and `Buffers` holds one of them by `&mut`.
    unsafe { to.copy_from_nonoverlapping(from, bytes) }
}

//! What a kernel is given.

use super::conversion::Conversion;
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::tiling::{Grid, Stepper};

/// A rectangle in each of some slices, with its place on both sides of a copy.
///
/// It is *checked* if all of these hold:
///
/// - It has an element.
/// - All its bytes may be read on one side and written on the other. `Window::new` finds that for
///   the tiled side, and `Pitch::check` for the linear.
/// - No byte that is read is also written, so the two sides do not overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) elements: ElementBox,
    /// The grid's first byte.
    pub(crate) tiled: *mut u8,
    pub(crate) tile_layer_bytes: usize,
    pub(crate) linear: LinearSide,
}

impl Rect<'_> {
    /// The part at `elements`, which must lie within this rectangle.
    #[inline(always)]
    pub(crate) fn part(&self, elements: ElementBox) -> Self {
        let linear = self.linear.skip(self.grid, self.elements.origin, elements.origin);
        Self { elements, linear, ..*self }
    }

    /// Whether each slice lies where [`Self::slice`] says: tiles are one slice deep, or the only
    /// slice is the grid's first.
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        !self.grid.is_deep() || self.elements.range(Axis::Z) == (0..1)
    }

    /// Asserts what every kernel assumes, as far as it can be seen.
    #[inline(always)]
    pub(crate) fn debug_assert_suits_kernels(&self) {
        debug_assert!(!self.elements.is_empty());
        debug_assert!(self.is_flat());
    }

    /// A row's length on the tiled side.
    #[inline(always)]
    pub(crate) const fn width_bytes(&self) -> usize {
        (self.elements.extent[0] as usize) << self.grid.element_bytes_log2
    }

    #[inline(always)]
    pub(crate) const fn height(&self) -> usize {
        self.elements.extent[1] as usize
    }

    /// The bytes of one slice's elements on the tiled side.
    #[inline(always)]
    pub(crate) const fn slice_bytes(&self) -> usize {
        self.width_bytes() * self.height()
    }

    /// The first column's share of a tiled offset.
    #[inline(always)]
    pub(crate) const fn first_column(&self) -> usize {
        self.grid.column(self.elements.origin[0])
    }

    #[inline(always)]
    pub(crate) const fn first_row(&self) -> Stepper {
        self.grid.rows(self.elements.origin[1])
    }

    /// Counts from the rectangle's first slice.
    #[inline(always)]
    pub(crate) const fn slice(&self, index: usize) -> Slice {
        let layer = self.elements.origin[2] as usize + index;
        Slice {
            tiled: self.tiled.wrapping_add(layer * self.tile_layer_bytes),
            rows: self.linear.rows.right(index * self.linear.slice_pitch_bytes),
        }
    }

    #[inline(always)]
    pub(crate) fn slices(&self) -> impl Iterator<Item = Slice> {
        (0..self.elements.extent[2] as usize).map(|index| self.slice(index))
    }
}

/// Where one slice of a flat [`Rect`] starts on each side.
#[derive(Clone, Copy)]
pub(crate) struct Slice {
    /// The slice's element (0, 0), which need not be in the rectangle.
    pub(crate) tiled: *mut u8,
    /// At the rectangle's first element.
    pub(crate) rows: Rows,
}

/// Where a box's elements lie in linear memory, and in what form.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinearSide {
    /// At the box's first element.
    pub(crate) rows: Rows,
    pub(crate) slice_pitch_bytes: usize,
    pub(crate) conversion: Conversion,
}

impl LinearSide {
    /// Of elements as the tiled side holds them.
    #[inline(always)]
    pub(crate) const fn new(start: *mut u8, pitch_bytes: usize, slice_pitch_bytes: usize) -> Self {
        Self { rows: Rows { start, pitch_bytes }, slice_pitch_bytes, conversion: Conversion::new() }
    }

    /// For a box that starts at `to`, within this one, which starts at `from`.
    #[inline(always)]
    pub(crate) fn skip(self, grid: &Grid, from: [u32; 3], to: [u32; 3]) -> Self {
        let skipped = |axis: usize| (to[axis] - from[axis]) as usize;
        let x_bytes = self.conversion.linear_bytes(skipped(0) << grid.element_bytes_log2);
        let rows = self.rows.below(skipped(1)).right(x_bytes + skipped(2) * self.slice_pitch_bytes);
        Self { rows, ..self }
    }
}

/// A place on the linear side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows {
    pub(crate) start: *mut u8,
    /// Negative, modulo the address space, if rows go bottom-up.
    pub(crate) pitch_bytes: usize,
}

impl Rows {
    #[inline(always)]
    pub(crate) const fn at(self, x_bytes: usize, row: usize) -> *mut u8 {
        self.start.wrapping_add(self.pitch_bytes.wrapping_mul(row)).wrapping_add(x_bytes)
    }

    #[inline(always)]
    pub(crate) const fn below(self, rows: usize) -> Self {
        Self { start: self.at(0, rows), ..self }
    }

    #[inline(always)]
    pub(crate) const fn right(self, bytes: usize) -> Self {
        Self { start: self.at(bytes, 0), ..self }
    }
}

//! A box of elements in tiled memory: what every operation starts from.

use super::kernel::{self, Backend, Channels, Rect, Traffic};
use super::{Conversion, Pitch, StorePolicy, Strides};
use crate::coord::Axis;
use crate::error::Error;
use crate::region::{ElementBox, Region};
use crate::tiling::Grid;

/// Where a region lies in the memory of a texture or a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) grid: Grid,
    pub(crate) grid_offset_bytes: usize,
    /// The size of the whole texture or surface.
    pub(crate) memory_bytes: usize,
    pub(crate) elements: ElementBox,
    /// The level's width and height in texels, where the last block may end early.
    pub(crate) level_extent: [u32; 2],
    pub(crate) block_extent: [u32; 2],
    /// It has passed [`Conversion::check`] for the grid's elements.
    pub(crate) conversion: Conversion,
    pub(crate) store_policy: StorePolicy,
}

impl Place {
    /// Where the tile that holds the box's far corner ends. No element of the box lies beyond it.
    #[inline(always)]
    pub(super) fn end_bytes(&self) -> usize {
        let last = |axis| self.elements.range(axis).end - 1;
        let corner = [last(Axis::X), last(Axis::Y), last(Axis::Z)];
        self.grid_offset_bytes + self.grid.tile_offset(corner) + self.grid.tile_bytes()
    }
}

/// A [`Place`] whose elements all lie within a buffer. It does not say who may touch them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) place: Place,
    /// The grid's first byte.
    pub(super) tiled: *mut u8,
}

impl Window {
    /// Checks that every byte of the box lies within `memory`. Every kernel rests on this.
    #[inline(always)]
    pub(super) fn new(place: Place, memory: *mut [u8]) -> Result<Self, Error> {
        Error::check_tiled_len(memory.len(), place.memory_bytes)?;
        if !place.elements.is_empty() {
            Error::check_tiled_len(memory.len(), place.end_bytes())?;
        }
        Ok(Self { place, tiled: memory.cast::<u8>().wrapping_add(place.grid_offset_bytes) })
    }

    /// The width and height in texels, and the number of slices.
    pub(super) fn extent(&self) -> [u32; 3] {
        let Place { elements, level_extent, block_extent, .. } = self.place;
        let texels = |axis: Axis| {
            let edge =
                |block: u32| (block * block_extent[axis as usize]).min(level_extent[axis as usize]);
            edge(elements.range(axis).end) - edge(elements.range(axis).start)
        };
        [texels(Axis::X), texels(Axis::Y), elements.extent[2]]
    }

    /// The part at `region`, which counts from this window's origin.
    pub(super) fn part(self, region: Region) -> Result<Self, Error> {
        Error::check_level(region.level_index(), 1)?;
        let part = region.to_elements(self.extent(), self.place.block_extent)?;
        let origin = [0, 1, 2].map(|axis| self.place.elements.origin[axis] + part.origin[axis]);
        Ok(self.with_elements(ElementBox { origin, ..part }))
    }

    /// For elements that lie within this window.
    #[inline(always)]
    pub(super) const fn with_elements(mut self, elements: ElementBox) -> Self {
        self.place.elements = elements;
        self
    }

    /// The part before `texels` along `axis`, and the rest.
    pub(super) fn split_at(self, axis: Axis, texels: u32) -> Result<(Self, Self), Error> {
        let mut extent = self.extent();
        extent[axis as usize] = texels;
        let front = self.part(Region::new(0, 0, extent[0], extent[1]).slices(0..extent[2]))?;
        let whole = self.place.elements;
        let rest = front.place.elements.range(axis).end..whole.range(axis).end;
        Ok((front, self.with_elements(whole.with_range(axis, rest))))
    }

    /// Checks the linear side of a copy. The result is checked too, unless it is empty.
    #[inline(always)]
    pub(super) fn rect(&self, linear: *mut [u8], pitch: Pitch) -> Result<Rect, Error> {
        let Place { grid, elements, block_extent, conversion, .. } = self.place;
        pitch.check_blocks(block_extent[0] > 1)?;
        let [width, rows, slices] = elements.extent;
        let strides = if elements.is_empty() {
            Strides::default()
        } else {
            let row_bytes = conversion.linear_bytes((width as usize) << grid.element_bytes_log2);
            pitch.check(row_bytes, [rows, slices], linear.len())?
        };
        let top_row = linear.cast::<u8>().wrapping_add(strides.top_row_bytes);
        Ok(Rect {
            channels: conversion.channels,
            ..self.over(top_row, strides.row_bytes, strides.slice_bytes)
        })
    }

    /// A rectangle whose linear side is not converted, and has not been checked.
    #[inline(always)]
    pub(super) const fn over(
        &self,
        linear: *mut u8,
        row_pitch_bytes: usize,
        slice_pitch_bytes: usize,
    ) -> Rect {
        let Place { grid, elements, .. } = self.place;
        Rect {
            grid,
            elements,
            tiled: self.tiled,
            linear,
            row_pitch_bytes,
            slice_pitch_bytes,
            channels: Channels::SAME,
        }
    }

    #[inline(always)]
    pub(super) const fn traffic(&self, to_tiled: bool) -> Traffic {
        let [width, rows, slices] = self.place.elements.extent;
        let elements = width as usize * rows as usize * slices as usize;
        self.place.store_policy.traffic(elements << self.place.grid.element_bytes_log2, to_tiled)
    }

    /// Checks a copy between this window and `linear`, and does it.
    ///
    /// # Safety
    ///
    /// The source's side may be read and the destination's written, and the two do not overlap.
    #[inline(always)]
    pub(super) unsafe fn copy<const TO_TILED: bool>(
        &self,
        linear: *mut [u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        let rect = self.rect(linear, pitch)?;
        if !rect.elements.is_empty() {
            let traffic = self.traffic(TO_TILED);
            // SAFETY: `new` and `rect` checked the bounds, and the caller vouches for the rest.
            unsafe { kernel::run::<TO_TILED>(&rect, traffic, Backend::WIDEST) };
            traffic.finish();
        }
        Ok(())
    }
}

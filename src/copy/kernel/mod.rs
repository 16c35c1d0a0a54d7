//! The unchecked loops.
//!
//! [`cut`] parts each slice of a [`Transfer`] into an interior of whole 128-byte lines and up to
//! four edges, and hands each piece to a kernel as a [`rect::Rect`]. The kernels are written once,
//! over the [`vector::Vector`] trait that each back end implements.

mod backend;
mod cut;
mod edges;
mod lines;
mod rect;
mod shuffle;
mod staged;
mod table;
mod vector;

pub use backend::Backend;
pub(super) use cut::run;

use crate::region::ElementBox;
use crate::tiling::Grid;

/// How the whole lines of one copy meet the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Traffic {
    Cached,
    /// Ordinary stores, with the tiled side fetched ahead.
    Prefetched,
    Streamed,
}

/// A box of elements and its two sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub(super) grid: Grid,
    pub(super) elements: ElementBox,
    /// The grid's first byte.
    pub(super) tiled: *mut u8,
    /// The box's first element.
    pub(super) linear: *mut u8,
    pub(super) row_pitch_bytes: usize,
    pub(super) slice_pitch_bytes: usize,
    pub(super) to_tiled: bool,
    pub(crate) traffic: Traffic,
}

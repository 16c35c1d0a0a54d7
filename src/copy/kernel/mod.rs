//! The unchecked loops.
//!
//! [`cut`] parts a [`Rect`] into an interior of whole 128-byte lines and up to
//! four edges, and hands each piece to a kernel. The kernels are written once,
//! over the [`vector::Vector`] trait that each back end implements.

mod ahead;
mod arch;
mod backend;
mod conversion;
mod cut;
mod edges;
mod lines;
mod lookup;
mod pair;
mod rect;
mod shuffle;
mod stack;
mod staged;
mod table;
mod tiles;
mod traffic;
mod vector;

pub(super) use arch::TUNING;
pub use backend::Backend;
pub use conversion::Conversion;
pub(super) use cut::copy;
pub(super) use rect::{LinearSide, Rect};
pub(super) use stack::{Aligned, for_each_chunk};
pub(super) use tiles::write_tiles;
pub(super) use traffic::{Stores, Traffic};

//! Moves a box of elements between linear and tiled memory.
//!
//! [`Job::new`] checks a copy once. [`walk`] then cuts each of its slices into an interior of
//! whole 128-byte lines and up to four edges, and hands each piece to a kernel as a [`rect::Rect`].
//! The kernels are written once, over the [`vector::Vector`] trait that each back end implements.
#![allow(unsafe_code)]

mod backend;
mod buffers;
mod edges;
mod job;
mod lines;
mod pitch;
mod rect;
mod shuffle;
mod stream;
#[cfg(test)]
mod tests;
mod vector;
mod walk;

pub use backend::Backend;
pub(crate) use buffers::Buffers;
pub use job::Job;
pub use pitch::Pitch;
pub use stream::StorePolicy;

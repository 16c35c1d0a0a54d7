//! Moves a box of elements between linear and tiled memory.
//!
//! [`Job::new`] checks a copy once, and [`kernel`] does it.
#![allow(unsafe_code)]

mod buffers;
mod job;
mod kernel;
mod pitch;
mod policy;
#[cfg(test)]
mod tests;

pub(crate) use buffers::Buffers;
pub use job::Job;
pub use kernel::Backend;
pub use pitch::Pitch;
pub(crate) use pitch::Strides;
pub use policy::StorePolicy;

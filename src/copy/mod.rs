//! What a copy is: views, pitches, conversions, policies and jobs, all checked.
//!
//! A [`Place`] is a region of an [`Image`]. Checked against a buffer it becomes a `Window`, on which
//! each operation is written once. Views, [`Buffers`] and jobs add the borrows that make it safe.
#![allow(unsafe_code)]

mod buffers;
mod image;
mod job;
mod kernel;
mod pitch;
mod policy;
#[cfg(test)]
pub(crate) mod tests;
mod tiled;
mod view;
mod window;

pub(crate) use buffers::Buffers;
pub(crate) use image::{Image, Settings};
pub use job::Job;
pub use kernel::{Backend, Conversion};
pub use pitch::Pitch;
pub(crate) use pitch::Strides;
pub use policy::StorePolicy;
pub(crate) use tiled::copy_within;
pub use view::{View, ViewMut};
pub(crate) use window::Place;
#[cfg(feature = "capi")]
pub(crate) use window::Window;

//! What a copy is: views, pitches, conversions, policies and jobs, all checked.
//!
//! A [`Place`] is a region of an [`Image`]. Checked against a buffer it becomes a `Window`, on which
//! each operation is written once. Views, [`Buffers`] and jobs add the borrows that make it safe.
#![allow(unsafe_code)]

mod buffers;
mod cpu;
mod data;
mod dispatch;
mod job;
mod kernels;
#[cfg(test)]
pub(crate) mod tests;
mod tiled;
mod view;
mod window;

pub(crate) use buffers::Buffers;
pub use cpu::backend::Backend;
pub use data::conversion::Conversion;
pub(crate) use data::image::{Image, Settings};
pub use data::pitch::Pitch;
pub(crate) use data::pitch::Strides;
pub use data::policy::StorePolicy;
pub use job::Job;
pub(crate) use tiled::copy_within;
pub use view::{View, ViewMut};
pub(crate) use window::Place;
#[cfg(feature = "capi")]
pub(crate) use window::Window;

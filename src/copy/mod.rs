//! The copy engine. Each folder uses only those above it in this list.
//!
//! | Folder | Its job |
//! | --- | --- |
//! | `data` | Describes a copy: an image, a rectangle, a pitch, a conversion and a policy |
//! | `cpu` | Supplies vectors, the fence, prefetching and thresholds for each instruction set |
//! | `kernels` | Holds the unchecked loops |
//! | `dispatch` | Chooses the kernels, cuts a rectangle among them, and copies in two passes |
//! | `operations` | Checks the buffers, and then swizzles, fills or copies |
//! | `safe` | Adds borrows, as views and jobs |
//!
//! A rectangle goes through four types on its way down. A view is a `Window` that has its own copy
//! of the layout and a borrow of the memory, and a job is a view with its linear side.
//!
//! | Type | What it adds | What has been checked |
//! | --- | --- | --- |
//! | `Region` | The caller's texels, slices and level | Nothing |
//! | `ElementBox` | The same in elements, with ways to cut it | It lies in its level, on the block grid |
//! | `Window` | The level's layout and the tiled memory | That memory holds the whole texture |
//! | `Rect` | The linear side; a kernel gets only this | That side holds it and lies apart, and it is not empty |
//!
//! A *line* is 128 bytes of tiled memory, Apple's cache line. A *run* is the neighbours in a row that
//! are neighbours in tiled memory too. A *patch* is the rectangle that one shuffle turns into whole
//! lines. A kernel's *band* is one row of patches, while those of `ViewMut::bands` may have any
//! height. To *stream* is to write with non-temporal stores, which go around the cache.
#![allow(unsafe_code)]

mod cpu;
mod data;
mod dispatch;
mod kernels;
mod operations;
mod safe;
#[cfg(test)]
pub(crate) mod tests;

pub use cpu::backend::Backend;
pub use data::conversion::Conversion;
pub(crate) use data::image::{FileLevel, Image, ImageRef, Settings};
pub use data::pitch::Pitch;
pub(crate) use data::pitch::Strides;
pub use data::policy::StorePolicy;
#[cfg(feature = "capi")]
pub(crate) use operations::{swizzle::Buffers, window::Window};
pub(crate) use safe::calls::{copy_levels, copy_region, copy_within};
pub use safe::job::Job;
pub use safe::view::{View, ViewMut};

//! Uploads to Metal textures, without a staging buffer where the device allows it.
//!
//! A buffer at the same place in a heap as a texture *aliases* it, and shows its raw memory. This
//! module writes your data into such a buffer in the GPU's tiled order, which we call the *direct
//! route*. Where that is not possible, it uses `replaceRegion` or a blit. `docs/metal.md` says when
//! the direct route is worth it.
//!
//! **The calls to Metal are type-checked, and have never been run.** Every decision about them is
//! tested against simulated GPUs.
//!
//! ```ignore
//! let uploader = Uploader::new(&device);
//! let texture = uploader.load(&descriptor, FileOrder::Dds, &after_the_dds_header)?.into_raw();
//! ```
#![allow(unsafe_code)]

#[cfg(all(feature = "metal", target_vendor = "apple"))]
mod api;
#[cfg(all(feature = "metal", target_vendor = "apple"))]
mod calls;
mod device;
mod gpu;
mod load;
pub(crate) mod request;
mod rules;
#[cfg(test)]
pub(crate) mod tests;
mod texture;

#[cfg(all(feature = "metal", target_vendor = "apple"))]
pub use api::{Texture, Uploader};
#[cfg(all(feature = "metal", target_vendor = "apple"))]
pub use texture::Route;

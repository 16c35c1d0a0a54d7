//! Uploads to Metal textures: straight into their memory where the device allows it, and the usual
//! way where it does not.
//!
//! **The calls to Metal are type-checked, and have never been run.** Every decision about them is
//! tested against simulated GPUs.
//!
//! ```ignore
//! let uploader = Uploader::new(&device);
//! let texture = uploader.load(&descriptor, FileOrder::Dds, &after_the_header)?.into_raw();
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
#[cfg(test)]
pub(crate) mod tests;
mod texture;

#[cfg(all(feature = "metal", target_vendor = "apple"))]
pub use api::{Texture, Uploader};
#[cfg(any(test, all(feature = "metal", target_vendor = "apple")))]
pub use texture::Route;

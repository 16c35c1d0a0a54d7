//! Placeholder
#![no_std]
#![deny(unsafe_code)]

#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "capi")]
mod capi;
mod checks;
mod copy;
mod error;
pub mod lossy;
pub mod morton;
pub mod probe;
mod region;
pub mod shader;
mod surface;
mod texture;
mod tiling;

pub use copy::{Backend, Job, Pitch, StorePolicy};
pub use error::Error;
pub use morton::MortonOrder;
pub use region::Region;
pub use surface::Surface;
pub use texture::{
    Compressibility, Compression, ElementCoord, FileOrder, Format, Level, Platform, Staging,
    StorageMode, TextureDesc, TextureKind, TextureLayout, Usage,
};
pub use tiling::{Axis, Stepper, Tiling};

//! Exact addresses and vector copies for the tiled texture layout of Apple GPUs.
//!
//! Apple does not document this layout. The crate is checked against other people's published
//! measurements, and has not itself run on Apple hardware.
//!
//! ```
//! use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc};
//!
//! let layout = TextureDesc::d2(Format::RGBA8, 300, 200).layout(Platform::MACOS_27)?;
//! let mut tiled = vec![0u8; layout.size()];
//! layout.swizzle(Region::new(10, 20, 3, 2), &[0xFF00_7FFF_u32; 6], Pitch::TIGHT, &mut tiled)?;
//! # Ok::<(), agx_swizzle::Error>(())
//! ```
//!
//! | To | Start at |
//! | --- | --- |
//! | Make a `wgpu::Texture` with its contents | `wgpu_31::Uploader`, with the `wgpu-31` feature |
//! | Make an `MTLTexture` with its contents | `metal::Uploader`, with the `metal` feature |
//! | Size, address, upload or read back a texture | [`TextureDesc`], then [`TextureLayout`] |
//! | Fill, copy between textures, or write from several threads | [`ViewMut`] |
//! | Upload RGB or BGRA pixels | [`Conversion`] |
//! | Find the running device's [`Platform`] | [`probe`] |
//! | Write tiled blocks from a compute kernel | [`shader`] |
//! | Read or write Apple's lossy R8 format | [`lossy`] |
//! | Use any other nested tiling | [`Tiling`], then [`Surface`] |
//!
//! An *element* is a texel, a compressed block, or all the samples of a texel. To *swizzle* is to
//! copy elements from rows, the *linear* side, to their *tiled* addresses. Sizes, offsets and
//! pitches are `usize` bytes, and counts and coordinates are `u32`.
//!
//! The crate is `no_std`. The default feature `std` detects AVX2 at run time, `capi` exports a C
//! API, `metal` adds that module on Apple's systems, and `wgpu-31` adds its own on all. The manual is
//! in the package's `docs` folder.
#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

#[cfg(any(feature = "std", all(feature = "metal", target_vendor = "apple")))]
extern crate std;
// The simulated GPUs use the integration tests' oracle, which knows the crate by name.
#[cfg(test)]
extern crate self as agx_swizzle;

#[cfg(feature = "capi")]
mod capi;
mod checks;
mod coord;
mod copy;
mod element_box;
mod error;
mod job_methods;
pub mod lossy;
#[cfg(all(feature = "metal", target_vendor = "apple"))]
pub mod metal;
// Its decisions, for the tests and for the reasons that the wgpu modules give on any platform.
#[cfg(all(any(test, feature = "_wgpu"), not(all(feature = "metal", target_vendor = "apple"))))]
#[cfg_attr(not(test), allow(dead_code, reason = "nothing calls Metal"))]
mod metal;
pub mod morton;
pub mod probe;
mod region;
pub mod shader;
mod surface;
mod texture;
mod tiling;
#[cfg(feature = "wgpu-30")]
pub mod wgpu_30;
#[cfg(feature = "wgpu-31")]
pub mod wgpu_31;

pub use coord::{Axis, ElementCoord};
pub use copy::{Backend, Conversion, Job, Pitch, StorePolicy, View, ViewMut};
pub use error::Error;
pub use morton::MortonOrder;
pub use region::Region;
pub use surface::Surface;
pub use texture::{
    Compressibility, Compression, FileOrder, Format, Level, Platform, Staging, StorageMode,
    TextureDesc, TextureKind, TextureLayout, Usage,
};
pub use tiling::{Stepper, Tiling};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/own-metal-code.md")]
#[doc = include_str!("../docs/recipes.md")]
struct Manual;

//! Exact addresses and fast copies for the tiled texture layout of Apple GPUs.
//!
//! Apple GPUs keep a texture in 16 KiB tiles, with Morton order inside each tile. To *swizzle* is to
//! copy from ordinary rows, which we call the *linear* side, to that *tiled* order. What moves is
//! *elements*: compressed blocks, or texels in a format without blocks.
//!
//! **Apple does not document this layout, and the crate has not run on Apple hardware.** It is
//! checked against other people's published measurements, which `docs/evidence.md` counts and links.
//!
//! ```
//! use agx_swizzle::{ElementCoord, Format, Pitch, Platform, Region, TextureDesc};
//!
//! let layout = TextureDesc::d2(Format::RGBA8, 300, 200).layout(Platform::MACOS_27)?;
//! let mut tiled = vec![0u32; layout.size() / 4];
//! layout.swizzle(Region::new(10, 20, 3, 2), &[1u32, 2, 3, 4, 5, 6], Pitch::TIGHT, &mut tiled)?;
//!
//! let offset = layout.offset(ElementCoord { x: 11, y: 21, slice: 0, level: 0 })?;
//! assert_eq!(tiled[offset / 4], 5);
//! # Ok::<(), agx_swizzle::Error>(())
//! ```
//!
//! # The core
//!
//! | What | Where |
//! | --- | --- |
//! | Apple's layout of 16 KiB macro tiles with Morton order inside, such as 32×32 blocks of BC7 | [`TextureDesc`], then [`TextureLayout`]; [`morton`] has the bare codes |
//! | Apple's lossy format, with its tiles of 2×4 blocks | [`lossy`] |
//! | The subtract-and-mask stepper | [`TextureLayout::stepper`] and [`Stepper`] |
//! | Property tests of the round trip | `tests/round_trip.rs` in the repository |
//! | Benchmarks of sub-rectangle throughput | `cargo bench --bench sub_rectangles` in the repository |
//!
//! # Everything else
//!
//! | To | Start at |
//! | --- | --- |
//! | Make a `wgpu::Texture` with its contents | `wgpu_30::Uploader` or `wgpu_31::Uploader` |
//! | Make an `MTLTexture` with its contents | `metal::Uploader` |
//! | Fill, copy between textures, or write from several threads | [`ViewMut`] |
//! | Upload RGB or BGRA pixels | [`Conversion`] |
//! | Find which version of the layout, or [`Platform`], a device uses | [`probe`] |
//! | Write tiled blocks from a compute shader | [`shader`] |
//! | Use a tiling that is not Apple's | [`Tiling`], then [`Surface`] |
//!
//! Sizes, offsets and pitches are bytes in a `usize`, while counts and coordinates are `u32`. A
//! *slice* is an array layer, a cube face or a depth slice.
//!
//! # Guarantees
//!
//! - Bad input gets an [`Error`] before any byte is written, and the crate does not panic. Under "Errors",
//!   `docs/wgpu.md` and `docs/metal.md` list the little that only wgpu or Metal can check.
//! - A copy never reads its destination and writes no byte outside its region, so the destination may be
//!   write-combined or uninitialised. The one exception is [`TextureLayout::swizzle_raw`], which also
//!   reads and updates the metadata of a texture that Metal has compressed.
//! - Any pitch and alignment will do, and copies use NEON, AVX2 or SSE2 without any build flag.
//! - Layouts and copies do not allocate, and run on a thread with 48 KiB of stack. A debug build without
//!   the README's `opt-level` needs more, and can overflow a 64 KiB stack.
//! - What you store keeps its meaning in later releases: tiled bytes for a named [`Platform`], a
//!   [`Tiling`] that you printed as a string, and the captures of a [`probe`].
//!
//! # Features
//!
//! The crate is `no_std`, and its default feature `std` only detects AVX2 at run time. The features
//! `wgpu-30` and `wgpu-31` add those modules, and `metal` adds that one on Apple's systems. `capi`
//! exports a C API. The manual is in the package's `docs` folder.
#![cfg_attr(not(test), no_std)]
// On docs.rs, this marks each module with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]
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
#[cfg(all(
    any(test, feature = "wgpu-30", feature = "wgpu-31"),
    not(all(feature = "metal", target_vendor = "apple"))
))]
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

//! Discovers a device's layout, from a texture in which every texel or block holds its own number.
//!
//! The `metal` and wgpu features do this by themselves. Without them, your code does the GPU's part.
//! It zeroes a buffer that shares a texture's memory, uploads a [`Pattern`] to the texture through
//! Metal, and reads the buffer. We call those raw bytes a *capture*.
//!
//! - [`identify`] finds the [`Platform`](crate::Platform) from captures of [`TEXTURES`].
//! - [`verify`] checks one layout against a capture.
//! - [`infer`] works out a tiling that nobody has seen before.
//!
//! Each confirms its answer against every element. On an error, upload with a blit instead.
//!
//! ```
//! use agx_swizzle::{FileOrder, Platform, probe};
//!
//! let mut captures = Vec::new();
//! for texture in probe::TEXTURES {
//!     let pattern = probe::Pattern::new(texture.desc())?;
//!     let mut linear = vec![0; pattern.size()];
//!     pattern.write(0, &mut linear)?;
//!
//!     // On a device, Metal does this part.
//!     let layout = texture.desc().layout(Platform::MACOS_26)?;
//!     let mut capture = vec![0u8; layout.size()];
//!     layout.swizzle_texture(FileOrder::Dds, &linear, &mut capture)?;
//!     captures.push(capture);
//! }
//! assert_eq!(probe::identify(&captures), Ok(Platform::MACOS_26));
//! # Ok::<(), agx_swizzle::Error>(())
//! ```

mod capture;
mod identify;
mod infer;
mod pattern;

pub use identify::{TEXTURES, Texture, identify, verify};
pub use infer::{Inference, infer};
pub use pattern::Pattern;

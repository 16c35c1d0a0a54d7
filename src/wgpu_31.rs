//! wgpu 31's `create_texture_with_data`, but straight into the texture's memory where it can.
//!
//! **The direct route is type-checked, and has never been run.** Its translation of descriptors is
//! tested against wgpu on a software GPU.
//!
//! ```
//! use agx_swizzle::wgpu_31::Uploader;
//! use wgpu::util::TextureDataOrder;
//!
//! fn load(uploader: &Uploader, queue: &wgpu::Queue, desc: &wgpu::TextureDescriptor, data: &[u8]) -> Result<wgpu::Texture, agx_swizzle::Error> {
//!     uploader.create_texture_with_data(queue, desc, TextureDataOrder::LayerMajor, data)
//! }
//! ```

#[path = "wgpu_shared/mod.rs"]
mod shared;

pub use shared::Uploader;

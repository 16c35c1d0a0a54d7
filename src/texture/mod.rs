//! Apple's rules: formats, platforms, mip chains, slices and regions.

mod chain;
mod compressibility;
mod desc;
mod format;
mod format_codes;
mod level;
#[allow(dead_code, reason = "only the features use it")]
mod metal_shape;
mod platform;

// These hold `TextureLayout`'s methods, which its page of documentation shows in this order.
mod layout;

mod transfer;

mod file_order;

mod views;

mod options;
mod staging;

mod lossless;
mod raw;

pub use compressibility::{Compressibility, StorageMode, Usage};
pub use desc::{Compression, TextureDesc, TextureKind};
pub use file_order::FileOrder;
pub use format::Format;
pub use layout::TextureLayout;
pub use level::Level;
#[allow(unused_imports, reason = "only the features use it")]
pub(crate) use metal_shape::MetalShape;
pub use platform::Platform;
pub use staging::Staging;

/// Apple's cache line, and the least that a level takes.
pub(crate) const LINE_BYTES: u64 = 128;
/// Apple's page, which a full tile fills.
const PAGE_BYTES: u64 = 16 << 10;

//! What can be decided of a descriptor without a device.

use crate::error::Error;
use crate::texture::{Format, MetalShape, StorageMode, TextureDesc, Usage};

/// How a resource or a heap keeps its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub(crate) storage: StorageMode,
    pub(crate) is_write_combined: bool,
    /// `None` is Metal's default.
    pub(crate) is_tracked: Option<bool>,
}

/// An `MTLTextureDescriptor`'s fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) pixel_format: u32,
    pub(crate) shape: MetalShape,
    pub(crate) usage: Usage,
    pub(crate) memory: Memory,
    pub(crate) is_lossy: bool,
    pub(crate) is_sparse: bool,
}

pub(super) const TEXTURE_BUFFER: u32 = 9;

pub(super) fn describe(request: &Request, format: Format) -> Result<TextureDesc, Error> {
    let reason = "a texture buffer, or a size that does not suit the texture type, has no layout";
    request.shape.desc(format).ok_or(Error::Unsupported { reason })
}

/// The format of the rows that Metal takes for this texture, if it takes any.
pub(super) fn linear_format(request: &Request) -> Result<Format, Error> {
    let MetalShape { texture_type, samples, .. } = request.shape;
    if texture_type == TEXTURE_BUFFER
        || samples > 1
        || request.memory.storage == StorageMode::Memoryless
    {
        let reason = "nothing can be uploaded to a texture buffer, or to a \
            multisampled or memoryless texture";
        return Err(Error::Unsupported { reason });
    }
    match request.pixel_format {
        240 | 241 => Ok(Format::SUBSAMPLED),
        code => Format::from_metal(code),
    }
}

//! What can be decided of a descriptor without a device.

use crate::copy::StorePolicy;
use crate::error::Error;
use crate::texture::{Format, MetalShape, Platform, StorageMode, TextureLayout, Usage};

/// How a resource or a heap keeps its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub(crate) storage: StorageMode,
    pub(crate) is_write_combined: bool,
    /// `None` is Metal's default.
    pub(crate) is_tracked: Option<bool>,
}

impl Memory {
    /// Write-combined memory has a policy of its own.
    pub(super) const fn store_policy(self, if_cached: StorePolicy) -> StorePolicy {
        if self.is_write_combined { StorePolicy::WriteCombined } else { if_cached }
    }
}

/// An `MTLTextureDescriptor`'s fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Request {
    pub(crate) pixel_format: u32,
    pub(crate) shape: MetalShape,
    pub(crate) usage: Usage,
    pub(crate) memory: Memory,
    /// `allowGPUOptimizedContents`.
    pub(crate) is_optimized: bool,
    pub(crate) is_lossy: bool,
    pub(crate) is_sparse: bool,
}

impl Request {
    /// With Metal's defaults, but in shared storage on every system.
    pub(crate) const fn new(pixel_format: u32, shape: MetalShape) -> Self {
        let memory =
            Memory { storage: StorageMode::Shared, is_write_combined: false, is_tracked: None };
        let usage = Usage::SHADER_READ;
        Self {
            pixel_format,
            shape,
            usage,
            memory,
            is_optimized: true,
            is_lossy: false,
            is_sparse: false,
        }
    }

    /// A layout whose linear side is the rows that Metal takes, if it takes any.
    pub(crate) fn linear(&self) -> Result<TextureLayout, Error> {
        let MetalShape { texture_type, samples, .. } = self.shape;
        if texture_type == MetalShape::BUFFER
            || samples > 1
            || self.memory.storage == StorageMode::Memoryless
        {
            let reason = "nothing can be uploaded to a texture buffer, or to a \
                multisampled or memoryless texture";
            return Err(Error::Unsupported { reason });
        }
        let format = match self.pixel_format {
            240 | 241 => Format::SUBSAMPLED,
            code => Format::from_metal(code)?,
        };
        self.shape.desc(format)?.layout(Platform::MACOS_27)
    }

    /// The layout of a direct texture, or why there can be none.
    pub(super) fn layout(&self, platform: Platform) -> Result<TextureLayout, Error> {
        let desc = self.shape.desc(Format::from_metal(self.pixel_format)?)?;
        let reason = if self.usage.has(Usage::RENDER_TARGET) || self.shape.samples > 1 {
            "a render target is left to Metal, so that it keeps its compression"
        } else if self.is_lossy || self.is_sparse {
            "a lossy or sparse texture is left to Metal"
        } else if !matches!(self.memory.storage, StorageMode::Shared | StorageMode::Private) {
            "a heap has only shared or private storage; set the descriptor's storage mode"
        } else {
            return desc.layout(platform);
        };
        Err(Error::Unsupported { reason })
    }
}

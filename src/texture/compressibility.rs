//! Whether Metal may compress a texture behind the API, which would make it unswizzlable.

use core::ops::{BitOr, BitOrAssign};

use super::TextureDesc;
use crate::error::Error;

/// An `MTLTextureUsage`. Join flags with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Usage(u64);

impl Usage {
    /// No flag, which Metal takes to allow every use.
    pub const UNKNOWN: Self = Self(0);
    /// Shaders read or sample the texture.
    pub const SHADER_READ: Self = Self(1);
    /// Shaders write to it.
    pub const SHADER_WRITE: Self = Self(2);
    /// It is rendered to.
    pub const RENDER_TARGET: Self = Self(4);
    /// It has views in other formats.
    pub const PIXEL_FORMAT_VIEW: Self = Self(0x10);
    /// Shaders use atomics on it.
    pub const SHADER_ATOMIC: Self = Self(0x20);

    /// The usage with these `MTLTextureUsage` bits. Bits without a name here rule nothing out.
    #[must_use]
    pub const fn from_metal(bits: u64) -> Self {
        Self(bits)
    }

    /// The same as `|`, for constants.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[cfg(all(feature = "metal", target_vendor = "apple"))]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    pub(crate) const fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }
}

impl BitOr for Usage {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for Usage {
    fn bitor_assign(&mut self, other: Self) {
        *self = self.union(other);
    }
}

/// An `MTLStorageMode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StorageMode {
    /// The CPU and the GPU share the memory.
    Shared,
    /// Each has a copy that Metal keeps in step.
    Managed,
    /// Only the GPU can reach the memory.
    Private,
    /// The texture lives only in tile memory.
    Memoryless,
}

impl StorageMode {
    /// The mode with this `MTLStorageMode` value.
    ///
    /// # Errors
    ///
    /// Metal has no such mode.
    pub const fn from_metal(value: u64) -> Result<Self, Error> {
        match value {
            0 => Ok(Self::Shared),
            1 => Ok(Self::Managed),
            2 => Ok(Self::Private),
            3 => Ok(Self::Memoryless),
            _ => Err(Error::OutOfRange { what: "the MTLStorageMode", value, min: 0, max: 3 }),
        }
    }
}

/// The answer of [`TextureDesc::compressibility`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Compressibility {
    may_be_compressed: bool,
    may_be_lossy: bool,
    reason: &'static str,
}

impl Compressibility {
    /// Whether some Apple GPU may compress the texture. If so, do not swizzle into it.
    #[must_use]
    pub const fn may_be_compressed(&self) -> bool {
        self.may_be_compressed
    }

    /// Whether the descriptor also allows lossy compression, which needs an Apple8 GPU or later.
    ///
    /// Not every pixel format supports lossy compression, and this cannot tell which do, since one
    /// [`Format`](crate::Format) stands for several.
    #[must_use]
    pub const fn may_be_lossy(&self) -> bool {
        self.may_be_lossy
    }

    /// The rule that decided both answers, as a sentence for a log.
    #[must_use]
    pub const fn reason(&self) -> &'static str {
        self.reason
    }
}

impl TextureDesc {
    /// Tells whether Metal may compress a texture with these settings. Where Apple's documents and
    /// measurements of devices differ, it answers that it may.
    ///
    /// ```
    /// use agx_swizzle::{Format, StorageMode, TextureDesc, Usage};
    ///
    /// let desc = TextureDesc::d2(Format::RGBA8, 256, 256);
    /// let ask = |optimized| desc.compressibility(Usage::SHADER_READ, StorageMode::Shared, optimized);
    /// assert!(ask(true).may_be_compressed());
    /// assert!(!ask(false).may_be_compressed());
    /// ```
    #[must_use]
    pub const fn compressibility(
        &self,
        usage: Usage,
        storage: StorageMode,
        allow_gpu_optimized_contents: bool,
    ) -> Compressibility {
        let needs_raw_bytes = usage.0 == Usage::UNKNOWN.0
            || usage.has(Usage::PIXEL_FORMAT_VIEW)
            || usage.has(Usage::SHADER_ATOMIC);
        let is_depth = self.format().is_depth_or_stencil();

        let (may_be_compressed, may_be_lossy, reason) = if self.format().has_blocks() {
            (false, false, "block formats are never compressed further")
        } else if !allow_gpu_optimized_contents {
            (false, false, "allowGPUOptimizedContents is off")
        } else if !self.fills_a_compression_tile(0) {
            (false, false, "the texture is under 16 samples on a side")
        } else if needs_raw_bytes && is_depth {
            (
                true,
                false,
                "depth and stencil are compressed at any usage, but this one rules out lossy",
            )
        } else if needs_raw_bytes {
            (false, false, "the usage is unknown, or has pixelFormatView or shaderAtomic")
        } else if usage.has(Usage::SHADER_WRITE) {
            (
                true,
                false,
                "shaderWrite rules out lossy, but M5 is reported to compress such textures losslessly",
            )
        } else if matches!(storage, StorageMode::Private) {
            (
                true,
                true,
                "allowGPUOptimizedContents is on, and neither usage nor storage rules out lossy; the \
                 pixel format, which is not known here, still may",
            )
        } else {
            (true, false, "allowGPUOptimizedContents is on, but lossy needs private storage")
        };
        Compressibility { may_be_compressed, may_be_lossy, reason }
    }
}

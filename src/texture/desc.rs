//! A texture's description, and its limits.

use super::platform::Rules;
use super::{Format, Platform, TextureLayout};
use crate::checks::const_try;
use crate::error::Error;

const MAX_SIDE_TEXELS: u32 = 32_768;
const MAX_3D_SIDE_TEXELS: u32 = 2048;
const MAX_SLICES: u32 = 2048;
const CUBE_FACES: u32 = 6;
pub(super) const MAX_LEVELS: usize = MAX_SIDE_TEXELS.ilog2() as usize + 1;

/// Whether a texture's *slices* are array layers, cube faces or depth slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureKind {
    /// One image.
    D2,
    /// Array layers.
    D2Array,
    /// Faces, six for each cube.
    Cube,
    /// Depth slices, which halve with each level.
    D3,
}

/// Whether Metal has compressed a texture without showing it in the API. This has nothing to do with
/// block formats such as BC7.
///
/// For the lossy kind, see [`lossy::Layout`](crate::lossy::Layout).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// The memory holds the texels or blocks as they were given.
    #[default]
    None,
    /// The memory holds compressed tiles, then metadata. Such a layout gives sizes and metadata
    /// addresses, and reaches texels only through [`TextureLayout::swizzle_raw`] and its inverse.
    /// Do not rely on any of that on an M5, whose compression is reported to differ.
    Lossless,
}

/// The parts of an `MTLTextureDescriptor` that decide the layout. Sizes are in texels.
///
/// A 1D texture is a 2D one of height 1. Nothing is checked until [`Self::layout`].
///
/// ```
/// use agx_swizzle::{Format, Platform, TextureDesc};
///
/// let sky = TextureDesc::cube(Format::R32, 63, 1).mip_levels(6).layout(Platform::MACOS_27)?;
/// assert_eq!((sky.slice_stride(), sky.size()), (0x8000, 0x30000));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureDesc {
    format: Format,
    kind: TextureKind,
    width: u32,
    height: u32,
    /// Layers, cubes or depth.
    count: u32,
    levels: u32,
    samples: u32,
    compression: Compression,
}

impl TextureDesc {
    /// A 2D texture.
    #[must_use]
    pub const fn d2(format: Format, width: u32, height: u32) -> Self {
        let (kind, compression) = (TextureKind::D2, Compression::None);
        Self { format, kind, width, height, count: 1, levels: 1, samples: 1, compression }
    }

    /// An array of 2D textures. Even with one layer it may be larger than [`Self::d2`].
    #[must_use]
    pub const fn d2_array(format: Format, width: u32, height: u32, layers: u32) -> Self {
        Self { kind: TextureKind::D2Array, count: layers, ..Self::d2(format, width, height) }
    }

    /// A cube, or an array of them. Face `f` of cube `c` is slice `6 * c + f`.
    #[must_use]
    pub const fn cube(format: Format, side: u32, cubes: u32) -> Self {
        Self { kind: TextureKind::Cube, count: cubes, ..Self::d2(format, side, side) }
    }

    /// A 3D texture.
    #[must_use]
    pub const fn d3(format: Format, width: u32, height: u32, depth: u32) -> Self {
        Self { kind: TextureKind::D3, count: depth, ..Self::d2(format, width, height) }
    }

    /// Sets the number of mip levels. The default is 1.
    #[must_use]
    pub const fn mip_levels(self, levels: u32) -> Self {
        Self { levels, ..self }
    }

    /// Sets the number of mip levels to the most that the size allows.
    #[must_use]
    pub const fn full_mip_chain(self) -> Self {
        self.mip_levels(self.full_chain_levels())
    }

    /// Sets the samples in a texel: 1, the default, 2 or 4. They lie side by side as one element,
    /// in linear data too.
    #[must_use]
    pub const fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// Sets whether Metal has compressed the texture. The default is [`Compression::None`].
    #[must_use]
    pub const fn compression(self, compression: Compression) -> Self {
        Self { compression, ..self }
    }

    /// Checks the description and works out where everything lies on `platform`.
    ///
    /// # Errors
    ///
    /// - A side is 0 or over 32,768 (2,048 in 3D), or there are 0 or over 2,048 slices.
    /// - There are more levels than the size allows.
    /// - Metal lacks the combination, or nothing is known of its layout on `platform`.
    /// - The size does not fit this machine's address space.
    #[inline]
    pub const fn layout(self, platform: Platform) -> Result<TextureLayout, Error> {
        TextureLayout::new(self, platform)
    }

    /// The pixel format.
    #[inline]
    #[must_use]
    pub const fn format(&self) -> Format {
        self.format
    }

    /// What the slices are.
    #[must_use]
    pub const fn kind(&self) -> TextureKind {
        self.kind
    }

    /// Level 0's width and height in texels, and its number of slices.
    #[inline]
    #[must_use]
    pub const fn extent(&self) -> [u32; 3] {
        let faces = if matches!(self.kind, TextureKind::Cube) { CUBE_FACES } else { 1 };
        [self.width, self.height, self.count.saturating_mul(faces)]
    }

    /// The number of mip levels.
    #[inline]
    #[must_use]
    pub const fn level_count(&self) -> u32 {
        self.levels
    }

    /// The number of samples in a texel.
    #[must_use]
    pub const fn sample_count(&self) -> u32 {
        self.samples
    }

    #[inline]
    pub(crate) const fn is_lossless_compressed(&self) -> bool {
        matches!(self.compression, Compression::Lossless)
    }

    pub(super) const fn full_chain_levels(&self) -> u32 {
        let depth = if matches!(self.kind, TextureKind::D3) { self.count } else { 1 };
        (self.width | self.height | depth | 1).ilog2() + 1
    }

    /// The hardware makes room for the whole chain as soon as there are two levels.
    pub(super) const fn reserved_levels(&self) -> u32 {
        if self.levels > 1 { self.full_chain_levels() } else { 1 }
    }

    pub(super) const fn element_bytes_log2(&self) -> u32 {
        (self.format.element_bytes() * self.samples as usize).trailing_zeros()
    }

    /// The width and height in samples, which is what compression works on.
    pub(super) const fn sample_grid(&self) -> [u32; 2] {
        let (across, down) = (1 + (self.samples > 2) as u32, 1 + (self.samples > 1) as u32);
        [self.width.saturating_mul(across), self.height.saturating_mul(down)]
    }

    pub(crate) const fn check(&self, platform: Platform) -> Result<(), Error> {
        let (max_side, what, max_count) = match self.kind {
            TextureKind::D2 | TextureKind::D2Array => {
                (MAX_SIDE_TEXELS, "the layer count", MAX_SLICES)
            }
            TextureKind::Cube => (MAX_SIDE_TEXELS, "the cube count", MAX_SLICES / CUBE_FACES),
            TextureKind::D3 => (MAX_3D_SIDE_TEXELS, "the depth in texels", MAX_3D_SIDE_TEXELS),
        };
        const_try!(Error::check_count("the width in texels", self.width, max_side));
        const_try!(Error::check_count("the height in texels", self.height, max_side));
        const_try!(Error::check_count(what, self.count, max_count));
        const_try!(Error::check_count(
            "the mip level count",
            self.levels,
            self.full_chain_levels()
        ));
        const_try!(Error::check_count("the sample count", self.samples, 4));
        if self.samples == 3 {
            return Err(Error::NotPowerOfTwo { what: "the sample count", value: 3 });
        }
        match self.unsupported_combination(platform) {
            Some(reason) => Err(Error::Unsupported { reason }),
            None => Ok(()),
        }
    }

    const fn unsupported_combination(&self, platform: Platform) -> Option<&'static str> {
        let is_flat = matches!(self.kind, TextureKind::D2 | TextureKind::D2Array);
        let is_plain = matches!(self.kind, TextureKind::D2) && self.levels == 1;
        let is_lossless = self.is_lossless_compressed();
        if self.samples > 1 && (self.levels > 1 || self.format.has_blocks() || !is_flat) {
            Some("a multisampled texture is 2D or a 2D array, with one level and no blocks")
        } else if matches!(platform.rules, Rules::EarlyIos) && (!is_plain || is_lossless) {
            Some("nothing is known of mips, slices or compression on early iOS devices; use a blit")
        } else if is_lossless && self.format.has_blocks() {
            Some("Metal never compresses a block format further; use Compression::None")
        } else if is_lossless && !self.fills_a_compression_tile(0) {
            Some("Metal compresses nothing under 16x16 samples; use Compression::None")
        } else {
            None
        }
    }
}

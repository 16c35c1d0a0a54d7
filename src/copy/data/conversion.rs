//! Channels that differ between the linear side and the tiled one.

use crate::error::Error;

/// Has a copy add alpha or swap red and blue, for a texture of four channels.
///
/// The channels take 1, 2 or 4 bytes each: a quarter of the layout's element. Unswizzling does the
/// inverse, and drops an added alpha.
///
/// A texture's layout refuses formats whose channels are packed bits, such as RGB10A2, and those that
/// have fewer, such as R32 and RG16. It accepts the codes for `R32Uint` and `RG32Uint`, in which shaders
/// keep four channels of their own. [`Format::uncompressed`](crate::Format::uncompressed) and
/// [`Surface`](crate::Surface) name only a size, so any of 4, 8 or 16 bytes is taken for four channels.
///
/// ```
/// use agx_swizzle::{Conversion, Format, Platform, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::RGBA8, 2, 1).layout(Platform::MACOS_27)?;
/// let bgr = layout.with_conversion(Conversion::new().add_alpha(0xFF).swap_red_blue())?;
/// let mut tiled = vec![0u8; bgr.size()];
/// bgr.swizzle_level(0, &[3u8, 2, 1, 6, 5, 4], &mut tiled)?;
/// assert_eq!((bgr.linear_size(), &tiled[..8]), (6, &[1, 2, 3, 0xFF, 4, 5, 6, 0xFF][..]));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conversion {
    /// 0 unless alpha is added.
    pub(crate) alpha_value: u32,
    pub(crate) adds_alpha: bool,
    pub(crate) swaps_red_blue: bool,
}

impl Conversion {
    /// No conversion: both sides have the same bytes. Every layout accepts it.
    #[must_use]
    pub const fn new() -> Self {
        Self { alpha_value: 0, adds_alpha: false, swaps_red_blue: false }
    }

    /// Linear texels have three channels, and the fourth becomes `value`. An alpha of one is `0xFF`
    /// in 8-bit unorm, `0x3C00` in a half and `1f32.to_bits()` in a float.
    #[must_use]
    pub const fn add_alpha(self, value: u32) -> Self {
        Self { adds_alpha: true, alpha_value: value, ..self }
    }

    /// The first and third channels change places.
    #[must_use]
    pub const fn swap_red_blue(self) -> Self {
        Self { swaps_red_blue: true, ..self }
    }

    #[inline(always)]
    pub(crate) const fn converts(self) -> bool {
        self.adds_alpha | self.swaps_red_blue
    }

    /// The linear bytes of whole elements that take `tiled_bytes`.
    #[inline(always)]
    pub(crate) const fn linear_bytes(self, tiled_bytes: usize) -> usize {
        if self.adds_alpha { tiled_bytes / 4 * 3 } else { tiled_bytes }
    }

    /// Where a tiled element's byte lies in the linear one, or `None` if it is of the added alpha.
    #[inline(always)]
    pub(crate) const fn source(self, byte: usize, element_bytes: usize) -> Option<usize> {
        let channel_bytes = element_bytes / 4;
        match byte / channel_bytes {
            0 | 2 if self.swaps_red_blue => Some(byte ^ (2 * channel_bytes)),
            3 if self.adds_alpha => None,
            _ => Some(byte),
        }
    }

    /// Checks that elements of this size can be converted. The kernels rest on this.
    pub(crate) const fn check(self, element_bytes: usize) -> Result<Self, Error> {
        if !self.converts() {
            return Ok(self);
        }
        if !matches!(element_bytes, 4 | 8 | 16) {
            let reason = "a conversion needs four channels, in a texel of 4, 8 or 16 bytes";
            return Err(Error::Unsupported { reason });
        }
        let (value, max) = (self.alpha_value as u64, (1 << (2 * element_bytes)) - 1);
        if value > max {
            let what = "the alpha, as the bits of one channel,";
            return Err(Error::OutOfRange { what, value, min: 0, max });
        }
        Ok(self)
    }
}

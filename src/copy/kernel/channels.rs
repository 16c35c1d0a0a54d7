//! A conversion as data: for each byte of a tiled element, the linear byte that it takes.

/// Anything but [`Self::SAME`] needs elements of 4, 8 or 16 bytes, and an alpha that fits a quarter
/// of one. `Conversion::check` finds that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Channels {
    /// 0 unless alpha is added.
    pub(crate) alpha_bits: u32,
    pub(crate) adds_alpha: bool,
    pub(crate) swaps_red_blue: bool,
}

impl Channels {
    pub(crate) const SAME: Self = Self { alpha_bits: 0, adds_alpha: false, swaps_red_blue: false };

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
    pub(super) const fn source(self, byte: usize, element_bytes: usize) -> Option<usize> {
        let channel_bytes = element_bytes / 4;
        match byte / channel_bytes {
            0 | 2 if self.swaps_red_blue => Some(byte ^ (2 * channel_bytes)),
            3 if self.adds_alpha => None,
            _ => Some(byte),
        }
    }
}

//! Where each mip level lies, and how it is tiled. `docs/layout.md` gives the evidence.
//!
//! A level has three sizes in elements along each axis. *Own* is what exists, *counted* is what
//! the hardware allocates for, and *placed* is what it tiles for. Own is never more than placed,
//! nor placed more than counted.

use super::desc::MAX_LEVELS;
use super::format::Family;
use super::platform::Rules;
use super::{LINE_BYTES, PAGE_BYTES, Platform, TextureDesc};

/// The rules that place the levels of one slice, which follow each other from the largest.
pub(super) struct Chain {
    x: Side,
    y: Side,
    element_log2: u32,
    first_small_level: u32,
    /// The sides that it is given room for.
    first_small_log2: [u32; 2],
}

impl Chain {
    /// For a description that has passed its checks.
    #[inline(always)]
    pub(super) const fn new(desc: &TextureDesc, platform: Platform) -> Self {
        let element_log2 = desc.element_bytes_log2();
        let page_elements_log2 = PAGE_BYTES.ilog2() - element_log2;
        let x = Side::new(desc, platform, 0, page_elements_log2.div_ceil(2));
        let y = Side::new(desc, platform, 1, page_elements_log2 / 2);
        let first_small_level = min(x.first_small_level, y.first_small_level);
        let first_small_log2 =
            [ceil_log2(x.counted(first_small_level)), ceil_log2(y.counted(first_small_level))];
        Self { x, y, element_log2, first_small_level, first_small_log2 }
    }

    /// The sides of a level's tile, and the tiles in a row.
    #[inline(always)]
    pub(super) const fn tiles(&self, level: u32) -> ([u32; 2], u32) {
        let (width, height) = (self.x.placed(level), self.y.placed(level));
        let side_log2 =
            [min(ceil_log2(width), self.x.page_log2), min(ceil_log2(height), self.y.page_log2)];
        (side_log2, ceil_shift(width, side_log2[0]))
    }

    #[inline(always)]
    pub(super) const fn level_bytes(&self, level: u32) -> u64 {
        let Some(halvings) = level.checked_sub(self.first_small_level) else {
            return large_level_pages(self.x.pages(), self.y.pages(), level) as u64 * PAGE_BYTES;
        };
        let [x_log2, y_log2] = self.first_small_log2;
        let elements_log2 = x_log2.saturating_sub(halvings) + y_log2.saturating_sub(halvings);
        (1u64 << (elements_log2 + self.element_log2)).next_multiple_of(LINE_BYTES)
    }
}

/// The hardware takes a quarter of level 0's pages for each level, then adds a column, a row and
/// a corner where halving left a remainder. That can be more than the level uses.
const fn large_level_pages(across: u32, down: u32, level: u32) -> u32 {
    ceil_shift(across, level) * ceil_shift(down, level) + ((across * down) >> (2 * level))
        - (across >> level) * (down >> level)
}

/// One axis of a texture.
struct Side {
    /// Level 0's length in elements.
    elements: u32,
    has_blocks: bool,
    /// The page tile's length along this axis.
    page_log2: u32,
    /// The first level whose counted length is below the page tile's.
    first_small_level: u32,
    /// Whether small levels are placed by halving the first one's texels, as macOS 27 does.
    halves_texels: bool,
}

impl Side {
    #[inline(always)]
    const fn new(desc: &TextureDesc, platform: Platform, axis: usize, page_log2: u32) -> Self {
        let format = desc.format();
        let elements = desc.extent()[axis].div_ceil(format.block_extent()[axis]);
        // Without page tiles, every level is small.
        let page_log2 =
            if matches!(platform.rules, Rules::EarlyIos) { MAX_LEVELS as u32 } else { page_log2 };
        let halves_texels =
            matches!((platform.rules, format.family), (Rules::Macos27, Family::Fixed4x4(_)));
        let has_blocks = format.has_blocks();
        // This is the answer if lengths round down. Rounding up can delay it by one level.
        let first_small_level = (elements.ilog2() + 1).saturating_sub(page_log2);
        let mut side = Self { elements, has_blocks, page_log2, first_small_level, halves_texels };
        if side.counted(first_small_level) >> page_log2 != 0 {
            side.first_small_level += 1;
        }
        side
    }

    const fn pages(&self) -> u32 {
        ceil_shift(self.elements, self.page_log2)
    }

    /// The hardware halves a count of blocks upwards, but a count of texels downwards.
    #[inline]
    const fn counted(&self, level: u32) -> u32 {
        if self.has_blocks {
            ceil_shift(self.elements, level)
        } else {
            mip_length(self.elements, level)
        }
    }

    #[inline]
    const fn placed(&self, level: u32) -> u32 {
        if self.halves_texels && level > self.first_small_level {
            let texels = self.counted(self.first_small_level) * 4;
            mip_length(texels, level - self.first_small_level).div_ceil(4)
        } else {
            self.counted(level)
        }
    }
}

/// The length of `level` along an axis that is `texels` long.
#[inline]
pub(super) const fn mip_length(texels: u32, level: u32) -> u32 {
    if texels >> level == 0 { 1 } else { texels >> level }
}

/// `value / 2^shift` rounded up, for a `value` of at least 1.
#[inline]
pub(super) const fn ceil_shift(value: u32, shift: u32) -> u32 {
    ((value - 1) >> shift) + 1
}

/// For a `value` from 1 to 2³⁰.
#[inline]
pub(super) const fn ceil_log2(value: u32) -> u32 {
    ((2 * value - 1) | 1).ilog2()
}

#[inline]
const fn min(a: u32, b: u32) -> u32 {
    if a < b { a } else { b }
}

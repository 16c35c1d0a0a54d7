//! Where each mip level lies, and how it is tiled. `docs/layout.md` gives the evidence.
//!
//! A level has three sizes in elements along each axis. *Own* is what exists, *counted* is what
//! the hardware allocates for, and *placed* is what it tiles for. Own is never more than placed,
//! nor placed more than counted.

use super::desc::MAX_LEVELS;
use super::format::Family;
use super::platform::Rules;
use super::{LINE_BYTES, PAGE_BYTES, Platform, TextureDesc};

/// Walks down the levels of one slice, which follow each other from the largest.
pub(super) struct Chain {
    sides: [Side; 2],
    level: u32,
    element_log2: u32,
    /// Level 0's size in page tiles.
    pages: [u32; 2],
    /// The sides that a small level is given room for.
    room_log2: [u32; 2],
    has_blocks: bool,
    /// Whether small levels are placed by halving the first one's texels, as macOS 27 does.
    halves_texels: bool,
}

/// One axis of a level.
#[derive(Clone, Copy)]
struct Side {
    counted: u32,
    /// In quarters of an element, which are texels where they are halved.
    placed_quarters: u32,
    /// The page tile's length.
    page_log2: u32,
}

impl Chain {
    /// Starts at level 0 of a description that has passed its checks.
    #[inline(always)]
    pub(super) const fn new(desc: &TextureDesc, platform: Platform) -> Self {
        let (format, element_log2) = (desc.format(), desc.element_bytes_log2());
        // Without page tiles, every level is small.
        let has_pages = !matches!(platform.rules, Rules::EarlyIos);
        let page_log2 =
            if has_pages { PAGE_BYTES.ilog2() - element_log2 } else { 2 * MAX_LEVELS as u32 };
        let ([width, height, _], [wide, high]) = (desc.extent(), format.block_extent());
        let x = Side::new(width.div_ceil(wide), page_log2.div_ceil(2));
        let y = Side::new(height.div_ceil(high), page_log2 / 2);
        Self {
            sides: [x, y],
            level: 0,
            element_log2,
            pages: [ceil_shift(x.counted, x.page_log2), ceil_shift(y.counted, y.page_log2)],
            room_log2: [ceil_log2(x.counted), ceil_log2(y.counted)],
            has_blocks: format.has_blocks(),
            halves_texels: matches!(
                (platform.rules, format.family),
                (Rules::Macos27, Family::Fixed4x4(_))
            ),
        }
    }

    /// The sides of the level's tile, and the tiles in a row.
    #[inline(always)]
    pub(super) const fn tiles(&self) -> ([u32; 2], u32) {
        let [x, y] = self.sides;
        ([x.tile_log2(), y.tile_log2()], ceil_shift(x.placed_quarters, x.page_log2 + 2))
    }

    #[inline(always)]
    pub(super) const fn level_bytes(&self) -> u64 {
        if self.is_large() {
            return large_level_pages(self.pages[0], self.pages[1], self.level) as u64 * PAGE_BYTES;
        }
        let bytes = 1 << (self.room_log2[0] + self.room_log2[1] + self.element_log2);
        if bytes < LINE_BYTES { LINE_BYTES } else { bytes }
    }

    #[inline(always)]
    pub(super) const fn descend(&mut self) {
        let (was_large, [x_room, y_room]) = (self.is_large(), self.room_log2);
        self.sides = [self.halve(self.sides[0]), self.halve(self.sides[1])];
        self.room_log2 = match was_large {
            true => [ceil_log2(self.sides[0].counted), ceil_log2(self.sides[1].counted)],
            false => [x_room.saturating_sub(1), y_room.saturating_sub(1)],
        };
        self.level += 1;
    }

    #[inline(always)]
    const fn is_large(&self) -> bool {
        self.sides[0].fills_a_page() && self.sides[1].fills_a_page()
    }

    /// The hardware halves a count of blocks upwards, but a count of texels downwards.
    #[inline(always)]
    const fn halve(&self, side: Side) -> Side {
        let mut half =
            Side::new(mip_length(side.counted + self.has_blocks as u32, 1), side.page_log2);
        if self.halves_texels && !side.fills_a_page() {
            half.placed_quarters = mip_length(side.placed_quarters, 1);
        }
        half
    }
}

impl Side {
    #[inline(always)]
    const fn new(counted: u32, page_log2: u32) -> Self {
        Self { counted, placed_quarters: 4 * counted, page_log2 }
    }

    #[inline(always)]
    const fn fills_a_page(self) -> bool {
        self.counted >> self.page_log2 != 0
    }

    #[inline(always)]
    const fn tile_log2(self) -> u32 {
        min(ceil_log2(ceil_shift(self.placed_quarters, 2)), self.page_log2)
    }
}

/// The hardware takes a quarter of level 0's pages for each level, then adds a column, a row and
/// a corner where halving left a remainder. That can be more than the level uses.
const fn large_level_pages(across: u32, down: u32, level: u32) -> u32 {
    ceil_shift(across, level) * ceil_shift(down, level) + ((across * down) >> (2 * level))
        - (across >> level) * (down >> level)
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

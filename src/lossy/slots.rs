//! Which pixels each of a block's 32 slots stands for.

use core::array;

use super::Pixels;
use super::swar::{self, add, splat};
use crate::tiling::extract;

/// One signed value for each slot. That of slot 0 is never stored, and is 0.
pub(super) type Deltas = [i8; 32];

/// The raster index of each slot's pixel. A slot's bits are `x2 y1 x1 y0 x0`, so slots 0–7, 8–15,
/// 16–23 and 24–31 are the quadrants left top, left bottom, right top and right bottom.
pub(super) const SLOT_PIXELS: [usize; 32] = {
    let mut pixels = [0; 32];
    let mut slot = 0;
    while slot < 32 {
        pixels[slot as usize] = (8 * extract(slot, 0b01010) + extract(slot, 0b10101)) as usize;
        slot += 1;
    }
    pixels
};

/// The pixel that holds the base in the masked modes.
pub(super) const ROOT_PIXEL: usize = 11;

/// The masks are a prediction tree: each delta is one pixel minus the parent given here, and so
/// moves all the pixels below it.
#[rustfmt::skip]
const PARENT_PIXELS: [usize; 32] = [
     1,  2, 11, 11, 11,  4,  5,  6,
     9, 10, 11, 11, 11, 12, 13, 14,
    17, 18, 11, 11, 11, 20, 21, 22,
    25, 18, 18, 19, 20, 20, 29, 30,
];

/// The pixel whose difference a slot holds in the masked modes. Pixel 0 needs one and the root
/// does not, so they trade slots.
const fn tree_pixel(slot: usize) -> usize {
    match SLOT_PIXELS[slot] {
        0 => ROOT_PIXEL,
        ROOT_PIXEL => 0,
        pixel => pixel,
    }
}

/// The rows of `base + x · x slope + y · y slope`, wrapped.
#[inline(always)]
pub(super) const fn plane(base: u8, [x_slope, y_slope]: [i8; 2]) -> [u64; 4] {
    // Raised by 8, the slope is not negative, and one product serves all columns.
    const COLUMNS: u64 = u64::from_le_bytes([0, 1, 2, 3, 4, 5, 6, 7]);
    const MINUS_8_COLUMNS: u64 = add(!(8 * COLUMNS), splat(1));
    let top = add(COLUMNS * (x_slope + 8) as u64, add(splat(base), MINUS_8_COLUMNS));
    let down = splat(y_slope as u8);
    [top, add(top, down), add(add(top, down), down), add(add(add(top, down), down), down)]
}

/// Moves each slot's byte to its pixel, from a word for each quadrant to a word for each row.
#[inline(always)]
pub(super) const fn to_rows(
    [left_top, left_bottom, right_top, right_bottom]: [u64; 4],
) -> [u64; 4] {
    #[inline(always)]
    const fn row(left: u64, right: u64, y: u32) -> u64 {
        const PAIRS: u64 = 0x0000_FFFF_0000_FFFF;
        let (left, right) = (left >> (16 * y) & PAIRS, right >> (16 * y) & PAIRS);
        (left | left >> 16) & 0xFFFF_FFFF | (right | right >> 16) << 32
    }
    [
        row(left_top, right_top, 0),
        row(left_top, right_top, 1),
        row(left_bottom, right_bottom, 0),
        row(left_bottom, right_bottom, 1),
    ]
}

/// Adds each quadrant's deltas to their slots' pixels.
#[inline(always)]
pub(super) fn add_to_pixels([a, b, c, d]: [u64; 4], deltas: [u64; 4]) -> Pixels {
    let rows = to_rows(deltas);
    swar::to_bytes([add(a, rows[0]), add(b, rows[1]), add(c, rows[2]), add(d, rows[3])])
}

/// The deltas with which [`add_to_pixels`] turns `predicted` into `pixels`.
#[inline]
pub(super) fn pixel_deltas(pixels: &Pixels, predicted: &Pixels) -> Deltas {
    SLOT_PIXELS.map(|pixel| pixels[pixel].wrapping_sub(predicted[pixel]) as i8)
}

/// Adds each delta to every pixel of its mask.
#[inline(never)]
pub(super) fn add_to_masks(base: u8, deltas: &Deltas) -> Pixels {
    let mut pixels = [0; 32];
    for slot in 1..32 {
        pixels[tree_pixel(slot)] = deltas[slot] as u8;
    }
    pixels[ROOT_PIXEL] = base;
    // Outwards from the root, so that parents come first.
    for pixel in [3, 19, 27, 2, 10, 18, 26, 1, 9, 17, 25, 0, 8, 16, 24] {
        pixels[pixel] = pixels[pixel].wrapping_add(pixels[PARENT_PIXELS[pixel]]);
    }
    for x in 4..8 {
        for y in 0..4 {
            pixels[8 * y + x] = pixels[8 * y + x].wrapping_add(pixels[PARENT_PIXELS[8 * y + x]]);
        }
    }
    pixels
}

/// The only deltas with which [`add_to_masks`] gives `pixels`.
#[inline]
pub(super) fn mask_deltas(pixels: &Pixels) -> Deltas {
    array::from_fn(|slot| {
        let pixel = tree_pixel(slot);
        pixels[pixel].wrapping_sub(pixels[PARENT_PIXELS[pixel]]) as i8
    })
}

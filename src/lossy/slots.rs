//! Which pixels each of a block's 32 slots stands for.

use super::Pixels;
use crate::tiling::extract;

/// One signed value for each slot. Slot 0 is never stored.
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

/// `base + x · x slope + y · y slope`, wrapped.
#[inline]
pub(super) fn plane(base: u8, slopes: [i8; 2]) -> Pixels {
    let [per_column, per_row] = slopes.map(|slope| slope as u8);
    core::array::from_fn(|pixel| {
        let (x, y) = (pixel as u8 % 8, pixel as u8 / 8);
        base.wrapping_add(x.wrapping_mul(per_column)).wrapping_add(y.wrapping_mul(per_row))
    })
}

/// Adds each delta to its slot's pixel.
#[inline]
pub(super) fn add_to_pixels(mut pixels: Pixels, deltas: &Deltas) -> Pixels {
    for slot in 1..32 {
        pixels[SLOT_PIXELS[slot]] = pixels[SLOT_PIXELS[slot]].wrapping_add_signed(deltas[slot]);
    }
    pixels
}

/// The deltas with which [`add_to_pixels`] turns `predicted` into `pixels`.
#[inline]
pub(super) fn pixel_deltas(pixels: &Pixels, predicted: &Pixels) -> Deltas {
    SLOT_PIXELS.map(|pixel| pixels[pixel].wrapping_sub(predicted[pixel]) as i8)
}

/// Adds each delta to every pixel of its mask.
#[inline]
pub(super) fn add_to_masks(base: u8, deltas: &Deltas) -> Pixels {
    let mut pixels = [0; 32];
    for slot in 1..32 {
        pixels[tree_pixel(slot)] = deltas[slot] as u8;
    }
    pixels[ROOT_PIXEL] = base;
    // Outwards from the root, so that parents come first.
    for x in [3, 2, 1, 0, 4, 5, 6, 7] {
        for pixel in [x, x + 8, x + 16, x + 24] {
            if pixel != ROOT_PIXEL {
                pixels[pixel] = pixels[pixel].wrapping_add(pixels[PARENT_PIXELS[pixel]]);
            }
        }
    }
    pixels
}

/// The only deltas with which [`add_to_masks`] gives `pixels`.
#[inline]
pub(super) fn mask_deltas(pixels: &Pixels) -> Deltas {
    core::array::from_fn(|slot| {
        let pixel = tree_pixel(slot);
        pixels[pixel].wrapping_sub(pixels[PARENT_PIXELS[pixel]]) as i8
    })
}

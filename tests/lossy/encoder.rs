//! The block encoder.

use agx_swizzle::lossy::{decode_block, encode_block};
use proptest::prelude::*;

use crate::common::config;
use crate::oracle::{self, LEVELS};

/// Blocks that some form fits, the same with a pixel nudged, and slopes under grain of any strength.
fn pixels() -> impl Strategy<Value = [u8; 32]> {
    let nudged = (oracle::fields(4), 0..32usize, -9..9i8).prop_map(|(fields, at, by)| {
        let mut pixels = fields.pixels();
        pixels[at] = pixels[at].wrapping_add_signed(by);
        pixels
    });
    let grainy =
        (-9..9, -9..9, 0..9, any::<(u8, [u8; 32])>()).prop_map(|(x, y, bits, (base, grain))| {
            let plane = |n: i32| i32::from(base) + n % 8 * x + n / 8 * y;
            std::array::from_fn(|n| (plane(n as i32) + (i32::from(grain[n]) >> bits)) as u8)
        });
    prop_oneof![2 => oracle::fields(6).prop_map(|fields| fields.pixels()), 1 => nudged, 1 => grainy]
}

#[test]
fn a_constant_block_takes_one_byte() {
    let block = encode_block(&[9; 32]);
    assert_eq!((block.meta(), block.bytes()), (0x60, &[9][..]));
}

#[test]
fn noise_takes_the_nearest_level() {
    for value in 0..=255u8 {
        let mut pixels = std::array::from_fn(|n| LEVELS[n * n * 5 % 13]);
        pixels[9] = value;
        let block = encode_block(&pixels);
        pixels[9] = LEVELS.into_iter().min_by_key(|level| level.abs_diff(value)).unwrap();
        assert_eq!((block.meta(), decode_block(0xFF, block.bytes())), (0xFF, Ok(pixels)));
    }
}

/// Only an offset of six bits brings these deltas within three.
#[test]
fn an_offset_may_be_wider_than_every_quadrant() {
    for offset in [-32, 31] {
        let deltas = std::array::from_fn(|n| [-4, 3, 3, -4, -4][n % 5]);
        let (codes, offset) = ([3; 4], Some(offset));
        let fields =
            oracle::Fields { mode: 4, width: 6, codes, offset, deltas, ..Default::default() };
        let block = encode_block(&fields.pixels());
        assert_eq!((block.meta(), block.bytes().to_vec()), fields.pack());
    }
}

/// The other quadrants are too wide to suggest any offset.
#[test]
fn one_narrow_quadrant_is_enough_to_find_the_offset() {
    let deltas =
        std::array::from_fn(|n| if n < 8 { [-1, 0][n % 2] } else { [-8, 7, 7, -8, 1][n % 5] });
    let (codes, offset) = ([3, 0, 0, 0], Some(5));
    let fields = oracle::Fields { mode: 4, width: 4, codes, offset, deltas, ..Default::default() };
    let block = encode_block(&fields.pixels());
    assert_eq!((block.meta(), block.bytes().to_vec()), fields.pack());
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_pruned_search_equals_an_exhaustive_one(pixels in pixels()) {
        let (block, shortest) = (encode_block(&pixels), oracle::shortest_bytes(&pixels));
        if shortest <= 16 {
            prop_assert_eq!(block.bytes().len() as u32, shortest);
            prop_assert_eq!(decode_block(block.meta(), block.bytes()), Ok(pixels));
        } else {
            prop_assert_eq!(block.meta(), 0xFF);
        }
    }

    #[test]
    fn no_unsettled_form_is_written(pixels in pixels()) {
        let block = encode_block(&pixels);
        let (mode, header) = (block.meta() >> 5, block.bytes());
        if mode % 4 != 3 && header[0] & 1 == 1 {
            prop_assert_eq!(mode & 1, 0, "an offset with masks");
            let (width, codes) = ((header[0] >> 1 & 7) + 1, header[1] >> 4 | header[2] << 4);
            prop_assert!(mode < 4 || (0..4).all(|n| codes >> (2 * n) & 3 < width));
        }
    }
}

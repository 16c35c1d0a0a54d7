//! The block decoder.

use std::collections::BTreeSet;

use agx_swizzle::Error;
use agx_swizzle::lossy::{block_size, decode_block};
use proptest::prelude::*;

use crate::common::config;
use crate::oracle::{self, Fields, LEVELS, MASKS};

/// Packs fields that are written as binary numbers, the first field lowest.
fn bits(fields: &str) -> Vec<u8> {
    let stream: Vec<u8> = fields.split_whitespace().flat_map(|it| it.bytes().rev()).collect();
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| 2 * byte + (bit - b'0'));
    stream.chunks(8).map(byte).collect()
}

fn rows(meta: u8, bytes: &[u8]) -> [[u8; 8]; 4] {
    assert_eq!(bytes.len(), block_size(meta));
    bytemuck::cast(decode_block(meta, bytes).unwrap())
}

#[test]
fn mode_0_adds_a_delta_to_each_slot() {
    // No offset, width 1, base 100; slots 1, 2, 12 and 31 are −1.
    let block = bits("0 000 01100100  1 1 0 0 0 0 0  0 0 0 0 1 0 0 0  00000000  0 0 0 0 0 0 0 1");
    assert_eq!(block, [0x40, 0x36, 0x80, 0x00, 0x00, 0x04]);
    let expected = [
        [100, 99, 100, 100, 100, 100, 100, 100],
        [99, 100, 100, 100, 100, 100, 100, 100],
        [100, 100, 99, 100, 100, 100, 100, 100],
        [100, 100, 100, 100, 100, 100, 100, 99],
    ];
    assert_eq!(rows(0x05, &block), expected);
}

#[test]
fn an_offset_is_subtracted_from_all_but_slot_0_and_sums_wrap() {
    // Offset −1, width 1, base 255; slot 4 is −1.
    let block = bits("1 000 11111111  1  0 0 0 1 0 0 0  00000000 00000000 00000000");
    assert_eq!(rows(0x05, &block), [[255, 0, 255, 0, 0, 0, 0, 0], [0; 8], [0; 8], [0; 8]]);
}

#[test]
fn mode_1_adds_each_delta_to_its_mask() {
    // Width 1, base 10; slots 4, 7, 24 and 27 are −1.
    let block = bits("0 000 00001010  0 0 0 1 0 0 1  00000000 00000000  1 0 0 1 0 0 0 0");
    let expected = [
        [8, 9, 9, 10, 10, 10, 10, 10],
        [10; 8],
        [10, 10, 10, 10, 9, 9, 9, 9],
        [10, 10, 10, 10, 9, 8, 8, 8],
    ];
    assert_eq!(rows(0x25, &block), expected);
}

#[test]
fn mode_2_has_its_offset_before_its_slopes() {
    // Offset −1, width 1, base 50, slopes 7 and −8; slot 1 is −1.
    let block = bits("1 000 00110010  1  0111 1000  1 0 0 0 0 0 0  00000000 00000000 00000000");
    let expected = [
        [50, 57, 65, 72, 79, 86, 93, 100],
        [43, 50, 57, 64, 71, 78, 85, 92],
        [35, 42, 49, 56, 63, 70, 77, 84],
        [27, 34, 41, 48, 55, 62, 69, 76],
    ];
    assert_eq!(rows(0x46, &block), expected);
}

#[test]
fn mode_3_is_constant() {
    assert_eq!(rows(0x60, &[0xC5]), [[0xC5; 8]; 4]);
    assert_eq!(rows(0x61, &bits("0 000 11000101")), [[0xC5; 8]; 4]);
    for (meta, bytes) in [(0x61, &[0x51, 0x0C][..]), (0x61, &[0x58, 0x0C]), (0x62, &[0; 3])] {
        assert_eq!(decode_block(meta, bytes), Err(Error::InvalidBlock { meta, block: None }));
    }
}

#[test]
fn mode_4_gives_each_quadrant_a_width() {
    // Width 2, base 20; the codes leave 0, 2, 0 and 1 bits.
    let block = bits("0 001 00010100  10 00 11 01  01 10 11 00 00 00 00 01  1 0 0 0 0 0 1 0");
    let expected =
        [[20; 8], [20; 8], [21, 18, 20, 20, 19, 20, 20, 20], [19, 20, 20, 21, 20, 20, 19, 20]];
    assert_eq!(rows(0x85, &block), expected);
}

#[test]
fn mode_5_masks_the_quadrants_that_have_a_width() {
    // Width 2, base 20; only the right top has bits. Slot 16 is 1, and slot 20 is −2.
    let block = bits("0 001 00010100  10 10 00 10  01 00 00 00 10 00 00 00");
    assert_eq!(rows(0xA4, &block), [[20, 20, 20, 20, 21, 21, 19, 19], [20; 8], [20; 8], [20; 8]]);
}

#[test]
fn mode_6_has_codes_then_an_offset_then_slopes() {
    // Offset 1, width 2, base 0, slopes 1 and 2; one bit everywhere, and slot 31 is −1.
    let block =
        bits("1 001 00000000  01 01 01 01  01  0001 0010  0000000 00000000 00000000 10000000");
    let expected = [
        [0, 0, 1, 2, 3, 4, 5, 6],
        [1, 2, 3, 4, 5, 6, 7, 8],
        [3, 4, 5, 6, 7, 8, 9, 10],
        [5, 6, 7, 8, 9, 10, 11, 11],
    ];
    assert_eq!(rows(0xC7, &block), expected);
}

#[test]
fn mode_7_holds_four_bits_a_slot() {
    let ramp = [0x10, 0x32, 0x54, 0x76, 0x98, 0xBA, 0xDC, 0xFE];
    let expected = [
        [0, 23, 72, 87, 255, 255, 255, 255],
        [40, 55, 104, 119, 255, 255, 255, 255],
        [136, 151, 200, 215, 23, 0, 23, 0],
        [168, 183, 232, 255, 23, 0, 23, 0],
    ];
    assert_eq!(rows(0xFF, &[&ramp[..], &[0xFF; 4], &[0x01; 4]].concat()), expected);
    for (nibble, level) in (0..).zip(LEVELS) {
        assert_eq!(rows(0xFF, &[0x11 * nibble; 16]), [[level; 8]; 4]);
    }
    for meta in 0xE0..0xFF {
        assert_eq!(block_size(meta), 16);
        assert_eq!(
            decode_block(meta, &[0; 16]),
            Err(Error::UnpublishedBlock { meta, block: None })
        );
    }
}

#[test]
fn each_slot_moves_its_published_mask() {
    for (index, mask) in MASKS.into_iter().enumerate() {
        let mut fields = Fields { mode: 1, width: 2, ..Fields::default() };
        fields.deltas[index] = 1;
        let (meta, bytes) = fields.pack();
        let expected = std::array::from_fn(|pixel| (mask >> pixel & 1) as u8);
        assert_eq!(decode_block(meta, &bytes), Ok(expected));
    }
}

/// Castaño's table lists the metadata of each mode, some of it as ranges.
#[test]
fn the_metadata_of_valid_blocks_is_the_published_table() {
    let mut valid = BTreeSet::new();
    for meta in (0..0xE0).filter(|&meta| block_size(meta) <= 16) {
        let decodes = |header: u32| {
            let bytes = u128::from(header & 0xF | header >> 4 << 12).to_le_bytes();
            decode_block(meta, &bytes).is_ok()
        };
        valid.extend((0..1 << 12).any(decodes).then_some(meta));
    }
    let listed = [0x05, 0x09, 0x0D, 0x25, 0x29, 0x2D, 0x46, 0x4A, 0x4E, 0x60, 0x61];
    let table = listed.into_iter().chain(0x82..=0x8F).chain(0xA2..=0xAF).chain(0xC3..=0xCF);
    assert_eq!(valid, table.collect());
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn blocks_decode_as_the_oracle_says(fields in oracle::fields(8), other_size in 0..32u8) {
        let (meta, mut bytes) = fields.pack();
        prop_assert_eq!(decode_block(meta, &bytes), Ok(fields.pixels()));
        let invalid = |meta| Err(Error::InvalidBlock { meta, block: None });
        prop_assert_eq!(decode_block(meta, &bytes[..bytes.len() - 1]), invalid(meta));

        bytes.resize(40, 0xA5);
        let other = meta & 0xE0 | other_size;
        let expected = if other == meta { Ok(fields.pixels()) } else { invalid(other) };
        prop_assert_eq!(decode_block(other, &bytes), expected);
    }
}

//! Whole textures and regions.

use agx_swizzle::lossy::{self, Layout};
use agx_swizzle::{Error, Format, MortonOrder, Pitch, Region, TextureDesc};
use proptest::prelude::*;

use crate::common::{config, noise, strategies};

fn r8(width: u32, height: u32) -> Layout {
    Layout::new(TextureDesc::d2(Format::R8, width, height)).unwrap()
}

fn blocks(layout: &Layout) -> impl Iterator<Item = [u32; 2]> {
    let [across, down] = layout.block_counts();
    (0..down).flat_map(move |y| (0..across).map(move |x| [x, y]))
}

/// Grain that grows from block to block, so that blocks of all sizes share a tile.
fn image(pitch: usize, height: usize, seed: u8) -> Vec<u8> {
    let grain = noise(pitch * height).into_iter().enumerate();
    let shift = |n: usize| (n % pitch / 8 + n / pitch / 4 + usize::from(seed)) % 6 + 3;
    grain.map(|(n, grain)| seed.wrapping_add((u32::from(grain) >> shift(n)) as u8)).collect()
}

fn stored(layout: &Layout, memory: &[u8], block: [u32; 2]) -> (u8, Vec<u8>) {
    let range = layout.block_range(block, memory).unwrap();
    (memory[layout.metadata_offset(block).unwrap()], memory[range].to_vec())
}

/// The block at `[x, y]` blocks into an image of `extent`, encoded on its own.
fn encoded(image: &[u8], pitch: usize, extent: [u32; 2], [x, y]: [u32; 2]) -> (u8, Vec<u8>) {
    let pixel = |n: u32| [(8 * x + n % 8).min(extent[0] - 1), (4 * y + n / 8).min(extent[1] - 1)];
    let pixels = std::array::from_fn(|n| pixel(n as u32).map(|it| it as usize));
    let block = lossy::encode_block(&pixels.map(|[x, y]| image[y * pitch + x]));
    (block.meta(), block.bytes().to_vec())
}

/// A 16×16 texture of constant blocks, 10 to 17, whose block `[1, 1]` is replaced.
fn with_one_block(meta: u8, bytes: &[u8]) -> (Layout, Vec<u8>) {
    let mut memory = [&[10, 11, 12], bytes, &[14, 15, 16, 17]].concat();
    memory.resize(128, 0);
    memory.extend([0x60, 0x60, 0x60, meta, 0x60, 0x60, 0x60, 0x60]);
    memory.resize(256, 0);
    (r8(16, 16), memory)
}

#[test]
fn a_bad_block_stops_a_strict_decode_but_not_a_lenient_one() {
    let block = Some([1, 1]);
    for (meta, bytes, fault, quadrants) in [
        (0x04, &[0; 5][..], Error::InvalidBlock { meta: 0x04, block }, [255; 4]),
        (0xF3, &[0x11; 16], Error::UnpublishedBlock { meta: 0xF3, block }, [23, 23, 0, 0]),
        (0xFA, &[0x22; 16], Error::UnpublishedBlock { meta: 0xFA, block }, [0, 40, 0, 40]),
        (0xEF, &[0x22; 16], Error::UnpublishedBlock { meta: 0xEF, block }, [0; 4]),
    ] {
        let ((layout, memory), all) = (with_one_block(meta, bytes), Region::new(0, 0, 16, 16));
        let (mut pixels, mut faults) = ([7; 256], Vec::new());
        assert_eq!(layout.decode(all, &memory, &mut pixels, Pitch::TIGHT), Err(fault));
        assert_eq!(pixels, [7; 256]);
        assert!(fault.to_string().contains("at (1, 1)"));

        layout
            .decode_lenient(all, &memory, &mut pixels, Pitch::TIGHT, |it| faults.push(it))
            .unwrap();
        assert_eq!(faults, [fault]);
        assert_eq!([[8, 4], [8, 6], [12, 4], [12, 6]].map(|[x, y]| pixels[16 * y + x]), quadrants);
        assert_eq!([pixels[0], pixels[255]], [10, 17]);
        assert_eq!(
            layout.decode(Region::new(0, 0, 8, 16), &memory, &mut pixels[..128], Pitch::TIGHT),
            Ok(())
        );
    }
}

#[test]
fn a_block_cannot_reach_into_the_next_tile() {
    let layout = r8(16, 32);
    let mut memory = vec![9; layout.size()];
    memory[256..264].copy_from_slice(&[0x1F, 0x1F, 0x1F, 0x1F, 0x60, 0x60, 0x60, 0x60]);
    let result = layout.decode(Region::new(0, 8, 1, 1), &memory, &mut [0], Pitch::TIGHT);
    assert_eq!(result, Err(Error::InvalidBlock { meta: 0x60, block: Some([0, 2]) }));
}

#[test]
fn an_update_keeps_an_unpublished_block() {
    let (layout, mut memory) = with_one_block(0xF3, &noise(16));
    layout.update(Region::new(0, 0, 8, 4), &noise(32), Pitch::TIGHT, &mut memory).unwrap();
    assert_eq!(stored(&layout, &memory, [1, 1]), (0xF3, noise(16)));
    assert_eq!(layout.block_range([1, 1], &memory), Ok(18..34));
}

#[test]
fn an_update_refuses_to_keep_what_might_not_fit() {
    let (layout, mut memory) = with_one_block(0x10, &[0; 17]);
    let before = memory.clone();
    let mut update =
        |x, y| layout.update(Region::new(x, y, 8, 4), &[0; 32], Pitch::TIGHT, &mut memory);
    assert_eq!(update(0, 0), Err(Error::InvalidBlock { meta: 0x10, block: Some([1, 1]) }));
    assert!(matches!(update(4, 0), Err(Error::OffBlockGrid { .. })));
    assert_eq!(memory, before);

    layout.update(Region::new(8, 4, 8, 4), &[13; 32], Pitch::TIGHT, &mut memory).unwrap();
    assert_eq!(memory, with_one_block(0x60, &[13]).1);
}

#[test]
fn an_update_keeps_a_block_that_ends_its_tile_but_none_past_it() {
    for (last_meta, is_kept) in [(0xFF, true), (0x60, false)] {
        let first_meta = if is_kept { 0xFF } else { 0x1F };
        let mut memory = vec![0xFF; 256];
        (memory[128], memory[135]) = (first_meta, last_meta);
        let result =
            r8(16, 16).update(Region::new(0, 0, 8, 4), &[0; 32], Pitch::TIGHT, &mut memory);
        assert_eq!(result.is_ok(), is_kept);
    }
}

fn check_blocks(extent: [u32; 2], order: MortonOrder, gap: usize, picks: [u32; 4]) {
    let [width, height] = extent;
    let layout =
        Layout::with_tile_order(TextureDesc::d2(Format::R8, width, height), order).unwrap();
    let pitch = width as usize + gap;
    let source = image(pitch, height as usize, gap as u8);
    let mut memory = noise(layout.size());
    layout.encode(&source[..source.len() - gap], Pitch::row(pitch), &mut memory).unwrap();
    for block in blocks(&layout) {
        assert_eq!(stored(&layout, &memory, block), encoded(&source, pitch, extent, block));
    }

    let [x, y] = [picks[0] % width, picks[1] % height];
    let [across, down] = [picks[2] % (width - x + 1), picks[3] % (height - y + 1)];
    let mut expected = vec![7; pitch * down as usize];
    let mut pixels = expected.clone();
    for (row, column) in (0..down).flat_map(|row| (0..across).map(move |column| (row, column))) {
        let (meta, bytes) = stored(&layout, &memory, [(x + column) / 8, (y + row) / 4]);
        let in_block = (y + row) % 4 * 8 + (x + column) % 8;
        expected[row as usize * pitch + column as usize] =
            lossy::decode_block(meta, &bytes).unwrap()[in_block as usize];
    }
    layout
        .decode(Region::new(x, y, across, down), &memory, &mut pixels, Pitch::row(pitch))
        .unwrap();
    assert_eq!(pixels, expected);
}

fn check_update(width: u32, height: u32, picks: [u32; 4]) {
    let layout = r8(width, height);
    let mut memory = noise(layout.size());
    layout.encode(&image(width as usize, height as usize, 0), Pitch::TIGHT, &mut memory).unwrap();
    let before = memory.clone();

    let [across, down] = layout.block_counts();
    let [left, top] = [picks[0] % across, picks[1] % down];
    let [right, bottom] =
        [left + 1 + picks[2] % (across - left), top + 1 + picks[3] % (down - top)];
    let extent = [(8 * right).min(width) - 8 * left, (4 * bottom).min(height) - 4 * top];
    let patch = image(extent[0] as usize, extent[1] as usize, 100);
    layout
        .update(
            Region::new(8 * left, 4 * top, extent[0], extent[1]),
            &patch,
            Pitch::TIGHT,
            &mut memory,
        )
        .unwrap();

    let mut undone = memory.clone();
    for [x, y] in blocks(&layout) {
        let mut expected = stored(&layout, &before, [x, y]);
        if (left..right).contains(&x) && (top..bottom).contains(&y) {
            expected = encoded(&patch, extent[0] as usize, extent, [x - left, y - top]);
            let (tile, meta) = (
                layout.tile_position([x, y]).unwrap().tile_offset,
                layout.metadata_offset([x, y]).unwrap(),
            );
            undone[tile..tile + 128].copy_from_slice(&before[tile..tile + 128]);
            undone[meta] = before[meta];
        }
        assert_eq!(stored(&layout, &memory, [x, y]), expected);
    }
    assert!(undone == before);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_texture_is_its_blocks(
        extent in [16..150u32, 16..150u32],
        order in strategies::order(),
        gap in 0..5usize,
        picks: [u32; 4],
    ) {
        check_blocks(extent, order, gap, picks);
    }

    #[test]
    fn an_update_changes_only_its_blocks_and_tiles(width in 16..80u32, height in 16..80u32, picks: [u32; 4]) {
        check_update(width, height, picks);
    }
}

#[test]
fn rows_may_go_bottom_up() {
    let (layout, upright) = (r8(21, 19), image(21, 19, 0));
    let flipped = |rows: &[u8], width| rows.rchunks(width).flatten().copied().collect::<Vec<u8>>();
    let (mut expected, mut memory) = (vec![0; layout.size()], vec![0; layout.size()]);
    layout.encode(&upright, Pitch::TIGHT, &mut expected).unwrap();
    layout.encode(&flipped(&upright, 21), Pitch::TIGHT.bottom_up(), &mut memory).unwrap();
    assert_eq!(memory, expected);

    let (region, mut down, mut up) = (Region::new(3, 2, 17, 15), [0; 255], [0; 255]);
    layout.decode(region, &memory, &mut down, Pitch::TIGHT).unwrap();
    layout.decode(region, &memory, &mut up, Pitch::TIGHT.bottom_up()).unwrap();
    assert_eq!(flipped(&up, 17), down);
}

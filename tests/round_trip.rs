//! The crate's specification, as five properties that hold for random textures.
//!
//! Each goes there and back. A wrong layout would also come back, so each checks the way there
//! against plain arithmetic, or against `common/oracle.rs`, which shares no code with the library.

mod common;

use agx_swizzle::{
    Axis, ElementCoord, Format, Level, MortonOrder, Pitch, Region, TextureDesc, TextureLayout,
    lossy, morton,
};
use common::oracle::{Oracle, curve};
use common::{noise, strategies};
use proptest::prelude::*;

proptest! {
    #![proptest_config(common::config())]

    #[test]
    fn morton_codes(x: u32, y: u32, order in strategies::order()) {
        a_code_interleaves_two_coordinates(x, y, order);
    }

    #[test]
    fn addresses(layout in strategies::layout(32768), picks: [u32; 3]) {
        an_element_has_one_address_which_leads_back_to_it(layout, picks);
    }

    #[test]
    fn steppers(layout in strategies::layout(32768), picks: [u32; 3], step in 1..70u32) {
        three_steppers_add_up_to_an_address(layout, picks, step);
    }

    #[test]
    fn sub_rectangles(layout in strategies::layout(200), level: u32, corners: [[u32; 2]; 3], align in 1..70usize, margin in prop::option::of([0..9u32, 0..9u32])) {
        let level = layout.level(level % layout.desc().level_count()).unwrap();
        a_region_goes_to_its_addresses_and_back_and_nowhere_else(layout, level, corners, align, margin);
    }

    #[test]
    fn lossy_tiles(sides in [strategies::side(32768), strategies::side(32768)], order in strategies::order(), picks: [u32; 2]) {
        a_lossy_block_has_one_turn_in_a_tile_of_2_by_4(sides.map(|side| side.max(16)), order, picks);
    }
}

fn oracle_of(layout: &TextureLayout) -> Oracle {
    Oracle::new(layout.desc(), &layout.platform().to_string())
}

/// Some element of a level.
fn pick(level: Level, picks: [u32; 3]) -> [u32; 3] {
    [0, 1, 2].map(|axis| picks[axis] % level.element_extent()[axis])
}

fn a_code_interleaves_two_coordinates(x: u32, y: u32, order: MortonOrder) {
    let (even, odd) = if order == MortonOrder::XFirst { (x, y) } else { (y, x) };
    let pair = |bit: u32| u64::from((even >> bit & 1) + 2 * (odd >> bit & 1));
    let code: u64 = (0..32).map(|bit| pair(bit) << (2 * bit)).sum();
    assert_eq!(morton::encode(x, y, order), code);
    assert_eq!(morton::decode(code, order), [x, y]);
    // Five bits of each address a tile of 32×32 blocks.
    assert_eq!(morton::encode_32x32(x, y, order), code as u32 % 1024);
    assert_eq!(morton::decode_32x32(code as u32, order), [x % 32, y % 32]);
}

fn an_element_has_one_address_which_leads_back_to_it(layout: TextureLayout, picks: [u32; 3]) {
    let oracle = oracle_of(&layout);
    for level in layout.levels() {
        let last = level.element_extent().map(|side| side - 1);
        for [x, y, slice] in [pick(level, picks), last] {
            let element = ElementCoord { x, y, slice, level: level.index() };
            let offset = layout.offset(element).unwrap();
            assert_eq!(offset, oracle.offset(element));
            assert_eq!(layout.coord(offset), Some(element));
            assert!(offset % layout.slice_stride() < level.offset() + level.size());
        }
    }
}

fn three_steppers_add_up_to_an_address(layout: TextureLayout, picks: [u32; 3], step: u32) {
    let oracle = oracle_of(&layout);
    for level in layout.levels() {
        let (start, end) = (pick(level, picks), level.element_extent());
        let walk = |axis: Axis, step: u32| {
            let (start, end) = (start[axis as usize], end[axis as usize]);
            let stepper = layout.stepper(level.index(), axis, start).unwrap();
            let stepper = if step == 1 { stepper } else { stepper.with_step(step) };
            (start..end).step_by(step as usize).zip(stepper).take(9)
        };
        for (slice, slice_share) in walk(Axis::Z, 1) {
            for (y, row_share) in walk(Axis::Y, 1).chain(walk(Axis::Y, step)) {
                for (x, column_share) in walk(Axis::X, 1).chain(walk(Axis::X, step)) {
                    let element = ElementCoord { x, y, slice, level: level.index() };
                    assert_eq!(slice_share + row_share + column_share, oracle.offset(element));
                }
            }
        }
    }
}

/// With a `margin`, the data is a larger image, with so many elements on each side of the region.
fn a_region_goes_to_its_addresses_and_back_and_nowhere_else(
    layout: TextureLayout,
    level: Level,
    corners: [[u32; 2]; 3],
    row_alignment: usize,
    margin: Option<[u32; 2]>,
) {
    let [xs, ys, slices] = [0, 1, 2].map(|axis| {
        let [a, b] = corners[axis].map(|corner| corner % level.element_extent()[axis]);
        a.min(b)..a.max(b) + 1
    });
    let [wide, high] = layout.desc().format().block_extent();
    let (width, height) = (xs.len() as u32 * wide, ys.len() as u32 * high);
    let region = Region::new(xs.start * wide, ys.start * high, width, height);
    let region = region.level(level.index()).slices(slices.clone());
    let (rows, bytes) = (layout.staging(region, row_alignment).unwrap(), layout.element_bytes());
    assert_eq!(rows.row_pitch(), (xs.len() * bytes).next_multiple_of(row_alignment));
    assert_eq!(rows.size(), rows.row_pitch() * ys.len() * slices.len());

    let [left, top] = margin.unwrap_or_default().map(|elements| elements as usize);
    let row_pitch = rows.row_pitch() + 2 * left * bytes;
    let slice_pitch = row_pitch * (ys.len() + 2 * top);
    let pitch = margin.map_or(rows.pitch(), |[x, y]| {
        Pitch::row(row_pitch).slice(slice_pitch).at(x * wide, y * high)
    });

    let (linear, mut tiled) = (noise(slice_pitch * slices.len()), noise(layout.size()));
    let mut back = vec![9u8; linear.len()];
    let (mut expected_tiled, mut expected_back, oracle) =
        (tiled.clone(), back.clone(), oracle_of(&layout));
    for (k, slice) in slices.enumerate() {
        for (j, y) in ys.clone().enumerate() {
            for (i, x) in xs.clone().enumerate() {
                let from = k * slice_pitch + (top + j) * row_pitch + (left + i) * bytes;
                let to = oracle.offset(ElementCoord { x, y, slice, level: level.index() });
                expected_tiled[to..][..bytes].copy_from_slice(&linear[from..][..bytes]);
                expected_back[from..][..bytes].copy_from_slice(&linear[from..][..bytes]);
            }
        }
    }
    layout.swizzle(region, &linear, pitch, &mut tiled).unwrap();
    layout.unswizzle(region, &tiled, &mut back, pitch).unwrap();
    assert!(tiled == expected_tiled && back == expected_back);
}

/// A block is 8×4 pixels, a tile is 2×4 blocks in 128 bytes, and a macro tile is up to 8×8 tiles.
fn a_lossy_block_has_one_turn_in_a_tile_of_2_by_4(
    [width, height]: [u32; 2],
    order: MortonOrder,
    picks: [u32; 2],
) {
    let desc = TextureDesc::d2(Format::R8, width, height);
    let layout = lossy::Layout::with_tile_order(desc, order).unwrap();
    let [x, y] = [picks[0] % width.div_ceil(8), picks[1] % height.div_ceil(4)];

    let [tile_x, tile_y] = [x / 2, y / 4];
    let [across, down] = [width, height].map(|side| (side.next_power_of_two() / 16).min(8));
    let in_macro_tile = match order {
        MortonOrder::XFirst => curve([tile_x, tile_y], [across, down]),
        _ => curve([tile_y, tile_x], [down, across]),
    };
    let macro_tile = tile_y / down * width.div_ceil(16 * across) + tile_x / across;
    let tile_offset = 128 * ((macro_tile * across * down) as usize + in_macro_tile);
    let position = lossy::TilePosition { tile_offset, index: (y & 2) * 2 + x % 2 * 2 + y % 2 };
    assert_eq!(layout.tile_position([x, y]), Ok(position));
    assert_eq!(layout.block_in_tile(position), Some([x, y]));
    assert!(tile_offset + 128 <= layout.data_size());
}

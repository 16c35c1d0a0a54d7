//! An encoder's loop over the public steppers, beside the same loop with its masks written out.

use std::hint::black_box;

use agx_swizzle::{Axis, Region, Stepper, Surface, TextureLayout};

use super::baselines::StepperLoop;
use super::race::Race;
use super::table::{Case, Ratio, Row, Table};
use super::{layout, level_of, scatter};

const BY_HAND: &str = "masks written out";
const TEXTURE: &str = "`TextureLayout::stepper`";
const SURFACE: &str = "`Surface::stepper`";
/// The compiler cannot see along which axis each stepper goes.
const OPAQUE: &str = "Steppers that are passed in";
const OURS: [&str; 3] = [TEXTURE, SURFACE, OPAQUE];

/// Small enough for a core's own cache, so that waiting for memory hides no cost.
const TEXTURE_BYTES: usize = 256 << 10;
const ELEMENTS_IN_A_RUN: u32 = 1 << 16;

type EncodeRectangle = Box<dyn Fn(Region, &mut [u8])>;

pub fn table() -> Table {
    let row = |extent @ [width, height]: [u32; 2]| {
        let name = format!("Steppers, {width}×{height} elements");
        let cases = [
            Case::new(format!("{name} of 1 B"), move || race::<1>(extent)),
            Case::new(format!("{name} of 4 B"), move || race::<4>(extent)),
            Case::new(format!("{name} of 8 B"), move || race::<8>(extent)),
            Case::new(format!("{name} of 16 B"), move || race::<16>(extent)),
        ];
        let cell = |ours| Ratio { cases: cases.to_vec(), contenders: [ours, BY_HAND] };
        Row { name, cells: OURS.map(cell).into() }
    };
    Table {
        title: "The recipe's loop, over one with its masks written out",
        columns: OURS.map(String::from).into(),
        rows: [[8, 8], [120, 100]].map(row).into(),
    }
}

/// Each rectangle pays for its own start. Only the steppers check that it is in the image.
fn race<const BYTES: usize>([width, height]: [u32; 2]) -> Race {
    let texture = layout(level_of(TEXTURE_BYTES, BYTES));
    let level = texture.level(0).unwrap();
    let surface = Surface::new(level.tiling(), BYTES, level.element_extent()).unwrap();
    let masks = StepperLoop::new(level, BYTES);
    let count = ELEMENTS_IN_A_RUN / (width * height);
    let regions =
        Vec::from_iter(scatter(level.element_extent(), [width, height]).take(count as usize));

    let mut race = Race::new((count * width * height) as usize * BYTES, texture.size());
    race.items = count.into();
    let mut add = |name, encode_one: EncodeRectangle| {
        let regions = regions.clone();
        race.add(name, move |_, to| regions.iter().for_each(|&region| encode_one(region, to)));
        if name != BY_HAND {
            race.assert_last_two_agree();
        }
    };
    add(BY_HAND, Box::new(move |it, to| by_hand::<BYTES>(&masks, it, to)));
    add(TEXTURE, Box::new(move |it, to| by_steppers::<BYTES>(of_texture(&texture, it), it, to)));
    add(SURFACE, Box::new(move |it, to| by_steppers::<BYTES>(of_surface(&surface, it), it, to)));
    add(
        OPAQUE,
        Box::new(move |it, to| by_steppers::<BYTES>(black_box(of_surface(&surface, it)), it, to)),
    );
    race
}

#[inline(always)]
fn of_texture(texture: &TextureLayout, region: Region) -> [Stepper; 3] {
    let ([x, y, z], level) = (region.origin(), region.level_index());
    [
        texture.stepper(level, Axis::X, x).unwrap(),
        texture.stepper(level, Axis::Y, y).unwrap(),
        texture.stepper(level, Axis::Z, z).unwrap(),
    ]
}

#[inline(always)]
fn of_surface(surface: &Surface, region: Region) -> [Stepper; 3] {
    let [x, y, z] = region.origin();
    [surface.stepper(Axis::X, x), surface.stepper(Axis::Y, y), surface.stepper(Axis::Z, z)]
}

/// The cheapest encoder that tells its elements apart.
#[inline(always)]
fn encode<const BYTES: usize>([x, y, slice]: [u32; 3]) -> [u8; BYTES] {
    let number = u128::from(x ^ y << 4 ^ slice).to_le_bytes();
    *number.first_chunk().unwrap()
}

/// The loop of the recipe in `docs/recipes.md`.
#[inline(always)]
fn by_steppers<const BYTES: usize>(
    [columns, rows, slices]: [Stepper; 3],
    region: Region,
    tiled: &mut [u8],
) {
    let [across, down, deep] = region.extent();
    for (slice, slice_offset) in (0..deep).zip(slices) {
        for (y, row_offset) in (0..down).zip(rows.clone()) {
            for (x, column_offset) in (0..across).zip(columns.clone()) {
                let offset = slice_offset + row_offset + column_offset;
                tiled[offset..offset + BYTES].copy_from_slice(&encode::<BYTES>([x, y, slice]));
            }
        }
    }
}

#[inline(always)]
fn by_hand<const BYTES: usize>(masks: &StepperLoop, region: Region, tiled: &mut [u8]) {
    let ([left, top, first_slice], [across, down, deep]) = (region.origin(), region.extent());
    let (x_mask, y_mask) = (masks.x_mask * BYTES, masks.y_mask * BYTES);
    let start = masks.start(left, top);
    for slice in 0..deep {
        let slice_offset = (first_slice + slice) as usize * TEXTURE_BYTES;
        let (mut tiles, mut row) = (slice_offset + start.tiles * BYTES, start.row * BYTES);
        for y in 0..down {
            let mut column = start.column * BYTES;
            for x in 0..across {
                let offset = tiles + row + column;
                tiled[offset..offset + BYTES].copy_from_slice(&encode::<BYTES>([x, y, slice]));
                column = column.wrapping_sub(x_mask) & x_mask;
            }
            row = row.wrapping_sub(y_mask) & y_mask;
            tiles += if row == 0 { masks.tile_row_len * BYTES } else { 0 };
        }
    }
}

//! Conversions, flips, copies between textures and fills, in RGBA8.

use agx_swizzle::{Conversion, Format, Pitch, Region, TextureDesc};

use super::race::{MEMCPY, Race};
use super::table::{Case, Ratio, Row, Table};
use super::{layout, level_of, size_name};

const SIZES_BYTES: [usize; 3] = [256 << 10, 4 << 20, 64 << 20];

const ADD_ALPHA: &str = "Swizzle, adding alpha";
const ADD_ALPHA_FIRST: &str = "The same in two passes";
const SWAP: &str = "Swizzle, swapping red and blue";
const SWAP_FIRST: &str = "The same swap in two passes";
const BOTTOM_UP: &str = "Swizzle, bottom-up";
const COPY: &str = "`copy_from`, same origin";
const COPY_ODD: &str = "`copy_from`, an odd distance";
const FILL: &str = "`fill`, over `memset`";
const MEMSET: &str = "memset";

pub fn table() -> Table {
    let cases = SIZES_BYTES
        .map(|bytes| Case::new(format!("Operations, {}", size_name(bytes)), move || race(bytes)));
    let rows = [ADD_ALPHA, ADD_ALPHA_FIRST, SWAP, SWAP_FIRST, BOTTOM_UP, COPY, COPY_ODD, FILL].map(
        |name| {
            let contenders = [name, if name == FILL { MEMSET } else { MEMCPY }];
            let cells = cases.iter().map(|case| Ratio { cases: vec![case.clone()], contenders });
            Row { name: name.into(), cells: cells.collect() }
        },
    );
    let columns = SIZES_BYTES.map(size_name).into();
    Table { title: "Operations on RGBA8, over `memcpy`", columns, rows: rows.into() }
}

fn race(bytes: usize) -> Race {
    let plain = layout(level_of(bytes, 4));
    let all = plain.level(0).unwrap().region();
    let [width, height, _] = all.extent();
    let larger = layout(TextureDesc::d2(Format::RGBA8, width + 3, height + 5));
    let mut race = Race::new(bytes, larger.size());
    race.add_memcpy();

    for (names, conversion, first_pass) in [
        (
            [ADD_ALPHA, ADD_ALPHA_FIRST],
            Conversion::new().add_alpha(0xFF),
            add_alpha as fn(&[u8], &mut [u32]),
        ),
        ([SWAP, SWAP_FIRST], Conversion::new().swap_red_blue(), swap_red_blue),
    ] {
        let (converting, mut texels) =
            (plain.with_conversion(conversion).unwrap(), vec![1u32; bytes / 4]);
        race.add(names[0], move |from, to| {
            converting.swizzle_level(0, &from[..converting.linear_size()], to).unwrap()
        });
        race.add(names[1], move |from, to| {
            first_pass(from, &mut texels);
            plain.swizzle_level(0, &texels, to).unwrap();
        });
        race.assert_last_two_agree();
    }
    race.add(BOTTOM_UP, move |from, to| {
        plain.swizzle(all, &from[..bytes], Pitch::TIGHT.bottom_up(), to).unwrap()
    });
    for (name, source, region) in
        [(COPY, plain, all), (COPY_ODD, larger, Region::new(3, 5, width, height))]
    {
        race.add(name, move |from, to| {
            plain
                .view_mut(all, to)
                .unwrap()
                .copy_from(&source.view(region, from).unwrap())
                .unwrap();
        });
    }
    race.add(MEMSET, move |_, to| to[..bytes].fill(7));
    race.add(FILL, move |_, to| plain.view_mut(all, to).unwrap().fill(&[0xFF00_0000_u32]).unwrap());
    race
}

fn add_alpha(from: &[u8], to: &mut [u32]) {
    for (rgb, texel) in from.chunks_exact(3).zip(to) {
        *texel = u32::from_le_bytes([rgb[0], rgb[1], rgb[2], 0xFF]);
    }
}

fn swap_red_blue(from: &[u8], to: &mut [u32]) {
    for (&bgra, texel) in bytemuck::cast_slice::<u8, u32>(&from[..4 * to.len()]).iter().zip(to) {
        *texel = bgra & 0xFF00_FF00 | (bgra & 0x00FF_00FF).rotate_left(16);
    }
}

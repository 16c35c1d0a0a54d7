//! Conversions of small rectangles, which are mostly edge.

use agx_swizzle::{Conversion, Format, TextureDesc};

use super::race::Race;
use super::rectangles::CACHED_EXTENT;
use super::table::{Case, Row, Table};
use super::{copy, layout, scatter};

const CONVERTING: &str = "converting";
const UNCONVERTED: &str = "unconverted";

pub fn table() -> Table {
    let conversions = [
        ("adding alpha", Conversion::new().add_alpha(0xFF)),
        ("swapping", Conversion::new().swap_red_blue()),
    ];
    let groups = [("Sprites", [[20, 20], [33, 41]]), ("Dirty rectangles", [[100, 75], [250, 250]])];
    let rows = groups.map(|(group, extents)| {
        Row::both_ways(group, [CONVERTING, UNCONVERTED], |direction, to_tiled| {
            let cases = extents.into_iter().flat_map(|extent @ [width, height]| {
                conversions.map(|(name, conversion)| {
                    let name = format!("{group}, {width}×{height}, {name}, {direction}");
                    Case::new(name, move || race(extent, conversion, to_tiled))
                })
            });
            cases.collect()
        })
    });
    Table::both_ways("Converting RGBA8, over the same copy unconverted", rows.into())
}

fn race(extent @ [width, height]: [u32; 2], conversion: Conversion, to_tiled: bool) -> Race {
    let atlas = layout(TextureDesc::d2(Format::RGBA8, CACHED_EXTENT[0], CACHED_EXTENT[1]));
    let regions = Vec::from_iter(scatter(atlas.desc().extent(), extent).take(256));
    let mut race = Race::new(regions.len() * (4 * width * height) as usize, atlas.size());
    race.items = regions.len() as u64;
    for (name, conversion) in [(UNCONVERTED, Conversion::new()), (CONVERTING, conversion)] {
        let (layout, regions) = (atlas.with_conversion(conversion).unwrap(), regions.clone());
        race.add(name, move |from, to| {
            regions.iter().for_each(|&region| copy(&layout, to_tiled, region, from, to));
        });
    }
    race
}

//! Sub-rectangles at random places in a large texture.

use std::hint::black_box;

use agx_swizzle::{Format, Region, TextureDesc, TextureLayout};

use super::baselines::{SPARE_BYTES, STEPPER, StepperLoop};
use super::race::{LIBRARY, MEMCPY, Race};
use super::table::{Case, DIRECTIONS, Ratio, Row, Table};
use super::{copy, layout};

const ATLAS_SIDE: u32 = 2048;
/// Rectangles in one run, so that no branch learns a single origin.
const RECTANGLES: usize = 1024;
/// A run of large rectangles has fewer, so as to take about this many bytes at most.
const RUN_BYTES: usize = 16 << 20;

const FORMATS: [(&str, Format); 4] =
    [("R8", Format::R8), ("RGBA8", Format::RGBA8), ("BC1", Format::BC1), ("BC7", Format::BC7)];
/// In texels. A block format rounds the last up to one row of blocks.
const LADDER: [[u32; 2]; 6] = [[8, 8], [20, 20], [64, 64], [200, 120], [500, 300], [1024, 1]];

/// The ladder over each of its two contenders.
pub fn tables() -> [Table; 2] {
    let row = |extent @ [width, height]: [u32; 2], (direction, to_tiled), contender| {
        let name = format!("{width}×{height}, {direction}");
        let cell = |(format_name, format)| {
            let case =
                Case::new(format!("{format_name} {name}"), move || race(format, extent, to_tiled));
            Ratio { cases: vec![case], contenders: [LIBRARY, contender] }
        };
        Row { cells: FORMATS.map(cell).into(), name }
    };
    let titles = [
        ("Sub-rectangles, over one `memcpy` a row", MEMCPY),
        ("Sub-rectangles, over the element-wise loop", STEPPER),
    ];
    titles.map(|(title, contender)| {
        let rows = DIRECTIONS.into_iter().flat_map(|way| LADDER.map(|it| row(it, way, contender)));
        Table { title, columns: FORMATS.map(|(name, _)| name.into()).into(), rows: rows.collect() }
    })
}

/// An atlas, and regions of so many elements at random places in it, counted in elements.
pub fn scattered(format: Format, [width, height]: [u32; 2]) -> (TextureLayout, Vec<Region>) {
    let (mut random, side) = (fastrand::Rng::with_seed(1), ATLAS_SIDE / format.block_extent()[0]);
    let mut origin = |length: u32| random.u32(0..=side - length);
    let regions =
        (0..RECTANGLES).map(|_| Region::new(origin(width), origin(height), width, height));
    (layout(TextureDesc::d2(format, ATLAS_SIDE, ATLAS_SIDE)), regions.collect())
}

/// The `memcpy` is one for each row, to or from the same place in a linear image.
pub fn race(format: Format, extent: [u32; 2], to_tiled: bool) -> Race {
    let (block, element_bytes) = (format.block_extent()[0], black_box(format.element_bytes()));
    let [width, height] = extent.map(|texels| texels.div_ceil(block));
    let row_bytes = width as usize * element_bytes;
    let pitch_bytes = (ATLAS_SIDE / block) as usize * element_bytes;
    let (layout, mut regions) = scattered(format, [width, height]);
    regions.truncate(RUN_BYTES / (row_bytes * height as usize));
    let origins = Vec::from_iter(regions.iter().map(|region| region.origin()));
    let in_texels =
        |&[x, y, _]: &[u32; 3]| Region::new(x * block, y * block, width * block, height * block);
    let texels = Vec::from_iter(origins.iter().map(in_texels));

    let mut race =
        Race::new(regions.len() * row_bytes * height as usize, layout.size() + SPARE_BYTES);
    race.add(MEMCPY, move |from, to| {
        for [x, y, _] in origins.iter().map(|origin| origin.map(|it| it as usize)) {
            for row in 0..height as usize {
                let (tight, image) = (row * row_bytes, (y + row) * pitch_bytes + x * element_bytes);
                let (read, written) = if to_tiled { (tight, image) } else { (image, tight) };
                to[written..][..row_bytes].copy_from_slice(&from[read..][..row_bytes]);
            }
        }
    });
    let stepper = StepperLoop::new(layout.level(0).unwrap(), element_bytes);
    race.add(STEPPER, move |from, to| stepper.copy(&regions, to_tiled, from, to));
    race.add(LIBRARY, move |from, to| {
        texels.iter().for_each(|&region| copy(&layout, to_tiled, region, from, to));
    });
    race.assert_last_two_agree();
    race
}

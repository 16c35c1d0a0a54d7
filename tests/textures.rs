//! Random textures against the oracle.

mod common;

use std::mem::MaybeUninit;

use agx_swizzle::{
    Conversion, ElementCoord, FileOrder, Format, Pitch, Platform, Region, TextureDesc,
    TextureLayout,
};
use common::oracle::Oracle;
use common::{elements, elements_in, layout, noise, strategies};
use proptest::prelude::*;

fn check_sizes(layout: TextureLayout) {
    let oracle = Oracle::new(layout.desc(), &layout.platform().to_string());
    assert_eq!(
        [layout.size() as u64, layout.slice_stride() as u64],
        [oracle.size, oracle.slice_stride]
    );
    for level in layout.levels() {
        assert_eq!(level.offset() as u64, oracle.levels[level.index() as usize].offset);
        let end = oracle.levels.get(level.index() as usize + 1).map(|next| next.offset as usize);
        assert!(end.is_none_or(|end| end == level.offset() + level.size()));
    }
}

fn check_whole_texture(layout: TextureLayout, by_level: bool) {
    let oracle = Oracle::new(layout.desc(), &layout.platform().to_string());
    let order = if by_level { FileOrder::JoinedLevels } else { FileOrder::Dds };
    let (coords, bytes) = (elements_in(&layout, order), layout.element_bytes());
    let linear = noise(coords.len() * bytes);
    assert_eq!(layout.linear_size(), linear.len());

    let mut tiled = noise(layout.size());
    let (mut expected, mut owners) = (tiled.clone(), vec![None; layout.size() / bytes + 9]);
    for (&coord, element) in coords.iter().zip(linear.chunks(bytes)) {
        expected[oracle.offset(coord)..][..bytes].copy_from_slice(element);
        assert_eq!(owners[oracle.offset(coord) / bytes].replace(coord), None);
    }
    layout.swizzle_texture(order, &linear, &mut tiled).unwrap();
    assert!(tiled == expected);
    assert!(owners.iter().enumerate().all(|(slot, &owner)| layout.coord(slot * bytes) == owner));

    let mut back = vec![0u8; linear.len()];
    layout.unswizzle_texture(order, &tiled, &mut back).unwrap();
    assert!(back == linear);
}

fn check_linear_ranges(layout: TextureLayout, by_level: bool, adds_alpha: bool) {
    let converting =
        layout.with_conversion(Conversion::new().add_alpha(1)).ok().filter(|_| adds_alpha);
    let order = if by_level { FileOrder::JoinedLevels } else { FileOrder::Dds };
    let (coords, bytes) = (elements_in(&layout, order), layout.element_bytes());
    let (layout, bytes) = converting.map_or((layout, bytes), |it| (it, bytes / 4 * 3));
    for (index, at) in coords.iter().enumerate().filter(|(_, at)| at.x + at.y == 0) {
        let count = coords[index..]
            .iter()
            .take_while(|it| (it.level, it.slice) == (at.level, at.slice))
            .count();
        assert_eq!(
            layout.linear_range(order, at.level, at.slice),
            Ok(index * bytes..(index + count) * bytes)
        );
    }
    let last = layout.levels().next_back().unwrap();
    for (level, slice) in
        [(last.index() + 1, 0), (u32::MAX, 0), (last.index(), last.extent()[2]), (0, u32::MAX)]
    {
        assert!(layout.linear_range(order, level, slice).is_err());
    }
}

fn check_bands(layout: TextureLayout, rows: u32, skipped: [u32; 3], adds_alpha: bool) {
    let oracle = Oracle::new(layout.desc(), &layout.platform().to_string());
    let converting =
        layout.with_conversion(Conversion::new().add_alpha(0)).ok().filter(|_| adds_alpha);
    let (bytes, [wide, high]) = (layout.element_bytes(), layout.desc().format().block_extent());
    let (layout, linear_bytes) = converting.map_or((layout, bytes), |it| (it, bytes / 4 * 3));
    let extent @ [width, height, slices] = layout.level(0).unwrap().element_extent();
    let [x, y, z] = [0, 1, 2].map(|axis| skipped[axis] % extent[axis]);
    let region =
        Region::new(x * wide, y * high, (width - x) * wide, (height - y) * high).slices(z..slices);
    let mut coords = elements(&layout);
    coords.retain(|at| at.level == 0 && at.x >= x && at.y >= y && at.slice >= z);

    let (linear, mut tiled) = (noise(coords.len() * linear_bytes), noise(layout.size()));
    let (mut expected, mut rest) = (tiled.clone(), &linear[..]);
    for (&at, element) in coords.iter().zip(linear.chunks(linear_bytes)) {
        expected[oracle.offset(at)..][..bytes]
            .copy_from_slice(&[element, &[0; 4]].concat()[..bytes]);
    }
    let view = layout.view_mut(region, &mut tiled).unwrap();
    assert_eq!(view.linear_size(), linear.len());
    let bands = view.bands(rows);
    assert_eq!(bands.len() as u32, (height - y).div_ceil(rows.max(1)) * (slices - z));
    for mut band in bands {
        assert!(band.extent()[1].div_ceil(high) <= rows.max(1) && band.extent()[2] == 1);
        let bytes;
        (bytes, rest) = rest.split_at(band.linear_size());
        band.swizzle(bytes, Pitch::TIGHT).unwrap();
    }
    assert!(rest.is_empty() && tiled == expected);
}

proptest! {
    #![proptest_config(common::config())]

    #[test]
    fn sizes_match_the_oracle(layout in strategies::layout(32768)) {
        check_sizes(layout);
    }

    #[test]
    fn every_level_can_be_borrowed_at_once(layout in strategies::layout(5000)) {
        let mut tiled = Box::<[u8]>::new_uninit_slice(layout.size().min(1 << 28));
        if let Ok(views) = layout.level_views_mut(&mut tiled) {
            prop_assert!(views.map(|view| view.extent()).eq(layout.levels().map(|level| level.extent())));
        } else {
            prop_assert!(layout.size() > 1 << 28);
        }
    }

    #[test]
    fn whole_textures_land_where_the_oracle_says(layout in strategies::layout(150), by_level: bool) {
        check_whole_texture(layout, by_level);
    }

    #[test]
    fn each_slice_lies_where_the_files_elements_say(layout in strategies::layout(40), by_level: bool, adds_alpha: bool) {
        check_linear_ranges(layout, by_level, adds_alpha);
    }

    #[test]
    fn bands_take_a_view_in_order_as_the_oracle_says(
        layout in strategies::layout(150),
        rows in prop_oneof![0..70u32, Just(u32::MAX)],
        skipped: [u32; 3],
        adds_alpha: bool,
    ) {
        check_bands(layout, rows, skipped, adds_alpha);
    }
}

#[test]
fn blits_match_exactly_when_they_move_no_element() {
    let mut mismatches = 0;
    let sides = [1, 100, 128, 129, 256, 257, 258, 300, 512, 513, 515, 516, 1025, 1031, 2049];
    for (width, height) in sides.into_iter().flat_map(|width| sides.map(|height| (width, height))) {
        for format in [Format::RGBA8, Format::BC1, Format::BC7, Format::ASTC_8X5] {
            for (&platform, levels) in
                Platform::KNOWN[..4].iter().flat_map(|it| [(it, 2), (it, 16)])
            {
                let desc = TextureDesc::d2(format, width, height).full_mip_chain();
                let layout =
                    desc.mip_levels(desc.level_count().min(levels)).layout(platform).unwrap();
                let blit = Oracle::by_blit(layout.desc(), &platform.to_string());
                let agree = layout.levels().all(|level| {
                    let [x, y, slice] = level.element_extent().map(|side| side - 1);
                    let corner = ElementCoord { x, y, slice, level: level.index() };
                    layout.offset(corner) == Ok(blit.offset(corner))
                });
                assert_eq!(layout.matches_blits(), agree, "{:?} on {platform}", layout.desc());
                mismatches += u32::from(!agree);
            }
        }
    }
    assert!(mismatches > 0);
}

#[test]
fn a_destination_may_be_uninitialised() {
    let layout = layout(TextureDesc::d2(Format::R8, 16, 8));
    let linear = noise(128);
    let mut expected = [0u8; 128];
    layout.swizzle_level(0, &linear, &mut expected).unwrap();

    let mut mapped = [MaybeUninit::<u8>::uninit(); 128];
    layout.swizzle_level(0, &linear, &mut mapped).unwrap();
    // SAFETY: this texture has no padding, so the copy that just succeeded wrote every byte.
    assert_eq!(mapped.map(|byte| unsafe { byte.assume_init() }), expected);
}

#[test]
fn jobs_on_threads_equal_one_copy() {
    for (desc, region, parts) in [
        (TextureDesc::d2(Format::RGBA8, 300, 200), Region::new(3, 5, 290, 190), 5),
        (TextureDesc::d2(Format::RGBA8, 300, 200), Region::new(3, 15, 290, 18), 3),
        (TextureDesc::d3(Format::R8, 20, 20, 9), Region::new(0, 0, 20, 20).slices(1..8), 5),
        (TextureDesc::d2(Format::R8, 20, 20), Region::new(0, 0, 20, 0), 1),
    ] {
        let layout = layout(desc);
        let linear = noise(layout.staging(region, 1).unwrap().size());
        let (mut expected, mut tiled) = (vec![0u8; layout.size()], vec![0u8; layout.size()]);
        layout.swizzle(region, &linear, Pitch::TIGHT, &mut expected).unwrap();

        let jobs = layout.swizzle_job(region, &linear, Pitch::TIGHT, &mut tiled).unwrap().split(5);
        assert_eq!(jobs.len(), parts);
        std::thread::scope(|scope| jobs.for_each(|job| drop(scope.spawn(|| job.run()))));
        assert!(tiled == expected);

        let mut back = vec![0u8; linear.len()];
        let jobs = layout
            .unswizzle_job(region, &tiled, &mut back, Pitch::TIGHT)
            .unwrap()
            .split(usize::MAX);
        std::thread::scope(|scope| jobs.for_each(|job| drop(scope.spawn(|| job.run()))));
        assert!(back == linear);
    }
}

#[test]
fn each_job_of_a_split_writes_only_its_own_band() {
    let layout = layout(TextureDesc::d2(Format::R8, 8, 64));
    for (part, rows) in [3..16, 16..32, 32..61].into_iter().enumerate() {
        let mut linear = [[0u8; 8]; 58];
        let job =
            layout.unswizzle_job(Region::new(0, 3, 8, 58), &[1u8; 512], &mut linear, Pitch::TIGHT);
        job.unwrap().split(3).nth(part).unwrap().run();
        assert!((3..61).zip(linear).all(|(y, row)| row == [u8::from(rows.contains(&y)); 8]));
    }
}

#[test]
fn a_split_has_no_more_jobs_than_bands() {
    let layout = common::layout(TextureDesc::d2(Format::R8, 8, 200));
    let mut tiled = vec![0u8; layout.size()];
    let job = layout.swizzle_job(Region::new(0, 100, 8, 30), &[0u8; 240], Pitch::TIGHT, &mut tiled);
    // Rows 100 to 129 touch the bands from 96, 112 and 128.
    assert_eq!(job.unwrap().split(99).len(), 3);
}

/// Not measured: Mesa's rule gives 3,102,464 bytes. `metal-heap` asks Metal, which the uploader does
/// only if the blits match.
#[test]
fn the_shape_that_mesa_disputes_reaches_the_check_of_its_size() {
    for platform in [Platform::MACOS_26, Platform::MACOS_27] {
        let desc = TextureDesc::d2(Format::BC7, 996, 2100).full_mip_chain();
        let layout = desc.layout(platform).unwrap();
        assert_eq!((layout.size(), layout.matches_blits()), (3_086_080, true));
    }
}

//! Views: their parts, their threads and their errors. These also run under Miri.

mod common;

use std::mem::MaybeUninit;

use agx_swizzle::{Axis, Compression, Error, Format, Pitch, Region, StorePolicy, TextureDesc};
use common::oracle::Oracle;
use common::{elements, layout, noise};

/// The tiled bytes of a texture that is given in DDS order, by the oracle.
fn by_the_oracle(desc: TextureDesc, linear: &[u8]) -> Vec<u8> {
    let (layout, oracle) = (layout(desc), Oracle::new(desc, "macos27"));
    let mut tiled = vec![0; layout.size()];
    for (at, element) in elements(&layout).into_iter().zip(linear.chunks(layout.element_bytes())) {
        tiled[oracle.offset(at)..][..element.len()].copy_from_slice(element);
    }
    tiled
}

#[test]
fn six_threads_fill_the_faces_of_a_cube() {
    let desc = TextureDesc::cube(Format::RGBA8, 9, 1);
    let (layout, linear) = (layout(desc), noise(6 * 9 * 9 * 4));
    let mut tiled = vec![0u8; layout.size()];
    let mut rest = layout.view_mut(layout.level(0).unwrap().region(), &mut tiled).unwrap();
    std::thread::scope(|scope| {
        for source in linear.chunks(9 * 9 * 4).map(<[u8]>::to_vec) {
            let mut face;
            (face, rest) = rest.split_at(Axis::Z, 1).unwrap();
            scope.spawn(move || face.swizzle(&source, Pitch::TIGHT).unwrap());
        }
        assert_eq!(rest.extent(), [9, 9, 0]);
    });
    assert_eq!(tiled, by_the_oracle(desc, &linear));
}

#[test]
fn threads_may_share_a_cache_line() {
    let desc = TextureDesc::d2(Format::RG8, 37, 21);
    let (layout, linear) = (layout(desc), noise(37 * 21 * 2));
    let mut tiled = vec![0u8; layout.size()];
    let whole = layout.view_mut(Region::new(0, 0, 37, 21), &mut tiled).unwrap();
    let (left, right) = whole.split_at(Axis::X, 17).unwrap();
    let (upper, lower) = right.split_at(Axis::Y, 9).unwrap();
    std::thread::scope(|scope| {
        for (mut view, [x, y]) in [(left, [0, 0]), (upper, [17, 0]), (lower, [17, 9])] {
            let linear = &linear;
            scope.spawn(move || view.swizzle(linear, Pitch::row(37 * 2).at(x, y)).unwrap());
        }
    });
    assert_eq!(tiled, by_the_oracle(desc, &linear));
}

#[test]
fn threads_fill_the_levels_of_a_volume() {
    let desc = TextureDesc::d3(Format::BC1, 22, 13, 5).full_mip_chain();
    let (layout, mut expected) = (layout(desc), Vec::new());
    let mut tiled = vec![MaybeUninit::new(0u8); layout.size()];
    let views = layout.level_views_mut(&mut tiled).unwrap();
    assert_eq!(views.len(), 5);
    std::thread::scope(|scope| {
        for (mut view, level) in views.zip(layout.levels()) {
            assert_eq!(view.extent(), level.extent());
            let source = noise(level.linear_size());
            expected.extend_from_slice(&source);
            scope.spawn(move || view.swizzle(&source, Pitch::TIGHT).unwrap());
        }
    });
    // SAFETY: every byte was initialised when the buffer was made.
    let tiled: Vec<u8> = tiled.iter().map(|byte| unsafe { byte.assume_init() }).collect();
    assert_eq!(tiled, by_the_oracle(desc, &expected));
}

#[test]
fn threads_fill_the_bands_of_a_view() {
    let (desc, linear) = (TextureDesc::d2_array(Format::RG8, 9, 6, 2), noise(9 * 6 * 2 * 2));
    let mut tiled = vec![0u8; layout(desc).size()];
    assert_eq!(
        layout(desc).view_mut(Region::new(2, 0, 0, 6), &mut tiled).unwrap().bands(3).len(),
        0
    );
    let view = layout(desc).view_mut(Region::new(0, 0, 9, 6).slices(0..2), &mut tiled).unwrap();
    std::thread::scope(|scope| {
        for (mut band, rows) in view.bands(3).zip(linear.chunks(9 * 3 * 2)) {
            scope.spawn(move || band.swizzle(rows, Pitch::TIGHT).unwrap());
        }
    });
    assert_eq!(tiled, by_the_oracle(desc, &linear));
}

/// Miri cannot run the inline assembly that shuffles, streams, prefetches and fences.
#[test]
fn whole_lines_are_written_under_every_policy() {
    let (desc, linear) = (TextureDesc::d2(Format::RGBA8, 16, 8), noise(16 * 8 * 4));
    for policy in [StorePolicy::Prefetched, StorePolicy::Streaming] {
        let (layout, mut tiled) = (layout(desc).with_store_policy(policy), [0u8; 512]);
        layout.swizzle_level(0, &linear, &mut tiled).unwrap();
        assert_eq!(tiled[..], by_the_oracle(desc, &linear));
    }
}

#[test]
fn a_part_counts_from_its_views_origin() {
    let layout = layout(TextureDesc::d2_array(Format::ASTC_5X4, 46, 30, 3).mip_levels(2));
    let (outer, inner) =
        (Region::new(5, 4, 18, 11).level(1).slices(1..3), Region::new(10, 4, 8, 7).slices(1..2));
    let (blocks, mut expected) = (noise(4 * 16), vec![0u8; layout.size()]);
    let mut tiled = expected.clone();
    layout
        .swizzle(
            Region::new(15, 8, 8, 7).level(1).slices(2..3),
            &blocks,
            Pitch::TIGHT,
            &mut expected,
        )
        .unwrap();

    let mut view = layout.view_mut(outer, &mut tiled).unwrap();
    view.part(inner).unwrap().swizzle(&blocks, Pitch::TIGHT).unwrap();
    assert!(matches!(
        view.part(Region::new(0, 0, 25, 4)),
        Err(Error::OutOfBounds { limit: 18, .. })
    ));
    assert!(matches!(view.part(inner.level(1)), Err(Error::Unsupported { .. })));
    assert_eq!(tiled, expected);

    let (view, mut back) = (layout.view(outer, &tiled).unwrap(), [0u8; 4 * 16]);
    view.part(inner).unwrap().unswizzle(&mut back, Pitch::TIGHT).unwrap();
    assert_eq!((view.extent(), &back[..]), ([18, 11, 2], &blocks[..]));
}

#[test]
fn a_split_stays_inside_the_view_and_cuts_no_block() {
    let (layout, tiled) = (layout(TextureDesc::d2(Format::BC7, 14, 8)), [0u8; 128]);
    let view = layout.view(Region::new(4, 0, 10, 8), &tiled).unwrap();
    let split =
        |axis, at| view.split_at(axis, at).map(|(front, back)| [front.extent(), back.extent()]);
    assert_eq!(split(Axis::X, 0), Ok([[0, 8, 1], [10, 8, 1]]));
    assert_eq!(split(Axis::X, 8), Ok([[8, 8, 1], [2, 8, 1]]));
    assert_eq!(split(Axis::X, 10), Ok([[10, 8, 1], [0, 8, 1]]));
    assert_eq!(split(Axis::Y, 4), Ok([[10, 4, 1], [10, 4, 1]]));
    assert!(matches!(split(Axis::X, 6), Err(Error::OffBlockGrid { texel: 6, .. })));
    for (axis, at) in [(Axis::X, 16), (Axis::Y, 12), (Axis::Z, 2), (Axis::X, u32::MAX)] {
        assert!(matches!(split(axis, at), Err(Error::OutOfBounds { .. })));
    }
}

#[test]
fn a_views_errors_speak_of_the_view() {
    let (layout, tiled) = (layout(TextureDesc::d2(Format::BC7, 16, 16).mip_levels(2)), [0u8; 1024]);
    let region = layout.level(1).unwrap().region();
    let view = layout.view(region, &tiled).unwrap();
    let message = view.part(region).unwrap_err().to_string();
    assert!(message.starts_with("a part of a view names no level"));
    for texels in [3, 12] {
        let message = view.split_at(Axis::X, texels).unwrap_err().to_string();
        assert!(message.contains("the view") && !message.contains("level"), "{message}");
    }
}

#[test]
fn a_view_needs_the_whole_of_a_plain_texture() {
    let (desc, texel) = (TextureDesc::d2(Format::R8, 16, 16), Region::new(0, 0, 1, 1));
    let short = Some(Error::TiledTooShort { len_bytes: 255, needed_bytes: 256 });
    assert_eq!(layout(desc).view(texel, &[0u8; 255]).err(), short);
    assert_eq!(layout(desc).view_mut(texel, &mut [0u8; 255]).err(), short);
    assert_eq!(layout(desc).level_views_mut(&mut [0u8; 255]).err(), short);
    let lossless = layout(desc.compression(Compression::Lossless));
    assert_eq!(lossless.view(texel, &[0u8; 384]).err(), Some(Error::Compressed));
    assert_eq!(lossless.level_views_mut(&mut [0u8; 384]).err(), Some(Error::Compressed));
}

#[test]
fn threads_fill_and_copy_side_by_side() {
    let (texels, blocks) =
        (TextureDesc::d2(Format::RGBA32, 9, 5), TextureDesc::d2(Format::BC7, 30, 12));
    let linear = noise(9 * 5 * 16);
    let (source, mut tiled) = (by_the_oracle(texels, &linear), vec![0u8; layout(blocks).size()]);
    let source = layout(texels).view(Region::new(1, 2, 5, 3), &source).unwrap();
    let whole = layout(blocks).view_mut(Region::new(0, 0, 30, 12), &mut tiled).unwrap();
    let (mut left, mut right) = whole.split_at(Axis::X, 12).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| left.fill(&[0x0707_0707_u32; 4]).unwrap());
        scope.spawn(|| right.copy_from(&source).unwrap());
    });
    let rows = linear.chunks(9 * 16).skip(2).flat_map(|row| [&[7; 48], &row[16..96]].concat());
    assert_eq!(tiled, by_the_oracle(blocks, &rows.collect::<Vec<_>>()));
}

#[test]
fn a_fill_or_a_copy_that_does_not_fit_writes_nothing() {
    let [bytes, pairs] = [Format::R8, Format::RG8].map(|it| layout(TextureDesc::d2(it, 8, 8)));
    let (source, mut tiled, square) = ([1u8; 128], [0u8; 128], Region::new(0, 0, 4, 4));
    let mut view = pairs.view_mut(square, &mut tiled).unwrap();
    let mismatch = |given_bytes| Err(Error::ElementMismatch { given_bytes, element_bytes: 2 });
    assert_eq!(view.fill(&[1u32]), mismatch(4));
    assert_eq!(view.fill::<u8>(&[]), mismatch(0));
    assert_eq!(view.fill(&[(); 2]), mismatch(0));
    assert_eq!(view.copy_from(&bytes.view(square, &source).unwrap()), mismatch(1));
    assert_eq!(
        view.copy_from(&pairs.view(Region::new(0, 0, 8, 2), &source).unwrap()),
        Err(Error::ExtentMismatch { source_elements: [8, 2, 1], destination_elements: [4, 4, 1] })
    );
    assert_eq!(tiled, [0; 128]);
}

#[test]
fn a_view_knows_its_place_in_texels_and_its_linear_size() {
    let layout = layout(TextureDesc::d2_array(Format::ASTC_5X4, 46, 60, 3).mip_levels(2));
    let (region, mut tiled) =
        (Region::new(5, 4, 18, 26).level(1).slices(1..3), noise(layout.size()));
    let view = layout.view(region, &tiled).unwrap();
    assert_eq!((view.origin(), view.linear_size()), ([5, 4, 1], 4 * 7 * 2 * 16));
    assert_eq!(view.part(Region::new(10, 8, 5, 4).slices(1..2)).unwrap().origin(), [15, 12, 2]);
    // What lies past a block that the level's edge cuts starts at that edge.
    assert_eq!(view.split_at(Axis::X, 18).unwrap().1.origin(), [23, 4, 1]);

    let bands = layout.view_mut(region, &mut tiled).unwrap().bands(4);
    assert!(bands.map(|band| band.origin()).eq([[5, 4, 1], [5, 20, 1], [5, 4, 2], [5, 20, 2]]));

    let rgba = common::layout(TextureDesc::d2(Format::RGBA8, 3, 2));
    let rgb = rgba.with_conversion(agx_swizzle::Conversion::new().add_alpha(1)).unwrap();
    assert_eq!(rgb.view(Region::new(0, 0, 3, 2), &tiled).unwrap().linear_size(), 18);
}

//! Faults that people have met in other upload code, each with the right result.

mod common;

use agx_swizzle::{
    Axis, Conversion, ElementCoord, Error, FileOrder, Format, MortonOrder, Pitch, Platform, Region,
    TextureDesc as Desc, morton,
};
use common::oracle::Oracle;
use common::{layout, noise, swizzled};

fn upload(desc: Desc, region: Region, linear: &[u8], pitch: Pitch) -> Result<Vec<u8>, Error> {
    swizzled(layout(desc), region, linear, pitch)
}

fn oracle_offset(desc: Desc, x: u32, y: u32, slice: u32) -> usize {
    Oracle::new(desc, "macos27").offset(ElementCoord { x, y, slice, level: 0 })
}

#[test]
fn a_mip_smaller_than_a_block_is_one_block() {
    let layout = layout(Desc::d2(Format::BC3, 8, 8).mip_levels(3));
    let level = layout.level(2).unwrap();
    assert_eq!((level.extent(), level.element_extent()), ([2, 2, 1], [1, 1, 1]));
    assert_eq!(layout.staging(level.region(), 1).unwrap().row_pitch(), 16);
}

/// These edges are multiples of 4 too, and would fit the level as blocks of 4×4.
#[test]
fn a_region_counts_the_formats_own_blocks() {
    let desc = Desc::d2(Format::astc(8, 8).unwrap(), 64, 64);
    let tiled = upload(desc, Region::new(8, 0, 8, 8), &[7; 16], Pitch::TIGHT).unwrap();
    assert_eq!(tiled[..48], [[0; 16], [7; 16], [0; 16]].concat());
    let half_a_block = upload(desc, Region::new(4, 0, 4, 8), &[7; 32], Pitch::TIGHT);
    assert!(matches!(half_a_block, Err(Error::OffBlockGrid { texel: 4, .. })));
}

#[test]
fn both_conventions_at_the_edge_copy_the_block() {
    let copy = |side| {
        upload(
            Desc::d2(Format::BC7, 4, 4).mip_levels(2),
            Region::new(0, 0, side, side).level(1),
            &[7; 16],
            Pitch::TIGHT,
        )
    };
    assert_eq!(copy(2).unwrap()[128..145], [[7; 16].as_slice(), &[0]].concat());
    assert_eq!(copy(2), copy(4));
    assert!(copy(1).is_err() && copy(3).is_err() && copy(8).is_err());
}

#[test]
fn a_base_size_may_be_off_the_block_grid() {
    let layout = layout(Desc::d2_array(Format::BC1, 250, 250, 2));
    assert_eq!(layout.level(0).unwrap().element_extent(), [63, 63, 2]);
}

/// Each region has one fault. Half of an 8×8 block would be whole in a format of 4×4.
#[test]
fn a_region_may_not_be_off_the_block_grid() {
    for format in [Format::BC1, Format::BC7, Format::ASTC_4X4, Format::ASTC_8X8, Format::ASTC_10X6]
    {
        let [wide, high] = format.block_extent();
        let desc = Desc::d2(format, 4 * wide, 4 * high);
        for [dx, dy] in [[1, 1], [wide / 2, high / 2], [wide - 1, high - 1]] {
            for (region, axis, texel) in [
                (Region::new(dx, 0, wide, high), Axis::X, dx),
                (Region::new(0, dy, wide, high), Axis::Y, dy),
                (Region::new(wide, 0, wide + dx, high), Axis::X, 2 * wide + dx),
                (Region::new(0, high, wide, high + dy), Axis::Y, 2 * high + dy),
                // These end on the grid.
                (Region::new(dx, 0, wide - dx, high), Axis::X, dx),
                (Region::new(0, dy, wide, high - dy), Axis::Y, dy),
            ] {
                let error = upload(desc, region, &[1; 64], Pitch::TIGHT).unwrap_err();
                assert_eq!(
                    error,
                    Error::OffBlockGrid { axis, texel, block_width: wide, block_height: high }
                );
                assert!(error.to_string().contains(&format!("{wide}x{high} blocks")));
            }
        }
    }
}

#[test]
fn blocks_need_not_be_square() {
    assert_eq!(
        layout(Desc::d2(Format::ASTC_5X4, 32, 32)).level(0).unwrap().element_extent(),
        [7, 8, 1]
    );
}

#[test]
fn a_mip_is_not_always_a_quarter() {
    let layout = layout(Desc::d2(Format::BC1, 16, 4).mip_levels(2));
    assert!(layout.levels().map(|level| level.linear_size()).eq([32, 16]));
}

#[test]
fn depth_lengthens_the_chain() {
    assert_eq!(layout(Desc::d3(Format::R32, 32, 16, 64).mip_levels(4)).slice_stride(), 0xC80);
    assert_eq!(layout(Desc::d2_array(Format::R32, 32, 16, 64).mip_levels(4)).slice_stride(), 0xC00);
}

#[test]
fn faces_are_padded() {
    let layout = layout(Desc::cube(Format::R32, 63, 1).mip_levels(6));
    assert_eq!((layout.slice_stride(), layout.size()), (0x8000, 0x30000));
}

#[test]
fn every_slice_of_an_odd_volume_survives() {
    let layout = layout(Desc::d3(Format::RGBA8, 33, 33, 33));
    let texels: Vec<u32> = (0..33 * 33 * 33).collect();
    let (mut tiled, mut back) = (vec![0u8; layout.size()], vec![0u32; texels.len()]);
    layout.swizzle_level(0, &texels, &mut tiled).unwrap();
    layout.unswizzle_level(0, &tiled, &mut back).unwrap();
    assert_eq!(back, texels);
}

#[test]
fn the_corner_block_arrives() {
    for (format, width, height) in [(Format::BC1, 640, 480), (Format::BC7, 504, 156)] {
        let (desc, bytes) = (Desc::d2(format, width, height), format.element_bytes());
        let linear = noise(layout(desc).linear_size());
        let tiled = upload(desc, Region::new(0, 0, width, height), &linear, Pitch::TIGHT).unwrap();
        let corner = oracle_offset(desc, width / 4 - 1, height / 4 - 1, 0);
        assert_eq!(tiled[corner..][..bytes], linear[linear.len() - bytes..]);
    }
}

#[test]
fn both_file_orders_give_the_same_tiled_bytes() {
    let layout = layout(Desc::d2_array(Format::R8, 2, 1, 2).mip_levels(2));
    let mut expected = [0u8; 512];
    for (offset, value) in [(0, 1), (1, 2), (128, 3), (256, 4), (257, 5), (384, 6)] {
        expected[offset] = value;
    }
    for (order, linear) in
        [(FileOrder::Dds, [1u8, 2, 3, 4, 5, 6]), (FileOrder::JoinedLevels, [1, 2, 4, 5, 3, 6])]
    {
        let mut tiled = [0u8; 512];
        let short = Err(Error::LinearTooShort { len_bytes: 5, needed_bytes: 6 });
        assert_eq!(layout.swizzle_texture(order, &linear[..5], &mut tiled), short);
        assert!(layout.swizzle_texture(order, &linear, &mut tiled[..511]).is_err());
        assert_eq!(tiled, [0; 512]);
        layout.swizzle_texture(order, &linear, &mut tiled).unwrap();
        assert_eq!(tiled, expected);
    }
}

#[test]
fn the_last_row_needs_no_padding() {
    let copy = |len| {
        upload(Desc::d2(Format::RGBA8, 3, 2), Region::new(0, 0, 3, 2), &noise(len), Pitch::row(64))
    };
    assert_eq!(copy(76).unwrap()[24..28], noise(76)[72..]);
    assert_eq!(copy(75), Err(Error::LinearTooShort { len_bytes: 75, needed_bytes: 76 }));
}

#[test]
fn longer_data_needs_an_origin() {
    let copy = |len, pitch| {
        upload(Desc::d2(Format::RGBA8, 4, 4), Region::new(0, 0, 4, 4), &noise(len), pitch)
    };
    let too_long = Error::LinearTooLong { len_bytes: 1024, needed_bytes: 256 };
    assert_eq!(copy(1024, Pitch::row(64)), Err(too_long));
    for (len, pitch) in
        [(1024, Pitch::row(64).at(0, 0)), (208, Pitch::row(64)), (256, Pitch::row(64))]
    {
        assert_eq!(copy(len, pitch).unwrap()[60..64], noise(len)[204..208]);
    }
}

#[test]
fn a_whole_texture_refuses_the_data_of_another() {
    let bc1 = |width, height| Desc::d2(Format::BC1, width, height);
    let rgb = layout(Desc::d2(Format::RGBA8, 2, 2)).with_conversion(Conversion::new().add_alpha(0));
    for (cause, layout, len_bytes, needed_bytes) in [
        ("a header", layout(bc1(4, 4)), 128 + 8, 8),
        ("184x244", layout(bc1(182, 242).full_mip_chain()), 30_216, 30_120),
        ("a forgotten mip count", layout(bc1(8, 8)), 56, 32),
        ("padded rows", layout(Desc::d2(Format::R8, 5, 5)), 40, 25),
        ("f32 for halves", layout(Desc::d2(Format::RGBA16, 2, 2)), 64, 32),
        ("BC3", layout(bc1(8, 8)), 64, 32),
        ("four channels", rgb.unwrap(), 16, 12),
        ("one level skipped, in one layer", layout(Desc::d2_array(Format::R8, 1, 1, 2)), 4, 2),
    ] {
        let (data, mut tiled) = (noise(len_bytes), vec![0u8; layout.size() + 1]);
        let error = Error::LinearTooLong { len_bytes, needed_bytes };
        for order in [FileOrder::Dds, FileOrder::JoinedLevels] {
            assert_eq!(layout.swizzle_texture(order, &data, &mut tiled), Err(error), "{cause}");
        }
        assert!(tiled.iter().all(|&byte| byte == 0), "{cause}");
        assert!(
            [len_bytes, needed_bytes].iter().all(|it| error.to_string().contains(&it.to_string()))
        );

        // Only the tiled memory may be longer.
        let mut back = vec![0u8; len_bytes];
        layout.swizzle_texture(FileOrder::Dds, &data[..needed_bytes], &mut tiled).unwrap();
        assert_eq!(layout.unswizzle_texture(FileOrder::Dds, &tiled, &mut back), Err(error));
        assert!(back.iter().all(|&byte| byte == 0), "{cause}");
        layout.unswizzle_texture(FileOrder::Dds, &tiled, &mut back[..needed_bytes]).unwrap();
        assert_eq!(back[..needed_bytes], data[..needed_bytes]);
    }
}

#[test]
fn a_level_refuses_the_data_of_another() {
    let layout = layout(Desc::d2(Format::BC7, 64, 64).mip_levels(2));
    let (blocks, mut tiled) = ([7u128; 256], vec![0u8; layout.size() + 1]);
    let too_long = Error::LinearTooLong { len_bytes: 4096, needed_bytes: 1024 };
    assert_eq!(layout.swizzle_level(1, &blocks, &mut tiled), Err(too_long));
    let too_short = Error::LinearTooShort { len_bytes: 1024, needed_bytes: 4096 };
    assert_eq!(layout.swizzle_level(0, &blocks[..64], &mut tiled), Err(too_short));
    assert!(tiled.iter().all(|&byte| byte == 0));

    let mut back = [0u128; 65];
    layout.swizzle_level(1, &blocks[..64], &mut tiled).unwrap();
    let too_long = Error::LinearTooLong { len_bytes: 1040, needed_bytes: 1024 };
    assert_eq!((layout.unswizzle_level(1, &tiled, &mut back), back), (Err(too_long), [0; 65]));
    layout.unswizzle_level(1, &tiled, &mut back[..64]).unwrap();
    assert_eq!(back[..], [&blocks[..64], &[0]].concat());
}

#[test]
fn one_face_of_a_dds_cube_is_not_taken_for_the_level() {
    let layout = layout(Desc::cube(Format::BC1, 64, 1).full_mip_chain());
    let (data, mut tiled) = (noise(layout.linear_size()), vec![0u8; layout.size()]);
    let face = |face| &data[layout.linear_range(FileOrder::Dds, 1, face).unwrap()];
    let too_short = Error::LinearTooShort { len_bytes: 512, needed_bytes: 3072 };
    assert_eq!(layout.swizzle_level(1, face(0), &mut tiled), Err(too_short));
    assert!(tiled.iter().all(|&byte| byte == 0));

    layout.swizzle_level(1, &[0, 1, 2, 3, 4, 5].map(face).concat(), &mut tiled).unwrap();
    let last = ElementCoord { x: 0, y: 0, slice: 5, level: 1 };
    let at = Oracle::new(layout.desc(), "macos27").offset(last);
    assert_eq!(tiled[at..][..8], data[5 * 2744 + 2048..][..8]);
}

#[test]
fn odd_pitches_and_addresses_are_taken_as_given() {
    let desc = Desc::d3(Format::RGBA8, 5, 5, 2);
    let (words, mut tiled_words) =
        (Vec::from_iter(1000..1106u16), vec![0u16; layout(desc).size() / 2 + 1]);
    let linear = &bytemuck::cast_slice::<_, u8>(&words)[1..211];
    let tiled = &mut bytemuck::cast_slice_mut::<_, u8>(&mut tiled_words)[1..];
    layout(desc)
        .swizzle(Region::new(0, 0, 5, 5).slices(0..2), linear, Pitch::row(21), tiled)
        .unwrap();
    for n in 0..50 {
        let from = (n / 5 * 21 + n % 5 * 4) as usize;
        assert_eq!(
            tiled[oracle_offset(desc, n % 5, n / 5 % 5, n / 25)..][..4],
            linear[from..][..4]
        );
    }
}

#[test]
fn a_pitch_may_not_be_below_a_row_or_a_slice() {
    let copy = |pitch| {
        upload(
            Desc::d3(Format::RGBA8, 16, 16, 2),
            Region::new(0, 0, 16, 16).slices(0..2),
            &[1; 2048],
            pitch,
        )
    };
    assert_eq!(
        copy(Pitch::row(32)),
        Err(Error::RowPitchTooSmall { pitch_bytes: 32, row_bytes: 64 })
    );
    assert_eq!(
        copy(Pitch::row(64).slice(1023)),
        Err(Error::SlicePitchTooSmall { pitch_bytes: 1023, slice_bytes: 1024 })
    );
    assert!(copy(Pitch::row(64).slice(1024)).is_ok());
}

#[test]
fn a_pitch_that_is_never_used_may_be_zero() {
    let (desc, linear) = (Desc::d2_array(Format::RGBA8, 4, 4, 2), noise(64));
    let (row, image) = (Region::new(0, 1, 4, 1), Region::new(0, 0, 4, 4));
    for (region, pitch) in [
        (row, Pitch::row(0)),
        (row, Pitch::row(3)),
        (row, Pitch::row(0).slice(0)),
        (row.slices(0..2), Pitch::row(0)),
        (row.slices(0..2), Pitch::row(3).slice(16)),
        (image, Pitch::row(16).slice(0)),
    ] {
        let linear = &linear[..4 * region.extent().iter().product::<u32>() as usize];
        let tight = upload(desc, region, linear, Pitch::TIGHT).unwrap();
        assert_eq!(upload(desc, region, linear, pitch), Ok(tight), "{pitch:?}");
    }
    assert!(matches!(
        upload(desc, image, &linear, Pitch::row(0)),
        Err(Error::RowPitchTooSmall { .. })
    ));
    // Without a slice pitch, this row pitch is what parts the slices.
    assert!(upload(desc, row.slices(0..2), &linear, Pitch::row(3)).is_err());
}

#[test]
fn slices_may_lie_side_by_side() {
    let (desc, strip) = (Desc::d3(Format::RGBA8, 8, 8, 8), noise(64 * 8 * 4));
    let copy = |pitch| upload(desc, Region::new(0, 0, 8, 8).slices(0..8), &strip, pitch);
    let tiled = copy(Pitch::row(256).slice(32)).unwrap();
    for (n, texel) in (0..).zip(strip.chunks(4)) {
        assert_eq!(&tiled[oracle_offset(desc, n % 8, n / 64, n / 8 % 8)..][..4], texel);
    }
    for pitch in [Pitch::row(256).slice(31), Pitch::row(255).slice(32)] {
        assert!(matches!(copy(pitch), Err(Error::SlicePitchTooSmall { .. })));
    }
}

#[test]
fn a_negative_pitch_points_to_bottom_up() {
    let (desc, linear) = (Desc::d2(Format::RGBA8, 16, 16), noise(1024));
    for rows in [1, 16] {
        let error =
            upload(desc, Region::new(0, 0, 16, rows), &linear, Pitch::row(-64isize as usize));
        assert!(error.unwrap_err().to_string().contains("Pitch::bottom_up"));
    }
    let tiled = upload(desc, Region::new(0, 0, 16, 16), &linear, Pitch::row(64).bottom_up());
    assert_eq!(tiled.unwrap()[oracle_offset(desc, 0, 15, 0)..][..8], linear[..8]);
}

#[test]
fn blocks_cannot_be_flipped() {
    let (desc, block) = (Desc::d2(Format::BC1, 8, 8), Region::new(0, 0, 4, 4));
    let error = upload(desc, block, &[1; 8], Pitch::TIGHT.bottom_up()).unwrap_err();
    assert!(error.to_string().contains("flip the image before encoding it"));
}

#[test]
fn an_empty_region_may_lie_at_an_edge_that_is_off_the_block_grid() {
    let copy = |region| upload(Desc::d2(Format::BC1, 10, 10), region, &[], Pitch::TIGHT);
    for region in [Region::new(10, 0, 0, 4), Region::new(0, 10, 10, 0), Region::new(12, 10, 0, 0)] {
        assert_eq!(copy(region), Ok(vec![0; 128]));
    }
    assert!(matches!(copy(Region::new(10, 0, 2, 0)), Err(Error::OffBlockGrid { .. })));
}

#[test]
fn a_region_past_the_edge_names_the_axis_and_the_limit() {
    let copy = |region| upload(Desc::d2(Format::R8, 3248, 256), region, &[1; 3248], Pitch::TIGHT);
    let message = copy(Region::new(100, 200, 3248, 1)).unwrap_err().to_string();
    assert_eq!(
        message,
        "the x range 100..3348 is not within 0..3248; clip it to the view or image"
    );
    let texel = Region::new(0, 0, 1, 1);
    assert_eq!(
        copy(texel.slices(0..2)),
        Err(Error::OutOfBounds { axis: Axis::Z, start: 0, end: 2, limit: 1 })
    );
    assert!(copy(texel.slices(std::ops::Range { start: 1, end: 0 })).is_err());
    assert_eq!(copy(texel.level(1)), Err(Error::NoSuchLevel { level: 1, levels: 1 }));
}

#[test]
fn values_at_the_maximum_are_errors() {
    const MAX: u32 = u32::MAX;
    for format in [Format::RGBA8, Format::ASTC_5X5] {
        let (desc, all) = (Desc::d2_array(format, 20, 20, 2), Region::new(0, 0, 20, 20));
        for region in [
            Region::new(MAX, 0, 5, 5),
            Region::new(5, 5, MAX, MAX),
            Region::new(0, MAX, 0, MAX),
            all.slices(0..MAX),
            all.level(MAX),
        ] {
            assert!(upload(desc, region, &[1; 4096], Pitch::TIGHT).is_err(), "{region:?}");
        }
        for pitch in [Pitch::row(usize::MAX), Pitch::TIGHT.slice(usize::MAX)] {
            assert!(matches!(upload(desc, all, &[1; 4096], pitch), Err(Error::Overflow { .. })));
        }
        assert!(matches!(layout(desc).staging(all, usize::MAX), Err(Error::Overflow { .. })));
        assert!(matches!(layout(desc).staging(all, 0), Err(Error::OutOfRange { value: 0, .. })));
        for desc in [
            Desc::d2(format, MAX, MAX),
            Desc::d2_array(format, 1, 1, MAX),
            Desc::cube(format, 1, MAX),
            Desc::d3(format, 1, 1, MAX),
            desc.mip_levels(MAX),
            desc.samples(MAX),
        ] {
            assert!(
                matches!(desc.layout(Platform::MACOS_27), Err(Error::OutOfRange { .. })),
                "{desc:?}"
            );
        }
    }
}

#[test]
fn an_empty_region_writes_nothing() {
    for region in
        [Region::new(4, 4, 0, 4), Region::new(4, 4, 4, 0), Region::new(4, 4, 4, 4).slices(1..1)]
    {
        assert_eq!(
            upload(Desc::d2(Format::BC7, 16, 16), region, &[], Pitch::TIGHT),
            Ok(vec![0; 256])
        );
    }
}

#[test]
fn an_empty_texture_or_too_many_levels_is_an_error() {
    let message = |desc: Desc| desc.layout(Platform::MACOS_27).unwrap_err().to_string();
    assert_eq!(
        message(Desc::d2(Format::R8, 0, 4)),
        "the width in texels is 0, but must be from 1 to 32768"
    );
    assert_eq!(
        message(Desc::d2(Format::R8, 64, 64).mip_levels(8)),
        "the mip level count is 8, but must be from 1 to 7"
    );
}

#[test]
fn bytes_are_per_element_which_is_a_block() {
    assert_eq!((Format::BC1.element_bytes(), Format::BC1.block_extent()), (8, [4, 4]));
    assert_eq!(layout(Desc::d2(Format::RGBA8, 4, 4).samples(4)).element_bytes(), 16);
}

#[test]
fn layouts_that_nobody_has_seen_are_refused() {
    let (image, early) =
        (Desc::d2(Format::RGBA8, 64, 64), Platform::early_ios(MortonOrder::XFirst));
    for (desc, platform, cause) in [
        (image.mip_levels(2), early, "early iOS"),
        (Desc::d2_array(Format::R8, 4, 4, 1), early, "early iOS"),
        (image.samples(2).mip_levels(2), Platform::MACOS_26, "multisampled"),
        (Desc::d2(Format::BC1, 8, 8).samples(2), Platform::MACOS_26, "multisampled"),
        (Desc::d3(Format::R8, 8, 8, 2).samples(2), Platform::MACOS_26, "multisampled"),
        (image.samples(3), Platform::MACOS_26, "power of two"),
        (image.samples(8), Platform::MACOS_26, "from 1 to 4"),
        (Desc::d3(Format::R8, 2049, 1, 1), Platform::MACOS_26, "to 2048"),
        (Desc::cube(Format::R8, 1, 342), Platform::MACOS_26, "to 341"),
    ] {
        assert!(desc.layout(platform).unwrap_err().to_string().contains(cause), "{desc:?}");
    }
}

/// Level 1 is 64 blocks wide, which one tile would hold, but the hardware gives its rows two.
#[test]
fn a_stepper_follows_a_row_of_tiles_that_is_wider_than_its_level() {
    use agx_swizzle::Compression;
    let desc = Desc::d2(Format::BC1, 513, 300).mip_levels(2);
    let stepper =
        |level, axis, start| layout(desc).stepper(level, axis, start).map(|it| it.offset());
    assert_eq!(stepper(1, Axis::Y, 33), Ok(32_784));
    assert_eq!(stepper(1, Axis::Z, 0), Ok(layout(desc).level(1).unwrap().offset()));

    assert_eq!(stepper(2, Axis::X, 0), Err(Error::NoSuchLevel { level: 2, levels: 2 }));
    for (axis, start) in [(Axis::X, 64), (Axis::Y, 38), (Axis::Z, 1), (Axis::X, u32::MAX)] {
        assert!(matches!(stepper(1, axis, start), Err(Error::OutOfBounds { .. })));
    }
    let lossless = Desc::d2(Format::R8, 16, 16).compression(Compression::Lossless);
    assert_eq!(layout(lossless).stepper(0, Axis::X, 0), Err(Error::Compressed));
}

/// `docs/layout.md` gives these three sizes.
#[test]
fn a_fixed_tile_of_32x32_blocks_misplaces_only_some_bc1() {
    let fits = |width: u32, height: u32| {
        let (layout, across) = (layout(Desc::d2(Format::BC1, width, height)), width / 4);
        (0..across * (height / 4)).all(|block| {
            let (x, y) = (block % across, block / across);
            let tile = y / 32 * (across / 32) + x / 32;
            let slot = 1024 * tile + morton::encode_32x32(x, y, MortonOrder::XFirst);
            layout.offset(ElementCoord { x, y, slice: 0, level: 0 }) == Ok(8 * slot as usize)
        })
    };
    assert_eq!([fits(128, 512), fits(384, 128), fits(384, 256)], [true, true, false]);
}

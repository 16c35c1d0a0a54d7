//! Raw tiles of losslessly compressed textures, against a plain model of their metadata.

mod common;

use agx_swizzle::{
    Compression, Conversion, ElementCoord, Error, Format, Pitch, Region, TextureDesc,
};
use common::oracle::{Oracle, curve};
use common::{layout, noise, strategies};
use proptest::prelude::*;

/// Where a level's metadata starts in a slice's chain and how long it is, and the chain's length.
fn level_metadata(desc: TextureDesc, level: u32) -> [usize; 3] {
    let [width, height, _] = desc.extent().map(|side| side.next_multiple_of(16));
    let tiles = |side: u32, l: u32| side.div_ceil(1 << l).div_ceil(16).next_power_of_two() as usize;
    let size = |l: u32| match width.max(height) >> l {
        16.. => (8 * tiles(width, l) * tiles(height, l)).next_multiple_of(128),
        _ => 0,
    };
    [(0..level).map(size).sum(), size(level), (0..desc.level_count()).map(size).sum()]
}

fn check_copies(
    (texel_log2, [width, height]): (usize, [u32; 2]),
    (level, picks, snaps): (u32, [[u32; 2]; 3], [[bool; 2]; 2]),
    (raw_percent, seed): (u32, u64),
) {
    let (bytes, marker) = (1 << texel_log2, [0x1F, 0x3F, 0x7F, 0xFF, 0xFF][texel_log2]);
    let plain = TextureDesc::d2_array(
        Format::uncompressed(bytes).unwrap(),
        width.max(16),
        height.max(16),
        3,
    )
    .full_mip_chain();
    let (layout, oracle) =
        (layout(plain.compression(Compression::Lossless)), Oracle::new(plain, "macos27"));
    let extent = layout.level(level).unwrap().extent();
    let [mut xs, mut ys, zs] = [0, 1, 2].map(|axis| {
        let [a, b] = picks[axis].map(|pick| pick % extent[axis]);
        a.min(b)..a.max(b) + 1
    });
    for (axis, range) in [&mut xs, &mut ys].into_iter().enumerate() {
        if snaps[axis][0] {
            range.start &= !15
        }
        if snaps[axis][1] {
            range.end = range.end.next_multiple_of(16).min(extent[axis])
        }
    }
    let region = Region::new(xs.start, ys.start, xs.len() as u32, ys.len() as u32)
        .level(level)
        .slices(zs.clone());

    // A tile that is not raw differs from one that is in a single byte.
    let (mut memory, mut random) = (noise(layout.size()), fastrand::Rng::with_seed(seed));
    for entry in memory[oracle.size as usize..].chunks_mut(8) {
        entry.fill(marker);
        entry[random.usize(..8)] ^= u8::from(random.u32(..100) >= raw_percent);
    }
    let linear = noise(xs.len() * ys.len() * zs.len() * bytes);
    let (mut expected, mut shown, mut texels) = (memory.clone(), Vec::new(), linear.chunks(bytes));
    let (mut write_fault, mut read_fault) = (None, None);
    let [start, size, chain] = level_metadata(plain, level);
    for slice in zs {
        let start = oracle.size as usize + slice as usize * chain + start;
        for (x, y) in ys.clone().flat_map(|y| xs.clone().map(move |x| (x, y))) {
            let at = oracle.offset(ElementCoord { x, y, slice, level });
            shown.extend_from_slice(&memory[at..at + bytes]);
            expected[at..at + bytes].copy_from_slice(texels.next().unwrap());
            if size == 0 {
                continue;
            }
            let tiles = [extent[0], extent[1]].map(|side| side.div_ceil(16));
            let entry = start + 8 * curve([x / 16, y / 16], tiles);
            expected[entry..entry + 8].fill(marker);
            let fault = (extent[0].min(extent[1]) >= 16 && memory[entry..entry + 8] != [marker; 8])
                .then_some(Error::TileNotRaw { tile: [x / 16, y / 16, slice], level });
            let is_covered = xs.contains(&(x & !15))
                && xs.contains(&(x | 15).min(extent[0] - 1))
                && ys.contains(&(y & !15))
                && ys.contains(&(y | 15).min(extent[1] - 1));
            (read_fault, write_fault) =
                (read_fault.or(fault), write_fault.or(fault.filter(|_| !is_covered)));
        }
        if [xs.len(), ys.len()] == [extent[0] as usize, extent[1] as usize] {
            expected[start..start + size].fill(marker);
        }
    }

    let mut back = linear.clone();
    assert_eq!(layout.unswizzle_raw(region, &memory, &mut back, Pitch::TIGHT).err(), read_fault);
    let shown = if read_fault.is_some() { linear.clone() } else { shown };
    assert!(back == shown);
    let expected = if write_fault.is_some() { memory.clone() } else { expected };
    assert_eq!(layout.swizzle_raw(region, &linear, Pitch::TIGHT, &mut memory).err(), write_fault);
    assert!(memory == expected);
}

proptest! {
    #![proptest_config(common::config())]

    #[test]
    fn copies_match_the_model(
        (texel_log2, [width, height]) in (0..5usize, [strategies::side(100), strategies::side(100)]),
        (level, picks, snaps) in (0..4u32, any::<[[u32; 2]; 3]>(), any::<[[bool; 2]; 2]>()),
        (raw_percent, seed) in (prop::sample::select(&[0, 90, 100][..]), any::<u64>()),
    ) {
        check_copies((texel_log2, [width, height]), (level, picks, snaps), (raw_percent, seed));
    }
}

/// The counts are from the tests of `YahiaAngelo/metal2vulkan`, whose probes of Metal looked for the
/// levels of a new texture that show the pattern of invalid blocks.
#[test]
fn only_the_levels_that_metal_compresses_are_refused() {
    for (extent, compressed_levels) in [
        ([16, 16], 1),
        ([17, 17], 1),
        ([64, 64], 3),
        ([100, 40], 2),
        ([128, 16], 1),
        ([256, 16], 1),
        ([16, 256], 1),
        ([1024, 32], 2),
    ] {
        assert_compressed_levels(extent, compressed_levels);
    }
}

/// Level 1 has a side of 15, which rounding up would make 16. This follows from the rule, and is not
/// measured.
#[test]
fn a_level_that_is_one_texel_short_of_a_tile_is_plain() {
    assert_compressed_levels([31, 64], 1);
    assert_compressed_levels([64, 31], 1);
}

fn assert_compressed_levels([width, height]: [u32; 2], compressed_levels: u32) {
    let desc = TextureDesc::d2(Format::RGBA8, width, height).full_mip_chain();
    let (plain, lossless) = (layout(desc), layout(desc.compression(Compression::Lossless)));
    let mut memory = noise(plain.size());
    memory.resize(lossless.size(), 0x15);
    for level in plain.levels() {
        let (all, index) = (level.region(), level.index());
        let texel = Region::new(0, 0, 1, 1).level(index);
        let [mut found, mut expected] = [(); 2].map(|()| vec![0u8; level.linear_size()]);
        let results = [
            lossless.unswizzle_raw(all, &memory, &mut found, Pitch::TIGHT),
            lossless.swizzle_raw(texel, &[7u8; 4], Pitch::TIGHT, &mut memory),
        ];
        if index < compressed_levels {
            assert_eq!(results, [Err(Error::TileNotRaw { tile: [0; 3], level: index }); 2]);
            continue;
        }
        assert_eq!(results, [Ok(()); 2], "level {index} of {width}x{height}");
        plain.unswizzle(all, &memory, &mut expected, Pitch::TIGHT).unwrap();
        assert_eq!((&expected[..4], &expected[4..]), (&[7; 4][..], &found[4..]));
    }
}

#[test]
fn a_refused_or_empty_write_marks_nothing() {
    let desc = TextureDesc::d2(Format::RGBA8, 16, 16);
    let (lossless, all) = (desc.compression(Compression::Lossless), Region::new(0, 0, 16, 16));
    let write = |desc, region, linear_bytes: usize, memory_bytes: usize| {
        let mut memory = vec![0; memory_bytes];
        let result =
            layout(desc).swizzle_raw(region, &vec![1u8; linear_bytes], Pitch::TIGHT, &mut memory);
        assert!(memory.iter().all(|&byte| byte == 0));
        result.map_err(|error| error.to_string())
    };
    assert_eq!(write(lossless, Region::new(3, 3, 0, 5), 0, 1152), Ok(()));
    for (result, cause) in [
        (write(lossless, all, 1023, 1152), "linear data"),
        (write(lossless, all, 1024, 1151), "tiled buffer"),
        (write(lossless, Region::new(0, 0, 16, 15), 960, 1152), "tile (0, 0) of level 0, slice 0"),
        (write(lossless.samples(2), all, 2048, 4096), "multisampled"),
        (write(desc, all, 1024, 1152), "use TextureLayout::swizzle"),
    ] {
        assert!(result.unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn a_raw_write_converts_and_flips() {
    let desc = TextureDesc::d2(Format::RGBA8, 16, 16).compression(Compression::Lossless);
    let rgb = layout(desc).with_conversion(Conversion::new().add_alpha(9)).unwrap();
    let (linear, mut memory) = (noise(768), [0; 1152]);
    rgb.swizzle_raw(Region::new(0, 0, 16, 16), &linear, Pitch::TIGHT.bottom_up(), &mut memory)
        .unwrap();
    assert_eq!(memory[..4], [linear[720], linear[721], linear[722], 9]);
    assert_eq!(memory[1024..], [0x7F; 128]);
}

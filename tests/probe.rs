//! The probe, on captures that are made by the oracles and not by the library's copies.

mod common;

use std::hash::Hasher;

use agx_swizzle::probe::{self, Pattern};
use agx_swizzle::{Axis, ElementCoord, Error, Format, Platform, TextureDesc, Tiling};
use common::oracle::Oracle;
use common::{config, elements, layout, noise, strategies};
use proptest::prelude::*;
use proptest::sample::select;

/// Every pass, for elements that lie at `offsets` in the pattern's order.
fn scatter(offsets: &[usize], element_bytes: usize, size: usize) -> Vec<Vec<u8>> {
    let part = element_bytes.min(4);
    let passes = (0..4 / part).take_while(|pass| offsets.len() >> (8 * part * pass) != 0);
    let capture = |pass: usize| {
        let mut bytes = vec![0; size];
        for (name, &offset) in (1u32..).zip(offsets) {
            bytes[offset..][..part].copy_from_slice(&name.to_le_bytes()[pass * part..][..part]);
        }
        bytes
    };
    passes.map(capture).collect()
}

fn capture(desc: TextureDesc, platform: Platform) -> Vec<Vec<u8>> {
    let oracle = Oracle::new(desc, &platform.to_string());
    let offsets: Vec<_> = elements(&layout(desc)).into_iter().map(|it| oracle.offset(it)).collect();
    scatter(&offsets, layout(desc).element_bytes(), oracle.size as usize)
}

fn probe_captures(platform: Platform) -> Vec<Vec<u8>> {
    probe::TEXTURES.iter().flat_map(|texture| capture(texture.desc(), platform)).collect()
}

/// Each element's slot in rows of `tiles_per_row` tiles, a bit at a time.
fn nested_slots(tiling: Tiling, tiles_per_row: u32, [width, height]: [u32; 2]) -> Vec<usize> {
    let slot = |mut coord: [u32; 2]| {
        let bits = (tiling.mask(Axis::X) | tiling.mask(Axis::Y)).count_ones();
        let mut slot = 0;
        for bit in 0..bits {
            let along = &mut coord[(tiling.mask(Axis::Y) >> bit & 1) as usize];
            slot |= (*along & 1) << bit;
            *along >>= 1;
        }
        (slot | (coord[1] * tiles_per_row + coord[0]) << bits) as usize
    };
    (0..height).flat_map(|y| (0..width).map(move |x| slot([x, y]))).collect()
}

fn infer_platform(
    format: Format,
    [width, height]: [u32; 2],
    platform: &str,
) -> (String, u32, bool) {
    let [across, down] = format.block_extent();
    let desc = TextureDesc::d2(format, width * across, height * down);
    let passes = capture(desc, platform.parse().unwrap());
    let found = probe::infer(&passes, [width, height], format.element_bytes()).unwrap();
    (
        found.surface().tiling().to_string(),
        found.surface().tiles_per_row(),
        found.is_tile_size_certain(),
    )
}

#[test]
fn apple_tilings_are_given_in_canonical_form() {
    let morton_32 = "y4 x4 y3 x3 y2 x2 y1 x1 y0 x0";
    assert_eq!(infer_platform(Format::BC7, [70, 40], "macos27"), (morton_32.into(), 3, true));
    assert_eq!(infer_platform(Format::BC1, [130, 40], "macos27"), (morton_32.into(), 6, true));
    assert_eq!(infer_platform(Format::BC7, [32, 32], "macos27"), (morton_32.into(), 1, false));
    assert_eq!(infer_platform(Format::BC7, [70, 32], "macos27"), (morton_32.into(), 3, false));
    assert_eq!(infer_platform(Format::BC7, [128, 128], "macos27"), (morton_32.into(), 4, false));
    let y_first = "y4 x3 y3 x2 y2 x1 y1 x0 y0";
    assert_eq!(infer_platform(Format::BC7, [70, 40], "macos26-y-first"), (y_first.into(), 6, true));
    let r8 = format!("y6 x6 y5 x5 {morton_32}");
    assert_eq!(infer_platform(Format::R8, [300, 230], "macos27"), (r8, 3, true));
}

#[test]
fn every_known_platform_is_identified() {
    for &platform in Platform::KNOWN {
        assert_eq!(probe::identify(&probe_captures(platform)), Ok(platform));
    }
    let early = Platform::KNOWN[4];
    assert_eq!(probe::identify(&probe_captures(early)[..1]), Ok(early));
}

/// Captures that people have stored must stay readable.
#[test]
fn the_probe_textures_and_their_patterns_are_frozen() {
    let mut hasher = fnv::FnvHasher::default();
    for texture in &probe::TEXTURES[..2] {
        assert_eq!(Format::from_metal(texture.metal_format()), Ok(texture.desc().format()));
        let pattern = Pattern::new(texture.desc()).unwrap();
        let mut linear = vec![0xEE; pattern.size()];
        pattern.write(0, &mut linear).unwrap();
        hasher.write(&linear);
        hasher.write(&capture(texture.desc(), Platform::MACOS_27)[0]);
    }
    assert_eq!(hasher.finish(), 13505481392239663681);
}

/// `steelbrain/metal2vulkan` recorded this very texture on macOS 26, and its BC1 twin on 27.
#[test]
fn the_mipmapped_probe_texture_is_a_measured_one() {
    let on = |platform| common::fingerprint(&probe::TEXTURES[1].desc().layout(platform).unwrap());
    assert_eq!(on(Platform::MACOS_26), 0x9524fa25b7c2a8e6);
    assert_eq!(on(Platform::MACOS_27), 0xc670a09509ba2c26);
}

#[test]
fn passes_grow_with_the_names() {
    let passes = |format, width, height| {
        Pattern::new(TextureDesc::d2(format, width, height)).unwrap().passes()
    };
    assert_eq!(
        [passes(Format::R8, 255, 1), passes(Format::R8, 256, 1), passes(Format::R8, 256, 256)],
        [1, 2, 3]
    );
    assert_eq!(
        [
            passes(Format::RG8, 255, 257),
            passes(Format::RG8, 256, 256),
            passes(Format::R32, 8192, 8192)
        ],
        [1, 2, 1]
    );
    let pattern = Pattern::new(TextureDesc::d2(Format::R8, 4, 4)).unwrap();
    assert!(matches!(
        pattern.write(1, &mut [0; 16]),
        Err(Error::OutOfRange { value: 1, max: 0, .. })
    ));
    assert!(matches!(pattern.write(0, &mut [0; 15]), Err(Error::LinearTooShort { .. })));
    assert!(Pattern::new(TextureDesc::d2_array(Format::R8, 32768, 32768, 4)).is_err());
}

#[test]
fn a_spoilt_capture_is_refused_with_its_cause() {
    let (desc, [good, mips]) =
        (probe::TEXTURES[0].desc(), probe_captures(Platform::MACOS_27).try_into().unwrap());
    let truncated = |len_bytes| (good[..len_bytes].to_vec(), Error::TruncatedCapture { len_bytes });
    // Short blocks at the start of each tile, as lossless compression leaves them.
    let sparse = noise(good.len())
        .into_iter()
        .enumerate()
        .map(|(n, it)| if n % 1024 < 176 { it } else { 0 });
    for (bytes, cause) in [
        (vec![0; good.len()], Error::BlankCapture),
        (noise(good.len()), Error::CompressedCapture),
        (sparse.collect(), Error::CompressedCapture),
        truncated(0),
        truncated(good.len() / 2),
        truncated(good.len() * 3 / 4),
        truncated(good.len() - 1),
    ] {
        assert_eq!(probe::infer(&[&bytes], [160, 96], 4), Err(cause));
        assert_eq!(probe::verify(&layout(desc), &[&bytes]), Err(cause));
        assert_eq!(probe::identify(&[&bytes, &mips]), Err(cause));
    }
    assert_eq!(probe::identify(&[&good, &vec![0; mips.len()]]), Err(Error::BlankCapture));
    assert!(matches!(
        probe::identify(&[&good, &mips, &mips, &mips]),
        Err(Error::OutOfRange { .. })
    ));
}

/// Of 64 elements, half must be named and at most five be foreign, or it looks compressed.
#[test]
fn the_counts_of_names_and_foreign_values_pick_the_cause() {
    let cause = |named: usize, foreign: usize| {
        let mut names = [vec![2u32; named], vec![999; foreign]].concat();
        names.resize(80, 0);
        let capture: Vec<u8> = names.into_iter().flat_map(u32::to_le_bytes).collect();
        probe::infer(&[capture], [8, 8], 4).unwrap_err()
    };
    assert_eq!([cause(31, 1), cause(64, 6)], [Error::CompressedCapture; 2]);
    let truncated = Error::TruncatedCapture { len_bytes: 320 };
    assert_eq!([cause(31, 0), cause(32, 1), cause(63, 0)], [truncated; 3]);
    assert_eq!([cause(63, 1), cause(64, 5)], [Error::UnknownLayout; 2]);
}

#[test]
fn a_later_pass_of_two_byte_elements_holds_the_names_high_bytes() {
    let pattern = probe::Pattern::new(TextureDesc::d2(Format::RG8, 256, 256)).unwrap();
    let mut linear = vec![9; pattern.size()];
    pattern.write(1, &mut linear).unwrap();
    assert_eq!(linear[linear.len() - 4..], [0, 0, 1, 0]);
}

#[test]
fn too_little_evidence_is_ambiguous() {
    let is_ambiguous = |error: Option<Error>| matches!(error, Some(Error::AmbiguousCapture { .. }));
    let captures = probe_captures(Platform::MACOS_26);
    assert!(is_ambiguous(probe::identify(&captures[..1]).err()));
    assert!(is_ambiguous(probe::identify(&captures[..0]).err()));
    assert!(is_ambiguous(probe::infer(&[[1, 2, 3]], [3, 1], 1).err()));
    assert!(is_ambiguous(probe::infer(&[[1, 2, 3]], [1, 3], 1).err()));
    let passes = capture(TextureDesc::d2(Format::R8, 20, 20), Platform::MACOS_27);
    assert!(is_ambiguous(probe::infer(&passes[..1], [20, 20], 1).err()));
}

#[test]
fn the_first_misplaced_element_is_named() {
    let desc = probe::TEXTURES[0].desc();
    let mut bytes = capture(desc, Platform::MACOS_27).remove(0);
    // Swaps (3, 3) with (3, 5), neither of them a landmark.
    bytemuck::cast_slice_mut::<_, [u8; 4]>(&mut bytes).swap(0b001111, 0b100111);
    let element = ElementCoord { x: 3, y: 3, slice: 0, level: 0 };
    let misplaced = Error::MisplacedElement { element, offset: 60, name: 484, found: 804 };
    assert_eq!(probe::verify(&layout(desc), &[&bytes]), Err(misplaced));
    assert_eq!(probe::infer(&[&bytes], [160, 96], 4), Err(misplaced));
    assert_eq!(probe::identify(&[&bytes]), Err(Error::UnknownLayout));

    let desc = probe::TEXTURES[1].desc();
    let result = probe::verify(&layout(desc), &capture(desc, Platform::MACOS_26));
    assert!(matches!(result, Err(Error::MisplacedElement { element, .. }) if element.level > 0));
}

#[test]
fn a_layout_that_is_no_nested_tiling_is_unknown() {
    let by_columns: Vec<_> = (0..35).map(|n| 4 * (n % 7 * 5 + n / 7)).collect();
    assert_eq!(probe::infer(&scatter(&by_columns, 4, 140), [7, 5], 4), Err(Error::UnknownLayout));
}

#[test]
fn padding_and_what_follows_the_texture_are_ignored() {
    let desc = probe::TEXTURES[0].desc();
    let mut bytes = capture(desc, Platform::MACOS_27).remove(0);
    *bytes.last_mut().unwrap() = 0xFF;
    bytes.extend(noise(999));
    assert_eq!(probe::verify(&layout(desc), &[bytes]), Ok(()));
}

fn check_inference(tiling: Tiling, extent: [u32; 2], spare_tiles: u32, element_bytes: usize) {
    let [tile_width, tile_height, _] = tiling.extent();
    let tiles_per_row = extent[0].div_ceil(tile_width) + spare_tiles;
    let size = (tiles_per_row * tile_width * extent[1].next_multiple_of(tile_height)) as usize
        * element_bytes;
    let offsets: Vec<_> =
        nested_slots(tiling, tiles_per_row, extent).iter().map(|it| it * element_bytes).collect();
    let found =
        probe::infer(&scatter(&offsets, element_bytes, size), extent, element_bytes).unwrap();

    let slots = nested_slots(found.surface().tiling(), found.surface().tiles_per_row(), extent);
    assert!(slots.iter().map(|it| it * element_bytes).eq(offsets));
    assert!(!found.surface().tiling().to_string().starts_with('x'));
    if extent[1] > tile_height && !tiles_per_row.is_power_of_two() {
        assert!(found.is_tile_size_certain());
    }
    if found.is_tile_size_certain() && extent[1] > tile_height {
        let pattern = tiling.to_string();
        assert_eq!(
            found.surface().tiling().to_string(),
            &pattern[pattern.find('y').unwrap_or(pattern.len())..]
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_nested_tiling_is_inferred(
        tiling in strategies::tiling(2, 9),
        extent in [2..90u32, 2..90u32],
        spare_tiles in 0..3u32,
        element_bytes in select(&[1usize, 2, 4, 8, 16, 64][..]),
    ) {
        check_inference(tiling, extent, spare_tiles, element_bytes);
    }

    #[test]
    fn every_layout_passes_on_its_own_capture(layout in strategies::layout(80)) {
        let passes = capture(layout.desc(), layout.platform());
        prop_assert_eq!(probe::verify(&layout, &passes), Ok(()));

        let pattern = Pattern::new(layout.desc()).unwrap();
        let in_rows: Vec<_> = (0..layout.linear_size()).step_by(layout.element_bytes()).collect();
        for (pass, expected) in scatter(&in_rows, layout.element_bytes(), pattern.size()).into_iter().enumerate() {
            let mut linear = vec![0xEE; pattern.size()];
            pattern.write(pass, &mut linear).unwrap();
            prop_assert!(linear == expected);
        }
    }
}

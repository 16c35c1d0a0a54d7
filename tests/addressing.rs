//! Tilings and surfaces of any shape. `round_trip.rs` has Apple's own.

mod common;

use std::collections::HashSet;

use agx_swizzle::MortonOrder::{XFirst, YFirst};
use agx_swizzle::{Axis, Error, Pitch, Region, Surface, Tiling};
use common::oracle::check_stepper;
use common::strategies::tiling;
use proptest::prelude::*;

#[test]
fn constructors_give_their_patterns() {
    let plain = |width, height| Tiling::plain(width, height).unwrap();
    for (tiling, pattern, extent) in [
        (Tiling::morton(4, 4, XFirst), "y1 x1 y0 x0", [4, 4, 1]),
        (Tiling::morton(4, 4, YFirst), "x1 y1 x0 y0", [4, 4, 1]),
        (Tiling::morton(16, 2, YFirst), "x3 x2 x1 x0 y0", [16, 2, 1]),
        (Tiling::morton(2, 8, XFirst), "y2 y1 y0 x0", [2, 8, 1]),
        (Tiling::morton_3d(4, 2, 8), "z2 z1 x1 z0 y0 x0", [4, 2, 8]),
        (Tiling::plain(4, 2), "y0 x1 x0", [4, 2, 1]),
        (Tiling::plain_3d(2, 4, 2), "z0 y1 y0 x0", [2, 4, 2]),
        (plain(8, 8).nested_in(plain(4, 4)), "y4 y3 x4 x3 y2 y1 y0 x2 x1 x0", [32, 32, 1]),
        (
            Tiling::plain_3d(1, 1, 2).and_then(|it| it.nested_in(Tiling::plain_3d(2, 1, 2)?)),
            "z1 x0 z0",
            [2, 1, 4],
        ),
        (Tiling::from_masks(0b100, 0b001, 0b010), "x0 z0 y0", [2, 2, 2]),
        (Ok(Tiling::LINEAR), "", [1, 1, 1]),
    ] {
        let tiling = tiling.unwrap();
        assert_eq!((tiling.to_string().as_str(), tiling.extent()), (pattern, extent));
        assert_eq!(pattern.parse(), Ok(tiling));
        assert_eq!(format!("{tiling:?}"), format!("Tiling({pattern})"));
    }
}

#[test]
fn bad_tilings_name_their_fault() {
    for masks in [[0b11, 0b110, 0], [0b11, 0, 0b10], [1, 0b10, 0b10]] {
        assert_eq!(
            Tiling::from_masks(masks[0], masks[1], masks[2]),
            Err(Error::MasksOverlap { bit: 1 })
        );
    }
    assert_eq!(Tiling::from_masks(0b1001, 0b10, 0), Err(Error::MasksLeaveHole { bit: 2 }));
    assert!(matches!(Tiling::morton(4, 6, XFirst), Err(Error::NotPowerOfTwo { value: 6, .. })));
    assert!(matches!(Tiling::plain(0, 1), Err(Error::NotPowerOfTwo { value: 0, .. })));
    for (pattern, word) in
        [("x0 x1", 2), ("y1 x0", 1), ("x0 x0", 1), ("y0 w0", 2), ("x+0", 1), ("é", 1)]
    {
        assert_eq!(pattern.parse::<Tiling>(), Err(Error::BadPattern { word }), "{pattern}");
    }
}

#[test]
fn tilings_stop_at_31_bits_a_side_and_48_in_all() {
    let largest = Tiling::plain(1 << 31, 1 << 17).unwrap();
    assert_eq!(largest.to_string().parse(), Ok(largest));
    assert!(matches!(Tiling::plain(1 << 31, 1 << 18), Err(Error::OutOfRange { value: 49, .. })));
    assert!(matches!(largest.nested_in(largest), Err(Error::OutOfRange { value: 62, .. })));
    assert!(matches!(
        Tiling::plain_3d(1 << 31, 1 << 9, 1 << 9),
        Err(Error::OutOfRange { value: 49, .. })
    ));
    assert_eq!(Tiling::morton_3d(1, 2, 1 << 31).map(|it| it.mask(Axis::Z)), Ok((1 << 32) - 2));
    let long = u64::from(u32::MAX);
    for [x, y, z] in [[long, 0, 0], [0, long, 0], [0, 0, long]] {
        assert!(matches!(Tiling::from_masks(x, y, z), Err(Error::OutOfRange { value: 32, .. })));
    }
}

#[test]
fn surfaces_check_their_input() {
    let tiling = Tiling::plain(4, 4).unwrap();
    assert!(matches!(Surface::new(tiling, 3, [1; 3]), Err(Error::NotPowerOfTwo { value: 3, .. })));
    assert!(matches!(Surface::new(tiling, 256, [1; 3]), Err(Error::OutOfRange { value: 256, .. })));
    assert!(matches!(Surface::new(tiling, 1, [1, 0, 1]), Err(Error::OutOfRange { value: 0, .. })));
    assert!(matches!(Surface::new(tiling, 128, [u32::MAX; 3]), Err(Error::Overflow { .. })));

    let surface = Surface::new(tiling, 2, [9, 5, 1]).unwrap();
    assert_eq!((surface.tiles_per_row(), surface.size(), surface.element_bytes()), (3, 192, 2));
    assert!(matches!(surface.with_tiles_per_row(2), Err(Error::OutOfRange { min: 3, .. })));
    assert_eq!(surface.with_tiles_per_row(5).unwrap().offset([0, 4, 0]), Ok(160));
    assert_eq!(
        surface.offset([0, 5, 0]),
        Err(Error::OutOfBounds { axis: Axis::Y, start: 5, end: 6, limit: 5 })
    );

    let copy = |region, len| surface.swizzle(region, &[0u16], Pitch::TIGHT, &mut vec![0u8; len]);
    let texel = Region::new(0, 0, 1, 1);
    assert_eq!(copy(texel.level(1), 192), Err(Error::NoSuchLevel { level: 1, levels: 1 }));
    assert_eq!(copy(texel, 191), Err(Error::TiledTooShort { len_bytes: 191, needed_bytes: 192 }));
}

fn check_addresses(tiling: Tiling, element_log2: u32, extent: [u32; 3]) {
    let surface = Surface::new(tiling, 1 << element_log2, extent).unwrap();
    let mut used = HashSet::new();
    for n in 0..extent.iter().product() {
        let coord = [n % extent[0], n / extent[0] % extent[1], n / extent[0] / extent[1]];
        let offset = surface.offset(coord).unwrap();
        assert!(offset + surface.element_bytes() <= surface.size() && used.insert(offset));
        assert_eq!(surface.coord(offset + surface.element_bytes() - 1), Some(coord));
    }
    for offset in (0..surface.size() + 512).step_by(surface.element_bytes()) {
        assert_eq!(surface.coord(offset).is_some(), used.contains(&offset));
    }
}

/// A step may take more bits than a tile has, or all 32.
#[test]
fn steps_of_every_power_of_two_and_beside_it_cross_the_longest_surfaces() {
    let length = u32::MAX >> if usize::BITS == 32 { 7 } else { 0 };
    for (pattern, axis) in ["", "x0", "y0", "z0", "y1 x1 y0 x0", "x1 z0 y1 y0 x0"]
        .into_iter()
        .flat_map(|pattern| [0, 1, 2].map(|axis| (pattern, axis)))
    {
        let extent = [0, 1, 2].map(|it| if it == axis { length } else { 1 });
        let surface = Surface::new(pattern.parse().unwrap(), 1, extent).unwrap();
        for step in (0..=32).flat_map(|log2| [1, 0, -1].map(|by| ((1i64 << log2) + by) as u32)) {
            check_stepper(&surface, axis, 3, Some(step), 20);
        }
    }
}

#[test]
fn a_stepper_never_ends_and_a_step_of_one_is_its_default() {
    let surface = Surface::new(Tiling::morton(4, 4, XFirst).unwrap(), 4, [9; 3]).unwrap();
    for stepper in [Axis::X, Axis::Y, Axis::Z].map(|axis| surface.stepper(axis, 5)) {
        assert_eq!(stepper.size_hint(), (usize::MAX, None));
        assert_eq!(stepper.clone().with_step(9).with_step(1), stepper);
    }
}

proptest! {
    #![proptest_config(common::config())]

    #[test]
    fn patterns_round_trip(tiling in tiling(3, 31)) {
        prop_assert_eq!(tiling.to_string().parse(), Ok(tiling));
    }

    #[test]
    fn addresses_are_distinct_in_bounds_and_invertible(
        tiling in tiling(3, 8),
        element_log2 in 0..8u32,
        extent in [1..30u32, 1..30, 1..4],
    ) {
        check_addresses(tiling, element_log2, extent);
    }

    #[test]
    fn the_stepper_equals_the_oracle(
        tiling in tiling(3, 10),
        element_log2 in 0..4u32,
        spare_tiles in 0..3u32,
        axis in 0..3usize,
        start in 0..100u32,
        step in prop_oneof![Just(None), (0..7u32).prop_map(|log2| Some(1 << log2)), (0..70u32).prop_map(Some)],
    ) {
        let surface = Surface::new(tiling, 1 << element_log2, [301, 203, 157]).unwrap();
        let padded = surface.with_tiles_per_row(surface.tiles_per_row() + spare_tiles).unwrap();
        check_stepper(&padded, axis, start, step, 200);
    }
}

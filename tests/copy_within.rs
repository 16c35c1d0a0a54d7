//! Copies between two regions of one texture.

mod common;

use agx_swizzle::{Compression, ElementCoord, Error, Format, Region, TextureDesc, TextureLayout};
use common::oracle::Oracle;
use common::{layout, noise, strategies};
use proptest::prelude::*;

fn check_move(
    layout: TextureLayout,
    levels: [u32; 2],
    lengths: [u32; 3],
    picks: [[u32; 3]; 2],
    unit: u32,
) {
    let levels = levels.map(|level| layout.level(level % layout.desc().level_count()).unwrap());
    let room = levels.map(|level| level.element_extent());
    let extent = [0, 1, 2].map(|axis| lengths[axis] % room[0][axis].min(room[1][axis]) + 1);
    let origins = [0, 1].map(|side| {
        [0, 1, 2].map(|axis| {
            let start = picks[side][axis] % (room[side][axis] - extent[axis] + 1);
            if axis < 2 { start / unit * unit } else { start }
        })
    });
    let ([wide, high], [width, height, slices]) = (layout.desc().format().block_extent(), extent);
    let [from, to] = [0, 1].map(|side| {
        let [x, y, z] = origins[side];
        Region::new(x * wide, y * high, width * wide, height * high)
            .slices(z..z + slices)
            .level(levels[side].index())
    });
    let oracle = Oracle::new(layout.desc(), &layout.platform().to_string());
    let [sources, targets] = [0, 1].map(|side| {
        let ([x, y, z], level) = (origins[side], levels[side].index());
        let at = |n: u32| ElementCoord {
            x: x + n % width,
            y: y + n / width % height,
            slice: z + n / width / height,
            level,
        };
        Vec::from_iter((0..width * height * slices).map(|n| oracle.offset(at(n))))
    });

    let mut tiled = noise(layout.size());
    let (mut expected, read) = (tiled.clone(), std::collections::HashSet::<_>::from_iter(&sources));
    let result = layout.copy_within(from, to, &mut tiled);
    if targets.iter().any(|target| read.contains(target)) {
        assert_eq!(result, Err(Error::RegionsOverlap));
    } else {
        assert_eq!(result, Ok(()));
        for (&source, &target) in sources.iter().zip(&targets) {
            expected.copy_within(source..source + layout.element_bytes(), target);
        }
    }
    assert!(tiled == expected);
}

proptest! {
    #![proptest_config(common::config())]

    /// Origins are often multiples of a tile's side, where whole tiles are copied.
    #[test]
    fn elements_move_as_the_oracle_says_unless_one_is_shared(
        layout in strategies::layout(400),
        levels in [0..3u32, 0..3],
        lengths: [u32; 3],
        picks: [[u32; 3]; 2],
        unit in prop::sample::select(&[1, 64][..]),
    ) {
        check_move(layout, levels, lengths, picks, unit);
    }
}

#[test]
fn a_texel_goes_to_its_neighbour() {
    let (layout, mut tiled) = (layout(TextureDesc::d2(Format::R8, 2, 1)), [0u8; 128]);
    tiled[0] = 7;
    layout.copy_within(Region::new(0, 0, 1, 1), Region::new(1, 0, 1, 1), &mut tiled).unwrap();
    assert_eq!(tiled[..3], [7, 7, 0]);
}

#[test]
fn a_layer_is_duplicated() {
    let layout = layout(TextureDesc::d2_array(Format::BC7, 256, 128, 2));
    let (layer, mut tiled) = (Region::new(0, 0, 256, 128), noise(layout.size()));
    let first = tiled[..layout.slice_stride()].to_vec();
    layout.copy_within(layer, layer.slices(1..2), &mut tiled).unwrap();
    assert!(tiled == first.repeat(2));
}

#[test]
fn a_refused_copy_writes_nothing() {
    let desc = TextureDesc::d2(Format::R8, 16, 16);
    let (corner, empty, mut tiled) = (Region::new(0, 0, 4, 4), Region::new(1, 1, 0, 4), noise(384));
    let mut copy = |desc, from, to, len| layout(desc).copy_within(from, to, &mut tiled[..len]);
    let beside = |width| Region::new(4, 0, width, 4);
    assert_eq!(copy(desc, empty, empty, 256), Ok(()));
    assert_eq!(copy(desc, corner, Region::new(3, 3, 4, 4), 256), Err(Error::RegionsOverlap));
    assert!(matches!(copy(desc, corner, beside(5), 256), Err(Error::ExtentMismatch { .. })));
    assert!(matches!(copy(desc, corner, beside(13), 256), Err(Error::OutOfBounds { .. })));
    assert!(matches!(copy(desc, corner, beside(4), 255), Err(Error::TiledTooShort { .. })));
    let lossless = desc.compression(Compression::Lossless);
    assert_eq!(copy(lossless, corner, beside(4), 384), Err(Error::Compressed));
    assert_eq!(tiled, noise(384));
}

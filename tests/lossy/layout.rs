//! Where blocks and their metadata lie.

use agx_swizzle::lossy::{Layout, TilePosition};
use agx_swizzle::{Compression, Error, Format, MortonOrder, TextureDesc};
use proptest::prelude::*;

use crate::common::oracle::curve;
use crate::common::{config, layout, strategies};

fn r8(width: u32, height: u32) -> TextureDesc {
    TextureDesc::d2(Format::R8, width, height)
}

#[test]
fn sections_have_their_sizes() {
    for ([width, height], sizes) in [
        ([16, 16], (128, 128)),
        ([128, 128], (8192, 512)),
        ([129, 128], (2 * 8192, 1024)),
        ([300, 128], (3 * 8192, 2048)),
        ([300, 200], (6 * 8192, 4096)),
        ([300, 100], (512 * 128 / 2, 2048)),
        ([17, 130], (32 * 256 / 2, 256)),
        ([32768, 32768], (1 << 29, 1 << 25)),
    ] {
        let layout = Layout::new(r8(width, height)).unwrap();
        assert_eq!((layout.data_size(), layout.metadata_size()), sizes, "{width}x{height}");
        assert_eq!(layout.size(), sizes.0 + sizes.1);
    }
}

#[test]
fn what_is_unpublished_is_refused() {
    for desc in [
        r8(15, 16),
        r8(16, 15),
        r8(64, 64).mip_levels(2),
        r8(64, 64).samples(2),
        r8(64, 64).compression(Compression::Lossless),
        TextureDesc::d2(Format::RG8, 64, 64),
        TextureDesc::d2(Format::STENCIL8, 64, 64),
        TextureDesc::d2_array(Format::R8, 64, 64, 1),
    ] {
        assert!(matches!(Layout::new(desc), Err(Error::Unsupported { .. })), "{desc:?}");
    }
    assert!(matches!(Layout::new(r8(32769, 16)), Err(Error::OutOfRange { .. })));
}

#[test]
fn a_block_starts_after_those_before_it() {
    let layout = Layout::new(r8(16, 32)).unwrap();
    let mut memory = vec![0; layout.size()];
    memory[256 + 8..][..8].copy_from_slice(&[0x60, 0xF3, 0x05, 0x1F, 0x1F, 0x1F, 0x08, 0x60]);
    let range = |block| layout.block_range(block, &memory);
    assert_eq!(
        [range([0, 4]), range([0, 5]), range([1, 4])],
        [Ok(128..129), Ok(129..145), Ok(145..151)]
    );
    assert_eq!(range([1, 6]), Ok(247..256));
    assert_eq!(range([1, 7]), Err(Error::InvalidBlock { meta: 0x60, block: Some([1, 7]) }));
    assert!(matches!(range([2, 0]), Err(Error::OutOfBounds { .. })));
    assert!(matches!(layout.block_range([0, 0], &memory[1..]), Err(Error::TiledTooShort { .. })));
}

/// Stored lossy bytes rest on this default. A tile is 2×4 blocks, in 128 bytes.
#[test]
fn the_tile_below_comes_before_the_one_to_the_right() {
    let layout = Layout::new(r8(128, 128)).unwrap();
    let offset = |block| layout.tile_position(block).unwrap().tile_offset;
    assert_eq!([[0, 4], [2, 0], [2, 4], [0, 8]].map(offset), [128, 256, 384, 512]);
}

#[test]
fn padding_holds_no_block() {
    let layout = Layout::new(r8(150, 21)).unwrap();
    let positions = (0..layout.size())
        .flat_map(|tile_offset| (0..9).map(move |index| TilePosition { tile_offset, index }));
    assert_eq!(positions.filter_map(|it| layout.block_in_tile(it)).count(), 19 * 6);
    assert_eq!(
        (0..2 * layout.size()).filter_map(|it| layout.block_of_metadata(it)).count(),
        19 * 6
    );
}

fn check_metadata(sides: [u32; 2], order: MortonOrder, picks: [u32; 2]) {
    let [width, height] = sides.map(|side| side.max(16));
    let lossy = Layout::with_tile_order(r8(width, height), order).unwrap();
    let [x, y] = [picks[0] % width.div_ceil(8), picks[1] % height.div_ceil(4)];

    let (tile_x, tile_y, position) = (x / 2, y / 4, lossy.tile_position([x, y]).unwrap());
    let in_metadata = curve([y, x], [height.div_ceil(4), width.div_ceil(8)]);
    assert_eq!(lossy.metadata_offset([x, y]), Ok(lossy.data_size() + in_metadata));
    assert_eq!(lossy.block_of_metadata(lossy.data_size() + in_metadata), Some([x, y]));

    // Seen a tile at a time, it is the lossless metadata, whose size is measured.
    let lossless = layout(r8(width, height).compression(Compression::Lossless));
    let start = lossless.metadata_offset().unwrap();
    assert_eq!(lossy.metadata_size(), lossless.size() - start);
    let tile_metadata = lossless.tile_metadata_offset([tile_x, tile_y, 0], 0).unwrap();
    assert_eq!(in_metadata, tile_metadata - start + position.index as usize);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn metadata_follows_the_description_and_inverts(
        sides in [strategies::side(32768), strategies::side(32768)],
        order in strategies::order(),
        picks: [u32; 2],
    ) {
        check_metadata(sides, order, picks);
    }
}

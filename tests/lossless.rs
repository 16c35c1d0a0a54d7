//! When Metal may compress a texture, and where lossless metadata lies. `hardware_data.rs` and
//! `measured.rs` have the measured sizes.

mod common;

use agx_swizzle::{
    Compression, ElementCoord, Error, FileOrder, Format, Pitch, Region, StorageMode, TextureDesc,
    Usage,
};
use common::layout;

#[test]
fn each_rule_of_compressibility_gives_its_reason() {
    use StorageMode::{Private, Shared};
    let [color, depth, blocks] =
        [Format::RGBA8, Format::DEPTH32, Format::BC7].map(|it| TextureDesc::d2(it, 16, 16));
    let sized = |width, height| TextureDesc::d2(Format::RGBA8, width, height);
    let (read, view) = (Usage::SHADER_READ, Usage::PIXEL_FORMAT_VIEW);
    let mut read_write = read;
    read_write |= Usage::SHADER_WRITE;

    for (desc, usage, storage, optimized, answers, reason) in [
        (color, read | Usage::RENDER_TARGET | read, Private, true, (true, true), "neither"),
        (color, Usage::from_metal(0x100), Private, true, (true, true), "pixel format"),
        (color, read, Shared, true, (true, false), "private"),
        (color, read, Private, false, (false, false), "is off"),
        (color, read_write, Private, true, (true, false), "M5"),
        (color, Usage::UNKNOWN, Private, true, (false, false), "unknown"),
        (color, view | read | view, Private, true, (false, false), "pixelFormatView"),
        (color, read_write | Usage::SHADER_ATOMIC, Private, true, (false, false), "shaderAtomic"),
        (depth, view, Private, true, (true, false), "any usage"),
        (depth, view, Private, false, (false, false), "is off"),
        (blocks, read, Private, true, (false, false), "block formats"),
        (sized(15, 99), read, Private, true, (false, false), "under 16"),
        (sized(99, 15), read, Private, true, (false, false), "under 16"),
        (sized(8, 16).samples(2), read, Shared, true, (false, false), "under 16"),
        (sized(16, 8).samples(2), read, Shared, true, (true, false), "private"),
        (sized(8, 8).samples(4), read, Shared, true, (true, false), "private"),
    ] {
        let answer = desc.compressibility(usage, storage, optimized);
        assert_eq!((answer.may_be_compressed(), answer.may_be_lossy()), answers, "{answer:?}");
        assert!(answer.reason().contains(reason), "{answer:?}");
    }
}

#[test]
fn storage_modes_have_metals_numbers() {
    use StorageMode::*;
    assert_eq!(
        [0, 1, 2, 3].map(StorageMode::from_metal),
        [Shared, Managed, Private, Memoryless].map(Ok)
    );
    assert!(StorageMode::from_metal(4).is_err());
}

#[test]
fn metadata_goes_by_slice_then_level_then_curve() {
    let plain = TextureDesc::d2_array(Format::RGBA8, 200, 40, 2).full_mip_chain();
    let (start, lossless) =
        (layout(plain).size(), layout(plain.compression(Compression::Lossless)));
    // Levels 0 to 3 have 13×3, 7×2, 4×1 and 2×1 tiles, padded to 512, 128, 128 and 128 bytes.
    assert_eq!((lossless.metadata_offset(), lossless.size()), (Some(start), start + 2 * 896));

    let at = |tile, level| lossless.tile_metadata_offset(tile, level).map(|offset| offset - start);
    assert_eq!(at([1, 2, 0], 0), Ok(8 * 0b1001));
    assert_eq!(at([12, 1, 0], 0), Ok(8 * 0b11_0010));
    assert_eq!(at([6, 1, 1], 1), Ok(896 + 512 + 8 * 0b1110));
    assert_eq!(at([1, 0, 1], 3), Ok(896 + 768 + 8));
    for outside in [[13, 0, 0], [0, 3, 0], [0, 0, 2]] {
        assert!(matches!(at(outside, 0), Err(Error::OutOfBounds { .. })));
    }
    assert!(matches!(at([0; 3], 4), Err(Error::Unsupported { .. })));
    assert!(matches!(at([0; 3], 8), Err(Error::NoSuchLevel { .. })));
    assert_eq!(layout(plain).metadata_offset(), None);
    assert!(layout(plain).tile_metadata_offset([0; 3], 0).is_err());
}

/// Level 1 has room for 2×2 tiles, but is 16×32 texels.
#[test]
fn a_mips_curve_spans_the_tiles_that_exist() {
    let desc = TextureDesc::d2(Format::RGBA8, 33, 64).mip_levels(2);
    let lossless = layout(desc.compression(Compression::Lossless));
    let at = |tile| lossless.tile_metadata_offset(tile, 1);
    assert_eq!(at([0, 0, 0]), Ok(layout(desc).size() + 128));
    assert_eq!(at([0, 1, 0]), Ok(layout(desc).size() + 128 + 8));
    assert!(matches!(at([1, 0, 0]), Err(Error::OutOfBounds { limit: 1, .. })));
}

#[test]
fn a_compressed_texture_has_no_texels() {
    let lossless = layout(TextureDesc::d2(Format::R8, 16, 16).compression(Compression::Lossless));
    let (mut linear, mut tiled, texel) = ([0u8; 256], [0u8; 384], Region::new(0, 0, 1, 1));
    assert_eq!(lossless.swizzle(texel, &linear, Pitch::TIGHT, &mut tiled), Err(Error::Compressed));
    assert_eq!(
        lossless.unswizzle_texture(FileOrder::Dds, &tiled, &mut linear),
        Err(Error::Compressed)
    );
    assert_eq!(
        (lossless.offset(ElementCoord::default()), lossless.coord(0)),
        (Err(Error::Compressed), None)
    );
    assert!(Error::Compressed.to_string().contains("allowGPUOptimizedContents off"));
}

/// Level 2 of both is 12×12, but 49 samples are four tiles, and 48 only three.
#[test]
fn level_0s_tiles_decide_which_levels_have_metadata() {
    let metadata = |side| {
        let desc = TextureDesc::d2(Format::RGBA8, side, side).full_mip_chain();
        let layout = layout(desc.compression(Compression::Lossless));
        layout.tile_metadata_offset([0; 3], 2)
    };
    assert!(metadata(49).is_ok());
    assert!(metadata(48).unwrap_err().to_string().contains("level 0's tiles"));
}

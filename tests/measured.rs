//! A sample of figures measured on Apple hardware, so that plain `cargo test` checks real ones.
//! `docs/evidence.md` links each source.

mod common;

use agx_swizzle::{Compression, Format, MortonOrder, Platform, TextureDesc as Desc};
use common::{depth_with_stencil, fingerprint, layout};

/// From the test tables of `steelbrain/metal2vulkan` and its fork by `YahiaAngelo`: M4 and M3 Max.
#[test]
fn every_element_lies_where_metal_put_it() {
    let (old, new) = (Platform::MACOS_26, Platform::MACOS_27);
    for (platform, desc, levels, size, hash) in [
        (new, Desc::d2(Format::RGBA8, 4, 100), 1, 2048, 0x855c3fdd0a0512da),
        (new, Desc::d2(Format::R8, 129, 65), 8, 44032, 0xf5ebb0a44d4ef754),
        (new, Desc::d2(Format::RG8, 383, 256), 4, 300672, 0x979572030abe7044),
        (new, Desc::d2(Format::RGBA8, 5000, 3), 13, 180608, 0x80c6df1ba4aa8059),
        (new, Desc::d2(Format::RGBA16, 129, 256), 4, 579200, 0x629d02556a27e882),
        (new, Desc::d2(Format::RGBA32, 576, 49), 3, 939648, 0x2d3542c55254fe77),
        (new, Desc::d2_array(Format::RGBA8, 100, 37, 3), 7, 147456, 0x05fcddb2e40428c5),
        (new, Desc::cube(Format::RGBA8, 40, 1), 6, 196608, 0x792c2854115f5b8a),
        (new, Desc::d3(Format::RGBA8, 100, 37, 9), 7, 442368, 0xbe53792d48aaa86c),
        (new, Desc::cube(Format::BC1, 100, 2), 7, 135168, 0x303a0c9b0e600a7d),
        (new, Desc::d2(Format::BC1, 1025, 300), 11, 404608, 0x7d2637959c7ebd76),
        (new, Desc::d2(Format::BC3, 129, 300), 9, 142336, 0x9b6045c40ad46074),
        (old, Desc::d2(Format::BC3, 129, 300), 9, 142336, 0x56e93915d9393274),
        (new, Desc::d2(Format::ETC2_RGB8, 100, 33), 7, 5888, 0x4558c9fea80831cb),
        (old, Desc::d2(Format::BC1, 100, 33), 7, 5888, 0x35839f04fcebe60b),
        (new, Desc::d2(Format::ASTC_4X4, 100, 33), 7, 11264, 0xdbaa664cd6a1e329),
        (new, Desc::d2(Format::ASTC_10X6, 67, 300), 9, 11520, 0x4bbdf4e9a48e9158),
        (new, Desc::d2(Format::ASTC_12X12, 780, 900), 10, 251648, 0x47e8ec1970b1f487),
    ] {
        let layout = desc.mip_levels(levels).layout(platform).unwrap();
        assert_eq!((layout.size(), fingerprint(&layout)), (size, hash), "{platform} {desc:?}");
    }
}

/// From the same tables.
#[test]
fn only_large_slices_are_aligned_to_pages() {
    let alignment = |desc: Desc| layout(desc.mip_levels(7)).alignment();
    assert_eq!(alignment(Desc::cube(Format::BC1, 100, 1)), 128);
    assert_eq!(alignment(Desc::cube(Format::ASTC_4X4, 100, 1)), 16384);
    assert_eq!(alignment(Desc::d2(Format::RGBA8, 129, 65)), 128);
}

/// From `steelbrain/metal2vulkan` and `ADevWithAnIdea/agx-re` (M4 and A18 Pro), then from Mesa.
#[test]
fn sizes_match_metal() {
    let lossless = |desc: Desc| desc.compression(Compression::Lossless);
    for (desc, size) in [
        (Desc::d2(Format::RG8, 320, 320).mip_levels(9), 404352),
        (Desc::d2(Format::RGBA8, 96, 96).mip_levels(4), 87552),
        (Desc::cube(Format::RGBA32, 96, 1), 884736),
        (Desc::d2(Format::R8, 300, 2).samples(2), 2048),
        (Desc::d2(Format::RGBA32, 64, 64).samples(4), 262144),
        (Desc::d2_array(Format::RGBA16, 9, 9, 2).samples(4), 16384),
        (lossless(Desc::d2(Format::RGBA8, 1024, 16).mip_levels(10)), 89472),
        (lossless(Desc::d2(Format::RGBA8, 1440, 1025).mip_levels(10)), 9311872),
        (lossless(Desc::d3(Format::RGBA16, 224, 17, 7).mip_levels(3)), 692608),
        (lossless(Desc::cube(Format::R8, 17, 2).mip_levels(5)), 23040),
        (lossless(Desc::d2(Format::RGBA8, 8, 8).samples(4)), 1152),
        (lossless(Desc::d2(Format::RGBA8, 16, 8).samples(2)), 1152),
        (lossless(Desc::d2(Format::R8, 192, 192).samples(4)), 155648),
        (Desc::d2_array(Format::DEPTH32, 4097, 15, 2).mip_levels(13), 0x158000),
        (lossless(Desc::d2_array(Format::DEPTH32, 4097, 4097, 2).mip_levels(13)), 0xb97d600),
    ] {
        assert_eq!(layout(desc).size(), size, "{desc:?}");
    }
}

/// From the fork of `metal2vulkan` by `YahiaAngelo`: an M4 for the mips, and an M3 Max for the samples.
#[test]
fn depth_and_stencil_match_metal() {
    // Neither chain is padded to 16 KiB, as it would be in Mesa's older dumps.
    assert_eq!(layout(Desc::d2(Format::DEPTH32, 129, 513).mip_levels(5)).size(), 661248);
    let compressed =
        Desc::d2(Format::DEPTH16, 128, 257).mip_levels(4).compression(Compression::Lossless);
    assert_eq!(layout(compressed).size(), 107136);
    assert_eq!(layout(Desc::d2(Format::STENCIL8, 200, 130).samples(4)).size(), 196608);

    assert_eq!(
        depth_with_stencil(|format| Desc::d2(format, 200, 130).samples(2)),
        [327680, 425984]
    );
    assert_eq!(depth_with_stencil(|format| Desc::d2(format, 37, 5).samples(4)), [16384, 18432]);
    assert_eq!(depth_with_stencil(|format| Desc::cube(format, 64, 1).mip_levels(7))[1], 231936);
}

/// From Mesa's dumps of Metal, by Alyssa Rosenzweig and Asahi Lina.
#[test]
fn offsets_match_metal() {
    let chain = layout(Desc::d2(Format::RGBA8, 1024, 1024).mip_levels(10));
    let offsets: Vec<_> = chain.levels().map(|level| level.offset()).collect();
    assert_eq!(
        offsets,
        [
            0, 0x400000, 0x500000, 0x540000, 0x550000, 0x554000, 0x555000, 0x555400, 0x555500,
            0x555580
        ]
    );

    let desc = Desc::d2_array(Format::RGBA8, 4097, 4097, 2).samples(2);
    let compressed = layout(desc.compression(Compression::Lossless));
    assert_eq!((compressed.metadata_offset(), compressed.size()), (Some(0x10608000), 0x10e08000));
}

/// From Ignacio Castaño, "The True Size of ASTC Textures".
#[test]
fn early_ios_pads_to_powers_of_two() {
    let bits_per_pixel = |format, platform| {
        Desc::d2(format, 512, 512).layout(platform).unwrap().size() as f64 * 8.0 / (512.0 * 512.0)
    };
    assert_eq!(bits_per_pixel(Format::ASTC_6X6, Platform::early_ios(MortonOrder::YFirst)), 8.0);
    assert_eq!(bits_per_pixel(Format::ASTC_6X6, Platform::MACOS_27), 4.5);
}

//! Conversions through a texture's calls. `src/copy/tests` has every back end and shape.

mod common;

use agx_swizzle::{
    Conversion, Error, FileOrder, Format, Pitch, Region, StorePolicy, Surface, TextureDesc, Tiling,
};
use common::oracle::Oracle;
use common::{elements, layout, noise};

#[test]
fn a_whole_file_of_three_channels_lands_where_the_oracle_says() {
    for (format, alpha) in
        [(Format::RGBA8, 0xFF), (Format::RGBA16, 0x3C00), (Format::RGBA32, 1f32.to_bits())]
    {
        let desc = TextureDesc::d2_array(format, 70, 37, 3).full_mip_chain();
        let (oracle, channel_bytes) = (Oracle::new(desc, "macos27"), format.element_bytes() / 4);
        let rgb = layout(desc).with_conversion(Conversion::new().add_alpha(alpha)).unwrap();
        assert_eq!(rgb.linear_size(), elements(&rgb).len() * 3 * channel_bytes);

        let (linear, mut expected) = (noise(rgb.linear_size()), vec![0u8; rgb.size()]);
        let (mut tiled, mut back) = (expected.clone(), vec![0u8; linear.len()]);
        for (at, texel) in elements(&rgb).into_iter().zip(linear.chunks(3 * channel_bytes)) {
            let texel = [texel, &alpha.to_le_bytes()[..channel_bytes]].concat();
            expected[oracle.offset(at)..][..texel.len()].copy_from_slice(&texel);
        }
        rgb.swizzle_texture(FileOrder::Dds, &linear, &mut tiled).unwrap();
        rgb.unswizzle_texture(FileOrder::Dds, &expected, &mut back).unwrap();
        assert!(tiled == expected && back == linear, "{format}");
    }
}

#[test]
fn linear_sizes_follow_the_conversion_and_tiled_calls_do_not() {
    let plain = layout(TextureDesc::d2(Format::RGBA8, 5, 2));
    let bgr = plain.with_conversion(Conversion::new().swap_red_blue().add_alpha(9)).unwrap();
    let (all, mut tiled, mut copy) = (Region::new(0, 0, 5, 2), [0u8; 128], [0u8; 128]);
    assert_eq!((bgr.level(0).unwrap().linear_size(), bgr.element_bytes()), (30, 4));
    assert_eq!([1, 4].map(|alignment| bgr.staging(all, alignment).unwrap().size()), [30, 32]);
    assert_eq!(
        bgr.swizzle(all, &[1u8; 29], Pitch::TIGHT, &mut tiled),
        Err(Error::LinearTooShort { len_bytes: 29, needed_bytes: 30 })
    );
    assert_eq!(bgr.with_conversion(Conversion::new()), Ok(plain));

    bgr.view_mut(all, &mut tiled).unwrap().fill(&[1u8, 2, 3, 4]).unwrap();
    bgr.view_mut(all, &mut copy).unwrap().copy_from(&plain.view(all, &tiled).unwrap()).unwrap();
    assert_eq!((&tiled[..4], tiled), (&[1, 2, 3, 4][..], copy));
}

#[test]
fn a_surface_converts_too() {
    let surface = Surface::new("x0 y0".parse().unwrap(), 4, [2, 2, 1]).unwrap();
    let rgb = surface.with_conversion(Conversion::new().add_alpha(0)).unwrap();
    let (all, mut tiled, mut back) = (Region::new(0, 0, 2, 2), [9u32; 4], [[0u8; 3]; 4]);
    let linear = [[1u8; 3], [2; 3], [3; 3], [4; 3]];
    rgb.swizzle(all, &linear, Pitch::TIGHT, &mut tiled).unwrap();
    rgb.unswizzle(all, &tiled, &mut back, Pitch::TIGHT).unwrap();
    assert_eq!(
        (tiled.map(u32::from_le), back),
        ([0x01_0101, 0x03_0303, 0x02_0202, 0x04_0404], linear)
    );
    assert_ne!(surface.with_store_policy(StorePolicy::Streaming), surface);
}

#[test]
fn only_four_colour_channels_convert() {
    let square = |format| TextureDesc::d2(format, 8, 8);
    for (desc, cause) in [
        (square(Format::BC1), "blocks"),
        (square(Format::ASTC_4X4), "blocks"),
        (square(Format::DEPTH32), "depth"),
        (square(Format::RGBA8).samples(2), "multisampled"),
        (square(Format::R8).samples(4), "multisampled"),
        (square(Format::RG8), "fewer channels"),
        (square(Format::R32), "fewer channels"),
        (square(Format::RG16), "fewer channels"),
        (square(Format::RG32), "fewer channels"),
        (square(Format::from_vulkan(64).unwrap()), "packed bits"),
    ] {
        for conversion in [Conversion::new().add_alpha(0), Conversion::new().swap_red_blue()] {
            let error = layout(desc).with_conversion(conversion).unwrap_err();
            assert!(error.to_string().contains(cause), "{desc:?}: {error}");
        }
        assert!(layout(desc).with_conversion(Conversion::default()).is_ok());
    }
    let wide = Surface::new(Tiling::LINEAR, 32, [1; 3]).unwrap();
    assert!(wide.with_conversion(Conversion::new().swap_red_blue()).is_err());
    assert!(Format::uncompressed(3).unwrap_err().to_string().contains("Conversion::add_alpha"));
}

#[test]
fn formats_of_one_size_differ_only_in_whether_they_convert() {
    for (four, fewer) in [(Format::RGBA8, Format::R32), (Format::RGBA16, Format::RG32)] {
        assert!(four != fewer && format!("{four:?}") != format!("{fewer:?}"));
        assert_eq!(Format::uncompressed(four.element_bytes()), Ok(four));
        let [four, fewer] =
            [four, fewer].map(|it| layout(TextureDesc::d2(it, 70, 37).full_mip_chain()));
        assert!(four.size() == fewer.size() && four.levels().eq(fewer.levels()));

        let (all, source) = (Region::new(0, 0, 70, 37), noise(four.size()));
        let mut copy = vec![0u8; fewer.size()];
        fewer
            .view_mut(all, &mut copy)
            .unwrap()
            .copy_from(&four.view(all, &source).unwrap())
            .unwrap();
        for at in elements(&four).into_iter().filter(|at| at.level == 0) {
            let bytes = four.offset(at).unwrap()..four.offset(at).unwrap() + four.element_bytes();
            assert_eq!(copy[bytes.clone()], source[bytes]);
        }
    }
}

#[test]
fn an_alpha_must_fit_its_channel() {
    let add = |format, bits| {
        layout(TextureDesc::d2(format, 8, 8)).with_conversion(Conversion::new().add_alpha(bits))
    };
    assert!(add(Format::RGBA8, 0xFF).is_ok() && add(Format::RGBA16, 0xFFFF).is_ok());
    assert!(add(Format::RGBA32, u32::MAX).is_ok());
    assert!(matches!(add(Format::RGBA8, 0x100), Err(Error::OutOfRange { max: 0xFF, .. })));
    assert!(matches!(add(Format::RGBA16, 0x1_0000), Err(Error::OutOfRange { max: 0xFFFF, .. })));
}

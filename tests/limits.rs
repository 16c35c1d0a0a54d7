//! The largest textures, on 64-bit and on 32-bit targets.

mod common;

use agx_swizzle::{ElementCoord, Error, Format, Platform, Surface, TextureDesc, Tiling};
use common::oracle::Oracle;

#[test]
fn the_largest_textures_fit_or_are_refused() {
    for format in [Format::R8, Format::RGBA32, Format::BC1, Format::ASTC_12X12] {
        for desc in [
            TextureDesc::d2(format, 32768, 32768),
            TextureDesc::d2_array(format, 32768, 32768, 2048).full_mip_chain(),
            TextureDesc::d2_array(format, 32767, 32767, 2048).full_mip_chain(),
            TextureDesc::d2_array(Format::RGBA32, 32768, 32768, 2048).samples(4),
            TextureDesc::cube(format, 32768, 341).full_mip_chain(),
            TextureDesc::d3(format, 2048, 2048, 2048).full_mip_chain(),
        ] {
            let (oracle, layout) = (Oracle::new(desc, "macos27"), desc.layout(Platform::MACOS_27));
            if oracle.size > isize::MAX as u64 {
                assert!(matches!(layout, Err(Error::Overflow { .. })), "{desc:?}");
                continue;
            }
            let layout = layout.unwrap();
            assert_eq!(layout.size() as u64, oracle.size);
            for level in layout.levels() {
                let [x, y, slice] = level.element_extent().map(|side| side - 1);
                let last = ElementCoord { x, y, slice, level: level.index() };
                assert_eq!(layout.offset(last), Ok(oracle.offset(last)));
                assert_eq!(layout.coord(oracle.offset(last)), Some(last));
            }
        }
    }
}

#[test]
fn sizes_stop_at_what_a_slice_can_hold() {
    let two_gib = TextureDesc::d2(Format::RG8, 32768, 32768).layout(Platform::MACOS_27);
    assert_eq!(two_gib.is_ok(), usize::BITS == 64);
    assert_eq!(Surface::new(Tiling::LINEAR, 1, [1 << 16, 1 << 15, 1]).is_ok(), usize::BITS == 64);
    assert!(Surface::new(Tiling::LINEAR, 1, [u32::MAX >> 1, 1, 1]).is_ok());
    assert!(matches!(Surface::new(Tiling::LINEAR, 1, [1 << 21; 3]), Err(Error::Overflow { .. })));
}

/// The memory is only reserved: the test touches a few pages.
#[test]
#[cfg(target_pointer_width = "64")]
fn a_copy_past_4_gib_lands_where_it_should() {
    use agx_swizzle::{Pitch, Region};

    let desc = TextureDesc::d2(Format::RGBA32, 32768, 8300);
    let (layout, oracle) = (common::layout(desc), Oracle::new(desc, "macos27"));
    let mut tiled = vec![0u8; layout.size()];
    // Its rows lie on both sides of the 4 GiB offset.
    let (region, linear) = (Region::new(32701, 8171, 67, 50), common::noise(67 * 50 * 16));
    layout.swizzle(region, &linear, Pitch::TIGHT, &mut tiled).unwrap();

    let mut past_4_gib = 0;
    for (n, element) in (0..).zip(linear.chunks(16)) {
        let at =
            oracle.offset(ElementCoord { x: 32701 + n % 67, y: 8171 + n / 67, slice: 0, level: 0 });
        assert_eq!(&tiled[at..at + 16], element);
        past_4_gib += at >> 32;
    }
    assert_eq!(past_4_gib, 67 * 29);

    let mut read_back = vec![0u8; linear.len()];
    layout.unswizzle(region, &tiled, &mut read_back, Pitch::TIGHT).unwrap();
    assert!(read_back == linear);
}

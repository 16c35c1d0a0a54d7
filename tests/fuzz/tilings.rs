//! Tiling strings: what parses prints as itself, and addresses a surface both ways.
#![no_main]

use agx_swizzle::{Platform, Surface, Tiling};

libfuzzer_sys::fuzz_target!(|input: ([u32; 3], [u32; 3], u8, &str)| {
    let (extent, picks, element_log2, text) = input;
    if let Ok(platform) = text.parse::<Platform>() {
        assert_eq!(platform.to_string(), text);
    }
    let Ok(tiling) = text.parse::<Tiling>() else { return };
    assert_eq!(tiling.to_string().parse(), Ok(tiling));
    let Ok(surface) = Surface::new(tiling, 1 << (element_log2 % 8), extent) else { return };
    assert_eq!(surface.tiling(), tiling);
    let coord = [0, 1, 2].map(|axis| picks[axis] % extent[axis]);
    let offset = surface.offset(coord).unwrap();
    assert!(offset < surface.size());
    assert_eq!(surface.coord(offset), Some(coord));
});

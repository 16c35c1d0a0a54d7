//! The probe, on sound captures with damage. What it accepts must be where the elements are.
#![no_main]

use agx_swizzle::{FileOrder, Format, Platform, TextureDesc, probe};
use arbitrary::Arbitrary;

#[derive(Arbitrary, Debug)]
struct Input {
    platform: u8,
    /// Without a shape, it is the first of `probe::TEXTURES`.
    shape: Option<[u8; 3]>,
    claimed: Option<([u32; 2], u8)>,
    swaps: Vec<[u16; 2]>,
    damage: Vec<(u16, u8)>,
    cut_bytes: Option<u16>,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let platform = Platform::KNOWN[usize::from(input.platform) % Platform::KNOWN.len()];
    let desc = input.shape.map_or(probe::TEXTURES[0].desc(), |[size, width, height]| {
        let format = Format::uncompressed(1 << (size % 5)).unwrap();
        TextureDesc::d2(format, u32::from(width % 72) + 1, u32::from(height % 40) + 1)
    });
    let (layout, pattern) = (desc.layout(platform).unwrap(), probe::Pattern::new(desc).unwrap());
    let (size, bytes) = (layout.size(), layout.element_bytes());

    let mut linears = vec![vec![0; pattern.size()]; pattern.passes()];
    let mut passes = vec![vec![0u8; size]; pattern.passes()];
    for (pass, (linear, capture)) in linears.iter_mut().zip(&mut passes).enumerate() {
        pattern.write(pass, linear).unwrap();
        layout.swizzle_texture(FileOrder::Dds, linear, capture).unwrap();
        for [a, b] in input.swaps.iter().map(|pair| pair.map(|it| usize::from(it) * bytes % size)) {
            (0..bytes).for_each(|byte| capture.swap(a + byte, b + byte));
        }
        input.damage.iter().for_each(|&(at, byte)| capture[usize::from(at) % size] = byte);
        capture.truncate(size.saturating_sub(input.cut_bytes.unwrap_or(0).into()));
    }

    let [width, height, _] = desc.extent();
    let holds_its_names = |offset: &dyn Fn([u32; 3]) -> usize| {
        (0..width * height).all(|n| {
            let (from, at) = (n as usize * bytes, offset([n % width, n / width, 0]));
            linears.iter().zip(&passes).all(|(linear, capture)| {
                capture[at..].starts_with(&linear[from..from + bytes.min(4)])
            })
        })
    };
    let on = |platform: Platform| {
        let layout = desc.layout(platform).unwrap();
        move |[x, y, slice]: [u32; 3]| {
            layout.offset(agx_swizzle::ElementCoord { x, y, slice, level: 0 }).unwrap()
        }
    };
    let is_sound = passes[0].len() == size && holds_its_names(&on(platform));
    assert_eq!(probe::verify(&layout, &passes).is_ok(), is_sound);
    if let Ok(found) = probe::identify(&passes) {
        assert!(holds_its_names(&on(found)));
    }
    if let Ok(found) = probe::infer(&passes, [width, height], bytes) {
        assert!(holds_its_names(&|at| found.surface().offset(at).unwrap()));
    }
    if let Some((extent, element_bytes)) = input.claimed {
        let found = probe::infer(&passes, extent, element_bytes.into());
        assert!(found.is_err() || found.is_ok_and(|it| it.surface().size() <= size));
    }
});

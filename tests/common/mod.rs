//! What the integration tests share.
#![allow(dead_code, reason = "each test binary uses a part")]

pub mod oracle;
pub mod strategies;

use std::collections::HashMap;
use std::path::PathBuf;

use agx_swizzle::{
    ElementCoord, Error, FileOrder, Format, Pitch, Platform, Region, TextureDesc, TextureKind,
    TextureLayout,
};
use proptest::test_runner::{Config, RngSeed};

/// Seeded and quick. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override both.
pub fn config() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..Config::default()
    }
}

pub fn layout(desc: TextureDesc) -> TextureLayout {
    desc.layout(Platform::MACOS_27).unwrap()
}

pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes
}

/// Swizzles `linear` into zeros. An error must leave them, and reading back must fail alike.
pub fn swizzled(
    layout: TextureLayout,
    region: Region,
    linear: &[u8],
    pitch: Pitch,
) -> Result<Vec<u8>, Error> {
    let (mut tiled, mut back) = (vec![0u8; layout.size()], vec![0u8; linear.len()]);
    let result = layout.swizzle(region, linear, pitch, &mut tiled);
    assert_eq!(layout.unswizzle(region, &noise(layout.size()), &mut back, pitch), result);
    assert!(result.is_ok() || tiled.iter().chain(&back).all(|&byte| byte == 0));
    result.map(|()| tiled)
}

/// Reads a file of outside data; `docs/testing.md` says where it comes from.
pub fn outside_file(variable: &str, path: &str) -> String {
    let folder = std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable}"));
    let path = PathBuf::from(folder).join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The rows of a table of outside data, by column name. There is at least one.
pub fn outside_table(path: &str) -> Vec<HashMap<String, String>> {
    let text = outside_file("AGX_TEST_DATA", path);
    let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
    let header = lines.next().unwrap();
    let rows: Vec<_> = lines.map(|cells| header.clone().zip(cells).collect()).collect();
    assert!(!rows.is_empty(), "{path} has no rows");
    rows
}

/// Every element, in DDS order.
pub fn elements(layout: &TextureLayout) -> Vec<ElementCoord> {
    let mut all = Vec::new();
    for level in layout.levels() {
        let [width, height, slices] = level.element_extent();
        for slice in 0..slices {
            for y in 0..height {
                all.extend((0..width).map(|x| ElementCoord { x, y, slice, level: level.index() }));
            }
        }
    }
    if layout.desc().kind() != TextureKind::D3 {
        all.sort_by_key(|element| element.slice);
    }
    all
}

/// Every element, in either order.
pub fn elements_in(layout: &TextureLayout, order: FileOrder) -> Vec<ElementCoord> {
    let mut all = elements(layout);
    if order == FileOrder::JoinedLevels {
        all.sort_by_key(|element| element.level);
    }
    all
}

/// The hash by which `steelbrain/metal2vulkan` records where Metal put every element: FNV-1a of
/// the memory after uploading counters, in as many passes as the counters need.
pub fn fingerprint(layout: &TextureLayout) -> u64 {
    use std::hash::Hasher;

    let unit_bytes = layout.element_bytes().min(4);
    let units = layout.linear_size() / unit_bytes;
    let counter_bits = (units + 1).ilog2() as usize + 1;
    let mut hasher = fnv::FnvHasher::default();
    for pass in 0..counter_bits.div_ceil(8 * unit_bytes) {
        let digit = |counter: usize| {
            (counter as u64).to_le_bytes().into_iter().skip(pass * unit_bytes).take(unit_bytes)
        };
        let linear: Vec<u8> = (1..=units).flat_map(digit).collect();
        let mut tiled = vec![0u8; layout.size()];
        layout.swizzle_texture(FileOrder::Dds, &linear, &mut tiled).unwrap();
        hasher.write(&tiled);
    }
    hasher.finish()
}

/// The stencil's offset and the whole size of a `Depth32Float_Stencil8` texture, by the manual's recipe.
pub fn depth_with_stencil(desc: impl Fn(Format) -> TextureDesc) -> [usize; 2] {
    let stencil_offset = layout(desc(Format::DEPTH32)).size().next_multiple_of(16 << 10);
    [stencil_offset, stencil_offset + layout(desc(Format::STENCIL8)).size()]
}

/// Data that is a byte shorter and a byte longer than a whole texture's, each with its error.
pub fn wrong_lengths(needed_bytes: usize) -> [(Vec<u8>, Error); 2] {
    let [short, long] = [needed_bytes - 1, needed_bytes + 1];
    [
        (noise(short), Error::LinearTooShort { len_bytes: short, needed_bytes }),
        (noise(long), Error::LinearTooLong { len_bytes: long, needed_bytes }),
    ]
}

//! The work that the benchmark programs time.
#![allow(dead_code, reason = "each program uses a part")]

mod baselines;
mod files;
pub mod filter;
mod levels;
pub mod measure;
mod new_memory;
mod operations;
pub mod others;
pub mod race;
pub mod rectangles;
pub mod runs;
#[path = "../../examples/common/scene.rs"]
mod scene;
mod sprites;
mod steppers;
pub mod summary;
pub mod table;
pub mod under_criterion;
mod uploads;

use agx_swizzle::{Format, Pitch, Platform, Region, TextureDesc, TextureLayout};

/// Every table of ratios. The first is the one that is charted.
pub fn tables() -> Vec<table::Table> {
    let mut all = Vec::from(uploads::tables());
    all.extend(rectangles::tables());
    all.extend([
        steppers::table(),
        new_memory::table(),
        operations::table(),
        sprites::table(),
        files::table(),
    ]);
    all.extend(levels::tables());
    all.push(levels::ladder_of_policies());
    all
}

fn layout(desc: TextureDesc) -> TextureLayout {
    desc.layout(Platform::MACOS_27).unwrap()
}

/// One level of `bytes`, square or twice as wide as high.
fn level_of(bytes: usize, element_bytes: usize) -> TextureDesc {
    let elements_log2 = (bytes / element_bytes).ilog2();
    let format = Format::uncompressed(element_bytes).unwrap();
    TextureDesc::d2(format, 1 << elements_log2.div_ceil(2), 1 << (elements_log2 / 2))
}

/// Endless rectangles of `extent`, at random places in an image of `bounds`.
fn scatter(bounds: [u32; 3], [width, height]: [u32; 2]) -> impl Iterator<Item = Region> {
    let mut random = fastrand::Rng::with_seed(1);
    std::iter::repeat_with(move || {
        let [x, y] = [random.u32(0..=bounds[0] - width), random.u32(0..=bounds[1] - height)];
        Region::new(x, y, width, height)
    })
}

fn size_name(bytes: usize) -> String {
    match bytes >> 20 {
        0 => format!("{} KiB", bytes >> 10),
        mib => format!("{mib} MiB"),
    }
}

/// A race's buffers serve all its contenders, so they are longer than a region.
const POOLED: Pitch = Pitch::TIGHT.at(0, 0);

#[inline(always)]
fn copy(layout: &TextureLayout, to_tiled: bool, region: Region, from: &[u8], to: &mut [u8]) {
    match to_tiled {
        true => layout.swizzle(region, from, POOLED, to).unwrap(),
        false => layout.unswizzle(region, from, to, POOLED).unwrap(),
    }
}

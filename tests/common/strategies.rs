//! Random valid inputs.

use agx_swizzle::{Format, MortonOrder, Platform, TextureDesc, TextureLayout, Tiling};
use proptest::prelude::*;
use proptest::sample::select;

pub fn order() -> impl Strategy<Value = MortonOrder> {
    select(&[MortonOrder::XFirst, MortonOrder::YFirst][..])
}

pub fn format() -> impl Strategy<Value = Format> {
    let from = |codes: std::ops::Range<u32>| {
        let mut formats: Vec<_> = codes.filter_map(|code| Format::from_metal(code).ok()).collect();
        formats.dedup();
        select(formats)
    };
    prop_oneof![2 => from(0..130), 2 => from(130..184), 1 => from(204..254)]
}

/// Any nested tiling of up to `max_bits` bits on the first `axes` axes.
pub fn tiling(axes: usize, max_bits: usize) -> impl Strategy<Value = Tiling> {
    prop::collection::vec(0..axes, 0..=max_bits).prop_map(|owners| {
        let mask =
            |axis| owners.iter().fold(0, |mask, &owner| mask << 1 | u64::from(owner == axis));
        Tiling::from_masks(mask(0), mask(1), mask(2)).unwrap()
    })
}

/// Lengths up to `max`, often beside a power of two, where the rules change.
pub fn side(max: u32) -> impl Strategy<Value = u32> {
    let near_power = (0..=max.ilog2(), -4..=4)
        .prop_map(move |(log2, by)| (1u32 << log2).saturating_add_signed(by).clamp(1, max));
    prop_oneof![1..=max, near_power]
}

/// Layouts of every kind on every platform, with sides of up to `max_side` texels.
pub fn layout(max_side: u32) -> impl Strategy<Value = TextureLayout> {
    let shape = (format(), side(max_side), side(max_side), 1..4u32, 0..6);
    (shape, 0..17u32, select(Platform::KNOWN)).prop_filter_map(
        "no such layout here",
        |((format, width, height, count, kind), levels, platform)| {
            let desc = match kind {
                0 => TextureDesc::d2_array(format, width, height, count),
                1 => TextureDesc::cube(format, width.div_ceil(2), 1),
                2 => TextureDesc::d3(format, width.min(2048), height.min(2048), count * count),
                3 => TextureDesc::d2(format, width, height).samples(1 << (count - 1)),
                _ => TextureDesc::d2(format, width, height),
            };
            let levels = levels.clamp(1, desc.full_mip_chain().level_count());
            desc.mip_levels(levels)
                .layout(platform)
                .or(desc.layout(platform))
                .or(desc.layout(Platform::MACOS_27))
                .ok()
        },
    )
}

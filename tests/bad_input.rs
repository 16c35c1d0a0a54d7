//! Arbitrary input through the public API: no panic, and nothing written on an error.

mod common;

use agx_swizzle::{
    Axis, Compression, Conversion, ElementCoord, Error, FileOrder, Format, MortonOrder, Pitch,
    Platform, Region, StorageMode, StorePolicy, Surface, TextureDesc, Tiling, Usage, lossy, probe,
    shader,
};
use common::oracle::check_stepper;
use common::{config, noise, strategies};
use proptest::prelude::*;
use proptest::sample::select;

/// Buffers are cut to this, so larger textures meet short ones.
const MAX_BUFFER_BYTES: usize = 1 << 18;

/// Mostly small enough to be valid, but also beside a power of two or anything at all.
fn count(usual: u32) -> impl Strategy<Value = u32> {
    let edge = (0..=32u32, -1..=1i64).prop_map(|(log2, by)| ((1 << log2) + by) as u32);
    prop_oneof![14 => 1..=usual, 1 => Just(0), 2 => edge, 1 => any::<u32>()]
}

fn size(usual: usize) -> impl Strategy<Value = usize> {
    let edge = (0..usize::BITS, 0..3usize)
        .prop_map(|(log2, by)| (usize::MAX >> log2).wrapping_add(by).wrapping_sub(1));
    prop_oneof![5 => 0..usual, 2 => edge, 1 => any::<usize>()]
}

fn desc() -> impl Strategy<Value = TextureDesc> {
    let rarely = |usual| prop_oneof![4 => Just(1), 1 => count(usual)];
    let settings = (prop_oneof![Just(1), count(4)], rarely(4), prop::bool::weighted(0.1));
    (strategies::format(), [count(150), count(150), count(3)], 0..6, settings).prop_map(
        |(format, [width, height, slices], kind, (levels, samples, is_compressed))| {
            let desc = match kind {
                0 => TextureDesc::d2_array(format, width, height, slices),
                1 => TextureDesc::cube(format, width, slices),
                2 => TextureDesc::d3(format, width, height, slices),
                _ => TextureDesc::d2(format, width, height),
            };
            let compression = if is_compressed { Compression::Lossless } else { Compression::None };
            desc.mip_levels(levels).samples(samples).compression(compression)
        },
    )
}

/// Few arbitrary regions are valid, so this is a valid one with some of its fields replaced.
#[derive(Clone, Copy, Debug)]
struct RegionRecipe {
    picks: [u32; 6],
    wild: [u32; 7],
    is_wild: [bool; 7],
}

impl RegionRecipe {
    fn within(self, extent: [u32; 3], [block_width, block_height]: [u32; 2]) -> Region {
        let span = |axis: usize, block: u32| {
            let start = self.picks[axis] % extent[axis] / block * block;
            let len = self.picks[axis + 3] % (extent[axis] - start).min(200) + 1;
            [start, len.next_multiple_of(block).min(extent[axis] - start)]
        };
        let [[x, width], [y, height], [first, slices]] =
            [span(0, block_width), span(1, block_height), span(2, 1)];
        let tame = [x, y, width, height, first, first + slices, 0];
        let [x, y, width, height, first, end, level] =
            std::array::from_fn(|n| if self.is_wild[n] { self.wild[n] } else { tame[n] });
        Region::new(x, y, width, height).slices(first..end).level(level)
    }
}

fn region() -> impl Strategy<Value = RegionRecipe> {
    (any::<[u32; 6]>(), [(); 7].map(|()| count(20)), [prop::bool::weighted(0.1); 7])
        .prop_map(|(picks, wild, is_wild)| RegionRecipe { picks, wild, is_wild })
}

fn pitch() -> impl Strategy<Value = Pitch> {
    let bytes = (prop::option::weighted(0.4, size(900)), prop::option::weighted(0.2, size(40_000)));
    // Most buffers here are longer than their region, which only an origin allows.
    let origin =
        prop::option::weighted(0.9, prop_oneof![2 => Just([0; 2]), 1 => [count(8), count(8)]]);
    (bytes, origin, prop::bool::weighted(0.2)).prop_map(|((row, slice), origin, is_bottom_up)| {
        let pitch = row.map_or(Pitch::TIGHT, Pitch::row);
        let pitch = slice.map_or(pitch, |bytes| pitch.slice(bytes));
        let pitch = origin.map_or(pitch, |[x, y]| pitch.at(x, y));
        if is_bottom_up { pitch.bottom_up() } else { pitch }
    })
}

/// How many bytes a buffer lacks.
fn shortfall() -> impl Strategy<Value = usize> {
    prop_oneof![4 => Just(0), 1 => 1..3usize, 1 => 0..MAX_BUFFER_BYTES]
}

fn buffer(wanted_bytes: usize, shortfall: usize) -> Vec<u8> {
    noise(wanted_bytes.min(MAX_BUFFER_BYTES).saturating_sub(shortfall))
}

fn assert_clean(before: &[u8], call: impl FnOnce(&mut [u8]) -> Result<(), Error>) {
    let mut after = before.to_vec();
    if let Err(error) = call(&mut after) {
        assert!(after == before, "written despite: {error}");
    }
}

fn try_texture(
    (desc, platform, policy): (TextureDesc, Platform, StorePolicy),
    (region, other, pitch): (RegionRecipe, RegionRecipe, Pitch),
    [x, y, slice, level]: [u32; 4],
    (offset, shortfalls): (usize, [usize; 2]),
) {
    let advice = desc.full_mip_chain().compressibility(
        Usage::from_metal(offset as u64),
        StorageMode::Private,
        true,
    );
    assert!(advice.may_be_compressed() || !advice.may_be_lossy());
    let Ok(layout) = desc.layout(platform) else { return };
    let layout = layout.with_store_policy(policy);
    let [region, other] =
        [region, other].map(|it| it.within(desc.extent(), desc.format().block_extent()));

    let (slice, level) = (slice.wrapping_sub(1), level.wrapping_sub(1));
    let element = ElementCoord { x, y, slice, level };
    assert!(layout.offset(element).map_or(true, |at| layout.coord(at) == Some(element)));
    assert!(layout.coord(offset).is_none() || offset < layout.size());
    assert!(
        layout
            .tile_metadata_offset([x / 8, y / 8, slice], level)
            .map_or(true, |at| at + 8 <= layout.size())
    );
    assert!(
        shader::Params::new(&layout, level, slice)
            .map_or(true, |it| it.slots().len() <= layout.size())
    );
    assert!(layout.staging(region, offset).map_or(true, |it| it.row_pitch() % offset == 0));
    for (axis, start) in [(Axis::X, x), (Axis::Y, y), (Axis::Z, slice)] {
        assert!(layout.stepper(level, axis, start).map_or(true, |it| it.offset() < layout.size()));
    }
    for order in [FileOrder::Dds, FileOrder::JoinedLevels] {
        assert!(
            layout
                .linear_range(order, level, slice)
                .map_or(true, |it| it.end <= layout.linear_size())
        );
    }

    let (linear, tiled) =
        (buffer(layout.linear_size(), shortfalls[0]), buffer(layout.size(), shortfalls[1]));
    assert_clean(&tiled, |tiled| layout.swizzle(region, &linear, pitch, tiled));
    assert_clean(&linear, |linear| layout.unswizzle(region, &tiled, linear, pitch));
    if let Err(Error::LinearTooLong { needed_bytes, .. }) =
        layout.swizzle(region, &linear, pitch, &mut tiled.clone())
    {
        assert_eq!(
            layout.swizzle(region, &linear[..needed_bytes], pitch, &mut tiled.clone()),
            Ok(())
        );
    }
    let level_bytes = layout.level(level).map_or(0, |it| it.linear_size().min(linear.len()));
    for linear in [&linear[..], &linear[..level_bytes]] {
        assert_clean(&tiled, |tiled| layout.swizzle_level(level, linear, tiled));
    }
    assert_clean(&tiled, |tiled| layout.swizzle_texture(FileOrder::Dds, &linear, tiled));
    assert_clean(&linear, |linear| {
        layout.unswizzle_texture(FileOrder::JoinedLevels, &tiled, linear)
    });
    assert_clean(&tiled, |tiled| layout.swizzle_raw(region, &linear, pitch, tiled));
    assert_clean(&linear, |linear| layout.unswizzle_raw(region, &tiled, linear, pitch));
    let converting = layout.with_conversion(Conversion::new().add_alpha(x)).unwrap_or(layout);
    assert_clean(&tiled, |tiled| converting.swizzle(region, &linear, pitch, tiled));
    assert_clean(&linear, |linear| converting.unswizzle(region, &tiled, linear, pitch));
    assert_clean(&tiled, |memory| {
        let (mut front, mut back) = layout.view_mut(region, memory)?.split_at(Axis::Y, y)?;
        match offset % 3 {
            0 => back.fill(&linear[..linear.len().min(1 << (x % 5))]),
            1 => back.part(Region::new(x, y, slice, level))?.swizzle(&linear, pitch),
            _ => front.copy_from(&layout.view(region, &tiled)?.split_at(Axis::Y, y)?.0),
        }
    });
    let ([left, top, first], [width, height, slices]) = (other.origin(), region.extent());
    let moved = Region::new(left, top, width, height).slices(first..first.saturating_add(slices));
    for to in [other, moved] {
        assert_clean(&tiled, |tiled| layout.copy_within(region, to, tiled));
    }
    assert_clean(&tiled, |tiled| {
        let mut bands = converting.view_mut(region, tiled)?.bands(y);
        bands
            .nth(offset % (bands.len() + 1))
            .map_or(Ok(()), |mut band| band.swizzle(&linear, pitch))
    });
    assert_clean(&tiled, |tiled| {
        layout
            .swizzle_job(region, &linear, pitch, tiled)?
            .split(offset)
            .for_each(|part| part.run());
        Ok(())
    });
}

fn try_surface(
    tiling: Tiling,
    (element_bytes, extent): (usize, [u32; 3]),
    tiles_per_row: Option<u32>,
    (region, pitch): (RegionRecipe, Pitch),
    (offset, [start, step], shortfalls): (usize, [u32; 2], [usize; 2]),
) {
    let surface = Surface::new(tiling, element_bytes, extent);
    let Ok(surface) =
        surface.and_then(|it| tiles_per_row.map_or(Ok(it), |tiles| it.with_tiles_per_row(tiles)))
    else {
        return;
    };
    let region = region.within(extent, [1, 1]);
    if let Some(coord) = surface.coord(offset) {
        assert_eq!(surface.offset(coord), Ok(offset / element_bytes * element_bytes));
    }
    assert!(surface.offset([start, step, 0]).map_or(true, |at| at < surface.size()));
    for axis in 0..3 {
        check_stepper(&surface, axis, start, Some(step), 10);
    }
    let (linear, tiled) =
        (buffer(surface.size(), shortfalls[0]), buffer(surface.size(), shortfalls[1]));
    assert_clean(&tiled, |tiled| surface.swizzle(region, &linear, pitch, tiled));
    assert_clean(&linear, |linear| surface.unswizzle(region, &tiled, linear, pitch));
}

fn try_tilings(
    text: String,
    masks: [usize; 3],
    [width, height, depth]: [u32; 3],
    order: MortonOrder,
) {
    let tilings = [
        text.parse(),
        Tiling::from_masks(masks[0] as u64, masks[1] as u64, masks[2] as u64),
        Tiling::morton(width, height, order),
        Tiling::morton_3d(width, height, depth),
        Tiling::plain_3d(width, height, depth),
    ];
    for inner in tilings.into_iter().flatten() {
        let nested = tilings.into_iter().flat_map(|outer| inner.nested_in(outer?));
        for tiling in nested.chain([inner]) {
            assert_eq!(tiling.to_string().parse(), Ok(tiling));
        }
    }
    assert!(text.parse::<Platform>().map_or(true, |it| it.to_string() == text));
}

fn try_captures(
    (format, platform): (Format, Platform),
    [width, height]: [u32; 2],
    claimed: Option<([u32; 2], usize)>,
    damage: Vec<(usize, u8)>,
    shortfall: usize,
) {
    let layout = TextureDesc::d2(format, width, height).layout(platform).unwrap();
    let pattern = probe::Pattern::new(layout.desc()).unwrap();
    let mut passes = vec![vec![0; layout.size()]; pattern.passes()];
    for (pass, capture) in passes.iter_mut().enumerate() {
        let mut linear = vec![0; pattern.size()];
        assert_clean(&buffer(pattern.size(), shortfall), |linear| {
            pattern.write(pass + shortfall % 2, linear)
        });
        pattern.write(pass, &mut linear).unwrap();
        layout.swizzle_level(0, &linear, capture).unwrap();
        damage.iter().for_each(|&(at, byte)| capture[at % layout.size()] = byte);
        capture.truncate(layout.size().saturating_sub(shortfall));
    }
    let (extent, element_bytes) = claimed.unwrap_or(([width, height], format.element_bytes()));
    let inferred = probe::infer(&passes, extent, element_bytes);
    assert!(inferred.map_or(true, |it| it.surface().size() <= passes[0].len()));
    let is_sound = probe::verify(&layout, &passes).is_ok();
    assert!(!is_sound || claimed.is_some() || width.min(height) == 1 || inferred.is_ok());
    assert!(probe::identify(&passes).is_err());
}

fn try_lossy_texture(
    desc: TextureDesc,
    (region, pitch): (RegionRecipe, Pitch),
    (block, offset, shortfalls): ([u32; 2], usize, [usize; 2]),
    (seed, meta_mask): (u64, u8),
) {
    let Ok(layout) = lossy::Layout::new(desc) else { return };
    let region =
        region.within(desc.extent(), if seed % 4 == 0 { [1, 1] } else { lossy::BLOCK_EXTENT });
    let (pixels, mut memory) =
        (buffer(10_000, shortfalls[0]), buffer(layout.size(), shortfalls[1]));
    fastrand::Rng::with_seed(seed).fill(&mut memory);
    memory.iter_mut().skip(layout.data_size()).for_each(|meta| *meta &= meta_mask);

    if let Ok(range) = layout.block_range(block, &memory) {
        assert_eq!(range.start / 128, (range.end - 1) / 128);
    }
    assert!(layout.block_of_metadata(offset).is_none() || offset < layout.size());
    let position = lossy::TilePosition { tile_offset: offset & !127, index: block[0] };
    assert!(layout.block_in_tile(position).is_none() || offset < layout.data_size());
    assert_clean(&pixels, |pixels| layout.decode(region, &memory, pixels, pitch));
    assert_clean(&pixels, |pixels| layout.decode_lenient(region, &memory, pixels, pitch, drop));
    assert_clean(&memory, |memory| layout.update(region, &pixels, pitch, memory));
    assert_clean(&memory, |memory| layout.encode(&pixels, pitch, memory));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn textures(
        desc in desc(),
        platform in select(Platform::KNOWN),
        (region, other, pitch) in (region(), region(), pitch()),
        [x, y, slice, level] in [count(30), count(30), count(1), count(1)],
        (offset, shortfalls) in (size(50_000), [shortfall(), shortfall()]),
        policy in select(&[StorePolicy::Auto, StorePolicy::Streaming, StorePolicy::WriteCombined][..]),
    ) {
        try_texture((desc, platform, policy), (region, other, pitch), [x, y, slice, level], (offset, shortfalls));
    }

    #[test]
    fn surfaces(
        tiling in prop_oneof![3 => strategies::tiling(3, 8), 1 => strategies::tiling(3, 31)],
        (element_bytes, extent) in (prop_oneof![select(&[1, 2, 4, 16, 128][..]), size(9)], [count(60), count(60), count(2)]),
        tiles_per_row in prop::option::weighted(0.3, count(70)),
        (region, pitch) in (region(), pitch()),
        (offset, [start, step], shortfalls) in (size(5000), [count(9), count(9)], [shortfall(), shortfall()]),
    ) {
        try_surface(tiling, (element_bytes, extent), tiles_per_row, (region, pitch), (offset, [start, step], shortfalls));
    }

    #[test]
    fn tilings(
        text in prop_oneof!["([xyz][0-2] ){0,5}", "([wxyz+-]?[0-9]{0,22}\\s*){0,60}", "\\PC*"],
        masks in [size(16), size(16), size(2)],
        [width, height, depth] in [count(4), count(4), count(4)],
        order in strategies::order(),
    ) {
        try_tilings(text, masks, [width, height, depth], order);
    }

    /// Sound captures, with a few names overwritten and the end perhaps cut off.
    #[test]
    fn captures(
        (format, platform) in (select(&[Format::R8, Format::RG8, Format::RGBA8, Format::RGBA32][..]), select(Platform::KNOWN)),
        [width, height] in [1..40u32, 1..40u32],
        claimed in prop::option::weighted(0.3, ([count(40), count(40)], size(17))),
        damage in prop::collection::vec((prop_oneof![(0..14u32).prop_map(|it| 1 << it), size(9000)], any::<u8>()), 0..4),
        shortfall in shortfall(),
    ) {
        try_captures((format, platform), [width, height], claimed, damage, shortfall);
    }

    #[test]
    fn lossy_textures(
        desc in prop_oneof![1 => desc(), 5 => [count(100), count(100)].prop_map(|[x, y]| TextureDesc::d2(Format::R8, x, y))],
        (region, pitch) in (region(), pitch()),
        (block, offset, shortfalls) in ([count(5), count(5)], size(5000), [shortfall(), shortfall()]),
        (seed, meta_mask) in (any::<u64>(), select(&[0xFF, 0xEF, 0xE7][..])),
    ) {
        try_lossy_texture(desc, (region, pitch), (block, offset, shortfalls), (seed, meta_mask));
    }

    #[test]
    fn lossy_blocks(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        for meta in 0..=255 {
            let own_bytes = &bytes[..lossy::block_size(meta).min(bytes.len())];
            prop_assert_eq!(lossy::decode_block(meta, &bytes), lossy::decode_block(meta, own_bytes));
        }
    }
}

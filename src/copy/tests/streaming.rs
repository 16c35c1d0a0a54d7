//! Which stores and fences each operation runs. Every policy writes the same bytes, so only these
//! counts can tell a copy that streams from one that does not.

use super::POOLED;
use super::on_every_backend;
use super::spies::{Counts, NOTHING, counted, prefetches_of};
use crate::StorePolicy::{Auto, Cached, Plain, Prefetched, Streaming, WriteCombined};
use crate::{
    Backend, Compression, Conversion, Error, FileOrder, Format, Job, Platform, Region, StorePolicy,
    Surface, TextureDesc, TextureLayout, Tiling,
};

const fn streamed(streamed_bytes: usize, fences: usize) -> Counts {
    Counts { streamed_bytes, fences, unfenced_bytes: 0 }
}

/// Targets without a vector back end have no streaming stores, so `Auto` never asks for them.
fn if_auto_streams(counts: Counts) -> Counts {
    if cfg!(any(target_arch = "aarch64", target_arch = "x86_64")) { counts } else { NOTHING }
}

fn layout(desc: TextureDesc, policy: StorePolicy) -> TextureLayout {
    desc.layout(Platform::MACOS_27).unwrap().with_store_policy(policy)
}

/// It takes the layout, the region, a source and a destination.
type Operation = fn(&TextureLayout, Region, &[u8], &mut [u8]) -> Result<(), Error>;

const SWIZZLE: Operation = |layout, all, from, to| layout.swizzle(all, from, POOLED, to);
const UNSWIZZLE: Operation = |layout, all, from, to| layout.unswizzle(all, from, to, POOLED);
const SWIZZLE_TEXTURE: Operation =
    |it, _, from, to| it.swizzle_texture(FileOrder::Dds, &from[..it.linear_size()], to);
const UNSWIZZLE_TEXTURE: Operation =
    |it, _, from, to| it.unswizzle_texture(FileOrder::Dds, from, &mut to[..it.linear_size()]);

/// Runs `operation` into a destination that starts at a whole line.
fn count(layout: &TextureLayout, region: Region, operation: Operation) -> Counts {
    count_at(0, layout, region, operation)
}

/// Runs `operation` into a destination that starts `skip_bytes` into a line.
fn count_at(
    skip_bytes: usize,
    layout: &TextureLayout,
    region: Region,
    operation: Operation,
) -> Counts {
    // There is room for `doubled` and `lossless`, and 0x7F marks every tile of the latter as raw.
    let from = vec![0x7F; 2 * layout.size() + (256 << 10)];
    let mut to = from.clone();
    let start = to.as_ptr().align_offset(128) + skip_bytes;
    counted(|| operation(layout, region, &from, &mut to[start..]).unwrap())
}

/// The same texture with a second layer.
fn doubled(one: &TextureLayout) -> TextureLayout {
    let [width, height, _] = one.desc().extent();
    layout(TextureDesc::d2_array(one.desc().format(), width, height, 2), one.settings.store_policy)
}

/// A compressed texture that is at least as large.
fn lossless(plain: &TextureLayout) -> TextureLayout {
    let [width, height, _] = plain.desc().extent().map(|side| side.max(16));
    let desc = TextureDesc::d2(Format::RGBA8, width, height).compression(Compression::Lossless);
    layout(desc, plain.settings.store_policy)
}

const WRITES: [(&str, Operation); 10] = [
    ("swizzle", SWIZZLE),
    ("swizzle_texture", SWIZZLE_TEXTURE),
    ("swizzle_job", |it, all, from, to| it.swizzle_job(all, from, POOLED, to).map(Job::run)),
    ("swizzle_raw", |it, all, from, to| lossless(it).swizzle_raw(all, from, POOLED, to)),
    ("a view's swizzle", |it, all, from, to| it.view_mut(all, to)?.swizzle(from, POOLED)),
    ("one band", |it, all, from, to| {
        it.view_mut(all, to)?.bands(u32::MAX).try_for_each(|mut it| it.swizzle(from, POOLED))
    }),
    ("fill", |it, all, _, to| it.view_mut(all, to)?.fill(&[1u32])),
    ("copy_from", |it, all, from, to| it.view_mut(all, to)?.copy_from(&it.view(all, from)?)),
    ("copy_from another tiling", |it, all, from, to| {
        let rows = Surface::new(Tiling::LINEAR, 4, all.extent())?;
        it.view_mut(all, to)?.copy_from(&rows.view(all, from)?)
    }),
    ("copy_within", |it, all, _, to| doubled(it).copy_within(all, all.slices(1..2), to)),
];

const READS: [(&str, Operation); 5] = [
    ("unswizzle", UNSWIZZLE),
    ("unswizzle_texture", UNSWIZZLE_TEXTURE),
    ("unswizzle_job", |it, all, from, to| it.unswizzle_job(all, from, to, POOLED).map(Job::run)),
    ("unswizzle_raw", |it, all, from, to| lossless(it).unswizzle_raw(all, from, to, POOLED)),
    ("a view's unswizzle", |it, all, from, to| it.view(all, from)?.unswizzle(to, POOLED)),
];

/// Holds `operations` on a whole RGBA8 texture against the bytes that each policy should stream.
fn assert_streams(
    operations: &[(&str, Operation)],
    [width, height]: [u32; 2],
    expected: impl Fn(StorePolicy) -> Counts,
) {
    for policy in [Auto, Cached, Streaming, Plain, Prefetched, WriteCombined] {
        let layout = layout(TextureDesc::d2(Format::RGBA8, width, height), policy);
        for &(name, operation) in operations {
            let found = count(&layout, Region::new(0, 0, width, height), operation);
            let case = format!("{name} of {width}x{height}, {policy:?}, {}", Backend::current());
            assert_eq!(found, expected(policy), "{case}");
        }
    }
}

/// An RGBA8 line is 8×4 texels, so that is what each size is rounded down to.
#[test]
fn every_write_streams_its_whole_lines_and_then_fences_once() {
    let under = |policies: &'static [StorePolicy], bytes| {
        move |policy| if policies.contains(&policy) { streamed(bytes, 1) } else { NOTHING }
    };
    on_every_backend(|_| {
        for no_whole_line in [[1, 1], [2, 2], [7, 999], [2000, 3]] {
            assert_streams(&WRITES, no_whole_line, |_| NOTHING);
        }
        assert_streams(&WRITES, [8, 4], under(&[Streaming], 128));
        assert_streams(&WRITES, [64, 63], under(&[Streaming], 64 * 60 * 4));
        assert_streams(&WRITES, [64, 64], under(&[Streaming, WriteCombined], 64 * 64 * 4));
        assert_streams(&WRITES, [131, 70], under(&[Streaming, WriteCombined], 128 * 68 * 4));
        assert_streams(&WRITES, [1023, 7], under(&[Streaming, WriteCombined], 1016 * 4 * 4));
    });
    assert_streams(&WRITES, [1283, 1282], |policy| match policy {
        Auto => if_auto_streams(streamed(1280 * 1280 * 4, 1)),
        _ => under(&[Streaming, WriteCombined], 1280 * 1280 * 4)(policy),
    });
}

/// The stores of `operation` on a whole texture, and the number of its prefetches.
fn stores_and_fetches(
    layout: &TextureLayout,
    operation: Operation,
    skip_bytes: usize,
) -> (Counts, usize) {
    let (all, mut counts) = (layout.level(0).unwrap().region(), NOTHING);
    let fetches = prefetches_of(|| counts = count_at(skip_bytes, layout, all, operation));
    (counts, fetches.len())
}

/// An RGBA8 tile is 64×64 texels, so this has 6.25 MiB of whole tiles, and whole lines around them.
const LARGE: TextureDesc = TextureDesc::d2(Format::RGBA8, 1288, 1284);
const LARGE_BYTES: usize = 1288 * 1284 * 4;
const LARGE_TILES_BYTES: usize = 1280 * 1280 * 4;

/// Each offset from a line, and whether it starts one of this CPU's cache lines.
const SKIPS: [(usize, bool); 3] = [(0, true), (16, false), (64, !cfg!(target_arch = "aarch64"))];

#[test]
fn auto_needs_memory_that_starts_a_cache_line_to_stream_lines_but_not_whole_tiles() {
    let [auto, cached] = [Auto, Cached].map(|policy| layout(LARGE, policy));
    for (name, operation) in WRITES {
        for (skip_bytes, starts_a_line) in SKIPS {
            let found = stores_and_fetches(&auto, operation, skip_bytes);
            let case = format!("{name} at {skip_bytes}");
            if starts_a_line {
                assert_eq!(found.0, if_auto_streams(streamed(LARGE_BYTES, 1)), "{case}");
            } else if ["fill", "copy_from", "copy_within"].contains(&name) {
                assert_eq!(found.0, if_auto_streams(streamed(LARGE_TILES_BYTES, 1)), "{case}");
            } else {
                let (_, cached_fetches) = stores_and_fetches(&cached, operation, skip_bytes);
                assert_eq!(found, (NOTHING, cached_fetches), "{case}");
            }
        }
    }
}

/// No band is large enough to stream on its own.
#[test]
fn the_bands_of_a_large_view_follow_its_alignment() {
    let swizzle: Operation = |it, all, from, to| {
        it.view_mut(all, to)?.bands(64).try_for_each(|mut it| it.swizzle(from, POOLED))
    };
    let fill: Operation =
        |it, all, _, to| it.view_mut(all, to)?.bands(64).try_for_each(|mut it| it.fill(&[1u32]));
    for (skip_bytes, starts_a_line) in SKIPS {
        let run =
            |policy, operation| stores_and_fetches(&layout(LARGE, policy), operation, skip_bytes);
        if starts_a_line {
            assert_eq!(run(Auto, swizzle).0, if_auto_streams(streamed(LARGE_BYTES, 21)));
            assert_eq!(run(Auto, fill).0, if_auto_streams(streamed(LARGE_BYTES, 21)));
        } else {
            assert_eq!(run(Auto, swizzle), (NOTHING, run(Cached, swizzle).1));
            assert_eq!(run(Auto, fill).0, if_auto_streams(streamed(LARGE_TILES_BYTES, 20)));
        }
        assert_eq!(run(Cached, fill).0, NOTHING);
    }
}

/// An RGBA8 band of 64×16 texels takes 4 KiB.
#[test]
fn only_under_auto_does_a_band_count_as_large_as_its_view() {
    let in_bands: Operation = |it, all, from, to| {
        it.view_mut(all, to)?.bands(16).try_for_each(|mut it| it.swizzle(from, POOLED))
    };
    let layout = layout(TextureDesc::d2(Format::RGBA8, 64, 64), WriteCombined);
    let all = Region::new(0, 0, 64, 64);
    assert_eq!(count(&layout, all, SWIZZLE), streamed(16 << 10, 1));
    assert_eq!(count(&layout, all, in_bands), NOTHING);
}

#[test]
fn a_copy_between_textures_follows_the_destinations_policy() {
    fn from_source<const STREAMS: bool>() -> Operation {
        |it, all, from, to| {
            let source = it.with_store_policy(if STREAMS { Streaming } else { Plain });
            it.view_mut(all, to)?.copy_from(&source.view(all, from)?)
        }
    }
    // One whole tile, and lines beside it.
    let (desc, all) = (TextureDesc::d2(Format::RGBA8, 72, 64), Region::new(0, 0, 72, 64));
    assert_eq!(
        count(&layout(desc, Streaming), all, from_source::<false>()),
        streamed(72 * 64 * 4, 1)
    );
    assert_eq!(count(&layout(desc, Plain), all, from_source::<true>()), NOTHING);
}

#[test]
fn the_alignment_changes_neither_a_policy_that_asks_to_stream_nor_an_unswizzle() {
    for (skip_bytes, _) in SKIPS {
        for policy in [Streaming, WriteCombined] {
            let (counts, _) = stores_and_fetches(&layout(LARGE, policy), SWIZZLE, skip_bytes);
            assert_eq!(counts, streamed(LARGE_BYTES, 1));
        }
    }
    let layout = layout(TextureDesc::d2(Format::RGBA8, 2048, 1024), Auto);
    let counts = count(&layout, Region::new(0, 0, 2048, 1024), |it, all, from, to| {
        UNSWIZZLE(it, all, &from[from.as_ptr().align_offset(128) + 16..], to)
    });
    assert_eq!(counts, if cfg!(target_arch = "x86_64") { streamed(8 << 20, 1) } else { NOTHING });
}

#[test]
fn write_combined_memory_is_not_streamed_if_half_of_the_copy_is_edges() {
    let layout = layout(TextureDesc::d2(Format::RGBA8, 32, 1000), WriteCombined);
    assert_eq!(count(&layout, Region::new(1, 0, 16, 1000), SWIZZLE), NOTHING);
    assert_eq!(count(&layout, Region::new(1, 0, 15, 1000), SWIZZLE), streamed(8 * 4000, 1));
}

#[test]
fn every_read_streams_long_rows_and_then_fences_once() {
    on_every_backend(|_| {
        assert_streams(&READS, [504, 64], |_| NOTHING);
        assert_streams(&READS, [512, 3], |_| NOTHING);
        assert_streams(&READS, [512, 9], |policy| match policy {
            Streaming | WriteCombined => streamed(512 * 8 * 4, 1),
            _ => NOTHING,
        });
    });
    assert_streams(&READS, [2048, 1025], |policy| match policy {
        Auto if cfg!(target_arch = "x86_64") => streamed(8 << 20, 1),
        Streaming | WriteCombined => streamed(8 << 20, 1),
        _ => NOTHING,
    });
}

/// Level 1's rows are too short to stream.
#[test]
fn a_chain_fences_even_if_its_last_level_does_not_stream() {
    let layout = layout(TextureDesc::d2(Format::RGBA8, 512, 16).mip_levels(2), Streaming);
    let all = Region::new(0, 0, 512, 16);
    on_every_backend(|_| {
        assert_eq!(count(&layout, all, UNSWIZZLE_TEXTURE), streamed(512 * 16 * 4, 1))
    });
}

/// A BC7 patch is 4×4 blocks, and each of these has under 2,048 runs in a slice or a band.
#[test]
fn small_ragged_parts_of_a_streamed_copy_stream() {
    let whole = |desc, policy, operation| {
        let layout = layout(desc, policy);
        count(&layout, layout.level(0).unwrap().region(), operation)
    };
    let one = TextureDesc::d2(Format::BC7, 250, 250);
    assert_eq!(whole(one, WriteCombined, SWIZZLE), streamed(60 * 60 * 16, 1));
    // The levels are 63, 32, 16 and 8 blocks wide, and the rest go an element at a time.
    let blocks = 60 * 60 + 32 * 32 + 16 * 16 + 8 * 8;
    let chain = whole(one.full_mip_chain(), WriteCombined, SWIZZLE_TEXTURE);
    assert_eq!(chain, streamed(blocks * 16, 1));
    let layers = whole(TextureDesc::d2_array(Format::BC7, 200, 200, 256), Auto, SWIZZLE_TEXTURE);
    assert_eq!(layers, if_auto_streams(streamed(256 * 48 * 48 * 16, 1)));

    fn in_bands<const ROWS: u32>() -> Operation {
        |it, all, from, to| {
            it.view_mut(all, to)?.bands(ROWS).try_for_each(|mut it| it.swizzle(from, POOLED))
        }
    }
    let large = TextureDesc::d2(Format::BC7, 3996, 4000);
    assert_eq!(whole(large, Auto, in_bands::<4>()), if_auto_streams(streamed(996 * 16_000, 250)));
    assert_eq!(whole(large, Auto, in_bands::<3>()), NOTHING);
    // It is the size of the whole view that counts, in all its slices.
    let layers = |count| TextureDesc::d2_array(Format::RGBA32, 256, 256, count);
    assert_eq!(whole(layers(5), Auto, in_bands::<16>()), NOTHING);
    assert_eq!(whole(layers(6), Auto, in_bands::<16>()), if_auto_streams(streamed(6 << 20, 96)));
}

#[test]
fn each_job_of_a_split_has_a_fence_if_it_streamed() {
    let layout = layout(TextureDesc::d2(Format::RGBA8, 256, 34), WriteCombined);
    let counts = count(&layout, Region::new(0, 0, 256, 34), |it, all, from, to| {
        it.swizzle_job(all, from, POOLED, to).map(|job| job.split(3).for_each(Job::run))
    });
    assert_eq!(counts, streamed(256 * 32 * 4, 2));
}

#[test]
fn a_copy_that_no_kernel_can_stream_has_no_fence() {
    let (desc, all) = (TextureDesc::d2(Format::RGBA8, 512, 8), Region::new(0, 0, 512, 8));
    let (plain, all_streamed) = (layout(desc, Streaming), streamed(512 * 8 * 4, 1));
    let swapping = plain.with_conversion(Conversion::new().swap_red_blue()).unwrap();
    on_every_backend(|backend| {
        let converts_lines = matches!(backend, Backend::Neon | Backend::Avx2);
        let expected = if converts_lines { all_streamed } else { NOTHING };
        assert_eq!(count(&swapping, all, SWIZZLE), expected);
        assert_eq!(count(&swapping, all, UNSWIZZLE), NOTHING);

        let misaligned = count_at(8, &plain, all, SWIZZLE);
        assert_eq!(misaligned, if cfg!(target_arch = "x86_64") { NOTHING } else { all_streamed });
        let not_morton = count(&plain, all, |_, all, from, to| {
            let surface = Surface::new(Tiling::plain(8, 8)?, 4, all.extent())?;
            surface.with_store_policy(Streaming).swizzle(all, from, POOLED, to)
        });
        assert_eq!(not_morton, NOTHING);
    });
}

//! Which addresses `StorePolicy::Prefetched` fetches, and when. No test of bytes can see that.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::spies::{Event, events_of};
use super::{Case, any_tilings, cases, config, morton_axes};
use crate::copy::cpu::native::TUNING;
use crate::{Format, MortonOrder, Pitch, Platform, Region, StorePolicy, TextureDesc};

const LINE_BYTES: usize = TUNING.cache_line_bytes;

/// The lines that a copy fetches, counted from the start of the tiled memory, and the number of
/// elements that it then copies.
#[derive(Debug, Default, PartialEq)]
struct Band {
    lines: BTreeSet<usize>,
    elements: usize,
}

fn bands_of(events: Vec<Event>, tiled_start: usize) -> Vec<Band> {
    let mut bands: Vec<Band> = Vec::new();
    for event in events {
        let is_prefetch = matches!(event, Event::Prefetch { .. });
        if bands.last().is_none_or(|band| is_prefetch && band.elements != 0) {
            bands.push(Band::default());
        }
        let band = bands.last_mut().unwrap();
        match event {
            Event::Kernel { elements, .. } => band.elements += elements,
            Event::Prefetch { addresses } => band.lines.extend(
                addresses.step_by(LINE_BYTES).map(|it| it.wrapping_sub(tiled_start) / LINE_BYTES),
            ),
        }
    }
    bands
}

impl Case {
    fn bands(&self, to_tiled: bool) -> Vec<Band> {
        let (surface, region) = (self.surface(), self.region());
        let [mut linear, mut tiled] = [(); 2].map(|()| vec![0u8; surface.size()]);
        let events = events_of(|| match to_tiled {
            true => surface.swizzle(region, &linear, Pitch::TIGHT, &mut tiled).unwrap(),
            false => surface.unswizzle(region, &tiled, &mut linear, Pitch::TIGHT).unwrap(),
        });
        bands_of(events, tiled.as_ptr().addr())
    }

    /// The whole region as one band, by the oracle.
    fn as_one_band(&self) -> Band {
        let ends = |(_, offset): (_, usize)| [offset, offset + self.element_bytes - 1];
        let lines = self.elements().flat_map(ends).map(|byte| byte / LINE_BYTES).collect();
        Band { lines, elements: self.elements().count() }
    }
}

/// A region of an image in tiles of 64×64.
fn prefetched(element_bytes: usize, start: [u32; 3], end: [u32; 3]) -> Case {
    let whole = Case::whole(morton_axes([6, 6], MortonOrder::XFirst), element_bytes, end);
    Case { start, policy: StorePolicy::Prefetched, ..whole }
}

proptest! {
    #![proptest_config(config())]

    /// Each slice is grown to 32×32 elements or more, which every copy fetches, and kept under 1 MiB.
    #[test]
    fn every_tiling_fetches_the_regions_lines(case in cases(any_tilings()), to_tiled: bool) {
        let end = [0, 1, 2].map(|axis| {
            case.end[axis].clamp(case.start[axis] + [32, 32, 1][axis], case.start[axis] + 80)
        });
        let extent = [0, 1, 2].map(|axis| case.extent[axis].max(end[axis]));
        let case = Case { end, extent, policy: StorePolicy::Prefetched, ..case };
        let fetched = BTreeSet::from_iter(case.bands(to_tiled).into_iter().flat_map(|it| it.lines));
        let needed = case.as_one_band().lines;
        prop_assert!(fetched.is_superset(&needed));
        // Only tiles that are smaller than a line may fetch a neighbour too.
        let has_tiny_tiles = case.element_bytes << case.axes.len() < LINE_BYTES;
        for &line in fetched.difference(&needed) {
            prop_assert!(has_tiny_tiles && needed.range(line.saturating_sub(1)..=line + 1).count() > 0);
        }
    }
}

#[test]
fn each_band_of_a_tall_rectangle_is_fetched_just_before_it_is_copied() {
    // 64 KiB hold 64 rows of 1 KiB, but only 4 of 16 KiB, which would cut the kernels' patches.
    for (width, tops) in [(256, [50, 64, 128, 150]), (4096, [10, 16, 32, 37])] {
        let rows = |top, bottom| prefetched(4, [3, top, 0], [3 + width, bottom, 1]);
        let expected = Vec::from_iter(tops.windows(2).map(|it| rows(it[0], it[1]).as_one_band()));
        for to_tiled in [false, true] {
            assert_eq!(rows(tops[0], tops[3]).bands(to_tiled), expected);
        }
    }
}

#[test]
fn small_slices_share_a_band() {
    let slices = |first, end| prefetched(4, [5, 5, first], [69, 69, end]);
    let expected = [slices(1, 4), slices(4, 8), slices(8, 9)].map(|it| it.as_one_band());
    assert_eq!(slices(1, 9).bands(true), expected);
}

#[test]
fn a_copy_must_be_large_enough_to_gain() {
    for (element_bytes, to_tiled, least_elements) in
        [(1, false, 256), (16, false, 256), (1, true, 1024), (4, true, 512), (16, true, 256)]
    {
        let fetches = |elements| {
            let bands = prefetched(element_bytes, [0; 3], [elements, 1, 1]).bands(to_tiled);
            !bands[0].lines.is_empty()
        };
        assert!(fetches(least_elements) && !fetches(least_elements - 1), "{element_bytes}");
    }
}

#[test]
fn from_a_mebibyte_the_kernels_look_ahead_instead() {
    // A kernel is noted when it starts, so its own prefetches come after it.
    let fetches_first = |case: Case| !case.bands(false)[0].lines.is_empty();
    let rows = |height| prefetched(4, [0; 3], [512, height, 1]);
    assert!(fetches_first(rows(511)) && !fetches_first(rows(512)));
    assert!(rows(512).bands(false)[1].lines.len() >= (1 << 20) / LINE_BYTES);
    // Only the kernels for Morton order look ahead.
    assert!(fetches_first(Case { axes: Vec::new(), ..rows(512) }));
}

#[test]
fn a_small_rectangle_is_not_fetched_unasked() {
    use StorePolicy::{Auto, Cached, Plain, WriteCombined};
    for policy in [Auto, Cached, Plain, WriteCombined] {
        let case = Case { policy, ..prefetched(4, [3, 3, 0], [43, 43, 1]) };
        for to_tiled in [false, true] {
            assert_eq!(case.bands(to_tiled), [Band { lines: BTreeSet::new(), elements: 1600 }]);
        }
    }
}

#[test]
fn a_copy_between_textures_fetches_both() {
    let layout = TextureDesc::d2(Format::RGBA8, 128, 128).layout(Platform::MACOS_27).unwrap();
    let layout = layout.with_store_policy(StorePolicy::Prefetched);
    let mut memory = vec![0u8; 2 * layout.size()];
    let start = memory.as_ptr().addr();
    let (source, target) = memory.split_at_mut(layout.size());
    let source = layout.view(Region::new(1, 2, 30, 30), source).unwrap();
    let mut target = layout.view_mut(Region::new(70, 5, 30, 30), target).unwrap();
    let bands = bands_of(events_of(|| target.copy_from(&source).unwrap()), start);

    // The target follows the source, as a second slice would.
    let expected = [([1, 2, 0], [31, 32, 1]), ([70, 5, 1], [100, 35, 2])].map(|(start, end)| {
        Case { extent: [128, 128, 2], ..prefetched(4, start, end) }.as_one_band()
    });
    assert_eq!(bands, expected);
}

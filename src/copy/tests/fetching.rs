//! What a copy prefetches, and when. No test of bytes can see that.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::POOLED;
use super::guard_page::Guarded;
use super::spies::prefetches_of;
use super::{Case, any_tilings, cases, config, morton_axes, on_every_backend, on_the_heap};
use crate::copy::cpu::native::TUNING;
use crate::{MortonOrder, Pitch, StorePolicy};

const LINE_BYTES: usize = 128;

/// The lines that `work` fetches, in order and counted from `tiled_start`.
fn lines_of(tiled_start: usize, work: impl FnOnce()) -> Vec<usize> {
    let addresses = prefetches_of(work).into_iter().flat_map(|it| it.step_by(LINE_BYTES));
    addresses.map(|address| address.wrapping_sub(tiled_start) / LINE_BYTES).collect()
}

impl Case {
    fn fetched(&self, to_tiled: bool) -> Vec<usize> {
        let (surface, region) = (self.surface(), self.region());
        let [mut linear, mut tiled] = [(); 2].map(|()| vec![0u8; surface.size()]);
        lines_of(tiled.as_ptr().addr(), || match to_tiled {
            true => surface.swizzle(region, &linear, POOLED, &mut tiled).unwrap(),
            false => surface.unswizzle(region, &tiled, &mut linear, POOLED).unwrap(),
        })
    }

    /// The region's lines, by the oracle.
    fn lines(&self) -> BTreeSet<usize> {
        self.elements().map(|(_, offset)| offset / LINE_BYTES).collect()
    }

    fn assert_fetches_its_lines(&self) {
        let lines = self.lines();
        on_every_backend(|backend| {
            for to_tiled in [false, true] {
                let fetched = BTreeSet::from_iter(self.fetched(to_tiled));
                assert!(fetched == lines, "{backend}, to_tiled {to_tiled}: {self:?}");
            }
        });
    }
}

/// A region of an image in tiles of 64×64.
fn prefetched(element_bytes: usize, start: [u32; 3], end: [u32; 3]) -> Case {
    let whole = Case::whole(morton_axes([6, 6], MortonOrder::XFirst), element_bytes, end);
    Case { start, policy: StorePolicy::Prefetched, ..whole }
}

proptest! {
    #![proptest_config(config())]

    /// Each slice is large enough to be fetched, and small enough for that in any tiling.
    #[test]
    fn every_tiling_fetches_the_regions_lines(case in cases(any_tilings())) {
        let most = if case.element_bytes > 16 { 32 } else { 90 };
        let end = [0, 1, 2].map(|axis| {
            case.end[axis].clamp(case.start[axis] + [16, 16, 1][axis], case.start[axis] + most)
        });
        let extent = [0, 1, 2].map(|axis| case.extent[axis].max(end[axis]));
        let case = Case { end, extent, policy: StorePolicy::Prefetched, ..case };
        match case.element_bytes << case.axes.len() {
            LINE_BYTES.. => case.assert_fetches_its_lines(),
            // Only a line kernel fetches such small tiles, where several of them make a patch.
            _ => prop_assert!(BTreeSet::from_iter(case.fetched(true)).is_subset(&case.lines())),
        }
    }
}

/// Each rectangle is whole patches, an odd number of them across, and several leads high.
#[test]
fn every_prefetching_kernel_fetches_its_lines_and_matches_the_oracle() {
    for element_bytes in [1, 2, 4, 8, 16, 32, 64] {
        for order in [MortonOrder::XFirst, MortonOrder::YFirst] {
            let width = (if element_bytes <= 2 { 13 * 16 } else { 5 * 64 } / element_bytes) as u32;
            let case = prefetched(element_bytes, [64, 16, 1], [64 + width, 96, 3]);
            let case = Case { axes: morton_axes([5, 4], order), ..case };
            let converting = (4..=16)
                .contains(&element_bytes)
                .then(|| Case { alpha: Some(0xC5), ..case.clone() });
            for case in converting.into_iter().chain([case]) {
                case.assert_fetches_its_lines();
                case.check(on_the_heap);
            }
        }
    }
}

#[test]
fn a_wide_and_low_rectangle_fetches_its_own_lines() {
    for height in [3, 4, 7, 64] {
        prefetched(4, [0, 64, 0], [4096, 64 + height, 1]).assert_fetches_its_lines();
    }
}

/// A band of RGBA8 is 4 rows. Once nothing is left to fetch, each band fetches itself.
#[test]
fn a_kernel_fetches_4_kib_ahead_in_whole_bands_and_on_into_the_next_slice() {
    for (width, lead_bands) in [(32, 8), (96, 3), (256, 1), (1024, 1)] {
        let band = |n: u32| {
            let (top, slice) = (56 + n % 6 * 4, n / 6);
            let band = prefetched(4, [8, top, slice], [8 + width, top + 4, slice + 1]);
            Case { extent: [8 + width, 80, 2], ..band }.lines()
        };
        let expected = Vec::from_iter((0..12).chain(12 - lead_bands..12).flat_map(band));
        for to_tiled in [false, true] {
            assert_eq!(prefetched(4, [8, 56, 0], [8 + width, 80, 2]).fetched(to_tiled), expected);
        }
    }
}

#[test]
fn a_rectangle_without_a_line_kernel_is_fetched_once_unless_it_is_large() {
    let small = prefetched(4, [3, 5, 0], [43, 45, 40]);
    let fetched = small.fetched(true);
    assert_eq!((fetched.len(), BTreeSet::from_iter(fetched)), (small.lines().len(), small.lines()));

    let not_morton = |height| Case { axes: vec![0; 6], ..prefetched(4, [0; 3], [256, height, 1]) };
    assert_eq!([128, 129].map(|height| not_morton(height).fetched(true).len()), [1024, 0]);
}

#[test]
fn a_slice_of_under_256_elements_is_not_fetched() {
    for (element_bytes, to_tiled) in [(1, false), (16, false), (1, true), (16, true)] {
        let fetches = |[width, height]: [u32; 2]| {
            !prefetched(element_bytes, [0; 3], [width, height, 3]).fetched(to_tiled).is_empty()
        };
        assert_eq!(
            [[256, 1], [16, 16], [255, 1], [16, 8]].map(fetches),
            [true, true, false, false]
        );
    }
}

#[test]
fn auto_and_cached_fetch_from_their_thresholds_and_plain_does_not() {
    use StorePolicy::{Auto, Cached, Plain};
    for (policy, to_tiled) in
        [Auto, Cached, Plain].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        for height in [184, 1024] {
            let case = Case { policy, ..prefetched(1, [0; 3], [1024, height, 1]) };
            let is_large = 1024 * height as usize >= TUNING.prefetch_from_bytes[to_tiled as usize];
            let expected = if is_large && policy != Plain { 8 * height as usize } else { 0 };
            assert_eq!(BTreeSet::from_iter(case.fetched(to_tiled)).len(), expected);
        }
    }
    Case { policy: Auto, ..prefetched(1, [0; 3], [1024, 1024, 1]) }.check(on_the_heap);
}

/// An unswizzle cannot stream rows of under 2 KiB. An RGBA8 patch is 8×4 elements.
#[test]
fn a_copy_that_cannot_stream_fetches_its_whole_patches_and_not_its_edges() {
    for policy in [StorePolicy::Streaming, StorePolicy::WriteCombined] {
        let ragged = Case { policy, ..prefetched(4, [3, 5, 0], [103, 55, 1]) };
        let interior = Case { start: [8, 8, 0], end: [96, 52, 1], ..ragged.clone() };
        on_every_backend(|backend| {
            let fetched = BTreeSet::from_iter(ragged.fetched(false));
            assert!(fetched == interior.lines(), "{backend}, {policy:?}");
        });
        let not_morton = Case { axes: vec![0; 6], ..ragged };
        assert_eq!([false, true].map(|to_tiled| not_morton.fetched(to_tiled).len()), [0, 0]);
    }
}

#[test]
fn write_combined_fetches_nothing_for_a_copy_that_it_does_not_try_to_stream() {
    let (under_16_kib, half_edges) = (([0; 3], [64, 60, 1]), ([1, 0, 0], [17, 1000, 1]));
    for (start, end) in [under_16_kib, half_edges] {
        let case = |policy| Case { policy, ..prefetched(4, start, end) };
        assert_eq!(case(StorePolicy::WriteCombined).fetched(true), []);
        assert_eq!(case(StorePolicy::WriteCombined).fetched(false), []);
        assert_ne!(case(StorePolicy::Streaming).fetched(false), []);
    }
}

/// A band of RGBA8 is 4 rows, so the last one fetches 4 rows past the rectangle.
#[test]
fn a_swizzle_that_streams_fetches_the_rows_of_its_next_band_or_nothing() {
    let case = Case { policy: StorePolicy::Streaming, ..prefetched(4, [0; 3], [64, 8, 1]) };
    let (surface, linear) = (case.surface(), vec![0u8; 20_000]);
    // This is whole pages, so it is aligned for streaming.
    let mut tiled = Guarded::new(surface.size());
    for (pitch, top_row, row_step) in
        [(Pitch::row(1000), 0, 1000), (Pitch::row(1000).bottom_up(), 7000, -1000)]
    {
        let rows = &linear[5000..13_000];
        let fetched =
            prefetches_of(|| surface.swizzle(case.region(), rows, pitch, tiled.as_mut()).unwrap());
        let fetched = fetched.into_iter().flatten().map(|it| it.wrapping_sub(rows.as_ptr().addr()));
        let expected = (4..12).flat_map(|y| (0..256).map(move |x| top_row + y * row_step + x));
        let expected = expected.filter(|_| TUNING.prefetches_while_streaming);
        assert!(fetched.map(|it| it as isize).eq(expected), "{pitch:?}");
    }
}

/// An RGBA8 panel is 256×64 elements, so this has two rows of two. The last one fetches itself.
#[test]
fn an_unswizzle_that_streams_fetches_each_next_panel_in_address_order() {
    let whole = Case { policy: StorePolicy::Streaming, ..prefetched(4, [0; 3], [512, 128, 1]) };
    let panel = |n: u32| {
        let [x, y] = [n % 2 * 256, n / 2 * 64];
        Case { start: [x, y, 0], end: [x + 256, y + 64, 1], ..whole.clone() }.lines()
    };
    on_every_backend(|backend| {
        // A fetch may run a little past its panel, and start over.
        let mut seen = BTreeSet::new();
        let lines = whole.fetched(false).into_iter().filter(|&line| seen.insert(line));
        assert!(lines.eq((1..4).flat_map(panel)), "{backend}");
    });
}

#[test]
fn a_copy_between_images_fetches_both() {
    let [from, to] = [([1, 2, 0], [31, 32, 1]), ([70, 5, 1], [100, 35, 2])]
        .map(|(start, end)| Case { extent: [128, 128, 2], ..prefetched(4, start, end) });
    let surface = Case { extent: [128, 128, 1], ..from.clone() }.surface();
    let mut memory = vec![0u8; 2 * surface.size()];
    let start = memory.as_ptr().addr();
    // The target follows the source, as a second slice would.
    let (source, target) = memory.split_at_mut(surface.size());
    let source = surface.view(from.region(), source).unwrap();
    let mut target = surface.view_mut(to.region().slices(0..1), target).unwrap();
    let fetched = lines_of(start, || target.copy_from(&source).unwrap());
    assert_eq!(BTreeSet::from_iter(fetched), &from.lines() | &to.lines());
}

//! Every back end that the CPU has, against an oracle that moves one bit and one byte at a time.

mod choices;
#[cfg(debug_assertions)]
mod contracts;
mod fetching;
mod fills_and_copies;
mod guard_page;
pub(crate) mod spies;
mod streaming;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use self::guard_page::Guarded;
use self::spies::CHOSEN_BACKEND;
use super::data::rect::{LinearSide, Rect};
use super::operations::window::Window;
use crate::{
    Backend, Conversion, Job, MortonOrder, Pitch, Region, StorePolicy, Surface, TextureLayout,
    Tiling,
};

/// For tight rows at the start of a longer buffer.
const POOLED: Pitch = Pitch::TIGHT.at(0, 0);

/// Runs `test` on each back end that the CPU has.
fn on_every_backend(mut test: impl FnMut(Backend)) {
    let backends: &[Backend] = match Backend::current() {
        Backend::Avx2 => &[Backend::Avx2, Backend::Sse2, Backend::Portable],
        Backend::Portable => &[Backend::Portable],
        best => &[best, Backend::Portable],
    };
    for &backend in backends {
        CHOSEN_BACKEND.set(Some(backend));
        test(backend);
    }
    CHOSEN_BACKEND.set(None);
}

/// Its pointers lead nowhere.
pub(super) fn rect_of(layout: &TextureLayout, region: Region) -> Rect<'_> {
    let nowhere = core::ptr::slice_from_raw_parts_mut(core::ptr::null_mut(), usize::MAX);
    let conversion = layout.settings.conversion;
    let window = Window::new(layout.level_of(region).unwrap(), region, nowhere).unwrap();
    window.rect(LinearSide { conversion, ..LinearSide::new(nowhere.cast(), 0, 0) })
}

const POLICIES: &[StorePolicy] =
    &[StorePolicy::Plain, StorePolicy::Prefetched, StorePolicy::Streaming];

#[derive(Clone, Debug)]
struct Case {
    /// The axis of each address bit, lowest first.
    axes: Vec<usize>,
    element_bytes: usize,
    extent: [u32; 3],
    start: [u32; 3],
    end: [u32; 3],
    row_gap: usize,
    slice_gap: usize,
    is_bottom_up: bool,
    alpha: Option<u32>,
    swaps_red_blue: bool,
    misalignments: [usize; 2],
    policy: StorePolicy,
    parts: usize,
}

impl Case {
    fn whole(axes: Vec<usize>, element_bytes: usize, extent: [u32; 3]) -> Self {
        Self {
            axes,
            element_bytes,
            extent,
            start: [0; 3],
            end: extent,
            row_gap: 0,
            slice_gap: 0,
            is_bottom_up: false,
            alpha: None,
            swaps_red_blue: false,
            misalignments: [0; 2],
            policy: StorePolicy::Plain,
            parts: 1,
        }
    }

    fn surface(&self) -> Surface {
        let mask = |axis| self.axes.iter().rev().fold(0, |m, &a| m << 1 | u64::from(a == axis));
        let tiling = Tiling::from_masks(mask(0), mask(1), mask(2)).unwrap();
        let conversion =
            self.alpha.map_or(Conversion::new(), |bits| Conversion::new().add_alpha(bits));
        let conversion = if self.swaps_red_blue { conversion.swap_red_blue() } else { conversion };
        Surface::new(tiling, self.element_bytes, self.extent)
            .unwrap()
            .with_store_policy(self.policy)
            .with_conversion(conversion)
            .unwrap()
    }

    fn oracle_conversion(&self, element: &[u8], to_tiled: bool) -> Vec<u8> {
        let (mut element, channel_bytes) = (element.to_vec(), self.element_bytes / 4);
        for byte in (0..channel_bytes).filter(|_| self.swaps_red_blue) {
            element.swap(byte, 2 * channel_bytes + byte);
        }
        match self.alpha {
            Some(bits) if to_tiled => element.extend(&bits.to_le_bytes()[..channel_bytes]),
            Some(_) => element.truncate(3 * channel_bytes),
            None => {}
        }
        element
    }

    fn oracle_offset(&self, mut coord: [u32; 3]) -> usize {
        let (mut tiles, mut in_tile) = (self.extent, 0);
        for (bit, &axis) in self.axes.iter().enumerate() {
            in_tile += (coord[axis] as usize % 2) << bit;
            coord[axis] /= 2;
            tiles[axis] = tiles[axis].div_ceil(2);
        }
        let tile = (coord[2] * tiles[1] + coord[1]) * tiles[0] + coord[0];
        (((tile as usize) << self.axes.len()) + in_tile) * self.element_bytes
    }

    fn region(&self) -> Region {
        let [width, height] = [0, 1].map(|axis| self.end[axis] - self.start[axis]);
        Region::new(self.start[0], self.start[1], width, height).slices(self.start[2]..self.end[2])
    }

    /// Each element's place in the region, and its tiled offset.
    fn elements(&self) -> impl Iterator<Item = ([u32; 3], usize)> {
        let [width, height, depth] = self.region().extent();
        (0..width * height * depth).map(move |n| {
            let at = [n % width, n / width % height, n / width / height];
            (at, self.oracle_offset([0, 1, 2].map(|axis| self.start[axis] + at[axis])))
        })
    }

    /// Copies both ways on every back end, in buffers that `allocate` makes.
    fn check<B: AsMut<[u8]>>(&self, allocate: impl Fn(usize) -> B) {
        let [width, height, _] = self.region().extent();
        let linear_bytes = self.element_bytes * if self.alpha.is_some() { 3 } else { 4 } / 4;
        let row_pitch = width as usize * linear_bytes + self.row_gap;
        let slice_pitch = row_pitch * height as usize + self.slice_gap;
        let mut pairs = Vec::new();
        for ([x, y, z], tiled) in self.elements() {
            let row = if self.is_bottom_up { height - 1 - y } else { y };
            let linear =
                z as usize * slice_pitch + row as usize * row_pitch + x as usize * linear_bytes;
            pairs.push([linear, tiled]);
        }

        let surface = self.surface();
        let region = self.region();
        let pitch = Pitch::row(row_pitch).slice(slice_pitch);
        let pitch = if self.is_bottom_up { pitch.bottom_up() } else { pitch };
        let lens =
            [pairs.iter().map(|pair| pair[0] + linear_bytes).max().unwrap_or(0), surface.size()];
        let before = [0, 1].map(|side| noise(self.misalignments[side] + lens[side], side as u64));

        for (from, to) in [(0, 1), (1, 0)] {
            let (source_skip, target_skip) = (self.misalignments[from], self.misalignments[to]);
            let mut expected = before[to].clone();
            for pair in &pairs {
                let element = &before[from][source_skip + pair[from]..]
                    [..[linear_bytes, self.element_bytes][from]];
                let element = self.oracle_conversion(element, to == 1);
                expected[target_skip + pair[to]..][..element.len()].copy_from_slice(&element);
            }
            let (mut source, mut target) =
                (allocate(before[from].len()), allocate(before[to].len()));
            source.as_mut().copy_from_slice(&before[from]);
            on_every_backend(|backend| {
                target.as_mut().copy_from_slice(&before[to]);
                let (input, output) =
                    (&source.as_mut()[source_skip..], &mut target.as_mut()[target_skip..]);
                let job = match to {
                    1 => surface.swizzle_job(region, input, pitch, output),
                    _ => surface.unswizzle_job(region, input, output, pitch),
                };
                job.unwrap().split(self.parts).for_each(Job::run);
                assert!(target.as_mut() == expected, "{backend} into side {to}: {self:?}");
                assert!(source.as_mut() == before[from], "{backend} wrote its source: {self:?}");
            });
        }
    }

    /// On the heap, where AddressSanitizer sees both ends, and against a guard page.
    fn check_everywhere(&self) {
        self.check(on_the_heap);
        self.check(Guarded::new);
    }
}

fn on_the_heap(len: usize) -> std::boxed::Box<[u8]> {
    std::vec![0; len].into_boxed_slice()
}

fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = std::vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn morton_axes(bits: [usize; 2], order: MortonOrder) -> Vec<usize> {
    let turns = order.arrange([0, 1]);
    (0..16).flat_map(|round| turns.into_iter().filter(move |&axis| round < bits[axis])).collect()
}

fn cases(axes: impl Strategy<Value = Vec<usize>>) -> impl Strategy<Value = Case> {
    let range = |max: u32| {
        (1..=max)
            .prop_flat_map(|n| (Just(n), prop_oneof![Just(0), 0..=n], prop_oneof![Just(n), 0..=n]))
    };
    let gap = || prop_oneof![Just(0usize), 0..70usize];
    let misalignment = || prop_oneof![Just(0usize), Just(16), 0..64usize];
    let policy = prop::sample::select(POLICIES);
    let ranges = [range(150), range(80), range(3)];
    (axes, 0..8u32, ranges, [gap(), gap()], [misalignment(), misalignment()], policy, 0..5usize)
        .prop_map(
            |(axes, element_log2, ranges, [row_gap, slice_gap], misalignments, policy, parts)| {
                Case {
                    axes,
                    element_bytes: 1 << element_log2,
                    extent: ranges.map(|(n, _, _)| n),
                    start: ranges.map(|(_, a, b)| a.min(b)),
                    end: ranges.map(|(_, a, b)| a.max(b)),
                    row_gap,
                    slice_gap,
                    is_bottom_up: parts % 2 == 1,
                    alpha: None,
                    swaps_red_blue: false,
                    misalignments,
                    policy,
                    parts,
                }
            },
        )
}

fn morton_tilings() -> impl Strategy<Value = Vec<usize>> {
    let order = prop_oneof![Just(MortonOrder::XFirst), Just(MortonOrder::YFirst)];
    ([0..7usize, 0..7], order).prop_map(|(bits, order)| morton_axes(bits, order))
}

fn arbitrary_tilings() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..3usize, 0..9)
}

fn any_tilings() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![3 => morton_tilings(), 1 => arbitrary_tilings()]
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn morton_tilings_match_the_oracle(case in cases(morton_tilings())) {
        case.check_everywhere();
    }

    #[test]
    fn conversions_match_the_oracle(
        case in cases(any_tilings()),
        (channel_log2, kind, alpha) in (0..3u32, 1..4u32, any::<u32>()),
    ) {
        let alpha = (kind & 2 != 0).then_some(alpha >> (32 - (8 << channel_log2)));
        Case { element_bytes: 4 << channel_log2, alpha, swaps_red_blue: kind & 1 != 0, ..case }.check_everywhere();
    }

    #[test]
    fn arbitrary_tilings_match_the_oracle(case in cases(arbitrary_tilings())) {
        case.check_everywhere();
    }
}

/// Random cases are too small to cross the streaming kernel's chunks and panels in every shuffle.
#[test]
fn every_shuffle_matches_the_oracle_across_panels() {
    for element_bytes in [1, 2, 4, 8, 16, 32, 64] {
        for order in [MortonOrder::XFirst, MortonOrder::YFirst] {
            for &policy in POLICIES {
                for (left_bytes, row_gap) in [(0, 0), (1000, 21), (16, 4096 - 3312)] {
                    let width = 3328 / element_bytes as u32;
                    Case {
                        start: [left_bytes / element_bytes as u32, row_gap as u32 % 4, 0],
                        row_gap,
                        is_bottom_up: left_bytes == 1000,
                        misalignments: [row_gap, 0],
                        policy,
                        ..Case::whole(morton_axes([5, 4], order), element_bytes, [width, 48, 2])
                    }
                    .check_everywhere();
                }
            }
        }
    }
}

/// Whole patches end with the buffer, so a load or store that is too wide meets the guard page.
#[test]
fn every_conversion_of_whole_lines_matches_the_oracle() {
    for n in 0..3 * 2 * 3 * 3 {
        let order = [MortonOrder::XFirst, MortonOrder::YFirst][n / 3 % 2];
        let (alpha, swaps_red_blue) =
            [(Some(0xC5), false), (Some(0xC5), true), (None, true)][n / 6 % 3];
        let (element_bytes, policy) = (4 << (n % 3), POLICIES[n / 18]);
        let whole = Case::whole(morton_axes([4, 4], order), element_bytes, [32, 32, 2]);
        Case { alpha, swaps_red_blue, policy, ..whole }.check_everywhere();
    }
}

/// Random cases seldom have so few elements. These start on both sides of a tile's corner.
#[test]
fn every_small_rectangle_matches_the_oracle() {
    let tilings = [morton_axes([2, 2], MortonOrder::XFirst), std::vec![1, 1, 0], std::vec![]];
    for (axes, element_log2) in tilings.iter().flat_map(|it| (0..5).map(move |log2| (it, log2))) {
        for n in 0..7 * 7 * 4 {
            let (start, extent) = ([n % 2 * 3, n / 2 % 2 * 3, 1], [n / 4 % 7, n / 28, n % 3 / 2]);
            let end = [0, 1, 2].map(|axis| start[axis] + extent[axis] + 1);
            let whole = Case::whole(axes.clone(), 1 << element_log2, [10, 10, 3]);
            Case { start, end, row_gap: 3, is_bottom_up: n % 5 == 0, ..whole }.check(on_the_heap);
        }
    }
}

/// Other cases have so few slices that a count of 8 or 16 bits would hold them.
#[test]
fn every_slice_of_a_long_array_is_copied() {
    for (side, slices) in [(2, 256), (2, 257), (1, 1 << 16), (3, 256), (16, 256)] {
        let axes = morton_axes([side.min(4) as usize; 2], MortonOrder::XFirst);
        Case::whole(axes, 1, [side, side, slices]).check(on_the_heap);
    }
}

/// Its bits alternate as a shuffle's do, but one of them is z.
#[test]
fn a_z_bit_is_not_taken_for_a_y_bit() {
    Case::whole(std::vec![0, 1, 0, 2, 0, 1, 0, 1], 4, [32, 16, 2]).check_everywhere();
}

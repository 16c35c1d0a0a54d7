//! Finds the shortest exact form of a block.
//!
//! A prediction fixes the deltas, and only each quadrant's least and greatest delta decide what
//! they cost. Their distance gives a floor that no offset can beat. A floor from single rows, which
//! no y slope changes, rules out most x slopes; one from whole quadrants then does so for y.

use core::array;

use super::header::{
    CODES_BITS, FIXED_BITS, Header, MAX_CODE, MODE_CODES, MODE_MASKS, MODE_SLOPES, QUADRANT_DELTAS,
    SLOPES_BITS,
};
use super::slots::{self, Deltas, ROOT_PIXEL, SLOT_PIXELS};
use super::{BLOCK_BUDGET_BYTES, Pixels};

/// The least and the greatest delta of each quadrant.
type Spans = [[i8; 2]; 4];

/// One value for each slope, from −8 up. Loops over these compile to vector code.
type Lanes = [u8; 16];

/// Adding this makes unsigned order match signed order. SSE2 has minima of unsigned bytes only.
const BIAS: u8 = 0x80;

/// Some quadrant has 3 bits or fewer, and an offset is at most [`MAX_CODE`] bits wider.
const OFFSETS: [i32; 2] = [-32, 31];

/// The header of the shortest exact block, if there is one within the budget.
pub(super) fn shortest_header(pixels: &Pixels) -> Option<Header> {
    let mut best = Best { header: None, max_bytes: BLOCK_BUDGET_BYTES };
    let flat = slots::pixel_deltas(pixels, &[pixels[0]; 32]);
    best.try_prediction(Header { base: pixels[0], ..Header::default() }, spans(&flat));
    let masked = Header { mode: MODE_MASKS, base: pixels[ROOT_PIXEL], ..Header::default() };
    // The description does not settle what an offset does to masks.
    best.try_widths(masked, spans(&slots::mask_deltas(pixels)));
    best.try_slopes(pixels[0], &flat);
    best.header
}

struct Best {
    header: Option<Header>,
    /// What a block may take to be better.
    max_bytes: usize,
}

impl Best {
    /// The bits that a better block has for its codes, offset and deltas.
    fn spare_bits(&self, has_slopes: bool) -> u8 {
        let slopes_bits = SLOPES_BITS * u32::from(has_slopes);
        (8 * self.max_bytes as u32).saturating_sub(FIXED_BITS + slopes_bits) as u8
    }

    fn try_slopes(&mut self, base: u8, flat: &Deltas) {
        let flat = flat.map(|delta| delta as u8 ^ BIAS);
        let mut x_floors_bits = row_floors_bits(&flat);
        while let Some(x_lane) = self.take_lowest(&mut x_floors_bits) {
            let (extremes, mut y_floors_bits) = quadrant_floors_bits(&flat, slope(x_lane));
            while let Some(lane) = self.take_lowest(&mut y_floors_bits) {
                let span = |it: usize| [0, 1].map(|end| (extremes[it][end][lane] ^ BIAS) as i8);
                let slopes = [slope(x_lane), slope(lane)];
                let sloped = Header { mode: MODE_SLOPES, base, slopes, ..Header::default() };
                self.try_prediction(sloped, array::from_fn(span));
            }
        }
    }

    /// Strikes out the lane with the lowest floor, if that could still win. Each win prunes the rest.
    #[inline(always)]
    fn take_lowest(&self, floors_bits: &mut Lanes) -> Option<usize> {
        let lowest = floors_bits.iter().copied().fold(u8::MAX, u8::min);
        if lowest > self.spare_bits(true) {
            return None;
        }
        let lane = floors_bits.iter().position(|&floor| floor == lowest)?;
        floors_bits[lane] = u8::MAX;
        Some(lane)
    }

    /// `header` has its base and slopes.
    fn try_prediction(&mut self, header: Header, spans: Spans) {
        self.try_widths(header, spans);
        // An offset takes a bit at least, and so does every delta beside it.
        let spare_bits = self.spare_bits(header.has(MODE_SLOPES));
        if floor_bits(spans.map(|ends| ends.map(|end| end as u8 ^ BIAS))).max(31) >= spare_bits {
            return;
        }
        // Some quadrant is no wider than the average, and the offset must bring it within that.
        let half_range = 1 << ((spare_bits - 1) / 31 - 1);
        let mut tried = 0u64;
        for [least, greatest] in spans {
            let first = (-half_range - i32::from(least)).max(OFFSETS[0]);
            let last = (half_range - 1 - i32::from(greatest)).min(OFFSETS[1]);
            for offset in first..=last {
                let bit = 1 << (offset - OFFSETS[0]);
                if tried & bit == 0 {
                    self.try_widths(
                        Header { has_offset: true, offset: offset as i8, ..header },
                        spans,
                    );
                }
                tried |= bit;
            }
        }
    }

    /// `header` has all but its width and codes.
    #[inline(always)]
    fn try_widths(&mut self, header: Header, spans: Spans) {
        let needed_bits = spans.map(|ends| {
            let [least, greatest] = ends.map(|end| end.saturating_add(header.offset));
            // The description does not settle what an offset does in a quadrant of no bits.
            if ends == [0, 0] && !header.has_offset { 0 } else { signed_bits(greatest.max(!least)) }
        });
        let width_bits = needed_bits.into_iter().fold(signed_bits(header.offset), u8::max);
        let codes = needed_bits.map(|bits| (width_bits - bits).min(MAX_CODE));
        let uniform = Header { width_bits, ..header };
        for header in [uniform, Header { mode: header.mode | MODE_CODES, codes, ..uniform }] {
            if header.block_bytes() <= self.max_bytes {
                *self = Self { header: Some(header), max_bytes: header.block_bytes() - 1 };
            }
        }
    }
}

const fn slope(lane: usize) -> i8 {
    lane as i8 - 8
}

/// The bits of `value` in two's complement.
const fn signed_bits(value: i8) -> u8 {
    (2 * (value ^ value >> 7) as u32 + 1).ilog2() as u8 + 1
}

fn spans(deltas: &Deltas) -> Spans {
    [&deltas[1..8], &deltas[8..16], &deltas[16..24], &deltas[24..]].map(|quadrant| {
        let widen = |[least, greatest]: [i8; 2], &delta| [least.min(delta), greatest.max(delta)];
        quadrant.iter().fold([i8::MAX, i8::MIN], widen)
    })
}

/// The least and the greatest that `delta` gives for these slots. Slot 0 has no delta, so slot 1
/// stands in for it.
#[inline(always)]
fn span_of<const SLOTS: usize>(slots: [usize; SLOTS], delta: impl Fn(usize) -> u8) -> [u8; 2] {
    let (mut least, mut greatest) = (u8::MAX, 0);
    for slot in slots {
        let delta = delta(slot.max(1));
        (least, greatest) = (least.min(delta), greatest.max(delta));
    }
    [least, greatest]
}

/// What a slope adds over the columns or rows before a slot's pixel.
#[inline(always)]
const fn rise(slope: i8, axis: usize, slot: usize) -> u8 {
    slope.wrapping_mul([SLOT_PIXELS[slot] % 8, SLOT_PIXELS[slot] / 8][axis] as i8) as u8
}

/// For each x slope, a floor that holds for all y slopes. Deltas that could fit a block are far
/// from wrapping, with a y slope or without.
#[inline(never)]
fn row_floors_bits(flat: &[u8; 32]) -> Lanes {
    let mut floors = [0; 16];
    for (lane, floor) in floors.iter_mut().enumerate() {
        let delta = |slot: usize| flat[slot].wrapping_sub(rise(slope(lane), 0, slot));
        let mut spans = [[0; 2]; 4];
        for (quadrant, [_, range]) in spans.iter_mut().enumerate() {
            for first in [8 * quadrant, 8 * quadrant + 2] {
                let [least, greatest] = span_of([first, first + 1, first + 4, first + 5], delta);
                *range = (*range).max(greatest - least);
            }
        }
        *floor = floor_bits(spans);
    }
    floors
}

/// For one x slope and each y slope, the quadrants' biased spans and their floor.
#[inline(never)]
fn quadrant_floors_bits(flat: &[u8; 32], x_slope: i8) -> ([[Lanes; 2]; 4], Lanes) {
    let level: [u8; 32] = array::from_fn(|slot| flat[slot].wrapping_sub(rise(x_slope, 0, slot)));
    let (mut extremes, mut floors) = ([[[0; 16]; 2]; 4], [0; 16]);
    for lane in 0..16 {
        let delta = |slot: usize| level[slot].wrapping_sub(rise(slope(lane), 1, slot));
        let mut spans = [[0; 2]; 4];
        for (quadrant, span) in spans.iter_mut().enumerate() {
            *span = span_of::<8>(array::from_fn(|n| 8 * quadrant + n), delta);
            [extremes[quadrant][0][lane], extremes[quadrant][1][lane]] = *span;
        }
        floors[lane] = floor_bits(spans);
    }
    (extremes, floors)
}

/// No offset lets the codes and deltas of these biased spans take fewer bits.
#[inline(always)]
fn floor_bits(spans: [[u8; 2]; 4]) -> u8 {
    let (mut coded_bits, mut widest_bits, mut low, mut high) = (CODES_BITS as u8, 0, u8::MAX, 0);
    for (quadrant, [least, greatest]) in spans.into_iter().enumerate() {
        let bits = range_bits(greatest - least);
        coded_bits += bits * QUADRANT_DELTAS[quadrant];
        (widest_bits, low, high) = (widest_bits.max(bits), low.min(least), high.max(greatest));
    }
    // All share one offset, so some quadrant must be wide enough for the whole block's range.
    let shared_bits = range_bits(high - low);
    (coded_bits + 7 * (shared_bits - widest_bits)).min(31 * shared_bits)
}

/// The bits that tell `range + 1` values apart. Stopping at 6 keeps sums within a byte.
#[inline(always)]
fn range_bits(range: u8) -> u8 {
    (0..6).map(|bit| u8::from(range >= 1 << bit)).sum()
}

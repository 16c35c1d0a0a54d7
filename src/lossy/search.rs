//! Finds the shortest exact form of a block.
//!
//! A prediction fixes the deltas, and only each quadrant's least and greatest delta decide what
//! they cost. Their distance gives a floor that no offset can beat, which rules out nearly all of
//! the 256 pairs of slopes without a closer look.

use core::array;

use super::header::{
    CODES_BITS, FIXED_BITS, Header, MAX_CODE, Prediction, QUADRANT_DELTAS, SLOPES_BITS,
};
use super::slots::{self, Deltas, ROOT_PIXEL, SLOT_PIXELS};
use super::{BLOCK_BUDGET_BYTES, Pixels};

/// The least and the greatest delta of each quadrant.
type Spans = [[i8; 2]; 4];

/// One value for each x slope from −8 up, so that the compiler makes vector code.
type Lanes = [u8; 16];
const MIN_SLOPE: i8 = -8;

/// Adding this makes unsigned order match signed order. SSE2 has minima of unsigned bytes only.
const BIAS: u8 = 0x80;

/// 31 deltas of 4 bits are over the budget, so in any block some quadrant's take 3 bits or fewer.
const NARROWEST_QUADRANT: [i32; 2] = [-4, 3];
/// No quadrant is more than [`MAX_CODE`] bits narrower than the offset, which thus takes 6 at most.
const OFFSETS: [i32; 2] = [-32, 31];

/// The header of the shortest exact block, if there is one within the budget.
pub(super) fn shortest_header(pixels: &Pixels) -> Option<Header> {
    let mut best = Best { header: None, max_bytes: BLOCK_BUDGET_BYTES };
    let flat = spans(&slots::pixel_deltas(pixels, &[pixels[0]; 32]));
    best.try_prediction(Prediction::Flat, pixels[0], flat);
    best.try_prediction(Prediction::Masked, pixels[ROOT_PIXEL], spans(&slots::mask_deltas(pixels)));
    best.try_slopes(pixels);
    best.header
}

struct Best {
    header: Option<Header>,
    /// What a block may take to be better.
    max_bytes: usize,
}

impl Best {
    /// The bits that a better block has for its codes, offset and deltas.
    fn spare_bits(&self, prediction: Prediction) -> u8 {
        let slopes_bits = if matches!(prediction, Prediction::Sloped(_)) { SLOPES_BITS } else { 0 };
        (8 * self.max_bytes as u32).saturating_sub(FIXED_BITS + slopes_bits) as u8
    }

    fn try_slopes(&mut self, pixels: &Pixels) {
        let level_deltas: [Lanes; 32] = SLOT_PIXELS.map(|pixel| {
            let delta = pixels[pixel].wrapping_sub(pixels[0]) ^ BIAS;
            array::from_fn(|lane| {
                delta.wrapping_sub(slope(lane).wrapping_mul(pixel as i8 % 8) as u8)
            })
        });
        // Gentle slopes win most often, and an early win prunes the rest.
        for y_slope in [0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6, -7, 7, -8] {
            let extremes = quadrant_extremes(&level_deltas, y_slope);
            let floors_bits = floors_bits(&extremes);
            let spare_bits = self.spare_bits(Prediction::Sloped([0, y_slope]));
            if floors_bits.into_iter().fold(u8::MAX, u8::min) > spare_bits {
                continue;
            }
            for lane in (0..16).filter(|&lane| floors_bits[lane] <= spare_bits) {
                let spans = extremes.map(|ends| ends.map(|end| (end[lane] ^ BIAS) as i8));
                self.try_prediction(Prediction::Sloped([slope(lane), y_slope]), pixels[0], spans);
            }
        }
    }

    fn try_prediction(&mut self, prediction: Prediction, base: u8, spans: Spans) {
        self.try_offset(prediction, base, spans, None);
        // The description does not settle what an offset does to masks.
        if prediction == Prediction::Masked {
            return;
        }
        // An offset takes a bit at least, and so does every delta beside it.
        let ranges = spans.map(|[least, greatest]| greatest.abs_diff(least).max(1));
        if floor_bits(ranges) >= self.spare_bits(prediction) {
            return;
        }
        let mut tried = 0u64;
        for [least, greatest] in spans {
            let first = (NARROWEST_QUADRANT[0] - i32::from(least)).max(OFFSETS[0]);
            let last = (NARROWEST_QUADRANT[1] - i32::from(greatest)).min(OFFSETS[1]);
            for offset in first..=last {
                let bit = 1 << (offset - OFFSETS[0]);
                if tried & bit == 0 {
                    self.try_offset(prediction, base, spans, Some(offset as i8));
                }
                tried |= bit;
            }
        }
    }

    #[inline(always)]
    fn try_offset(&mut self, prediction: Prediction, base: u8, spans: Spans, offset: Option<i8>) {
        let needed_bits = spans.map(|ends| match offset {
            // Nor does it settle what an offset does in a quadrant of no bits.
            None if ends == [0, 0] => 0,
            _ => {
                let [least, greatest] = ends.map(|end| end.saturating_add(offset.unwrap_or(0)));
                signed_bits(least).max(signed_bits(greatest))
            }
        });
        let width_bits = needed_bits.into_iter().fold(offset.map_or(1, signed_bits), u8::max);
        for codes in [None, Some(needed_bits.map(|bits| (width_bits - bits).min(MAX_CODE)))] {
            let header = Header { prediction, base, width_bits, codes, offset };
            if header.block_bytes() <= self.max_bytes {
                *self = Self { header: Some(header), max_bytes: header.block_bytes() - 1 };
            }
        }
    }
}

const fn slope(lane: usize) -> i8 {
    lane as i8 + MIN_SLOPE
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

/// [`spans`] for one y slope and all x slopes, from biased deltas that have no y slope.
#[inline(always)]
fn quadrant_extremes(level_deltas: &[Lanes; 32], y_slope: i8) -> [[Lanes; 2]; 4] {
    let mut extremes = [[[u8::MAX; 16], [0; 16]]; 4];
    for slot in 1..32 {
        let rise = y_slope.wrapping_mul(SLOT_PIXELS[slot] as i8 / 8) as u8;
        let [least, greatest] = &mut extremes[slot / 8];
        for lane in 0..16 {
            let delta = level_deltas[slot][lane].wrapping_sub(rise);
            least[lane] = least[lane].min(delta);
            greatest[lane] = greatest[lane].max(delta);
        }
    }
    extremes
}

#[inline(never)]
fn floors_bits(extremes: &[[Lanes; 2]; 4]) -> Lanes {
    let mut floors = [0; 16];
    for (lane, floor) in floors.iter_mut().enumerate() {
        *floor = floor_bits(array::from_fn(|it| extremes[it][1][lane] - extremes[it][0][lane]));
    }
    floors
}

/// The fewest bits that codes and deltas could take, given how far apart each quadrant's lie.
#[inline(always)]
fn floor_bits(ranges: [u8; 4]) -> u8 {
    let (mut coded_bits, mut widest_bits) = (CODES_BITS as u8, 0);
    for quadrant in 0..4 {
        // Stops counting at 6 bits, which keeps the sums within a byte.
        let mut bits = 0;
        for bit in 0..6 {
            bits += u8::from(ranges[quadrant] >= 1 << bit);
        }
        coded_bits += bits * QUADRANT_DELTAS[quadrant] as u8;
        widest_bits = widest_bits.max(bits);
    }
    coded_bits.min(31 * widest_bits)
}

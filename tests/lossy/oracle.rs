//! Blocks of modes 0 to 6, done the slow and literal way. It shares no code with the library.

use proptest::prelude::*;

/// The pixels that slots 1 to 31 move in modes 1 and 5, as bit `8y + x`. Ignacio Castaño found
/// these values ("Metal Lossy Compression Format").
pub const MASKS: [u32; 31] = [
    0x3,
    0x100,
    0x300,
    0x7,
    0x8,
    0x700,
    0x1,
    0x1_0000,
    0x3_0000,
    0x100_0000,
    0x300_0000,
    0x707_0000,
    0x808_0000,
    0x400_0000,
    0x800_0000,
    0xF0,
    0xE0,
    0xF000,
    0xE000,
    0xC0,
    0x80,
    0xC000,
    0x8000,
    0xF0F0_0000,
    0xE0_0000,
    0x1000_0000,
    0xE000_0000,
    0xC0_0000,
    0x80_0000,
    0xC000_0000,
    0x8000_0000,
];

pub const LEVELS: [u8; 16] =
    [0, 23, 40, 55, 72, 87, 104, 119, 136, 151, 168, 183, 200, 215, 232, 255];

/// A slot's bits are `x2 y1 x1 y0 x0`.
pub fn slot_pixel(slot: usize) -> usize {
    let bit = |n: usize| slot >> n & 1;
    8 * (2 * bit(3) + bit(1)) + 4 * bit(4) + 2 * bit(2) + bit(0)
}

#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub mode: u8,
    pub width: u32,
    pub base: u8,
    pub codes: [u32; 4],
    pub offset: Option<i32>,
    pub slopes: [i32; 2],
    /// Of slots 1 to 31.
    pub deltas: [i32; 31],
}

impl Fields {
    fn slot_width(&self, slot: usize) -> u32 {
        self.width.saturating_sub(if self.mode & 4 != 0 { self.codes[slot / 8] } else { 0 })
    }

    /// The metadata byte and the bytes.
    pub fn pack(&self) -> (u8, Vec<u8>) {
        let mut bits = Vec::new();
        let mut push = |value: i32, len: u32| bits.extend((0..len).map(|n| (value >> n & 1) as u8));
        push(self.offset.is_some().into(), 1);
        push(self.width as i32 - 1, 3);
        push(self.base.into(), 8);
        if self.mode & 4 != 0 {
            self.codes.iter().for_each(|&code| push(code as i32, 2));
        }
        self.offset.iter().for_each(|&offset| push(offset, self.width));
        if self.mode & 2 != 0 {
            self.slopes.iter().for_each(|&slope| push(slope, 4));
        }
        (1..32).for_each(|slot| push(self.deltas[slot - 1], self.slot_width(slot)));
        let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| 2 * byte + bit);
        let bytes: Vec<u8> = bits.chunks(8).map(byte).collect();
        (self.mode << 5 | (bytes.len() - 1) as u8, bytes)
    }

    pub fn pixels(&self) -> [u8; 32] {
        std::array::from_fn(|pixel| {
            let mut sum = i32::from(self.base);
            if self.mode & 2 != 0 {
                sum += pixel as i32 % 8 * self.slopes[0] + pixel as i32 / 8 * self.slopes[1];
            }
            for slot in 1..32 {
                let mask = if self.mode & 1 != 0 { MASKS[slot - 1] } else { 1 << slot_pixel(slot) };
                if mask >> pixel & 1 == 1 {
                    sum += self.deltas[slot - 1] - self.offset.unwrap_or(0);
                }
            }
            sum as u8
        })
    }
}

/// Any block of these modes that is `max_width` wide at most, and 32 bytes long.
pub fn fields(max_width: u32) -> impl Strategy<Value = Fields> {
    let mode = prop::sample::select(&[0, 1, 2, 4, 5, 6][..]);
    (mode, 1..=max_width, any::<(u8, [u8; 4], Option<u8>, [u8; 2], [u8; 31])>())
        .prop_map(|(mode, width, (base, codes, offset, slopes, deltas))| {
            let signed = |raw: u8, bits: u32| i32::from(raw) % (1 << bits) - (1 << bits) / 2;
            let mut fields = Fields { mode, width, base, ..Fields::default() };
            fields.codes = codes.map(|code| u32::from(code % 4));
            fields.offset = offset.map(|raw| signed(raw, width));
            fields.slopes = slopes.map(|raw| signed(raw, 4));
            fields.deltas = std::array::from_fn(|n| signed(deltas[n], fields.slot_width(n + 1)));
            fields
        })
        .prop_filter("no metadata byte gives so many", |fields| fields.pack().1.len() <= 32)
}

/// The length of the shortest exact block, by trying every mode, slope, width, offset and code.
pub fn shortest_bytes(pixels: &[u8; 32]) -> u32 {
    if pixels.iter().all(|&pixel| pixel == pixels[0]) {
        return 1;
    }
    let plane_deltas = |[x_slope, y_slope]: [i32; 2]| {
        std::array::from_fn(|n| {
            let pixel = slot_pixel(n + 1) as i32;
            let plane = i32::from(pixels[0]) + pixel % 8 * x_slope + pixel / 8 * y_slope;
            i32::from(pixels[pixel as usize]) - plane
        })
    };
    let sloped = (0..256).map(|n| 8 + fewest_bits(&plane_deltas([n % 16 - 8, n / 16 - 8]), true));
    let level =
        [fewest_bits(&plane_deltas([0, 0]), true), fewest_bits(&solve_masks(pixels), false)];
    (12 + sloped.chain(level).min().unwrap()).div_ceil(8)
}

/// Fixes the widest masks first, each by the one pixel that no narrower mask moves.
fn solve_masks(pixels: &[u8; 32]) -> [i32; 31] {
    let unmasked = MASKS.iter().fold(u32::MAX, |rest, mask| rest & !mask);
    let base = pixels[unmasked.trailing_zeros() as usize];
    let mut fields = Fields { mode: 1, base, ..Fields::default() };
    let mut order: Vec<usize> = (0..31).collect();
    order.sort_by_key(|&n| MASKS[n].count_zeros());
    for (done, &n) in order.iter().enumerate() {
        let own = order[done + 1..].iter().fold(MASKS[n], |rest, &later| rest & !MASKS[later]);
        let pixel = own.trailing_zeros() as usize;
        fields.deltas[n] = i32::from(pixels[pixel]) - i32::from(fields.pixels()[pixel]);
    }
    assert_eq!(&fields.pixels(), pixels);
    fields.deltas
}

/// For the codes, the offset and the deltas.
fn fewest_bits(deltas: &[i32; 31], may_offset: bool) -> u32 {
    let quadrants = [&deltas[..7], &deltas[7..15], &deltas[15..23], &deltas[23..]];
    let mut fewest = u32::MAX;
    for width in 1..=8u32 {
        let half = if may_offset { 1 << (width - 1) } else { 0 };
        for offset in (-half..half).map(Some).chain([None]) {
            let fits = |deltas: &[i32], bits: u32| {
                let stored = |delta: &i32| i32::from((delta + offset.unwrap_or(0)) as i8);
                match bits {
                    0 => offset.is_none() && deltas.iter().all(|delta| stored(delta) == 0),
                    _ => deltas.iter().all(|delta| matches!(stored(delta) >> (bits - 1), -1 | 0)),
                }
            };
            if fits(deltas, width) {
                let narrowest = |deltas: &[i32]| {
                    let widths = (0..4).map(|code| width.saturating_sub(code));
                    widths.filter(|&bits| fits(deltas, bits)).min().unwrap() * deltas.len() as u32
                };
                let coded = 8 + quadrants.map(narrowest).iter().sum::<u32>();
                fewest = fewest.min(coded.min(31 * width) + offset.map_or(0, |_| width));
            }
        }
    }
    fewest
}

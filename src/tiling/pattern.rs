//! A tiling as text: `y1 x1 y0 x0`.

use core::fmt;
use core::str::FromStr;

use super::Tiling;
use crate::error::Error;

const LETTERS: [char; 3] = ['x', 'y', 'z'];

impl fmt::Display for Tiling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for bit in (0..self.bits()).rev() {
            for (letter, mask) in LETTERS.into_iter().zip(self.masks) {
                if mask >> bit & 1 == 1 {
                    let index = (mask & ((1 << bit) - 1)).count_ones();
                    write!(f, "{letter}{index}{}", if bit == 0 { "" } else { " " })?;
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Tiling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tiling({self})")
    }
}

impl FromStr for Tiling {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        let words = pattern.split_whitespace().count();
        if words > Self::MAX_BITS as usize {
            let (what, max) = ("the bit count of a tile", Self::MAX_BITS.into());
            return Err(Error::OutOfRange { what, value: words as u64, min: 0, max });
        }
        let mut masks = [0u64; 3];
        for (bit, word) in pattern.split_whitespace().rev().enumerate() {
            let names_next_bit = |&axis: &usize| {
                word.strip_prefix(LETTERS[axis]).is_some_and(|index| {
                    !index.starts_with('+') && index.parse() == Ok(masks[axis].count_ones())
                })
            };
            let axis =
                (0..3).find(names_next_bit).ok_or(Error::BadPattern { word: words - bit })?;
            masks[axis] |= 1 << bit;
        }
        Self::from_masks(masks[0], masks[1], masks[2])
    }
}

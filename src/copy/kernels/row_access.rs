//! How a kernel loads and stores linear rows, whose channels may differ from the tiled ones.
//!
//! The line kernels reach the linear side through [`Linear`], so a conversion is a byte shuffle on
//! the way into a register. 32 tiled bytes come from 24 linear ones, or from 32, which are loaded
//! as two halves that may overlap:
//!
//! ```text
//! linear     R G B R G B R G B R G B R G B R G B R G B R G B
//! low half   ^-----------------------------^
//! high half                  ^-----------------------------^
//! ```

use crate::copy::cpu::vector::{Lookup, Vector};
use crate::copy::data::conversion::Conversion;
use crate::copy::data::rect::Rect;

/// How 32 bytes of a row of tiled elements are loaded from linear memory, and stored there.
///
/// # Safety
///
/// Each unsafe method needs the CPU to have `V`'s instructions, and its pointer to be valid for
/// `self.bytes(32)`.
pub(crate) trait Linear<V>: Copy {
    const CONVERTS: bool;

    unsafe fn new(rect: &Rect<'_>) -> Self;
    /// The linear bytes of `tiled_bytes`, which are whole vectors if it converts.
    fn bytes(self, tiled_bytes: usize) -> usize;
    unsafe fn load(self, from: *const u8) -> V;
    unsafe fn store(self, vector: V, to: *mut u8);
}

#[derive(Clone, Copy)]
pub(crate) struct Unconverted;

impl<V: Vector> Linear<V> for Unconverted {
    const CONVERTS: bool = false;

    #[inline(always)]
    unsafe fn new(_: &Rect<'_>) -> Self {
        Self
    }

    #[inline(always)]
    fn bytes(self, tiled_bytes: usize) -> usize {
        tiled_bytes
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> V {
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { V::load(from) }
    }

    #[inline(always)]
    unsafe fn store(self, vector: V, to: *mut u8) {
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { vector.store(to) }
    }
}

const NO_BYTE: u8 = 0x80;

/// A conversion's [`Lookup`] indices, for a vector of any of its elements.
#[derive(Clone, Copy)]
struct Indices {
    to_tiled: [u8; 32],
    /// What the two linear halves take from the low tiled half, and from the high one.
    to_linear: [[u8; 32]; 2],
}

impl Indices {
    const fn new(conversion: Conversion, element_bytes: usize) -> Self {
        let high_half = conversion.linear_bytes(32) - 16;
        let mut indices = Self { to_tiled: [NO_BYTE; 32], to_linear: [[NO_BYTE; 32]; 2] };
        let mut tiled = 0;
        while tiled < 32 {
            let in_element = tiled % element_bytes;
            if let Some(source) = conversion.source(in_element, element_bytes) {
                let linear = conversion.linear_bytes(tiled - in_element) + source;
                indices.to_tiled[tiled] = (linear - tiled / 16 * high_half) as u8;
                if linear < 16 {
                    indices.to_linear[tiled / 16][linear] = tiled as u8 % 16;
                }
                if linear >= high_half {
                    indices.to_linear[tiled / 16][16 + linear - high_half] = tiled as u8 % 16;
                }
            }
            tiled += 1;
        }
        indices
    }
}

/// For elements of 4, 8 and 16 bytes, by whether alpha is added, then whether red and blue swap.
static INDICES: [Indices; 12] = {
    let mut all = [Indices::new(Conversion::new(), 4); 12];
    let mut n = 0;
    while n < 12 {
        let conversion =
            Conversion { alpha_value: 0, adds_alpha: n & 2 != 0, swaps_red_blue: n & 1 != 0 };
        all[n] = Indices::new(conversion, 4 << (n / 4));
        n += 1;
    }
    all
};

#[derive(Clone, Copy)]
pub(crate) struct Converted<V> {
    to_tiled: V,
    alphas: V,
    to_linear: [V; 2],
    vector_bytes: usize,
}

impl<V: Lookup> Linear<V> for Converted<V> {
    const CONVERTS: bool = true;

    #[inline(always)]
    unsafe fn new(rect: &Rect<'_>) -> Self {
        debug_assert!(rect.linear.conversion.converts());
        debug_assert!((2..=4).contains(&rect.grid.element_bytes_log2));
        let conversion = rect.linear.conversion;
        let size = rect.grid.element_bytes_log2 as usize - 2;
        let kind = 2 * usize::from(conversion.adds_alpha) + usize::from(conversion.swaps_red_blue);
        let Indices { to_tiled, to_linear: [low, high] } = &INDICES[4 * size + kind];
        let lowest_alpha_bits: [u128; 3] =
            [0x0100_0000_0100_0000_0100_0000_0100_0000, 1 << 112 | 1 << 48, 1 << 96];
        let alphas = (lowest_alpha_bits[size] * u128::from(conversion.alpha_value)).to_le_bytes();
        // SAFETY: the arrays are as long as the loads, and the caller vouches for the CPU.
        unsafe {
            Self {
                to_tiled: V::load(to_tiled.as_ptr()),
                alphas: V::load_halves(alphas.as_ptr(), alphas.as_ptr()),
                to_linear: [V::load(low.as_ptr()), V::load(high.as_ptr())],
                vector_bytes: conversion.linear_bytes(32),
            }
        }
    }

    #[inline(always)]
    fn bytes(self, tiled_bytes: usize) -> usize {
        tiled_bytes / 32 * self.vector_bytes
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> V {
        // SAFETY: the high half ends with the bytes that the caller vouches for.
        unsafe {
            V::load_halves(from, from.add(self.vector_bytes - 16))
                .lookup(self.to_tiled)
                .or(self.alphas)
        }
    }

    #[inline(always)]
    unsafe fn store(self, vector: V, to: *mut u8) {
        // SAFETY: as in `load`.
        unsafe {
            let [lows, highs] = V::swap_halves([vector, vector]);
            let linear = lows.lookup(self.to_linear[0]).or(highs.lookup(self.to_linear[1]));
            linear.store_halves(to, to.add(self.vector_bytes - 16));
        }
    }
}

//! Copies in two passes, through rows on the stack.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::arch::kernels;
use super::lookup::Linear;
use super::rect::{LinearSide, Rect, transfer};
use super::vector::{Kernel, Vector};
use super::{Conversion, Stores, Traffic, cut};
use crate::coord::Axis;
use crate::element_box::ElementBox;
use crate::tiling::Grid;

#[repr(align(128))]
pub(crate) struct Aligned<T>(pub(crate) T);

/// Cuts a box that is not empty into chunks, and gives `copy` each with room for it on the stack.
/// They part at multiples of powers of two, so no two share a line.
#[inline(always)]
pub(crate) fn for_each_chunk<const STAGE_BYTES: usize>(
    elements: ElementBox,
    grid: &Grid,
    mut copy: impl FnMut(ElementBox, LinearSide),
) {
    let mut stage = Aligned([MaybeUninit::<u8>::uninit(); STAGE_BYTES]);
    let room_log2 = STAGE_BYTES.ilog2() - u32::from(grid.element_bytes_log2);
    let slice_elements = elements.with_range(Axis::Z, 0..1).len();
    let [columns, rows, slices] =
        match room_log2.checked_sub(slice_elements.next_power_of_two().ilog2()) {
            Some(slices_log2) => [ElementBox::UNCUT, ElementBox::UNCUT, 1 << slices_log2],
            None => [1 << room_log2.div_ceil(2), 1 << (room_log2 / 2), 1],
        };
    for batch in elements.pieces(Axis::Z, slices) {
        for row in batch.pieces(Axis::Y, rows) {
            for chunk in row.pieces(Axis::X, columns) {
                let pitch_bytes = (chunk.extent[0] as usize) << grid.element_bytes_log2;
                let slice_bytes = pitch_bytes * chunk.extent[1] as usize;
                copy(chunk, LinearSide::new(stage.0.as_mut_ptr().cast(), pitch_bytes, slice_bytes));
            }
        }
    }
}

/// For a conversion in any tiling: converts rows, and leaves the tiled side to the other kernels.
///
/// # Safety
///
/// `rect` is checked.
pub(super) unsafe fn convert_through_stack<const TO_TILED: bool>(rect: &Rect<'_>) {
    let (grid, kernels) = (rect.grid, kernels::<TO_TILED>());
    for_each_chunk::<{ 8 << 10 }>(rect.elements, grid, |chunk, stage| {
        let staged = Rect { elements: chunk, linear: stage, ..*rect };
        let mut rows = Rect {
            tiled: stage.rows.start,
            tile_layer_bytes: stage.slice_pitch_bytes,
            ..rect.part(chunk)
        };
        rows.elements.origin = [0; 3];
        let convert = match kernels.convert_vectors {
            Some(vectors) if rows.width_bytes() >= 32 => vectors,
            _ => kernels.convert_texels[usize::from(grid.element_bytes_log2) - 2],
        };
        // SAFETY: the chunk is in `rect` and fits the stage. The second pass reads only what the
        // first wrote.
        unsafe {
            if TO_TILED {
                convert(&rows);
                cut::copy::<true>(&staged, &mut Stores::new(Traffic::Ordinary));
            } else {
                cut::copy::<false>(&staged, &mut Stores::new(Traffic::Ordinary));
                convert(&rows);
            }
        }
    });
}

/// For a rectangle whose tiled side is packed rows of `BYTES` or more. It goes down columns of that
/// width, which is a vector of `L` if that converts, or else one texel.
pub(super) struct ConvertRows<L, const BYTES: usize, const TO_TILED: bool>(PhantomData<L>);

impl<V: Vector, L: Linear<V>, const BYTES: usize, const TO_TILED: bool> Kernel<V>
    for ConvertRows<L, BYTES, TO_TILED>
{
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        // SAFETY: the caller vouches for the CPU.
        let vectors = unsafe { L::new(rect) };
        let (conversion, width_bytes) = (rect.linear.conversion, rect.width_bytes());
        for (packed, rows) in rect.slices() {
            // The last column ends with the row, and may overlap the one before.
            for x in (0..width_bytes.div_ceil(BYTES)).map(|n| (n * BYTES).min(width_bytes - BYTES))
            {
                let rows = rows.right(conversion.linear_bytes(x));
                for y in 0..rect.height() {
                    let (tiled, linear) = (packed.wrapping_add(y * width_bytes + x), rows.at(0, y));
                    // SAFETY: the column is in `rect`, which is checked.
                    unsafe {
                        match (L::CONVERTS, TO_TILED) {
                            (true, true) => vectors.load(linear).store(tiled),
                            (true, false) => vectors.store(V::load(tiled), linear),
                            (false, _) => {
                                convert_texel::<BYTES, TO_TILED>(conversion, tiled, linear)
                            }
                        }
                    }
                }
            }
        }
    }
}

/// # Safety
///
/// Both pointers are valid for their form of a texel whose tiled one takes `BYTES`.
#[inline(always)]
unsafe fn convert_texel<const BYTES: usize, const TO_TILED: bool>(
    conversion: Conversion,
    tiled: *mut u8,
    linear: *mut u8,
) {
    let alpha = conversion.alpha_bits.to_le_bytes();
    for byte in [0, 1, 2, 3].map(|channel| channel * BYTES / 4) {
        // SAFETY: `source` lies within a linear texel.
        unsafe {
            match conversion.source(byte, BYTES) {
                Some(at) => transfer::<TO_TILED>(tiled.add(byte), linear.add(at), BYTES / 4),
                None if TO_TILED => tiled.add(byte).copy_from(alpha.as_ptr(), BYTES / 4),
                None => {}
            }
        }
    }
}

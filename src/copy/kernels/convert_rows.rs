//! The kernel that converts channels between two sets of rows, with no tiling.

use core::marker::PhantomData;

use super::bytes::transfer;
use super::row_access::Linear;
use crate::copy::cpu::vector::{Kernel, Vector};
use crate::copy::data::conversion::Conversion;
use crate::copy::data::rect::{Rect, Slice};

/// For a rectangle whose tiled side is packed rows of `BYTES` or more. It goes down columns of that
/// width, which is a vector of `L` if that converts, or else one texel.
pub(crate) struct ConvertRows<L, const BYTES: usize, const TO_TILED: bool>(PhantomData<L>);

impl<V: Vector, L: Linear<V>, const BYTES: usize, const TO_TILED: bool> Kernel<V>
    for ConvertRows<L, BYTES, TO_TILED>
{
    #[inline(always)]
    unsafe fn copy(rect: &Rect<'_>) {
        rect.debug_assert_suits_kernels();
        debug_assert!(rect.width_bytes() >= BYTES);
        debug_assert!(if L::CONVERTS {
            BYTES == 32
        } else {
            BYTES == 1 << rect.grid.element_bytes_log2
        });
        // SAFETY: the caller vouches for the CPU.
        let vectors = unsafe { L::new(rect) };
        let conversion = rect.linear.conversion;
        let width_bytes = rect.width_bytes();
        for Slice { tiled: packed, rows } in rect.slices() {
            // The last column ends with the row, and may overlap the one before.
            for x in (0..width_bytes.div_ceil(BYTES)).map(|n| (n * BYTES).min(width_bytes - BYTES))
            {
                let rows = rows.right(conversion.linear_bytes(x));
                for y in 0..rect.height() {
                    let tiled = packed.wrapping_add(y * width_bytes + x);
                    let linear = rows.at(0, y);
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
    let alpha = conversion.alpha_value.to_le_bytes();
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

//! The MSL source and its parameters, for compute encoders.

use core::ffi::c_char;

use super::boundary::non_null;
use super::layout::{AgxLayout, borrow};
use super::status::{AgxStatus, guard};
use crate::shader::{MSL_WITH_NUL, Params};

/// The shader's `AgxParams` for one slice of one level. Pass all 32 bytes with `setBytes`. A slot is
/// an index into the texture's memory, seen as an array of elements.
#[repr(C)]
pub struct AgxShaderParams {
    /// The level's first slot.
    pub first_slot: u32,
    /// Its slots with padding: the grid of a kernel that gathers.
    pub slot_count: u32,
    /// In elements: with the height, the grid of a kernel that scatters.
    pub width: u32,
    /// In elements.
    pub height: u32,
    /// For the shader.
    pub tiling: [u32; 4],
}

const _: () = assert!(size_of::<AgxShaderParams>() == size_of::<Params>());

/// A static string of Metal Shading Language to put before your kernels. It defines `AgxParams`,
/// `agx_slot`, `agx_coord` and `agx_contains`.
#[unsafe(no_mangle)]
pub extern "C" fn agx_shader_msl() -> *const c_char {
    MSL_WITH_NUL.as_ptr().cast()
}

/// Fills `out_params` for one level in one slice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_shader_params(
    layout: *const AgxLayout,
    level: u32,
    slice: u32,
    out_params: *mut AgxShaderParams,
) -> AgxStatus {
    guard(|| {
        let out = non_null("out_params", out_params)?;
        // SAFETY: `borrow` and `non_null` check both pointers, and both structs are eight `u32`.
        unsafe { out.cast().write(Params::new(borrow(layout)?, level, slice)?) };
        Ok(())
    })
}

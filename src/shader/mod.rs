//! Shader source that addresses a tiled level, for compute shaders that write to a buffer which
//! shares a texture's memory.
//!
//! A *slot* is an index into that buffer, seen as an array of texels or blocks. Put [`MSL`] or [`WGSL`]
//! before your own source, and pass it the [`Params`] of a level and slice. One compiled shader
//! serves every texture and platform.
//!
//! | Function | Result |
//! | --- | --- |
//! | `agx_slot(params, coord)` | The slot of the element at `coord` |
//! | `agx_coord(params, slot)` | The coordinate of one of the level's slots, padding included |
//! | `agx_contains(params, coord)` | False in padding and outside the level |
//!
//! ```
//! use agx_swizzle::{Format, Platform, TextureDesc, shader};
//!
//! let layout = TextureDesc::d2(Format::BC7, 1000, 600).mip_levels(10).layout(Platform::MACOS_27)?;
//! let params = shader::Params::new(&layout, 1, 0)?;
//! assert_eq!((params.extent(), params.slots().len()), ([125, 75], 4 * 3 * 1024));
//! let constants: &[u8] = bytemuck::bytes_of(&params);
//! assert_eq!(constants.len(), 32);
//! # Ok::<(), agx_swizzle::Error>(())
//! ```

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::coord::{Axis, ElementCoord};
use crate::error::Error;
use crate::morton::MortonOrder;
use crate::texture::TextureLayout;

/// The functions in the Metal Shading Language.
///
/// They are tested as C++. Apple's compiler has not seen them.
pub const MSL: &str = include_str!("addressing.metal");

#[cfg(feature = "capi")]
pub(crate) const MSL_WITH_NUL: &str = concat!(include_str!("addressing.metal"), "\0");

/// The functions in WGSL.
pub const WGSL: &str = include_str!("addressing.wgsl");

/// The shaders' `AgxParams`: 32 bytes that describe one slice of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Params {
    first_slot: u32,
    slot_count: u32,
    width: u32,
    height: u32,
    tile_width_log2: u32,
    tile_height_log2: u32,
    tiles_per_row: u32,
    y_first: u32,
}

impl Params {
    /// The parameters of one level in one slice.
    ///
    /// # Errors
    ///
    /// There is no such level or slice, the texture is compressed, or a slot does not fit 32 bits.
    pub fn new(layout: &TextureLayout, level: u32, slice: u32) -> Result<Self, Error> {
        let offset_bytes = layout.offset(ElementCoord { x: 0, y: 0, slice, level })?;
        let first_slot = (offset_bytes / layout.element_bytes()) as u64;
        let level = layout.level(level)?;
        let ([width, height, _], tiling) = (level.element_extent(), level.tiling());
        let tiles = level.tiles_per_row() * height.div_ceil(tiling.extent()[1]);
        let slot_count = tiles << tiling.bits();

        let (value, max) = (first_slot + u64::from(slot_count), u32::MAX.into());
        if value > max {
            return Err(Error::OutOfRange { what: "the level's end in slots", value, min: 1, max });
        }
        Ok(Self {
            first_slot: first_slot as u32,
            slot_count,
            width,
            height,
            tile_width_log2: tiling.side_log2(Axis::X),
            tile_height_log2: tiling.side_log2(Axis::Y),
            tiles_per_row: level.tiles_per_row(),
            y_first: (layout.platform().order() == MortonOrder::YFirst).into(),
        })
    }

    /// The level's width and height in elements. Dispatch over this to have a thread for each.
    #[must_use]
    pub const fn extent(&self) -> [u32; 2] {
        [self.width, self.height]
    }

    /// The level's slots, padding included. Dispatch over this to have a thread for each.
    #[must_use]
    pub const fn slots(&self) -> Range<u32> {
        // Any bytes can be cast to `Params`.
        self.first_slot..self.first_slot.saturating_add(self.slot_count)
    }
}

//! Making a layout, and asking it for sizes and addresses.

use std::boxed::Box;

use super::boundary::{non_null, sized};
use super::desc::{AgxPlatform, AgxTextureDesc, platform_of};
use super::status::{AgxStatus, Refusal, guard};
use crate::coord::ElementCoord;
use crate::copy::Conversion;
use crate::texture::TextureLayout;

/// Linear texels have three channels, and the fourth becomes `alpha_value`.
pub const AGX_CONVERT_ADD_ALPHA: u32 = 1;
/// The first and third channels change places.
pub const AGX_CONVERT_SWAP_RED_BLUE: u32 = 2;

/// Where every element of one texture lies. It never changes, so threads may share it.
pub struct AgxLayout(pub(super) TextureLayout);

/// Facts about a whole texture.
#[repr(C)]
pub struct AgxLayoutInfo {
    /// `sizeof(AgxLayoutInfo)`, set by the caller.
    pub struct_size: u32,
    /// The number of mip levels.
    pub level_count: u32,
    /// An element's width in texels.
    pub block_width: u32,
    /// An element's height in texels.
    pub block_height: u32,
    /// The bytes of one element: a block, or a texel with all its samples.
    pub element_bytes: usize,
    /// The size of the texture's memory.
    pub size_bytes: usize,
    /// What the GPU needs of that memory. Copies need no alignment.
    pub alignment_bytes: usize,
    /// From one slice's mip chain to the next.
    pub slice_stride_bytes: usize,
    /// All elements of all levels, tightly packed.
    pub linear_size_bytes: usize,
}

/// Facts about one mip level.
#[repr(C)]
pub struct AgxLevelInfo {
    /// `sizeof(AgxLevelInfo)`, set by the caller.
    pub struct_size: u32,
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// Array layers, cube faces or depth slices.
    pub slice_count: u32,
    /// The number of elements across.
    pub width_elements: u32,
    /// The number of elements down.
    pub height_elements: u32,
    /// From the start of a slice to this level in it.
    pub offset_bytes: usize,
    /// What the level takes in one slice, with padding.
    pub size_bytes: usize,
    /// The level's elements in all slices, tightly packed.
    pub linear_size_bytes: usize,
}

/// # Safety
///
/// `layout` is null, or is one that this API made and outlives `'a`.
pub(super) unsafe fn borrow<'a>(layout: *const AgxLayout) -> Result<&'a TextureLayout, Refusal> {
    // SAFETY: `non_null` checks the pointer, and the caller vouches for the rest.
    Ok(unsafe { &non_null("layout", layout)?.as_ref().0 })
}

/// Lays out a texture. Free the result with `agx_layout_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_create(
    desc: *const AgxTextureDesc,
    platform: AgxPlatform,
    out_layout: *mut *mut AgxLayout,
) -> AgxStatus {
    guard(|| {
        let out_layout = non_null("out_layout", out_layout)?;
        // SAFETY: `sized` checks for null and the size; the header asks for the rest.
        let desc = unsafe { sized("desc", desc)?.read() };
        let layout = desc.to_rust()?.layout(platform_of(platform)?)?;
        // SAFETY: `non_null` checked the pointer.
        unsafe { out_layout.write(Box::into_raw(Box::new(AgxLayout(layout)))) };
        Ok(())
    })
}

/// Makes another layout, whose copies convert their linear side and whose linear sizes follow that.
/// Free it with `agx_layout_destroy`. It needs one sample, and four colour channels of one size,
/// or R32Uint or RG32Uint holding such. Packed bits, as in RGB10A2, are refused.
/// `conversions` is `AGX_CONVERT_` values, joined by `|`. `alpha_value` is the added channel, such as
/// 0xFF, or 0x3C00 for a half of 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_with_conversion(
    layout: *const AgxLayout,
    conversions: u32,
    alpha_value: u32,
    out_layout: *mut *mut AgxLayout,
) -> AgxStatus {
    guard(|| {
        let out_layout = non_null("out_layout", out_layout)?;
        if conversions & !(AGX_CONVERT_ADD_ALPHA | AGX_CONVERT_SWAP_RED_BLUE) != 0 {
            return Err(Refusal::invalid(format_args!(
                "{conversions} is not made of AGX_CONVERT_ values"
            )));
        }
        let mut conversion = Conversion::new();
        if conversions & AGX_CONVERT_ADD_ALPHA != 0 {
            conversion = conversion.add_alpha(alpha_value);
        }
        if conversions & AGX_CONVERT_SWAP_RED_BLUE != 0 {
            conversion = conversion.swap_red_blue();
        }
        // SAFETY: `borrow` checks the pointer; the header asks for the rest.
        let layout = unsafe { borrow(layout) }?.with_conversion(conversion)?;
        // SAFETY: `non_null` checked the pointer.
        unsafe { out_layout.write(Box::into_raw(Box::new(AgxLayout(layout)))) };
        Ok(())
    })
}

/// Frees a layout. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_destroy(layout: *mut AgxLayout) {
    if !layout.is_null() {
        // SAFETY: it is not null, so this API boxed it.
        drop(unsafe { Box::from_raw(layout) });
    }
}

/// Fills `info`, whose `struct_size` must be set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_info(
    layout: *const AgxLayout,
    info: *mut AgxLayoutInfo,
) -> AgxStatus {
    guard(|| {
        // SAFETY: both check for null, and the second the size; the header asks for the rest.
        let (layout, info) = unsafe { (borrow(layout)?, sized("info", info)?) };
        let [block_width, block_height] = layout.desc().format().block_extent();
        let facts = AgxLayoutInfo {
            struct_size: size_of::<AgxLayoutInfo>() as u32,
            level_count: layout.desc().level_count(),
            block_width,
            block_height,
            element_bytes: layout.element_bytes(),
            size_bytes: layout.size(),
            alignment_bytes: layout.alignment(),
            slice_stride_bytes: layout.slice_stride(),
            linear_size_bytes: layout.linear_size(),
        };
        // SAFETY: `sized` checked it, and it came as `*mut`.
        unsafe { info.write(facts) };
        Ok(())
    })
}

/// Fills `info`, whose `struct_size` must be set, for one mip level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_level(
    layout: *const AgxLayout,
    level: u32,
    info: *mut AgxLevelInfo,
) -> AgxStatus {
    guard(|| {
        // SAFETY: both check for null, and the second the size; the header asks for the rest.
        let (layout, info) = unsafe { (borrow(layout)?, sized("info", info)?) };
        let level = layout.level(level)?;
        let [width, height, slice_count] = level.extent();
        let [width_elements, height_elements, _] = level.element_extent();
        let facts = AgxLevelInfo {
            struct_size: size_of::<AgxLevelInfo>() as u32,
            width,
            height,
            slice_count,
            width_elements,
            height_elements,
            offset_bytes: level.offset(),
            size_bytes: level.size(),
            linear_size_bytes: level.linear_size(),
        };
        // SAFETY: `sized` checked it, and it came as `*mut`.
        unsafe { info.write(facts) };
        Ok(())
    })
}

/// The byte offset of one element. `x` and `y` count elements, so blocks in a block format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_offset(
    layout: *const AgxLayout,
    x: u32,
    y: u32,
    slice: u32,
    level: u32,
    out_offset_bytes: *mut usize,
) -> AgxStatus {
    guard(|| {
        let out = non_null("out_offset_bytes", out_offset_bytes)?;
        // SAFETY: `borrow` and `non_null` check both pointers; the header asks for the rest.
        unsafe { out.write(borrow(layout)?.offset(ElementCoord { x, y, slice, level })?) };
        Ok(())
    })
}

/// Sets `*out_matches` to 1 if Metal's blits put every element where the layout does, or else to 0.
/// If they do not, leave the texture to Metal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_layout_matches_blits(
    layout: *const AgxLayout,
    out_matches: *mut u32,
) -> AgxStatus {
    guard(|| {
        let out = non_null("out_matches", out_matches)?;
        // SAFETY: `borrow` and `non_null` check both pointers; the header asks for the rest.
        unsafe { out.write(borrow(layout)?.matches_blits().into()) };
        Ok(())
    })
}

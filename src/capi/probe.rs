//! Identifying the platform from captures.

use core::ffi::c_void;

use super::boundary::{buffer, non_null, sized};
use super::desc::{
    AGX_COMPRESSION_NONE, AGX_TEXTURE_2D, AgxPlatform, AgxTextureDesc, platform_code,
};
use super::status::{AgxStatus, Refusal, guard};
use crate::error::Error;
use crate::probe::{self, Pattern, TEXTURES, Texture};

fn texture(index: usize) -> Result<&'static Texture, Refusal> {
    let count = TEXTURES.len();
    let missing =
        || Refusal::invalid(format_args!("there is no probe texture {index}, only {count}"));
    TEXTURES.get(index).ok_or_else(missing)
}

/// The number of textures that `agx_probe_identify` wants captures of.
#[unsafe(no_mangle)]
pub extern "C" fn agx_probe_texture_count() -> usize {
    TEXTURES.len()
}

/// Describes one probe texture in `desc`, whose `struct_size` must be set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_probe_texture(index: usize, desc: *mut AgxTextureDesc) -> AgxStatus {
    guard(|| {
        let texture = texture(index)?;
        let [width, height, _] = texture.desc().extent();
        let value = AgxTextureDesc {
            struct_size: size_of::<AgxTextureDesc>() as u32,
            pixel_format: texture.metal_format(),
            texture_type: AGX_TEXTURE_2D,
            width,
            height,
            depth: 1,
            array_length: 1,
            mip_level_count: texture.desc().level_count(),
            sample_count: 1,
            compression: AGX_COMPRESSION_NONE,
        };
        // SAFETY: `sized` checks for null and the size, and it came as `*mut`.
        unsafe { sized("desc", desc)?.write(value) };
        Ok(())
    })
}

/// Writes what to upload to one probe texture: its levels, largest first and tightly packed. That
/// is `linear_size_bytes` of its layout on any macOS platform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_probe_pattern(
    index: usize,
    linear: *mut c_void,
    linear_bytes: usize,
) -> AgxStatus {
    guard(|| {
        let pattern = Pattern::new(texture(index)?.desc())?;
        let start = buffer("linear", linear, linear_bytes)?.cast::<u8>();
        Error::check_linear_len(linear_bytes, pattern.size()..=usize::MAX)?;
        // SAFETY: `buffer` and `check_linear_len` checked these bytes. Zeroing initialises them.
        let linear = unsafe {
            start.write_bytes(0, pattern.size());
            core::slice::from_raw_parts_mut(start, pattern.size())
        };
        Ok(pattern.write(0, linear)?)
    })
}

/// Finds the platform from the raw memory of each probe texture, zeroed before its pattern was
/// uploaded. Both arrays have `count` entries. On any error, upload with blits instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn agx_probe_identify(
    captures: *const *const c_void,
    capture_bytes: *const usize,
    count: usize,
    out_platform: *mut AgxPlatform,
) -> AgxStatus {
    guard(|| {
        let starts = non_null("captures", captures)?;
        let lens = non_null("capture_bytes", capture_bytes)?;
        let out_platform = non_null("out_platform", out_platform)?;
        texture(count.saturating_sub(1))?;
        let mut slices = [&[][..]; TEXTURES.len()];
        for (index, slice) in slices[..count].iter_mut().enumerate() {
            // SAFETY: `non_null` checked the arrays and `buffer` checks the entry; the header asks
            // for `count` of them.
            *slice =
                unsafe { &*buffer("a capture", starts.add(index).read(), lens.add(index).read())? };
        }
        let platform = platform_code(probe::identify(&slices[..count])?);
        // SAFETY: `non_null` checked the pointer.
        unsafe { out_platform.write(platform) };
        Ok(())
    })
}

//! Compares captures with the layouts that are known.

use super::Pattern;
use super::capture::Capture;
use crate::coord::ElementCoord;
use crate::error::Error;
use crate::texture::{Format, Platform, TextureDesc, TextureKind, TextureLayout};

/// One of [`TEXTURES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Texture {
    metal_format: u32,
    desc: TextureDesc,
}

impl Texture {
    /// The `MTLPixelFormat` to create it with.
    #[must_use]
    pub const fn metal_format(&self) -> u32 {
        self.metal_format
    }

    /// Its size and levels. It is 2D, and its [`Pattern`] takes one pass.
    #[must_use]
    pub const fn desc(&self) -> TextureDesc {
        self.desc
    }
}

/// The textures whose captures tell all of [`Platform::KNOWN`] apart.
///
/// A later release may add to the list, but not change what is in it.
pub const TEXTURES: &[Texture] = &[
    // RGBA8Uint, three page tiles wide: shows the order, and whether there are page tiles.
    Texture { metal_format: 73, desc: TextureDesc::d2(Format::RGBA8, 160, 96) },
    // ETC2, which all Apple GPUs have, in a shape whose small levels macOS 27 moves.
    Texture { metal_format: 180, desc: TextureDesc::d2(Format::ETC2_RGB8, 67, 300).mip_levels(9) },
];

/// Finds the platform from one capture for each of [`TEXTURES`], in that order.
///
/// A capture is not looked at if the platform has no layout for its texture, as early iOS has none
/// for mips.
///
/// # Errors
///
/// - A capture is blank, truncated or compressed.
/// - [`Error::AmbiguousCapture`]: a capture that would decide is missing.
/// - [`Error::UnknownLayout`]: no known platform fits.
pub fn identify(captures: &[impl AsRef<[u8]>]) -> Result<Platform, Error> {
    if captures.len() > TEXTURES.len() {
        let (value, max) = (captures.len() as u64, TEXTURES.len() as u64);
        return Err(Error::OutOfRange { what: "the number of captures", value, min: 1, max });
    }
    let mut fits = [true; Platform::KNOWN.len()];
    for (texture, bytes) in TEXTURES.iter().zip(captures) {
        let capture = Capture::new(Pattern::new(texture.desc)?, core::slice::from_ref(bytes))?;
        let mut misfit = Error::UnknownLayout;
        for (platform, fits) in Platform::KNOWN.iter().zip(&mut fits).filter(|(_, fits)| **fits) {
            let Ok(layout) = texture.desc.layout(*platform) else { continue };
            if let Err(error) = confirm_texture(&layout, &capture) {
                *fits = false;
                if matches!(error, Error::TruncatedCapture { .. }) {
                    misfit = error;
                }
            }
        }
        if !fits.contains(&true) {
            return Err(capture.explain(misfit));
        }
    }
    let mut matches = Platform::KNOWN.iter().zip(fits).filter(|&(_, fits)| fits);
    match (matches.next(), matches.next()) {
        (Some((&platform, _)), None) => Ok(platform),
        _ => Err(Error::AmbiguousCapture {
            reason: "several platforms fit; capture each of probe::TEXTURES",
        }),
    }
}

/// Checks that every element of a texture lies where `layout` puts it. `passes` holds a capture
/// for each pass of the texture's [`Pattern`], which is usually one.
///
/// ```
/// use agx_swizzle::{Error, Format, Platform, TextureDesc, probe};
///
/// let layout = TextureDesc::d2(Format::R8, 4, 2).layout(Platform::MACOS_27)?;
/// let mut capture = [0; 128];
/// assert_eq!(probe::verify(&layout, &[capture]), Err(Error::BlankCapture));
/// capture[..8].copy_from_slice(&[1, 2, 5, 6, 3, 4, 7, 8]);
/// assert_eq!(probe::verify(&layout, &[capture]), Ok(()));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// - The capture is blank, truncated or compressed, or lacks a pass.
/// - [`Error::MisplacedElement`], for the first such element in the pattern's order.
pub fn verify(layout: &TextureLayout, passes: &[impl AsRef<[u8]>]) -> Result<(), Error> {
    let capture = Capture::new(Pattern::new(layout.desc())?, passes)?;
    confirm_texture(layout, &capture).map_err(|misfit| capture.explain(misfit))
}

fn confirm_texture(layout: &TextureLayout, capture: &Capture<'_>) -> Result<(), Error> {
    // Each layer has its own run of levels, but a 3D level keeps its slices together.
    let is_3d = layout.desc().kind() == TextureKind::D3;
    let layers = if is_3d { 1 } else { layout.desc().extent()[2] };
    let elements = (0..layers).flat_map(|layer| {
        layout.levels().flat_map(move |level| {
            let ([width, height, depth], level) = (level.element_extent(), level.index());
            let slices = if is_3d { 0..depth } else { layer..layer + 1 };
            let rows = slices.flat_map(move |slice| (0..height).map(move |y| (slice, y)));
            rows.flat_map(move |(slice, y)| {
                (0..width).map(move |x| ElementCoord { x, y, slice, level })
            })
        })
    });
    capture.confirm(layout.size(), elements.map(|element| (element, layout.offset(element))))
}

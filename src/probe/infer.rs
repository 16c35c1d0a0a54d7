//! Works out a nested tiling from where a few elements lie.
//!
//! An offset is the sum of one share for each set bit of x and of y. The elements (2ⁱ, 0) and
//! (0, 2ʲ), the *landmarks*, show those shares directly. Inside a tile each share is one address
//! bit; above it, x counts tiles and y counts rows of them.

use super::Pattern;
use super::capture::Capture;
use crate::coord::{Axis, ElementCoord};
use crate::error::Error;
use crate::surface::Surface;
use crate::texture::{Format, Platform, TextureDesc};
use crate::tiling::Tiling;

/// The answer of [`infer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Inference {
    surface: Surface,
}

impl Inference {
    /// A surface that has every element where the capture has it.
    ///
    /// Its tiling is canonical: the top bit is not an x bit. Such a bit would only put two narrower
    /// tiles side by side, so it counts among the tiles of a row instead.
    pub const fn surface(&self) -> Surface {
        self.surface
    }

    /// Whether the capture shows where a tile ends, so that the tiling may be tried at other sizes.
    ///
    /// That takes a second row of tiles, and a number of tiles in a row that is no power of two.
    /// Otherwise tiles of several sizes give these very addresses, and the surface's is that of
    /// a known platform if one fits, or else the smallest.
    #[must_use]
    pub const fn is_tile_size_certain(&self) -> bool {
        self.surface.extent()[1] > self.surface.tiling().extent()[1]
            && !self.surface.tiles_per_row().is_power_of_two()
    }
}

/// Finds the nested tiling of a one-level 2D texture of `[width, height]` elements, and confirms it
/// against every element. `passes` holds a capture for each pass of the texture's [`Pattern`],
/// which is usually one.
///
/// ```
/// use agx_swizzle::probe;
///
/// let capture = [1, 7, 2, 8, 3, 9, 4, 10, 5, 11, 6, 12, 13, 0, 14, 0, 15, 0, 16, 0, 17, 0, 18, 0];
/// let found = probe::infer(&[capture], [6, 3], 1)?.surface();
/// assert_eq!((found.tiling().to_string(), found.tiles_per_row()), ("y0".into(), 6));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
///
/// # Errors
///
/// - A side is 0, or `element_bytes` is not a power of two up to 128.
/// - The capture is blank, truncated or compressed.
/// - [`Error::AmbiguousCapture`]: a pass is missing, or the texture is a single row or column.
/// - [`Error::UnknownLayout`] or [`Error::MisplacedElement`]: the layout is no nested tiling.
pub fn infer(
    passes: &[impl AsRef<[u8]>],
    [width, height]: [u32; 2],
    element_bytes: usize,
) -> Result<Inference, Error> {
    let rows = Surface::new(Tiling::LINEAR, element_bytes, [width, height, 1])?;
    if width == 1 || height == 1 {
        let reason = "one row or column cannot show how x and y interleave; use a larger texture";
        return Err(Error::AmbiguousCapture { reason });
    }
    let pattern = Pattern::of_elements(u64::from(width) * u64::from(height), element_bytes)?;
    let capture = Capture::new(pattern, passes)?;
    let confirmed = |surface: Surface| {
        let coords = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let place = |(x, y)| (ElementCoord { x, y, slice: 0, level: 0 }, surface.offset([x, y, 0]));
        capture.confirm(surface.size(), coords.map(place)).map(|()| Inference { surface })
    };

    let mut known = Platform::KNOWN.iter().filter_map(|&platform| known_surface(platform, &rows));
    if let Some(inference) = known.find_map(|surface| confirmed(surface).ok()) {
        return Ok(inference);
    }
    let surface = Landmarks::find(&capture, &rows).and_then(|it| it.smallest_tiles());
    surface.ok_or(Error::UnknownLayout).and_then(confirmed).map_err(|it| capture.explain(it))
}

/// How `platform` would tile the elements of `rows`, in canonical form.
fn known_surface(platform: Platform, rows: &Surface) -> Option<Surface> {
    let ([width, height, _], element_bytes) = (rows.extent(), rows.element_bytes());
    let desc = TextureDesc::d2(Format::uncompressed(element_bytes.min(16)).ok()?, width, height);
    let layout = desc.samples(element_bytes.div_ceil(16) as u32).layout(platform).ok()?;
    let level = layout.level(0).ok()?;
    let row_elements = u64::from(level.tiles_per_row()) << level.tiling().bits();
    canonical_surface(level.tiling().mask(Axis::Y), Some(row_elements), rows)
}

/// The surface whose tile ends with the top bit of `y_mask`, and whose rows of tiles are
/// `row_elements` apart if that is known.
fn canonical_surface(y_mask: u64, row_elements: Option<u64>, rows: &Surface) -> Option<Surface> {
    let tiling = Tiling::from_masks(bits_up_to_top(y_mask) ^ y_mask, y_mask, 0).ok()?;
    let surface = Surface::new(tiling, rows.element_bytes(), rows.extent()).ok()?;
    match row_elements {
        Some(elements) => {
            surface.with_tiles_per_row((elements >> tiling.bits()).try_into().ok()?).ok()
        }
        None => Some(surface),
    }
}

/// All bits from the highest set bit of `mask` down.
fn bits_up_to_top(mask: u64) -> u64 {
    u64::MAX.checked_shr(mask.leading_zeros()).unwrap_or(0)
}

struct Landmarks<'a> {
    rows: &'a Surface,
    /// For x and for y, where each coordinate bit's landmark lies, counted in elements.
    slots: [[u64; 32]; 2],
}

impl<'a> Landmarks<'a> {
    fn find(capture: &Capture<'_>, rows: &'a Surface) -> Option<Self> {
        let [width, height, _] = rows.extent();
        let mut found = Self { rows, slots: [[0; 32]; 2] };
        for (offset, name) in capture.names().filter(|&(_, name)| name != 0) {
            let (axis, along) = match [(name - 1) % width, (name - 1) / width] {
                [x, 0] => (0, x),
                [0, y] if y < height => (1, y),
                _ => continue,
            };
            if along.is_power_of_two() {
                found.slots[axis][along.ilog2() as usize] = (offset / rows.element_bytes()) as u64;
            }
        }
        let has_all = |axis| !found.along(axis).contains(&0);
        (has_all(Axis::X) && has_all(Axis::Y)).then_some(found)
    }

    fn along(&self, axis: Axis) -> &[u64] {
        let coordinate_bits = (self.rows.extent()[axis as usize] - 1).ilog2() + 1;
        &self.slots[axis as usize][..coordinate_bits as usize]
    }

    /// The surface with the lowest tiles that puts all landmarks in their places.
    fn smallest_tiles(&self) -> Option<Surface> {
        let union = |slots: &[u64]| slots.iter().fold(0, |mask, slot| mask | slot);
        let (x_bits, y_slots) = (union(self.along(Axis::X)), self.along(Axis::Y));
        let mut surfaces = (0..=y_slots.len()).filter_map(|tile_height_log2| {
            let mut y_mask = union(&y_slots[..tile_height_log2]);
            let row_elements = y_slots.get(tile_height_log2).copied();
            if row_elements.is_none() {
                // The image is lower than a tile, so gaps between the x bits are unused y bits.
                y_mask |= bits_up_to_top(x_bits) & !x_bits & !bits_up_to_top(y_mask);
            }
            canonical_surface(y_mask, row_elements, self.rows)
        });
        surfaces.find(|surface| [Axis::X, Axis::Y].into_iter().all(|it| self.fit(surface, it)))
    }

    fn fit(&self, surface: &Surface, axis: Axis) -> bool {
        (0..).zip(self.along(axis)).all(|(bit, &slot)| {
            surface.stepper(axis, 1 << bit).offset() as u64 == slot * surface.element_bytes() as u64
        })
    }
}

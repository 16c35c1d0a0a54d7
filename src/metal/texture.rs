//! Writes to a texture by either route.

use std::vec::Vec;

use super::gpu::{Gpu, Upload};
use super::request::Request;
use crate::coord::Axis;
use crate::copy::{Conversion, ImageRef, Pitch, ViewMut};
use crate::element_box::ElementBox;
use crate::error::Error;
use crate::region::Region;
use crate::surface::Surface;
use crate::texture::{FileOrder, StorageMode, TextureKind, TextureLayout};
use crate::tiling::Tiling;

/// How a texture was made, and is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// A buffer shares the texture's memory. In shared storage, the CPU swizzles straight into it. In
    /// private storage, compute shaders can write to it, and the CPU's writes are blits.
    Direct,
    /// An ordinary texture that the CPU can reach, written by `replaceRegion`.
    ReplaceRegion,
    /// Any other ordinary texture, written by a blit.
    Blit,
}

pub(super) struct Alias<G: Gpu> {
    pub(super) layout: TextureLayout,
    pub(super) buffer: G::Buffer,
}

pub(super) struct Texture<G: Gpu> {
    gpu: G,
    pub(super) raw: G::Texture,
    storage: StorageMode,
    /// Checks every write, so that both routes have the same errors. Its addresses are not used.
    linear: Result<TextureLayout, Error>,
    /// Or why the texture is an ordinary one.
    pub(super) alias: Result<Alias<G>, Error>,
}

impl<G: Gpu> Texture<G> {
    pub(super) fn new(
        gpu: G,
        raw: G::Texture,
        request: &Request,
        alias: Result<Alias<G>, Error>,
    ) -> Self {
        Self { gpu, raw, storage: request.memory.storage, linear: request.linear(), alias }
    }

    pub(super) const fn route(&self) -> Route {
        match (&self.alias, self.storage) {
            (Ok(_), _) => Route::Direct,
            (_, StorageMode::Shared | StorageMode::Managed) => Route::ReplaceRegion,
            _ => Route::Blit,
        }
    }

    pub(super) fn set_conversion(&mut self, conversion: Conversion) -> Result<(), Error> {
        self.linear = Ok(self.linear?.with_conversion(conversion)?);
        if let Ok(alias) = &mut self.alias {
            alias.layout = alias.layout.with_conversion(conversion)?;
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The GPU does not use the texture while the view lives.
    pub(super) unsafe fn view_mut(&mut self, region: Region) -> Result<ViewMut<'_>, Error> {
        // SAFETY: the caller vouches for the texture.
        let (layout, memory) = unsafe { self.memory() }?;
        layout.view_mut(region, memory)
    }

    /// # Safety
    ///
    /// The GPU is not using the texture.
    pub(super) unsafe fn write(
        &mut self,
        region: Region,
        data: &[u8],
        pitch: Pitch,
    ) -> Result<(), Error> {
        // SAFETY: the caller vouches for the texture.
        if let Ok((layout, memory)) = unsafe { self.memory() } {
            return layout.swizzle(region, data, pitch, memory);
        }
        let linear = self.linear.as_ref().map_err(|&error| error)?;
        let ImageRef { image, settings } = linear.level_of(region)?;
        let elements = image.elements(region)?;
        image.check_linear(elements, settings.conversion, pitch, data.len())?;
        if elements.is_empty() {
            return Ok(());
        }
        let pitch = pitch.in_elements(image.block_extent())?;
        let uploads: Vec<Upload> = uploads(linear, region.level_index(), elements, 0).collect();
        // SAFETY: `elements` found the region within the texture, and the uploads are its slices.
        unsafe { self.upload(&uploads, data, pitch, elements.extent) }
    }

    /// # Safety
    ///
    /// The GPU is not using the texture.
    pub(super) unsafe fn write_all(&mut self, order: FileOrder, data: &[u8]) -> Result<(), Error> {
        // SAFETY: the caller vouches for the whole texture.
        if let Ok((layout, memory)) = unsafe { self.memory() } {
            return layout.swizzle_texture(order, data, memory);
        }
        let linear = self.linear?;
        Error::check_whole_len(data.len(), linear.linear_size())?;
        // Tightly packed, a whole file converts as if it were one row.
        let elements =
            linear.linear_size() / linear.settings.conversion.linear_bytes(linear.element_bytes());
        let width =
            u32::try_from(elements).map_err(|_| Error::Overflow { what: "the staging buffer" })?;
        // SAFETY: the uploads are the texture's own levels, whose data has just been measured.
        unsafe { self.upload(&file_uploads(&linear, order), data, Pitch::TIGHT, [width, 1, 1]) }
    }

    /// # Safety
    ///
    /// The GPU does not use the texture while the memory is borrowed.
    unsafe fn memory(&mut self) -> Result<(&TextureLayout, &mut [u8]), Error> {
        let alias = self.alias.as_mut().map_err(|reason| *reason)?;
        if self.storage != StorageMode::Shared {
            return Err(Error::Unsupported { reason: "the CPU cannot reach a private texture" });
        }
        // SAFETY: the check above found it shared, and the caller vouches for the rest.
        Ok((&alias.layout, unsafe { G::contents(&mut alias.buffer) }))
    }

    /// Hands `data` to Metal, after converting and packing it if it needs that.
    ///
    /// # Safety
    ///
    /// `data` holds `extent` elements at `pitch`, whose origin counts elements. Packed, they are what
    /// `uploads` take, which lie within the texture, and the GPU is not using the texture.
    unsafe fn upload(
        &self,
        uploads: &[Upload],
        data: &[u8],
        pitch: Pitch,
        extent: [u32; 3],
    ) -> Result<(), Error> {
        let linear = self.linear.as_ref().map_err(|&error| error)?;
        let element_bytes = linear.element_bytes();
        let conversion = linear.settings.conversion;
        let rows =
            Surface::new(Tiling::LINEAR, element_bytes, extent)?.with_conversion(conversion)?;
        let mut packed = Vec::new();
        let is_packed = pitch == Pitch::TIGHT || pitch == Pitch::TIGHT.at(0, 0);
        let data = if is_packed && !conversion.converts() {
            &data[..rows.size()]
        } else {
            let failed = |_| Error::Device { what: "allocate a staging buffer" };
            packed.try_reserve_exact(rows.size()).map_err(failed)?;
            packed.resize(rows.size(), 0);
            rows.swizzle(
                Region::new(0, 0, extent[0], extent[1]).slices(0..extent[2]),
                data,
                pitch,
                &mut packed,
            )?;
            &packed
        };
        // SAFETY: the storage mode picks the call, and the caller vouches for the rest.
        unsafe {
            if self.storage == StorageMode::Private {
                return self.gpu.blit(&self.raw, uploads, data);
            }
            uploads.iter().for_each(|&upload| self.gpu.replace_region(&self.raw, upload, data));
        }
        Ok(())
    }
}

/// One for each slice of `elements`, which lie within the level and are packed from `start_bytes`.
fn uploads(
    layout: &TextureLayout,
    level: u32,
    elements: ElementBox,
    start_bytes: usize,
) -> impl Iterator<Item = Upload> {
    let desc = layout.desc();
    let row_bytes = elements.extent[0] as usize * layout.element_bytes();
    let is_3d = desc.kind() == TextureKind::D3;
    let slice_bytes = row_bytes * elements.extent[1] as usize;
    let image = &layout.images()[level as usize];
    let [x, y] = [Axis::X, Axis::Y].map(|axis| image.texels(elements, axis));
    elements.range(Axis::Z).enumerate().map(move |(index, z)| Upload {
        level,
        slice: if is_3d { 0 } else { z },
        origin: [x.start, y.start, if is_3d { z } else { 0 }],
        extent: [x.end - x.start, y.end - y.start],
        offset_bytes: start_bytes + index * slice_bytes,
        row_bytes,
        image_bytes: if is_3d { slice_bytes } else { 0 },
    })
}

/// Every slice of every level, packed in `order` and already converted.
pub(super) fn file_uploads(layout: &TextureLayout, order: FileOrder) -> Vec<Upload> {
    let layout = &mut { *layout };
    let mut all = Vec::new();
    layout.settings.conversion = Conversion::new();
    for (index, level) in (0..).zip(layout.file_levels(order)) {
        for slice in level.image.whole().pieces(Axis::Z, 1) {
            all.extend(uploads(layout, index, slice, level.slice_start_bytes(slice.origin[2])));
        }
    }
    all
}

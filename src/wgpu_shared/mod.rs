//! The uploader, written once for every version of wgpu.
//!
//! Each version's module includes this folder, and supplies what differs: the `wgpu` crate itself,
//! `verdict`, `is_foreign_queue`, `import_texture` and `ONE_TEXEL`.

mod descriptor;
mod formats;
#[cfg(target_vendor = "apple")]
mod import;
pub(super) mod rules;
#[cfg(test)]
pub(super) mod tests;

use self::rules::Verdict;
use self::wgpu::util::{DeviceExt, TextureDataOrder};
use self::wgpu::{Device, Features, Queue, Texture, TextureDescriptor, TextureUsages};
use super::wgpu;

use crate::error::Error;
use crate::metal::request::Request;

pub(super) const NOT_METAL: Error =
    Error::Unsupported { reason: "wgpu is not using Metal on this device" };

/// Makes textures for one device, on any platform. Keep one, and share it among threads.
///
/// On an Apple GPU it writes suitable textures straight into their memory, which we call the
/// *direct route*.
#[derive(Clone, Debug)]
pub struct Uploader {
    device: Device,
    #[cfg(target_vendor = "apple")]
    metal: Option<import::Importer>,
    keeps_compression: bool,
    keeps_clear_texture: bool,
}

impl Uploader {
    /// On Metal, this makes three small textures, to learn about the device. So call it only once.
    #[must_use]
    pub fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            #[cfg(target_vendor = "apple")]
            metal: import::Importer::new(device),
            keeps_compression: true,
            keeps_clear_texture: true,
        }
    }

    /// With `false`, textures without blocks take the direct route too. They then lose Metal's lossless
    /// compression, which saves bandwidth each time that they are read.
    #[must_use]
    pub fn keep_compression(self, keeps_compression: bool) -> Self {
        Self { keeps_compression, ..self }
    }

    /// With `false`, textures take the direct route even on a device that has
    /// [`Features::CLEAR_TEXTURE`]. wgpu cannot clear a texture that it did not make, so
    /// `clear_texture` on one is then an error.
    #[must_use]
    pub fn keep_clear_texture(self, keeps_clear_texture: bool) -> Self {
        Self { keeps_clear_texture, ..self }
    }

    /// The bytes of data that [`Self::create_texture_with_data`] needs for `desc`, in either order.
    ///
    /// It never panics, so `desc` may come straight from a file's header. A size does not mean that
    /// wgpu will accept the descriptor.
    ///
    /// # Errors
    ///
    /// There are over 32 levels, one image takes 4 GiB or more, or the data would not fit in memory.
    /// If the descriptor is beyond the device's limits too, the error names that.
    pub fn linear_size(&self, desc: &TextureDescriptor<'_>) -> Result<usize, Error> {
        descriptor::data_bytes(desc)
            .or_else(|error| rules::check(&self.device, desc).and(Err(error)))
    }

    /// Makes a texture with its contents, as [`DeviceExt::create_texture_with_data`] does. If the
    /// texture cannot take the direct route, this calls that function.
    ///
    /// # Errors
    ///
    /// On any error it has made nothing. "Errors" in `docs/wgpu.md` lists the few that it cannot foresee.
    ///
    /// - wgpu is sure to refuse the descriptor or the queue. The error names the cause.
    /// - `data` is not exactly [`Self::linear_size`] bytes long, or that call fails.
    pub fn create_texture_with_data(
        &self,
        queue: &Queue,
        desc: &TextureDescriptor<'_>,
        order: TextureDataOrder,
        data: &[u8],
    ) -> Result<Texture, Error> {
        let desc = &as_made(desc);
        if let Verdict::Refuses(cause) = self.verdict(desc) {
            return Err(cause);
        }
        if super::is_foreign_queue(&self.device, queue) {
            let reason = "the queue belongs to another device than the uploader's";
            return Err(Error::Unsupported { reason });
        }
        Error::check_whole_len(data.len(), self.linear_size(desc)?)?;
        #[cfg(target_vendor = "apple")]
        if let Some(metal) = &self.metal {
            if let Ok(texture) = self.load_direct(metal, desc, order, data) {
                return Ok(texture);
            }
        }
        Ok(self.device.create_texture_with_data(queue, desc, order, data))
    }

    /// Says why a texture of this descriptor would not take the direct route, or `None` if it would.
    /// It gives the descriptor's own reasons first, so they can be seen on any platform.
    #[must_use]
    pub fn fallback_reason(&self, desc: &TextureDescriptor<'_>) -> Option<Error> {
        let request = self.request(&as_made(desc));
        #[cfg(target_vendor = "apple")]
        if let (Ok(request), Some(metal)) = (request, &self.metal) {
            return metal.uploader.check_request(&request).err();
        }
        Some(request.err().unwrap_or(NOT_METAL))
    }

    /// Our own rules come first, since their errors name the value.
    fn verdict(&self, desc: &TextureDescriptor<'_>) -> Verdict {
        match rules::check(&self.device, desc) {
            Ok(()) => super::verdict(&self.device, desc),
            Err(cause) => Verdict::Refuses(cause),
        }
    }

    /// What to ask of Metal, if nothing but the device could keep the texture from going direct.
    fn request(&self, desc: &TextureDescriptor<'_>) -> Result<Request, Error> {
        if let Verdict::Refuses(reason) | Verdict::Unknown(reason) = self.verdict(desc) {
            return Err(reason);
        }
        if self.keeps_clear_texture && self.device.features().contains(Features::CLEAR_TEXTURE) {
            let reason = "the device has CLEAR_TEXTURE, and wgpu cannot clear an imported texture; \
                to give that up, turn keep_clear_texture off";
            return Err(Error::Unsupported { reason });
        }
        let request =
            Request { is_optimized: self.keeps_compression, ..descriptor::translate(desc)? };
        request.check()?;
        request.for_loading()
    }
}

/// wgpu's call adds a usage.
fn as_made<'a>(desc: &TextureDescriptor<'a>) -> TextureDescriptor<'a> {
    TextureDescriptor { usage: desc.usage | TextureUsages::COPY_DST, ..desc.clone() }
}

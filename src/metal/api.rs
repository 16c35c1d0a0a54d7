//! The public types: the decisions, applied to a real device.
//!
//! Each method that calls Metal has an autorelease pool, since a loader thread may have none.

use core::fmt;

use bytemuck::Pod;
use objc2::Message;
use objc2::rc::{Retained, autoreleasepool};
use objc2::runtime::ProtocolObject;
use objc2_metal::{
    MTLBuffer, MTLDevice, MTLHeap, MTLSizeAndAlign, MTLTexture, MTLTextureDescriptor,
};

use super::calls::Metal;
use super::device::Device;
#[cfg(any(feature = "wgpu-30", feature = "wgpu-31"))]
use super::request::Request;
use super::{Route, texture};
use crate::copy::{Conversion, Pitch, ViewMut};
use crate::error::Error;
use crate::region::Region;
use crate::texture::{FileOrder, Platform, TextureLayout};

/// Makes textures for one device. Keep one, and share it among threads.
#[derive(Clone)]
pub struct Uploader(Device<Metal>);

/// An `MTLTexture` that can be written, whichever [`Route`] it took.
pub struct Texture(texture::Texture<Metal>);

// SAFETY: Metal's resources belong to no thread. The bindings leave them `!Send` because their
// contents need synchronising, and each method here that touches those is unsafe and takes `&mut`.
unsafe impl Send for Texture {}
// SAFETY: as above.
unsafe impl Sync for Texture {}

impl Uploader {
    /// Checks the device, and fills two small textures to learn which layout it uses. If either
    /// step fails, no texture takes the direct route, and [`Self::platform`] says why.
    #[must_use]
    pub fn new(device: &ProtocolObject<dyn MTLDevice>) -> Self {
        autoreleasepool(|_| Self(Device::new(Metal::new(device))))
    }

    /// The layout that this device was found to use.
    ///
    /// # Errors
    ///
    /// The error says why no texture on this device can take the direct route.
    pub const fn platform(&self) -> Result<Platform, Error> {
        self.0.platform
    }

    /// The bytes of data that [`Self::load`] and [`Self::load_direct`] need for a descriptor.
    ///
    /// # Errors
    ///
    /// [This device has no such texture](Self::new_texture), or [the CPU cannot write it](Texture::write).
    pub fn linear_size(&self, descriptor: &MTLTextureDescriptor) -> Result<usize, Error> {
        autoreleasepool(|_| self.0.linear_size(&descriptor.retain()))
    }

    /// Makes a texture with its contents: every level and slice, tightly packed in `order`.
    ///
    /// It is [`Self::load_direct`] where that succeeds. Otherwise the texture is an ordinary one of
    /// the descriptor as it was given. If that is private, this waits for a blit.
    ///
    /// # Errors
    ///
    /// Those of [`Self::new_texture`] and [`Texture::write_all`]. Bad input makes nothing.
    pub fn load<S: Pod>(
        &self,
        descriptor: &MTLTextureDescriptor,
        order: FileOrder,
        linear: &[S],
    ) -> Result<Texture, Error> {
        autoreleasepool(|_| self.0.load(&descriptor.retain(), order, bytemuck::cast_slice(linear)))
            .map(Texture)
    }

    /// Makes a [direct](Route::Direct) texture with its contents, and never waits for the GPU. Its
    /// storage is shared, even if the descriptor says private or managed.
    ///
    /// # Errors
    ///
    /// On any error it has made nothing. You can use your own upload for every cause but the first.
    ///
    /// - [`Self::linear_size`] fails, or `linear` is not that long. Call it to rule this out, since your
    ///   own upload would abort on a descriptor that this device lacks.
    /// - The texture would lose lossless compression. Block formats have none, and a descriptor can
    ///   [rule it out](crate::TextureDesc::compressibility).
    /// - It is depth or stencil.
    /// - It is under 128 KiB, so that a heap's pages would waste much. This threshold is inferred.
    /// - Another condition of [`Self::new_texture`] fails.
    pub fn load_direct<S: Pod>(
        &self,
        descriptor: &MTLTextureDescriptor,
        order: FileOrder,
        linear: &[S],
    ) -> Result<Texture, Error> {
        autoreleasepool(|_| {
            self.0.load_direct(&descriptor.retain(), order, bytemuck::cast_slice(linear))
        })
        .map(Texture)
    }

    /// Makes a texture, whose texels are undefined until they are written.
    ///
    /// It is [direct](Route::Direct), in a heap of its own and with `allowGPUOptimizedContents`
    /// off, if all of these hold. Otherwise it is what `newTextureWithDescriptor` gives.
    ///
    /// - The platform is known, and the crate lays out the format and the type.
    /// - The storage is shared or private.
    /// - The texture is not a render target, and is neither lossy nor sparse.
    /// - Metal's size is the layout's, and [`TextureLayout::matches_blits`].
    /// - Metal can allocate the heap.
    ///
    /// A direct texture without blocks loses its compression, and a private one is still written by
    /// a blit. For a texture that has its contents from the start, use [`Self::load`].
    ///
    /// # Errors
    ///
    /// This device has no texture of the descriptor's format, type, size, levels, samples or storage,
    /// on which Metal would abort, or it has no memory. "Errors" in `docs/metal.md` lists what is not checked.
    pub fn new_texture(&self, descriptor: &MTLTextureDescriptor) -> Result<Texture, Error> {
        // SAFETY: no heap is given, so no memory can be in use.
        autoreleasepool(|_| unsafe { self.0.new_texture(&descriptor.retain(), None) }).map(Texture)
    }

    /// What [`Self::new_texture_in`] needs of a heap.
    ///
    /// # Errors
    ///
    /// The error says why the texture would be an ordinary one, which takes nothing of the heap.
    pub fn size_and_align(
        &self,
        descriptor: &MTLTextureDescriptor,
    ) -> Result<MTLSizeAndAlign, Error> {
        let descriptor = descriptor.retain();
        let footprint = autoreleasepool(|_| {
            self.0.plan(&descriptor, &self.0.read(&descriptor)?).map(|(_, pair)| pair.footprint)
        })?;
        Ok(MTLSizeAndAlign { size: footprint.size_bytes, align: footprint.align_bytes })
    }

    /// Like [`Self::new_texture`], but a direct texture goes in your placement heap, and takes its
    /// hazard tracking.
    ///
    /// # Errors
    ///
    /// Those of [`Self::new_texture`]. It also fails if the heap's type, storage mode or cache mode
    /// is wrong, or if the texture does not fit at `offset_bytes`.
    ///
    /// # Safety
    ///
    /// Nothing else uses that part of the heap while the texture lives.
    pub unsafe fn new_texture_in(
        &self,
        descriptor: &MTLTextureDescriptor,
        heap: &ProtocolObject<dyn MTLHeap>,
        offset_bytes: usize,
    ) -> Result<Texture, Error> {
        let heap = heap.retain();
        // SAFETY: the caller vouches for the memory.
        autoreleasepool(|_| unsafe {
            self.0.new_texture(&descriptor.retain(), Some((&heap, offset_bytes)))
        })
        .map(Texture)
    }
}

/// For a request that has passed [`Request::check`].
#[cfg(any(feature = "wgpu-30", feature = "wgpu-31"))]
impl Uploader {
    pub(crate) fn load_request(
        &self,
        request: &Request,
        order: FileOrder,
        linear: &[u8],
    ) -> Result<Texture, Error> {
        autoreleasepool(|_| self.0.load_direct(&self.0.descriptor(request)?, order, linear))
            .map(Texture)
    }

    pub(crate) fn check_request(&self, request: &Request) -> Result<(), Error> {
        autoreleasepool(|_| self.0.plan_load(&self.0.descriptor(request)?).map(drop))
    }
}

impl Texture {
    /// The texture, to bind.
    #[must_use]
    pub fn raw(&self) -> &ProtocolObject<dyn MTLTexture> {
        &self.0.raw
    }

    /// The texture alone. A direct one keeps its heap alive by itself.
    #[must_use]
    pub fn into_raw(self) -> Retained<ProtocolObject<dyn MTLTexture>> {
        self.0.raw
    }

    /// How the texture was made, and is written.
    #[must_use]
    pub const fn route(&self) -> Route {
        self.0.route()
    }

    /// Why the route is not [`Route::Direct`].
    #[must_use]
    pub fn fallback_reason(&self) -> Option<Error> {
        self.0.alias.as_ref().err().copied()
    }

    /// The buffer that shares a direct texture's memory, and its layout, for a compute encoder and
    /// [`shader::Params`](crate::shader::Params).
    #[must_use]
    pub fn alias(&self) -> Option<(&ProtocolObject<dyn MTLBuffer>, &TextureLayout)> {
        self.0.alias.as_ref().ok().map(|alias| (&*alias.buffer, &alias.layout))
    }

    /// Sets how the linear data of later writes differs from the texture's format.
    ///
    /// # Errors
    ///
    /// Those of [`TextureLayout::with_conversion`].
    pub fn set_conversion(&mut self, conversion: Conversion) -> Result<(), Error> {
        self.0.set_conversion(conversion)
    }

    /// Writes a region from `linear`. Any command buffer that is committed afterwards sees it.
    ///
    /// A private texture is written by a blit, which this waits for.
    ///
    /// # Errors
    ///
    /// - Those of [`TextureLayout::swizzle`], on every route.
    /// - The CPU cannot write the texture: it is multisampled, memoryless, a texture buffer, PVRTC, or
    ///   depth with stencil.
    /// - [`Error::Device`], if there is no memory to stage the data or a blit fails.
    ///
    /// # Safety
    ///
    /// The GPU is using no part of the texture, and not its alias: every command buffer that uses
    /// either has completed, and none is committed until this returns. Other texels are no
    /// exception. Metal leaves all of a buffer undefined if both sides write it at once, and to rule
    /// out a GPU that only reads is our own caution.
    pub unsafe fn write<S: Pod>(
        &mut self,
        region: Region,
        linear: &[S],
        pitch: Pitch,
    ) -> Result<(), Error> {
        // SAFETY: the caller vouches for the texture.
        autoreleasepool(|_| unsafe { self.0.write(region, bytemuck::cast_slice(linear), pitch) })
    }

    /// Writes every level and slice, from data such as [`Uploader::load`] takes.
    ///
    /// # Errors
    ///
    /// Those of [`Self::write`]. `linear` must be exactly [`Uploader::linear_size`] bytes long, or three
    /// quarters of that if a conversion adds alpha.
    ///
    /// # Safety
    ///
    /// As for [`Self::write`].
    pub unsafe fn write_all<S: Pod>(
        &mut self,
        order: FileOrder,
        linear: &[S],
    ) -> Result<(), Error> {
        // SAFETY: the caller vouches for the texture.
        autoreleasepool(|_| unsafe { self.0.write_all(order, bytemuck::cast_slice(linear)) })
    }

    /// Borrows a region of a direct, shared texture, to fill it or to split it among threads.
    ///
    /// # Errors
    ///
    /// The texture is not direct or is private, or the region is wrong.
    ///
    /// # Safety
    ///
    /// As for [`Self::write`], for as long as the view or any part of it lives.
    pub unsafe fn view_mut(&mut self, region: Region) -> Result<ViewMut<'_>, Error> {
        // SAFETY: the caller vouches for the texture.
        unsafe { self.0.view_mut(region) }
    }
}

impl fmt::Debug for Uploader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Uploader").field("platform", &self.platform()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Texture").field("route", &self.route()))
            .field("fallback_reason", &self.fallback_reason())
            .finish_non_exhaustive()
    }
}

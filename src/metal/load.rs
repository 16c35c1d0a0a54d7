//! Makes a texture together with its contents, by the direct route where that loses nothing.

use super::device::{Device, Pair};
use super::gpu::Gpu;
use super::request::Request;
use super::texture::Texture;
use crate::copy::StorePolicy;
use crate::error::Error;
use crate::texture::{FileOrder, Platform, StorageMode, TextureLayout};

/// A heap takes whole pages of 16 KiB, so from this size on its last wastes under an eighth. It is
/// inferred: nobody has published what a heap costs to make.
const MIN_DIRECT_BYTES: usize = 128 << 10;

impl Request {
    /// The request in shared storage, or why the direct route would lose something.
    pub(crate) fn for_loading(mut self) -> Result<Self, Error> {
        let given_storage = self.memory.storage;
        if matches!(given_storage, StorageMode::Private | StorageMode::Managed) {
            self.memory.storage = StorageMode::Shared;
        }
        // Sizes are the same on every platform that has mips.
        let layout = self.layout(Platform::MACOS_27)?;
        let compressibility =
            layout.desc().compressibility(self.usage, given_storage, self.is_optimized);
        let reason = if layout.desc().format().is_depth_or_stencil() {
            "depth and stencil are left to Metal, whose heaps are reported to be unreliable for them"
        } else if compressibility.may_be_compressed() {
            "the texture would lose its lossless compression; to give that up, turn \
             allowGPUOptimizedContents off, or keep_compression in wgpu"
        } else if layout.size() < MIN_DIRECT_BYTES {
            "the texture is under 128 KiB, so a heap's pages would waste too much"
        } else {
            return Ok(self);
        };
        Err(Error::Unsupported { reason })
    }
}

impl<G: Gpu> Device<G> {
    /// The bytes that a load reads, by either route.
    pub(super) fn linear_size(&self, descriptor: &G::Descriptor) -> Result<usize, Error> {
        Ok(self.read(descriptor)?.linear()?.linear_size())
    }

    /// Makes nothing, and fails as [`Self::load_direct`] would with the right data and enough memory.
    pub(super) fn plan_load(
        &self,
        descriptor: &G::Descriptor,
    ) -> Result<(Request, TextureLayout, Pair<G>), Error> {
        let request = self.read(descriptor)?.for_loading()?;
        let (layout, pair) = self.plan(descriptor, &request)?;
        Ok((request, layout, pair))
    }

    pub(super) fn load_direct(
        &self,
        descriptor: &G::Descriptor,
        order: FileOrder,
        data: &[u8],
    ) -> Result<Texture<G>, Error> {
        // This comes first, so that the caller of any device learns not to upload the data itself.
        Error::check_whole_len(data.len(), self.linear_size(descriptor)?)?;
        let (request, layout, pair) = self.plan_load(descriptor)?;
        let (raw, mut buffer) = pair.allocate(&self.gpu)?;
        // Streaming into new pages is slower, probably since zeroing has just put them in the cache.
        let loading = layout.with_store_policy(request.memory.store_policy(StorePolicy::Cached));
        // SAFETY: `for_loading` made the storage shared, and no GPU has seen the new pair.
        loading.swizzle_texture(order, data, unsafe { G::contents(&mut buffer) })?;
        Ok(self.direct(&request, layout, (raw, buffer)))
    }

    pub(super) fn load(
        &self,
        descriptor: &G::Descriptor,
        order: FileOrder,
        data: &[u8],
    ) -> Result<Texture<G>, Error> {
        self.load_direct(descriptor, order, data).or_else(|reason| {
            let request = self.read(descriptor)?;
            Error::check_whole_len(data.len(), request.linear()?.linear_size())?;
            let mut texture = self.ordinary(descriptor, &request, reason)?;
            // SAFETY: nothing else has seen the texture, so no GPU can be using it.
            unsafe { texture.write_all(order, data) }?;
            Ok(texture)
        })
    }
}

//! One placement heap with room for many textures of one descriptor.

use agx_swizzle::metal::{Texture, Uploader};
use anyhow::{Context, Result, ensure};
use objc2::Message;
use objc2::rc::Retained;
use objc2_metal::{MTLHeap, MTLSizeAndAlign, MTLTexture, MTLTextureDescriptor};

use crate::metal::{Gpu, Object};

pub struct Pool {
    heap: Object<dyn MTLHeap>,
    descriptor: Retained<MTLTextureDescriptor>,
    stride_bytes: usize,
    count: usize,
}

impl Gpu {
    /// `needs` is that of one texture, as the route that will place it gives it.
    pub fn pool(
        &self,
        descriptor: &MTLTextureDescriptor,
        needs: MTLSizeAndAlign,
        count: usize,
    ) -> Result<Pool> {
        let stride_bytes = needs.size.next_multiple_of(needs.align);
        let heap = self.heap(descriptor.storageMode(), count * stride_bytes)?;
        Ok(Pool { heap, descriptor: descriptor.retain(), stride_bytes, count })
    }
}

impl Pool {
    /// Makes one of the crate's direct textures.
    ///
    /// # Safety
    ///
    /// No other texture at `index` is alive.
    pub unsafe fn place_direct(&self, uploader: &Uploader, index: usize) -> Result<Texture> {
        let offset_bytes = index * self.stride_bytes;
        // SAFETY: the call checks that it fits, and the caller vouches for the memory.
        Ok(unsafe { uploader.new_texture_in(&self.descriptor, &self.heap, offset_bytes) }?)
    }

    /// Makes an ordinary texture.
    ///
    /// # Safety
    ///
    /// As for [`Self::place_direct`], and the pool was made for an ordinary texture's needs.
    pub unsafe fn place(&self, index: usize) -> Result<Object<dyn MTLTexture>> {
        ensure!(index < self.count, "the pool has no place {index}");
        let offset_bytes = index * self.stride_bytes;
        // SAFETY: the check above keeps it within the heap, and the stride is aligned.
        unsafe { self.heap.newTextureWithDescriptor_offset(&self.descriptor, offset_bytes) }
            .context("cannot place a texture")
    }
}

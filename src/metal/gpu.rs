//! What the decisions need of Metal. `calls` implements it for a real device, and the tests for
//! simulated ones.

use super::request::{Memory, Request};
use crate::error::Error;
use crate::texture::StorageMode;

/// What can be asked of any device without risk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Traits {
    pub(super) is_simulator: bool,
    pub(super) is_mac: bool,
    /// What `supportsBCTextureCompression` says, or false on a system without it.
    pub(super) has_bc: bool,
    /// Before iOS 13 and macOS 10.15 no family can be asked for, and all those below are false.
    pub(super) knows_families: bool,
    pub(super) has_apple2: bool,
    pub(super) has_apple3: bool,
    pub(super) has_apple6: bool,
    pub(super) has_apple7: bool,
    pub(super) has_apple10: bool,
}

impl Traits {
    /// A Mac with Apple silicon has Apple7, which a virtual machine's GPU lacks.
    pub(super) const fn is_real_apple_gpu(self) -> bool {
        self.has_apple2 && (!self.is_mac || self.has_apple7)
    }
}

/// What a resource needs of a heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Footprint {
    pub(super) size_bytes: usize,
    pub(super) align_bytes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HeapTraits {
    /// Whether it is a placement heap of this device.
    pub(super) can_place: bool,
    pub(super) size_bytes: usize,
    pub(super) memory: Memory,
}

/// A rectangle of one slice, in the terms of `replaceRegion` and of a blit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Upload {
    pub(super) level: u32,
    /// An array layer or a cube face.
    pub(super) slice: u32,
    /// In texels. Only a 3D texture has a z.
    pub(super) origin: [u32; 3],
    /// In texels, and within the level.
    pub(super) extent: [u32; 2],
    /// Where its tightly packed rows start in the data.
    pub(super) offset_bytes: usize,
    pub(super) row_bytes: usize,
    /// 0 unless the texture is 3D.
    pub(super) image_bytes: usize,
}

pub(super) trait Gpu: Clone {
    type Descriptor;
    type Heap;
    type Texture;
    type Buffer;

    fn traits(&self) -> Traits;
    fn has_sample_count(&self, samples: u32) -> bool;
    fn read(descriptor: &Self::Descriptor) -> Result<Request, Error>;
    /// For a request that has passed [`Request::check`], and is neither lossy nor sparse. Like
    /// `for_aliasing`, it sets properties that a device may lack unless `device::check` accepts it.
    fn descriptor(request: &Request) -> Self::Descriptor;
    /// A copy in `storage`, with `allowGPUOptimizedContents` off and its heap's hazard tracking.
    fn for_aliasing(descriptor: &Self::Descriptor, storage: StorageMode) -> Self::Descriptor;
    fn new_texture(&self, descriptor: &Self::Descriptor) -> Option<Self::Texture>;

    // These can abort the process on a device that `device::check` refuses.
    fn texture_footprint(&self, descriptor: &Self::Descriptor) -> Footprint;
    fn buffer_footprint(&self, descriptor: &Self::Descriptor, len_bytes: usize) -> Footprint;
    fn new_heap(&self, size_bytes: usize, memory: Memory) -> Option<Self::Heap>;
    fn heap_traits(&self, heap: &Self::Heap) -> Result<HeapTraits, Error>;

    /// Places a texture, and a buffer of `len_bytes`, at one offset. Each keeps the heap alive.
    ///
    /// # Safety
    ///
    /// The heap has the descriptor's storage and cache modes. Both footprints fit at the offset,
    /// and nothing else uses that memory while the pair lives.
    unsafe fn place(
        &self,
        heap: &Self::Heap,
        offset_bytes: usize,
        descriptor: &Self::Descriptor,
        len_bytes: usize,
    ) -> Option<(Self::Texture, Self::Buffer)>;

    /// # Safety
    ///
    /// The buffer is shared, and the GPU is using neither it nor its texture.
    unsafe fn contents(buffer: &mut Self::Buffer) -> &mut [u8];

    /// # Safety
    ///
    /// The texture is shared or managed. The upload lies within it and within `data`, and the GPU
    /// is not using the texture.
    unsafe fn replace_region(&self, texture: &Self::Texture, upload: Upload, data: &[u8]);

    /// Copies through a staging buffer, and waits for the GPU.
    ///
    /// # Safety
    ///
    /// As for [`Self::replace_region`], but the texture is private and `data` is not empty.
    unsafe fn blit(
        &self,
        texture: &Self::Texture,
        uploads: &[Upload],
        data: &[u8],
    ) -> Result<(), Error>;
}

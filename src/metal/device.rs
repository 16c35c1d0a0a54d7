//! Checks a device, probes it, and decides each new texture's route.

use std::vec::Vec;

use super::gpu::{Footprint, Gpu, Traits};
use super::request::{Memory, Request};
use super::texture::{Alias, Texture, file_uploads};
use crate::copy::StorePolicy;
use crate::error::Error;
use crate::probe;
use crate::texture::{FileOrder, MetalShape, Platform, TextureLayout};

#[derive(Clone)]
pub(super) struct Device<G> {
    pub(super) gpu: G,
    traits: Traits,
    /// Without one, no texture is direct.
    pub(super) platform: Result<Platform, Error>,
}

/// A texture and its alias, before they have memory.
pub(super) struct Pair<G: Gpu> {
    descriptor: G::Descriptor,
    memory: Memory,
    texture_bytes: usize,
    /// For both.
    pub(super) footprint: Footprint,
}

/// What Metal made of a [`Pair`].
type Placed<G> = (<G as Gpu>::Texture, <G as Gpu>::Buffer);

impl<G: Gpu> Device<G> {
    pub(super) fn new(gpu: G) -> Self {
        let traits = gpu.traits();
        let platform = check(traits).and_then(|()| identify(&gpu));
        Self { gpu, traits, platform }
    }

    /// A descriptor for the direct route. A system without a platform may lack its properties.
    #[cfg(any(test, feature = "wgpu-30", feature = "wgpu-31"))]
    pub(super) fn descriptor(&self, request: &Request) -> Result<G::Descriptor, Error> {
        self.platform.map(|_| G::descriptor(request))
    }

    /// The fields of a descriptor that this device would not abort on.
    pub(super) fn read(&self, descriptor: &G::Descriptor) -> Result<Request, Error> {
        let request = G::read(descriptor)?;
        request.check()?;
        request.check_device(self.traits)?;
        if request.shape.samples > 1 && !self.gpu.has_sample_count(request.shape.samples) {
            let reason =
                "this GPU has no textures of so many samples; ask supportsTextureSampleCount";
            return Err(Error::Unsupported { reason });
        }
        Ok(request)
    }

    /// The direct route's plan, or why the texture cannot take it. `request` is the descriptor's,
    /// but may have another storage mode.
    pub(super) fn plan(
        &self,
        descriptor: &G::Descriptor,
        request: &Request,
    ) -> Result<(TextureLayout, Pair<G>), Error> {
        let layout = request.layout(self.platform?)?;
        if !layout.matches_blits() {
            let reason =
                "on macOS 26, Metal's blit and replaceRegion disagree on this shape's mips";
            return Err(Error::Unsupported { reason });
        }
        let pair = Pair::new(&self.gpu, descriptor, request.memory);
        let metal_bytes = pair.texture_bytes;
        let layout_bytes = layout.size();
        if metal_bytes != layout_bytes {
            return Err(Error::SizeMismatch { metal_bytes, layout_bytes });
        }
        Ok((layout.with_store_policy(pair.memory.store_policy(StorePolicy::Auto)), pair))
    }

    /// Puts a direct texture in `heap`, at an offset in bytes, or else in a heap of its own.
    ///
    /// # Safety
    ///
    /// Nothing else uses that part of the heap while the texture lives.
    pub(super) unsafe fn new_texture(
        &self,
        descriptor: &G::Descriptor,
        heap: Option<(&G::Heap, usize)>,
    ) -> Result<Texture<G>, Error> {
        let request = self.read(descriptor)?;
        let direct = match (self.plan(descriptor, &request), heap) {
            (Ok((layout, pair)), Some((heap, offset_bytes))) => {
                pair.check_heap(&self.gpu, heap, offset_bytes)?;
                // SAFETY: `check_heap` has passed, and the caller vouches for the memory.
                unsafe { pair.place(&self.gpu, heap, offset_bytes) }.map(|it| (layout, it))
            }
            (Ok((layout, pair)), None) => pair.allocate(&self.gpu).map(|it| (layout, it)),
            (Err(reason), _) => Err(reason),
        };
        match direct {
            Ok((layout, placed)) => Ok(self.direct(&request, layout, placed)),
            Err(reason) => self.ordinary(descriptor, &request, reason),
        }
    }

    pub(super) fn direct(
        &self,
        request: &Request,
        layout: TextureLayout,
        (raw, buffer): Placed<G>,
    ) -> Texture<G> {
        Texture::new(self.gpu.clone(), raw, request, Ok(Alias { layout, buffer }))
    }

    pub(super) fn ordinary(
        &self,
        descriptor: &G::Descriptor,
        request: &Request,
        reason: Error,
    ) -> Result<Texture<G>, Error> {
        let raw = self
            .gpu
            .new_texture(descriptor)
            .ok_or(Error::Device { what: "allocate the texture" })?;
        Ok(Texture::new(self.gpu.clone(), raw, request, Err(reason)))
    }
}

impl<G: Gpu> Pair<G> {
    fn new(gpu: &G, descriptor: &G::Descriptor, memory: Memory) -> Self {
        let descriptor = G::for_aliasing(descriptor, memory.storage);
        let texture = gpu.texture_footprint(&descriptor);
        let buffer = gpu.buffer_footprint(&descriptor, texture.size_bytes);
        let footprint = Footprint {
            size_bytes: texture.size_bytes.max(buffer.size_bytes),
            align_bytes: texture.align_bytes.max(buffer.align_bytes).max(1),
        };
        Self { descriptor, memory, texture_bytes: texture.size_bytes, footprint }
    }

    pub(super) fn allocate(&self, gpu: &G) -> Result<Placed<G>, Error> {
        // An ordinary texture is tracked by default, but a heap is not.
        let memory = Memory { is_tracked: self.memory.is_tracked.or(Some(true)), ..self.memory };
        let heap = gpu.new_heap(self.footprint.size_bytes, memory);
        // SAFETY: the heap is new and was made for this pair, and offset 0 has every alignment.
        unsafe { self.place(gpu, &heap.ok_or(Error::Device { what: "allocate a heap" })?, 0) }
    }

    fn check_heap(&self, gpu: &G, heap: &G::Heap, offset_bytes: usize) -> Result<(), Error> {
        let heap = gpu.heap_traits(heap)?;
        let ours = self.memory;
        let Footprint { size_bytes, align_bytes } = self.footprint;
        let reason = if !heap.can_place {
            "the heap must be a placement heap of the same device"
        } else if (heap.memory.storage, heap.memory.is_write_combined)
            != (ours.storage, ours.is_write_combined)
        {
            "the heap must have the descriptor's storage mode and CPU cache mode"
        } else if ours.is_tracked == Some(true) && heap.memory.is_tracked != Some(true) {
            "a tracked texture needs a tracked heap"
        } else if offset_bytes % align_bytes != 0 {
            "the heap offset must be a multiple of the alignment that size_and_align gives"
        } else {
            let value = offset_bytes.saturating_add(size_bytes) as u64;
            let max = heap.size_bytes as u64;
            let what = "the texture's end in the heap, in bytes,";
            return if value <= max {
                Ok(())
            } else {
                Err(Error::OutOfRange { what, value, min: 1, max })
            };
        };
        Err(Error::Unsupported { reason })
    }

    /// # Safety
    ///
    /// [`Self::check_heap`] would pass, and nothing else uses that memory while the pair lives.
    unsafe fn place(
        &self,
        gpu: &G,
        heap: &G::Heap,
        offset_bytes: usize,
    ) -> Result<Placed<G>, Error> {
        // SAFETY: the caller vouches for the heap.
        let pair = unsafe { gpu.place(heap, offset_bytes, &self.descriptor, self.texture_bytes) };
        pair.ok_or(Error::Device { what: "place a texture and its alias" })
    }
}

/// A shared placement heap aborts in the Simulator, and older Intel Macs have such faults too, so only
/// real Apple GPUs are asked. `docs/own-metal-code.md` links the sources.
fn check(traits: Traits) -> Result<(), Error> {
    let reason = if traits.is_simulator {
        "the Simulator has no shared placement heaps"
    } else if !traits.is_real_apple_gpu() {
        "the device is not an Apple GPU, or is a virtual one"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

fn identify<G: Gpu>(gpu: &G) -> Result<Platform, Error> {
    let capture = |texture: &probe::Texture| {
        let pattern = probe::Pattern::new(texture.desc())?;
        let mut linear = std::vec![0; pattern.size()];
        pattern.write(0, &mut linear)?;
        let extent = texture.desc().extent();
        let levels = texture.desc().level_count();
        let shape = MetalShape {
            texture_type: MetalShape::D2,
            extent,
            array_length: 1,
            levels,
            samples: 1,
        };
        let request = Request::new(texture.metal_format(), shape);
        let uploads = file_uploads(&request.linear()?, FileOrder::Dds);
        let (raw, mut buffer) =
            Pair::new(gpu, &G::descriptor(&request), request.memory).allocate(gpu)?;
        // SAFETY: the pair is shared and new, and the uploads are the levels of the pattern's texture.
        unsafe {
            G::contents(&mut buffer).fill(0);
            uploads.into_iter().for_each(|upload| gpu.replace_region(&raw, upload, &linear));
            Ok(G::contents(&mut buffer).to_vec())
        }
    };
    probe::identify(&probe::TEXTURES.iter().map(capture).collect::<Result<Vec<_>, Error>>()?)
}

//! Checks a device, probes it, and decides each new texture's route.

use std::vec::Vec;

use super::gpu::{Footprint, Gpu, Traits};
use super::request::{Memory, TEXTURE_BUFFER, describe, linear_format};
use super::texture::{Alias, Texture, file_uploads};
use crate::copy::StorePolicy;
use crate::error::Error;
use crate::probe;
use crate::texture::{FileOrder, Format, Platform, StorageMode, TextureLayout, Usage};

#[derive(Clone)]
pub(super) struct Device<G> {
    gpu: G,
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
type Placed<G> = (<G as Gpu>::Texture, <G as Gpu>::Buffer, <G as Gpu>::Heap);

impl<G: Gpu> Device<G> {
    pub(super) fn new(gpu: G) -> Self {
        let platform = check(gpu.traits()).and_then(|()| identify(&gpu));
        Self { gpu, platform }
    }

    /// The direct route's plan, or why the texture cannot take it.
    pub(super) fn plan(
        &self,
        descriptor: &G::Descriptor,
    ) -> Result<(TextureLayout, Pair<G>), Error> {
        let (request, platform) = (G::read(descriptor)?, self.platform?);
        let layout =
            describe(&request, Format::from_metal(request.pixel_format)?)?.layout(platform)?;
        let reason = if request.usage.has(Usage::RENDER_TARGET) || request.shape.samples > 1 {
            "a render target is left to Metal, so that it keeps its compression"
        } else if request.is_lossy || request.is_sparse {
            "a lossy or sparse texture is left to Metal"
        } else if !matches!(request.memory.storage, StorageMode::Shared | StorageMode::Private) {
            "a heap has only shared or private storage; set the descriptor's storage mode"
        } else if !layout.matches_blits() {
            "on macOS 26, Metal's blit and replaceRegion disagree on this shape's mips"
        } else {
            let pair = Pair::new(&self.gpu, descriptor)?;
            let (metal_bytes, layout_bytes) = (pair.texture_bytes, layout.size());
            if metal_bytes != layout_bytes {
                return Err(Error::SizeMismatch { metal_bytes, layout_bytes });
            }
            let policy = if pair.memory.is_write_combined {
                StorePolicy::WriteCombined
            } else {
                StorePolicy::Auto
            };
            return Ok((layout.with_store_policy(policy), pair));
        };
        Err(Error::Unsupported { reason })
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
        let request = G::read(descriptor)?;
        let format = linear_format(&request);
        let linear = |format| describe(&request, format)?.layout(Platform::MACOS_27);
        if request.shape.texture_type != TEXTURE_BUFFER {
            // Metal would abort on a shape that is wrong, whatever the format.
            linear(format.unwrap_or(Format::R8))?;
        }
        let linear = format.and_then(linear);
        let direct = match (self.plan(descriptor), heap) {
            (Ok((layout, pair)), Some((heap, offset_bytes))) => {
                pair.check_heap(&self.gpu, heap, offset_bytes)?;
                // SAFETY: `check_heap` has passed, and the caller vouches for the memory.
                unsafe { pair.place(&self.gpu, heap.clone(), offset_bytes) }.map(|it| (layout, it))
            }
            (Ok((layout, pair)), None) => pair.allocate(&self.gpu).map(|it| (layout, it)),
            (Err(reason), _) => Err(reason),
        };
        let (raw, alias) = match direct {
            Ok((layout, (raw, buffer, _heap))) => (raw, Ok(Alias { layout, buffer, _heap })),
            Err(reason) => {
                let raw = self.gpu.new_texture(descriptor);
                (raw.ok_or(Error::Device { what: "allocate the texture" })?, Err(reason))
            }
        };
        Ok(Texture::new(self.gpu.clone(), raw, &request, linear, alias))
    }
}

impl<G: Gpu> Pair<G> {
    fn new(gpu: &G, descriptor: &G::Descriptor) -> Result<Self, Error> {
        let (memory, descriptor) = (G::read(descriptor)?.memory, G::for_aliasing(descriptor));
        let texture = gpu.texture_footprint(&descriptor);
        let buffer = gpu.buffer_footprint(&descriptor, texture.size_bytes);
        let footprint = Footprint {
            size_bytes: texture.size_bytes.max(buffer.size_bytes),
            align_bytes: texture.align_bytes.max(buffer.align_bytes).max(1),
        };
        Ok(Self { descriptor, memory, texture_bytes: texture.size_bytes, footprint })
    }

    fn allocate(&self, gpu: &G) -> Result<Placed<G>, Error> {
        // An ordinary texture is tracked by default, but a heap is not.
        let memory = Memory { is_tracked: self.memory.is_tracked.or(Some(true)), ..self.memory };
        let heap = gpu.new_heap(self.footprint.size_bytes, memory);
        // SAFETY: the heap is new and was made for this pair, and offset 0 has every alignment.
        unsafe { self.place(gpu, heap.ok_or(Error::Device { what: "allocate a heap" })?, 0) }
    }

    fn check_heap(&self, gpu: &G, heap: &G::Heap, offset_bytes: usize) -> Result<(), Error> {
        let (heap, ours) = (gpu.heap_traits(heap)?, self.memory);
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
            let (value, max) =
                (offset_bytes.saturating_add(size_bytes) as u64, heap.size_bytes as u64);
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
        heap: G::Heap,
        offset_bytes: usize,
    ) -> Result<Placed<G>, Error> {
        // SAFETY: the caller vouches for the heap.
        let pair = unsafe { gpu.place(&heap, offset_bytes, &self.descriptor, self.texture_bytes) };
        let (texture, buffer) =
            pair.ok_or(Error::Device { what: "place a texture and its alias" })?;
        Ok((texture, buffer, heap))
    }
}

/// Making a placement heap is reported to abort in the Simulator and on older Intel Macs, so only
/// real Apple GPUs are asked. A Mac has Apple7, which a virtual machine's GPU lacks.
fn check(traits: Traits) -> Result<(), Error> {
    let reason = if traits.is_simulator {
        "the Simulator has no shared placement heaps"
    } else if !traits.has_apple2 || traits.is_mac && !traits.has_apple7 {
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
        let uploads = file_uploads(&texture.desc().layout(Platform::MACOS_27)?, FileOrder::Dds);
        let (raw, mut buffer, _heap) =
            Pair::new(gpu, &G::probe_descriptor(texture))?.allocate(gpu)?;
        // SAFETY: the pair is shared and new, and the uploads are the levels of the pattern's texture.
        unsafe {
            G::contents(&mut buffer).fill(0);
            uploads.into_iter().for_each(|upload| gpu.replace_region(&raw, upload, &linear));
            Ok(G::contents(&mut buffer).to_vec())
        }
    };
    probe::identify(&probe::TEXTURES.iter().map(capture).collect::<Result<Vec<_>, Error>>()?)
}

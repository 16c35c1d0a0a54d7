//! What the checks need of Metal besides the crate's own feature. This file has the device, its
//! resources and its queue.
//!
//! Each method waits for its own GPU work, so the CPU never touches memory that is in use.

mod compute;
mod transfers;

use std::ptr::NonNull;

use agx_swizzle::FileOrder;
use agx_swizzle::metal::{Texture, Uploader};
use anyhow::{Context, Result, anyhow, ensure};
use objc2::rc::Retained;
use objc2::runtime::ProtocolObject;
use objc2_foundation::{NSProcessInfo, NSRange};
use objc2_metal::*;

use crate::shape::Shape;

// `MTLCreateSystemDefaultDevice` finds no device without it.
#[link(name = "CoreGraphics", kind = "framework")]
unsafe extern "C" {}

pub type Object<T> = Retained<ProtocolObject<T>>;
pub type RawTexture = ProtocolObject<dyn MTLTexture>;
type Buffer = ProtocolObject<dyn MTLBuffer>;
type Blit = ProtocolObject<dyn MTLBlitCommandEncoder>;
type Commands = ProtocolObject<dyn MTLCommandBuffer>;

pub struct Gpu {
    pub uploader: Uploader,
    device: Object<dyn MTLDevice>,
    queue: Object<dyn MTLCommandQueue>,
}

/// A texture with its raw memory, in a tracked heap. The feature refuses to alias what is
/// compressed or in dispute, and those are what some checks are about.
pub struct Forced {
    pub texture: Object<dyn MTLTexture>,
    buffer: Object<dyn MTLBuffer>,
    _heap: Object<dyn MTLHeap>,
}

impl Gpu {
    pub fn new() -> Result<Self> {
        let device = MTLCreateSystemDefaultDevice().context("there is no Metal device")?;
        let queue = device.newCommandQueue().context("cannot make a command queue")?;
        Ok(Self { uploader: Uploader::new(&device), device, queue })
    }

    /// The GPU's name and the system's version.
    pub fn describe(&self) -> String {
        let system = NSProcessInfo::processInfo().operatingSystemVersionString();
        format!("{}, {system}", self.device.name())
    }

    pub fn has_lossy(&self) -> bool {
        self.device.supportsFamily(MTLGPUFamily::Apple8)
    }

    pub fn has_format(&self, format: MTLPixelFormat) -> bool {
        let bc = MTLPixelFormat::BC1_RGBA..=MTLPixelFormat::BC7_RGBAUnorm_sRGB;
        !bc.contains(&format) || self.device.supportsBCTextureCompression()
    }

    pub fn descriptor(
        shape: Shape,
        storage: MTLStorageMode,
    ) -> Result<Retained<MTLTextureDescriptor>> {
        let (descriptor, desc) = (MTLTextureDescriptor::new(), shape.linear()?.desc());
        let (kind, layers, depth) = shape.kind.in_metal();
        descriptor.setTextureType(kind);
        descriptor.setPixelFormat(shape.format);
        descriptor.setStorageMode(storage);
        descriptor.setUsage(MTLTextureUsage::ShaderRead);
        // SAFETY: `Shape::linear` checked the size and the number of levels.
        unsafe {
            descriptor.setWidth(shape.extent[0] as usize);
            descriptor.setHeight(shape.extent[1] as usize);
            descriptor.setDepth(depth as usize);
            descriptor.setArrayLength(layers as usize);
            descriptor.setMipmapLevelCount(desc.level_count() as usize);
        }
        Ok(descriptor)
    }

    pub fn ordinary(
        &self,
        shape: Shape,
        storage: MTLStorageMode,
    ) -> Result<Object<dyn MTLTexture>> {
        self.new_texture(&*Self::descriptor(shape, storage)?)
    }

    pub fn new_texture(&self, descriptor: &MTLTextureDescriptor) -> Result<Object<dyn MTLTexture>> {
        self.device.newTextureWithDescriptor(descriptor).context("cannot make a texture")
    }

    /// What an ordinary texture needs of a heap.
    pub fn size_and_align(&self, descriptor: &MTLTextureDescriptor) -> MTLSizeAndAlign {
        self.device.heapTextureSizeAndAlignWithDescriptor(descriptor)
    }

    pub fn heap(&self, storage: MTLStorageMode, size_bytes: usize) -> Result<Object<dyn MTLHeap>> {
        let heap = MTLHeapDescriptor::new();
        heap.setType(MTLHeapType::Placement);
        heap.setStorageMode(storage);
        heap.setHazardTrackingMode(MTLHazardTrackingMode::Tracked);
        heap.setSize(size_bytes);
        self.device.newHeapWithDescriptor(&heap).context("cannot make a heap")
    }

    /// Its memory starts out zeroed.
    pub fn force_alias(&self, descriptor: &MTLTextureDescriptor) -> Result<Forced> {
        ensure!(self.device.supportsFamily(MTLGPUFamily::Apple7), "this is no Mac's Apple GPU");
        let (len_bytes, options) =
            (self.size_and_align(descriptor).size, descriptor.resourceOptions());
        let buffer = self.device.heapBufferSizeAndAlignWithLength_options(len_bytes, options);
        let heap = self.heap(descriptor.storageMode(), len_bytes.max(buffer.size))?;
        // SAFETY: the heap was sized for both, and offset 0 has every alignment.
        let pair = unsafe {
            heap.newTextureWithDescriptor_offset(descriptor, 0)
                .zip(heap.newBufferWithLength_options_offset(len_bytes, options, 0))
        };
        let (texture, buffer) = pair.context("cannot place a texture and a buffer")?;
        self.blit(|blit| blit.fillBuffer_range_value(&buffer, NSRange::new(0, len_bytes), 0))?;
        Ok(Forced { texture, buffer, _heap: heap })
    }

    /// Lets `change` work on a copy of the raw memory, and returns the result.
    pub fn edit_memory(
        &self,
        forced: &Forced,
        change: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let len_bytes = forced.buffer.length();
        let copy = |from: &Buffer, to: &Buffer| {
            // SAFETY: both buffers are `len_bytes` long.
            self.blit(|blit| unsafe {
                blit.copyFromBuffer_sourceOffset_toBuffer_destinationOffset_size(
                    from, 0, to, 0, len_bytes,
                )
            })
        };
        let staging = self.buffer(&vec![0; len_bytes])?;
        copy(&forced.buffer, &staging)?;
        let mut memory = contents(&staging);
        change(&mut memory)?;
        copy(&*self.buffer(&memory)?, &forced.buffer)?;
        Ok(memory)
    }

    /// Through the feature, from data that is packed level by level.
    pub fn write_all(&self, texture: &mut Texture, linear: &[u8]) -> Result<()> {
        // SAFETY: every method here has waited for the GPU.
        Ok(unsafe { texture.write_all(FileOrder::JoinedLevels, linear) }?)
    }

    /// A shared buffer that starts as `bytes`.
    pub fn buffer(&self, bytes: &[u8]) -> Result<Object<dyn MTLBuffer>> {
        let (start, shared) = (NonNull::from(bytes).cast(), MTLResourceOptions::StorageModeShared);
        // SAFETY: the pointer and the length are those of one slice, which Metal only reads.
        unsafe { self.device.newBufferWithBytes_length_options(start, bytes.len(), shared) }
            .context("cannot make a buffer")
    }

    /// Overwrites a buffer that [`Self::buffer`] made, with `bytes` again and again.
    pub fn refill(&self, buffer: &Buffer, bytes: &[u8]) -> Result<()> {
        ensure!(buffer.storageMode() == MTLStorageMode::Shared);
        // SAFETY: the check above found it shared, and the GPU is idle.
        let memory: &mut [u8] = unsafe {
            std::slice::from_raw_parts_mut(buffer.contents().cast().as_ptr(), buffer.length())
        };
        memory.chunks_exact_mut(bytes.len()).for_each(|share| share.copy_from_slice(bytes));
        Ok(())
    }

    fn blit(&self, encode: impl FnOnce(&Blit)) -> Result<()> {
        self.submit(|commands| encode_blit(commands, encode))
    }

    /// Runs one command buffer to its end. It keeps its resources alive.
    fn submit(&self, encode: impl FnOnce(&Commands) -> Result<()>) -> Result<()> {
        let commands = self.queue.commandBuffer().context("cannot make a command buffer")?;
        encode(&commands)?;
        commands.commit();
        commands.waitUntilCompleted();
        commands.error().map_or(Ok(()), |error| Err(anyhow!("the GPU failed: {error}")))
    }
}

fn encode_blit(commands: &Commands, encode: impl FnOnce(&Blit)) -> Result<()> {
    let encoder = commands.blitCommandEncoder().context("cannot make an encoder")?;
    encode(&encoder);
    encoder.endEncoding();
    Ok(())
}

/// For a buffer that [`Gpu::buffer`] made.
fn contents(buffer: &Buffer) -> Vec<u8> {
    // SAFETY: such a buffer is shared and initialised, and `submit` has waited for the GPU.
    unsafe { std::slice::from_raw_parts(buffer.contents().cast().as_ptr(), buffer.length()) }
        .to_vec()
}

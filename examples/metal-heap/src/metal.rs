//! A texture and a buffer that share their memory. Every call into Metal is here.
//!
//! Each method waits for its own GPU work, so the CPU never touches memory that is in use.

use std::cell::Cell;
use std::ptr::NonNull;

use agx_swizzle::{Level, Platform, TextureDesc, TextureLayout};
use anyhow::{Context, Result, ensure};
use objc2::rc::Retained;
use objc2::runtime::ProtocolObject;
use objc2_foundation::{NSProcessInfo, NSRange};
use objc2_metal::*;

// `MTLCreateSystemDefaultDevice` finds no device without it.
#[link(name = "CoreGraphics", kind = "framework")]
unsafe extern "C" {}

type Object<T> = Retained<ProtocolObject<T>>;
type Blit = ProtocolObject<dyn MTLBlitCommandEncoder>;

const ORIGIN: MTLOrigin = MTLOrigin { x: 0, y: 0, z: 0 };

#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    /// Uncompressed, in memory that the CPU can write.
    Plain,
    /// Lossy, which Metal allows only in private memory.
    Lossy,
}

pub struct Gpu {
    device: Object<dyn MTLDevice>,
    queue: Object<dyn MTLCommandQueue>,
    /// Metal tracks no hazards between aliases, so this orders each blit pass after the last.
    fence: Object<dyn MTLFence>,
    fence_is_updated: Cell<bool>,
}

impl Gpu {
    pub fn new() -> Result<Self> {
        let device = MTLCreateSystemDefaultDevice().context("there is no Metal device")?;
        ensure!(device.supportsFamily(MTLGPUFamily::Apple2), "{} is no Apple GPU", device.name());
        let queue = device.newCommandQueue().context("cannot make a command queue")?;
        let fence = device.newFence().context("cannot make a fence")?;
        Ok(Self { device, queue, fence, fence_is_updated: Cell::new(false) })
    }

    /// The GPU's name and the system's version.
    pub fn describe(&self) -> String {
        let system = NSProcessInfo::processInfo().operatingSystemVersionString();
        format!("{}, {system}", self.device.name())
    }

    pub fn has_lossy(&self) -> bool {
        self.device.supportsFamily(MTLGPUFamily::Apple8)
    }

    /// For a 2D texture, and a `metal_format` that this GPU has and that `desc` was made from.
    pub fn alias(
        &self,
        metal_format: u32,
        desc: TextureDesc,
        storage: Storage,
    ) -> Result<Aliased<'_>> {
        let linear = desc.layout(Platform::MACOS_27)?;
        let [width, height, _] = desc.extent().map(|side| side as usize);
        let (mode, options) = match storage {
            Storage::Plain => (MTLStorageMode::Shared, MTLResourceOptions::StorageModeShared),
            Storage::Lossy => (MTLStorageMode::Private, MTLResourceOptions::StorageModePrivate),
        };
        // SAFETY: `layout` checked the size and the number of levels.
        let descriptor = unsafe {
            let descriptor =
                MTLTextureDescriptor::texture2DDescriptorWithPixelFormat_width_height_mipmapped(
                    MTLPixelFormat(metal_format as usize),
                    width,
                    height,
                    false,
                );
            descriptor.setMipmapLevelCount(desc.level_count() as usize);
            descriptor
        };
        descriptor.setStorageMode(mode);
        descriptor.setUsage(MTLTextureUsage::ShaderRead);
        descriptor.setAllowGPUOptimizedContents(storage == Storage::Lossy);
        if storage == Storage::Lossy {
            descriptor.setCompressionType(MTLTextureCompressionType::Lossy);
        }

        let needs = self.device.heapTextureSizeAndAlignWithDescriptor(&descriptor);
        let buffer_needs =
            self.device.heapBufferSizeAndAlignWithLength_options(needs.size, options);
        let heap_descriptor = MTLHeapDescriptor::new();
        heap_descriptor.setType(MTLHeapType::Placement);
        heap_descriptor.setStorageMode(mode);
        heap_descriptor.setHazardTrackingMode(MTLHazardTrackingMode::Untracked);
        heap_descriptor.setSize(needs.size.max(buffer_needs.size));
        let heap =
            self.device.newHeapWithDescriptor(&heap_descriptor).context("cannot make a heap")?;
        // SAFETY: the heap was sized for both, and offset 0 has every alignment.
        let (texture, buffer) = unsafe {
            (
                heap.newTextureWithDescriptor_offset(&descriptor, 0),
                heap.newBufferWithLength_options_offset(needs.size, options, 0),
            )
        };
        let (texture, buffer) =
            texture.zip(buffer).context("cannot place a texture and a buffer")?;

        self.blit(|blit| blit.fillBuffer_range_value(&buffer, NSRange::new(0, needs.size), 0))?;
        Ok(Aliased {
            gpu: self,
            linear,
            storage,
            texture,
            buffer,
            alignment_bytes: needs.align,
            _heap: heap,
        })
    }

    /// Runs one blit pass to its end. The command buffer keeps its resources alive.
    fn blit(&self, encode: impl FnOnce(&Blit)) -> Result<()> {
        let commands = self.queue.commandBuffer().context("cannot make a command buffer")?;
        let blit = commands.blitCommandEncoder().context("cannot make a blit encoder")?;
        if self.fence_is_updated.replace(true) {
            blit.waitForFence(&self.fence);
        }
        encode(&blit);
        blit.updateFence(&self.fence);
        blit.endEncoding();
        commands.commit();
        commands.waitUntilCompleted();
        ensure!(
            commands.status() == MTLCommandBufferStatus::Completed,
            "a blit failed: {:?}",
            commands.error()
        );
        Ok(())
    }

    /// Lends a blit pass a buffer that starts as `bytes`, and returns what it then holds.
    fn blit_with_staging(
        &self,
        bytes: &[u8],
        encode: impl FnOnce(&Blit, &ProtocolObject<dyn MTLBuffer>),
    ) -> Result<Vec<u8>> {
        let (start, shared) = (NonNull::from(bytes).cast(), MTLResourceOptions::StorageModeShared);
        // SAFETY: the pointer and the length are those of one slice, which Metal only reads.
        let staging =
            unsafe { self.device.newBufferWithBytes_length_options(start, bytes.len(), shared) };
        let staging = staging.context("cannot make a staging buffer")?;
        self.blit(|blit| encode(blit, &staging))?;
        // SAFETY: the buffer is shared and this long, and `blit` waited for the GPU.
        Ok(unsafe { std::slice::from_raw_parts(staging.contents().cast().as_ptr(), bytes.len()) }
            .to_vec())
    }
}

/// Starts out zeroed.
pub struct Aliased<'a> {
    gpu: &'a Gpu,
    /// Asked only about linear data, which is the same on every platform.
    linear: TextureLayout,
    storage: Storage,
    texture: Object<dyn MTLTexture>,
    buffer: Object<dyn MTLBuffer>,
    alignment_bytes: usize,
    _heap: Object<dyn MTLHeap>,
}

/// One level's place in tightly packed data, as a blit wants it.
struct Packed {
    level: usize,
    offset_bytes: usize,
    row_bytes: usize,
    texels: MTLSize,
}

impl Aliased<'_> {
    /// What `heapTextureSizeAndAlign` gave, in bytes.
    pub fn size_and_alignment(&self) -> (usize, usize) {
        (self.buffer.length(), self.alignment_bytes)
    }

    /// Has Metal tile all levels from tightly packed data.
    pub fn write_texture(&self, linear: &[u8]) -> Result<()> {
        ensure!(linear.len() == self.linear.linear_size(), "the data is not the texture's size");
        self.gpu.blit_with_staging(linear, |blit, staging| {
            for Packed { level, offset_bytes, row_bytes, texels } in self.packed_levels() {
                // SAFETY: the check above makes `staging` cover each level, which the texture has.
                unsafe {
                    blit.copyFromBuffer_sourceOffset_sourceBytesPerRow_sourceBytesPerImage_sourceSize_toTexture_destinationSlice_destinationLevel_destinationOrigin(
                        staging, offset_bytes, row_bytes, 0, texels, &self.texture, 0, level, ORIGIN,
                    );
                }
            }
        })?;
        Ok(())
    }

    /// Has Metal untile all levels to tightly packed data.
    pub fn read_texture(&self) -> Result<Vec<u8>> {
        self.gpu.blit_with_staging(&vec![0; self.linear.linear_size()], |blit, staging| {
            for Packed { level, offset_bytes, row_bytes, texels } in self.packed_levels() {
                // SAFETY: `staging` is as long as all levels, each of which the texture has.
                unsafe {
                    blit.copyFromTexture_sourceSlice_sourceLevel_sourceOrigin_sourceSize_toBuffer_destinationOffset_destinationBytesPerRow_destinationBytesPerImage(
                        &self.texture, 0, level, ORIGIN, texels, staging, offset_bytes, row_bytes, 0,
                    );
                }
            }
        })
    }

    /// The raw memory, through a blit so that it works for private storage too.
    pub fn read_memory(&self) -> Result<Vec<u8>> {
        let len_bytes = self.buffer.length();
        // SAFETY: both buffers are `len_bytes` long.
        self.gpu.blit_with_staging(&vec![0; len_bytes], |blit, staging| unsafe {
            blit.copyFromBuffer_sourceOffset_toBuffer_destinationOffset_size(
                &self.buffer,
                0,
                staging,
                0,
                len_bytes,
            );
        })
    }

    /// The raw memory, for the CPU to write. A later command buffer sees what it wrote.
    pub fn memory_mut(&mut self) -> Result<&mut [u8]> {
        ensure!(self.storage == Storage::Plain, "the CPU cannot reach private memory");
        let (start, len_bytes) = (self.buffer.contents().cast().as_ptr(), self.buffer.length());
        // SAFETY: the check above makes it shared, `alias` zeroed it, and `&mut self` keeps blits away.
        Ok(unsafe { std::slice::from_raw_parts_mut(start, len_bytes) })
    }

    fn packed_levels(&self) -> impl Iterator<Item = Packed> {
        self.linear.levels().scan(0, |next_bytes: &mut usize, level: Level| {
            let [width, height, depth] = level.extent().map(|side| side as usize);
            Some(Packed {
                level: level.index() as usize,
                offset_bytes: std::mem::replace(next_bytes, *next_bytes + level.linear_size()),
                row_bytes: level.element_extent()[0] as usize * self.linear.element_bytes(),
                texels: MTLSize { width, height, depth },
            })
        })
    }
}

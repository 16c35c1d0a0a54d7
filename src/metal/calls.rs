//! Every call to Metal. None makes a decision, and **none has been run**. `api` gives them an
//! autorelease pool.

use core::ptr::NonNull;

use objc2::rc::Retained;
use objc2::runtime::{AnyObject, NSObjectProtocol, ProtocolObject};
use objc2::{Message, ffi, msg_send, sel};
use objc2_metal::*;

use super::gpu::{Footprint, Gpu, HeapTraits, Traits, Upload};
use super::request::{Memory, Request};
use crate::error::Error;
use crate::texture::{MetalShape, StorageMode, Usage};

type Object<T> = Retained<ProtocolObject<T>>;

#[derive(Clone)]
pub(super) struct Metal {
    device: Object<dyn MTLDevice>,
    /// For blits.
    queue: Option<Object<dyn MTLCommandQueue>>,
}

impl Metal {
    pub(super) fn new(device: &ProtocolObject<dyn MTLDevice>) -> Self {
        Self { device: device.retain(), queue: device.newCommandQueue() }
    }
}

impl Gpu for Metal {
    type Descriptor = Retained<MTLTextureDescriptor>;
    type Heap = Object<dyn MTLHeap>;
    type Texture = Object<dyn MTLTexture>;
    type Buffer = Object<dyn MTLBuffer>;

    fn traits(&self) -> Traits {
        // Systems without this method have no placement heaps either.
        let knows_families = self.device.respondsToSelector(sel!(supportsFamily:));
        let has = |family: MTLGPUFamily| knows_families && self.device.supportsFamily(family);
        Traits {
            is_simulator: cfg!(target_abi = "sim"),
            is_mac: cfg!(any(target_os = "macos", target_abi = "macabi")),
            has_bc: self.device.respondsToSelector(sel!(supportsBCTextureCompression))
                && self.device.supportsBCTextureCompression(),
            knows_families,
            has_apple2: has(MTLGPUFamily::Apple2),
            has_apple3: has(MTLGPUFamily::Apple3),
            has_apple6: has(MTLGPUFamily::Apple6),
            has_apple7: has(MTLGPUFamily::Apple7),
            has_apple10: has(MTLGPUFamily::Apple10),
        }
    }

    fn has_sample_count(&self, samples: u32) -> bool {
        self.device.supportsTextureSampleCount(samples as usize)
    }

    fn read(descriptor: &Self::Descriptor) -> Result<Request, Error> {
        let narrow = |value: usize| u32::try_from(value).unwrap_or(u32::MAX);
        Ok(Request {
            pixel_format: narrow(descriptor.pixelFormat().0),
            shape: MetalShape {
                texture_type: narrow(descriptor.textureType().0),
                extent: [descriptor.width(), descriptor.height(), descriptor.depth()].map(narrow),
                array_length: narrow(descriptor.arrayLength()),
                levels: narrow(descriptor.mipmapLevelCount()),
                samples: narrow(descriptor.sampleCount()),
            },
            usage: Usage::from_metal(descriptor.usage().0 as u64),
            memory: memory(descriptor.resourceOptions())?,
            // Older systems lack these three properties.
            is_optimized: !descriptor.respondsToSelector(sel!(allowGPUOptimizedContents))
                || descriptor.allowGPUOptimizedContents(),
            is_lossy: descriptor.respondsToSelector(sel!(compressionType))
                && descriptor.compressionType() == MTLTextureCompressionType::Lossy,
            is_sparse: descriptor.respondsToSelector(sel!(placementSparsePageSize))
                && descriptor.placementSparsePageSize().0 != 0,
        })
    }

    fn descriptor(request: &Request) -> Self::Descriptor {
        let MetalShape { texture_type, extent, array_length, levels, samples } = request.shape;
        let descriptor = MTLTextureDescriptor::new();
        descriptor.setTextureType(MTLTextureType(texture_type as usize));
        descriptor.setPixelFormat(MTLPixelFormat(request.pixel_format as usize));
        descriptor.setResourceOptions(options(request.memory));
        descriptor.setUsage(MTLTextureUsage(request.usage.bits() as usize));
        descriptor.setAllowGPUOptimizedContents(request.is_optimized);
        // SAFETY: `Request::check` has found these within Metal's limits.
        unsafe {
            descriptor.setWidth(extent[0] as usize);
            descriptor.setHeight(extent[1] as usize);
            descriptor.setDepth(extent[2] as usize);
            descriptor.setArrayLength(array_length as usize);
            descriptor.setMipmapLevelCount(levels as usize);
            descriptor.setSampleCount(samples as usize);
        }
        descriptor
    }

    fn for_aliasing(descriptor: &Self::Descriptor, storage: StorageMode) -> Self::Descriptor {
        // SAFETY: the class conforms to `NSCopying`, and its copy is of the same class.
        let copy: Self::Descriptor = unsafe { msg_send![&**descriptor, copy] };
        copy.setStorageMode(storage_mode(storage));
        copy.setAllowGPUOptimizedContents(false);
        copy.setHazardTrackingMode(MTLHazardTrackingMode::Default);
        copy
    }

    fn new_texture(&self, descriptor: &Self::Descriptor) -> Option<Self::Texture> {
        self.device.newTextureWithDescriptor(descriptor)
    }

    fn texture_footprint(&self, descriptor: &Self::Descriptor) -> Footprint {
        footprint(self.device.heapTextureSizeAndAlignWithDescriptor(descriptor))
    }

    fn buffer_footprint(&self, descriptor: &Self::Descriptor, len_bytes: usize) -> Footprint {
        footprint(
            self.device
                .heapBufferSizeAndAlignWithLength_options(len_bytes, descriptor.resourceOptions()),
        )
    }

    fn new_heap(&self, size_bytes: usize, memory: Memory) -> Option<Self::Heap> {
        let descriptor = MTLHeapDescriptor::new();
        descriptor.setType(MTLHeapType::Placement);
        descriptor.setSize(size_bytes);
        descriptor.setResourceOptions(options(memory));
        self.device.newHeapWithDescriptor(&descriptor)
    }

    fn heap_traits(&self, heap: &Self::Heap) -> Result<HeapTraits, Error> {
        Ok(HeapTraits {
            can_place: heap.r#type() == MTLHeapType::Placement
                && heap.device().registryID() == self.device.registryID(),
            size_bytes: heap.size(),
            memory: memory(heap.resourceOptions())?,
        })
    }

    unsafe fn place(
        &self,
        heap: &Self::Heap,
        offset_bytes: usize,
        descriptor: &Self::Descriptor,
        len_bytes: usize,
    ) -> Option<(Self::Texture, Self::Buffer)> {
        let options = descriptor.resourceOptions();
        // SAFETY: `Pair::allocate` or `Pair::check_heap` found that both fit at the offset.
        let (texture, buffer) = unsafe {
            let texture = heap.newTextureWithDescriptor_offset(descriptor, offset_bytes)?;
            (texture, heap.newBufferWithLength_options_offset(len_bytes, options, offset_bytes)?)
        };
        keep_alive((**heap).as_ref(), (*texture).as_ref());
        keep_alive((**heap).as_ref(), (*buffer).as_ref());
        Some((texture, buffer))
    }

    unsafe fn contents(buffer: &mut Self::Buffer) -> &mut [u8] {
        // SAFETY: the caller found the buffer shared, so this many bytes are mapped while it lives.
        unsafe {
            core::slice::from_raw_parts_mut(buffer.contents().cast().as_ptr(), buffer.length())
        }
    }

    unsafe fn replace_region(&self, texture: &Self::Texture, upload: Upload, data: &[u8]) {
        // A 1D texture must be given no row pitch.
        let is_1d =
            [MTLTextureType::Type1D, MTLTextureType::Type1DArray].contains(&texture.textureType());
        // SAFETY: `Texture::write`'s check or the texture's own size keeps the upload within both.
        unsafe {
            texture.replaceRegion_mipmapLevel_slice_withBytes_bytesPerRow_bytesPerImage(
                region(upload),
                upload.level as usize,
                upload.slice as usize,
                NonNull::from(&data[upload.offset_bytes..]).cast(),
                if is_1d { 0 } else { upload.row_bytes },
                upload.image_bytes,
            );
        }
    }

    unsafe fn blit(
        &self,
        texture: &Self::Texture,
        uploads: &[Upload],
        data: &[u8],
    ) -> Result<(), Error> {
        let failed = |what| Error::Device { what };
        let start = NonNull::from(data).cast();
        let shared = MTLResourceOptions::StorageModeShared;
        // SAFETY: the pointer and the length are those of one slice, which Metal only reads.
        let staging =
            unsafe { self.device.newBufferWithBytes_length_options(start, data.len(), shared) };
        let staging = staging.ok_or(failed("allocate a staging buffer"))?;
        let commands = self.queue.as_ref().and_then(|queue| queue.commandBuffer());
        let commands = commands.ok_or(failed("make a command buffer"))?;
        let encoder = commands.blitCommandEncoder().ok_or(failed("make a blit encoder"))?;
        for &upload in uploads {
            let MTLRegion { origin, size } = region(upload);
            // SAFETY: as in `replace_region`, and both resources outlive the wait below.
            unsafe {
                encoder.copyFromBuffer_sourceOffset_sourceBytesPerRow_sourceBytesPerImage_sourceSize_toTexture_destinationSlice_destinationLevel_destinationOrigin(
                        &staging, upload.offset_bytes, upload.row_bytes, upload.image_bytes, size,
                        texture, upload.slice as usize, upload.level as usize, origin,
                    );
            }
        }
        encoder.endEncoding();
        commands.commit();
        commands.waitUntilCompleted();
        let is_done = commands.status() == MTLCommandBufferStatus::Completed;
        is_done.then_some(()).ok_or(failed("complete a blit"))
    }
}

/// Has `resource` retain `heap` until it is freed. Metal does not say whether it does so by itself.
fn keep_alive(heap: &AnyObject, resource: &AnyObject) {
    static KEY: u8 = 0;
    let [heap, resource] = [heap, resource].map(|object| NonNull::from(object).as_ptr());
    // SAFETY: both are live objects, and no other code has this key's address.
    unsafe {
        ffi::objc_setAssociatedObject(
            resource,
            (&raw const KEY).cast(),
            heap,
            ffi::OBJC_ASSOCIATION_RETAIN,
        )
    };
}

const fn storage_mode(storage: StorageMode) -> MTLStorageMode {
    match storage {
        StorageMode::Shared => MTLStorageMode::Shared,
        StorageMode::Managed => MTLStorageMode::Managed,
        StorageMode::Private => MTLStorageMode::Private,
        StorageMode::Memoryless => MTLStorageMode::Memoryless,
    }
}

fn options(memory: Memory) -> MTLResourceOptions {
    let mut options =
        MTLResourceOptions(storage_mode(memory.storage).0 << MTLResourceStorageModeShift);
    options.set(MTLResourceOptions::CPUCacheModeWriteCombined, memory.is_write_combined);
    options.set(MTLResourceOptions::HazardTrackingModeTracked, memory.is_tracked == Some(true));
    options.set(MTLResourceOptions::HazardTrackingModeUntracked, memory.is_tracked == Some(false));
    options
}

fn memory(options: MTLResourceOptions) -> Result<Memory, Error> {
    let storage = (options.0 & MTLResourceStorageModeMask) >> MTLResourceStorageModeShift;
    let tracking =
        (options.0 & MTLResourceHazardTrackingModeMask) >> MTLResourceHazardTrackingModeShift;
    Ok(Memory {
        storage: StorageMode::from_metal(storage as u64)?,
        is_write_combined: options.contains(MTLResourceOptions::CPUCacheModeWriteCombined),
        is_tracked: (tracking != MTLHazardTrackingMode::Default.0)
            .then_some(tracking == MTLHazardTrackingMode::Tracked.0),
    })
}

const fn footprint(needs: MTLSizeAndAlign) -> Footprint {
    Footprint { size_bytes: needs.size, align_bytes: needs.align }
}

fn region(upload: Upload) -> MTLRegion {
    let [x, y, z] = upload.origin.map(|it| it as usize);
    let [width, height] = upload.extent.map(|it| it as usize);
    MTLRegion { origin: MTLOrigin { x, y, z }, size: MTLSize { width, height, depth: 1 } }
}

//! What the checks need of Metal besides the crate's own feature.
//!
//! Each method waits for its own GPU work, so the CPU never touches memory that is in use.

use std::ptr::NonNull;

use agx_swizzle::metal::{Texture, Uploader};
use agx_swizzle::{FileOrder, shader};
use anyhow::{Context, Result, anyhow, ensure};
use objc2::rc::Retained;
use objc2::runtime::ProtocolObject;
use objc2_foundation::{NSProcessInfo, NSRange, NSString};
use objc2_metal::*;

use crate::shape::{Kind, Shape};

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

/// A kernel that samples a 2D texture once, and room for what it sees.
pub struct Reader {
    pipeline: Object<dyn MTLComputePipelineState>,
    texel: Object<dyn MTLBuffer>,
}

/// One slice of one level, in data that is packed level by level.
struct Packed {
    level: usize,
    slice: usize,
    region: MTLRegion,
    offset_bytes: usize,
    row_bytes: usize,
    image_bytes: usize,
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
        Ok(unsafe { texture.write_all(FileOrder::Ktx2, linear) }?)
    }

    pub fn replace_regions(&self, texture: &RawTexture, shape: Shape, linear: &[u8]) -> Result<()> {
        ensure!(texture.storageMode() != MTLStorageMode::Private, "the texture is private");
        for it in packed(texture, shape, linear.len())? {
            let start = NonNull::from(&linear[it.offset_bytes..]).cast();
            // SAFETY: `packed` checked the texture's shape and the data's length.
            unsafe {
                texture.replaceRegion_mipmapLevel_slice_withBytes_bytesPerRow_bytesPerImage(
                    it.region,
                    it.level,
                    it.slice,
                    start,
                    it.row_bytes,
                    it.image_bytes,
                )
            };
        }
        Ok(())
    }

    /// Fills each texture from its own equal share of `staging`, in one command buffer.
    pub fn blit_in(&self, textures: &[&RawTexture], shape: Shape, staging: &Buffer) -> Result<()> {
        self.submit(|commands| encode_blits_in(commands, textures, shape, staging))
    }

    pub fn reader(&self) -> Result<Reader> {
        Ok(Reader { pipeline: self.pipeline("sample_image")?, texel: self.buffer(&[0; 16])? })
    }

    /// Has the GPU read from every texture, in one command buffer. With `staging`, that buffer
    /// first does the work of [`Self::blit_in`].
    pub fn read_all(
        &self,
        reader: &Reader,
        textures: &[&RawTexture],
        staging: Option<(Shape, &Buffer)>,
    ) -> Result<()> {
        ensure!(textures.iter().all(|it| it.textureType() == MTLTextureType::Type2D));
        let (one_texel_of_level_0, one) =
            ([1u32, 1, 1, 0], MTLSize { width: 1, height: 1, depth: 1 });
        self.submit(|commands| {
            if let Some((shape, staging)) = staging {
                encode_blits_in(commands, textures, shape, staging)?;
            }
            let encoder = commands.computeCommandEncoder().context("cannot make an encoder")?;
            encoder.setComputePipelineState(&reader.pipeline);
            // SAFETY: these are the indices in `kernels.metal`. The kernel writes one texel, which
            // the buffer holds, and the check above found that it takes these textures.
            unsafe {
                encoder.setBytes_length_atIndex(NonNull::from(&one_texel_of_level_0).cast(), 16, 0);
                encoder.setBuffer_offset_atIndex(Some(&reader.texel), 0, 1);
                for &texture in textures {
                    encoder.setTexture_atIndex(Some(texture), 0);
                    encoder.dispatchThreadgroups_threadsPerThreadgroup(one, one);
                }
            }
            encoder.endEncoding();
            Ok(())
        })
    }

    pub fn blit_out(&self, texture: &RawTexture, shape: Shape) -> Result<Vec<u8>> {
        let staging = self.buffer(&vec![0; shape.linear()?.linear_size()])?;
        let slices = packed(texture, shape, staging.length())?;
        self.blit(|blit| {
            for it in slices {
                // SAFETY: `packed` checked the texture's shape and the buffer's length.
                unsafe {
                    blit.copyFromTexture_sourceSlice_sourceLevel_sourceOrigin_sourceSize_toBuffer_destinationOffset_destinationBytesPerRow_destinationBytesPerImage(
                        texture, it.slice, it.level, it.region.origin, it.region.size,
                        &staging, it.offset_bytes, it.row_bytes, it.image_bytes,
                    );
                }
            }
        })?;
        Ok(contents(&staging))
    }

    /// What a shader reads at each texel, as four floats, for each level.
    pub fn show(&self, texture: &RawTexture, shape: Shape) -> Result<Vec<Vec<u8>>> {
        let layout = shape.linear()?;
        let pipeline = self.pipeline(match shape.kind {
            Kind::Image if layout.desc().format().has_blocks() => "sample_image",
            Kind::Image => "read_image",
            Kind::Array(_) => "read_array",
            Kind::Cube => "read_cube",
            Kind::Volume(_) => "read_volume",
        })?;
        packed(texture, shape, layout.linear_size())?;
        let show = |level: agx_swizzle::Level| {
            let grid @ [width, height, slices] = level.extent();
            let texels = self.buffer(&vec![0; 16 * (width * height * slices) as usize])?;
            let arguments = [width, height, slices, level.index()];
            // SAFETY: these kernels write one texel for each place within the extent, and no other.
            unsafe {
                self.dispatch(
                    &pipeline,
                    grid,
                    bytemuck::bytes_of(&arguments),
                    &texels,
                    Some(texture),
                )
            }?;
            Ok(contents(&texels))
        };
        layout.levels().map(show).collect()
    }

    /// Has a kernel write each texel's coordinates to its slot, in a direct texture of 4-byte texels.
    pub fn scatter(&self, texture: &Texture) -> Result<()> {
        let (buffer, layout) = texture.alias().with_context(|| format!("{texture:?}"))?;
        ensure!(layout.element_bytes() == 4, "the kernel writes 4-byte texels");
        let pipeline = self.pipeline("scatter")?;
        for level in layout.levels() {
            for slice in 0..level.extent()[2] {
                let params = shader::Params::new(layout, level.index(), slice)?;
                let [width, height] = params.extent();
                // SAFETY: the parameters are this buffer's own, and the kernel asks `agx_contains`.
                unsafe {
                    self.dispatch(
                        &pipeline,
                        [width, height, 1],
                        bytemuck::bytes_of(&params),
                        buffer,
                        None,
                    )
                }?;
            }
        }
        Ok(())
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

    fn pipeline(&self, kernel: &str) -> Result<Object<dyn MTLComputePipelineState>> {
        let source = NSString::from_str(&[shader::MSL, include_str!("kernels.metal")].concat());
        let library = self.device.newLibraryWithSource_options_error(&source, None);
        let library = library.map_err(|error| anyhow!("the MSL does not compile: {error}"))?;
        let function =
            library.newFunctionWithName(&NSString::from_str(kernel)).context("no such kernel")?;
        self.device
            .newComputePipelineStateWithFunction_error(&function)
            .map_err(|error| anyhow!("{error}"))
    }

    /// # Safety
    ///
    /// With these arguments the kernel stays within its resources, even for threads past `grid`.
    unsafe fn dispatch(
        &self,
        pipeline: &ProtocolObject<dyn MTLComputePipelineState>,
        grid: [u32; 3],
        arguments: &[u8],
        buffer: &Buffer,
        texture: Option<&RawTexture>,
    ) -> Result<()> {
        let [width, height, depth] = grid.map(|side| side as usize);
        self.submit(|commands| {
            let encoder = commands.computeCommandEncoder().context("cannot make an encoder")?;
            encoder.setComputePipelineState(pipeline);
            // SAFETY: these are the indices in `kernels.metal`, and `submit` waits for the GPU.
            unsafe {
                encoder.setBytes_length_atIndex(
                    NonNull::from(arguments).cast(),
                    arguments.len(),
                    0,
                );
                encoder.setBuffer_offset_atIndex(Some(buffer), 0, 1);
                encoder.setTexture_atIndex(texture, 0);
            }
            let groups = MTLSize { width: width.div_ceil(8), height: height.div_ceil(8), depth };
            encoder.dispatchThreadgroups_threadsPerThreadgroup(
                groups,
                MTLSize { width: 8, height: 8, depth: 1 },
            );
            encoder.endEncoding();
            Ok(())
        })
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

fn encode_blits_in(
    commands: &Commands,
    textures: &[&RawTexture],
    shape: Shape,
    staging: &Buffer,
) -> Result<()> {
    let (share_bytes, mut copies) = (staging.length() / textures.len(), Vec::new());
    for (index, &texture) in textures.iter().enumerate() {
        let slices = packed(texture, shape, share_bytes)?.into_iter();
        copies.extend(slices.map(|it| (texture, index * share_bytes + it.offset_bytes, it)));
    }
    encode_blit(commands, |blit| {
        for (texture, offset_bytes, it) in copies {
            // SAFETY: `packed` checked the texture's shape and the buffer's length.
            unsafe {
                blit.copyFromBuffer_sourceOffset_sourceBytesPerRow_sourceBytesPerImage_sourceSize_toTexture_destinationSlice_destinationLevel_destinationOrigin(
                    staging, offset_bytes, it.row_bytes, it.image_bytes, it.region.size,
                    texture, it.slice, it.level, it.region.origin,
                    );
            }
        }
    })
}

/// For a buffer that [`Gpu::buffer`] made.
fn contents(buffer: &Buffer) -> Vec<u8> {
    // SAFETY: such a buffer is shared and initialised, and `submit` has waited for the GPU.
    unsafe { std::slice::from_raw_parts(buffer.contents().cast().as_ptr(), buffer.length()) }
        .to_vec()
}

/// Checks that `texture` has `shape`, and that `len_bytes` hold all of it. Timed routes call this
/// for each texture, so it makes no Metal object.
fn packed(texture: &RawTexture, shape: Shape, len_bytes: usize) -> Result<Vec<Packed>> {
    let (layout, (kind, layers, depth)) = (shape.linear()?, shape.kind.in_metal());
    let sizes = [shape.extent[0], shape.extent[1], depth, layers, layout.desc().level_count()];
    let found = [
        texture.width(),
        texture.height(),
        texture.depth(),
        texture.arrayLength(),
        texture.mipmapLevelCount(),
    ];
    ensure!(
        (texture.pixelFormat(), texture.textureType(), found)
            == (shape.format, kind, sizes.map(|it| it as usize))
            && len_bytes >= layout.linear_size(),
        "the shape is wrong"
    );
    let (mut all, mut offset_bytes, is_3d) = (Vec::new(), 0, matches!(shape.kind, Kind::Volume(_)));
    for level in layout.levels() {
        let [width, height, slices] = level.extent().map(|side| side as usize);
        let slice_bytes = level.linear_size() / slices;
        for slice in 0..slices {
            let (slice, z, image_bytes) =
                if is_3d { (0, slice, slice_bytes) } else { (slice, 0, 0) };
            let region = MTLRegion {
                origin: MTLOrigin { x: 0, y: 0, z },
                size: MTLSize { width, height, depth: 1 },
            };
            let row_bytes = level.element_extent()[0] as usize * layout.element_bytes();
            all.push(Packed {
                level: level.index() as usize,
                slice,
                region,
                offset_bytes,
                row_bytes,
                image_bytes,
            });
            offset_bytes += slice_bytes;
        }
    }
    Ok(all)
}

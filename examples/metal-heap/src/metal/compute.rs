//! Runs the kernels of `kernels.metal`.

use std::ptr::NonNull;

use agx_swizzle::metal::Texture;
use agx_swizzle::shader;
use anyhow::{Context, Result, anyhow, ensure};
use objc2::runtime::ProtocolObject;
use objc2_foundation::NSString;
use objc2_metal::*;

use super::transfers::{encode_blits_in, packed};
use super::{Buffer, Commands, Gpu, Object, RawTexture, contents};
use crate::shape::{Kind, Shape};

/// A kernel that samples a 2D texture once, and room for what it sees.
pub struct Reader {
    pipeline: Object<dyn MTLComputePipelineState>,
    texel: Object<dyn MTLBuffer>,
}

impl Gpu {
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
            let (arguments, textures) =
                (bytemuck::bytes_of(&one_texel_of_level_0), textures.iter().copied().map(Some));
            let Reader { pipeline, texel } = reader;
            // SAFETY: the kernel writes one texel, which the buffer holds, and the check above
            // found that it takes these textures.
            unsafe { encode_dispatches(commands, pipeline, [one, one], arguments, texel, textures) }
        })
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

    fn pipeline(&self, kernel: &str) -> Result<Object<dyn MTLComputePipelineState>> {
        let source = NSString::from_str(&[shader::MSL, include_str!("../kernels.metal")].concat());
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
        let groups = MTLSize { width: width.div_ceil(8), height: height.div_ceil(8), depth };
        let sizes = [groups, MTLSize { width: 8, height: 8, depth: 1 }];
        // SAFETY: the caller vouches for the kernel, and `submit` waits for the GPU.
        self.submit(|commands| unsafe {
            encode_dispatches(commands, pipeline, sizes, arguments, buffer, [texture])
        })
    }
}

/// Runs the kernel once for each of `textures`, in one encoder.
///
/// # Safety
///
/// With these arguments, every thread of the kernel stays within its resources.
unsafe fn encode_dispatches<'a>(
    commands: &Commands,
    pipeline: &ProtocolObject<dyn MTLComputePipelineState>,
    [groups, threads_per_group]: [MTLSize; 2],
    arguments: &[u8],
    buffer: &Buffer,
    textures: impl IntoIterator<Item = Option<&'a RawTexture>>,
) -> Result<()> {
    let encoder = commands.computeCommandEncoder().context("cannot make an encoder")?;
    encoder.setComputePipelineState(pipeline);
    // SAFETY: these are the indices in `kernels.metal`, and the caller vouches for the rest.
    unsafe {
        encoder.setBytes_length_atIndex(NonNull::from(arguments).cast(), arguments.len(), 0);
        encoder.setBuffer_offset_atIndex(Some(buffer), 0, 1);
        for texture in textures {
            encoder.setTexture_atIndex(texture, 0);
            encoder.dispatchThreadgroups_threadsPerThreadgroup(groups, threads_per_group);
        }
    }
    encoder.endEncoding();
    Ok(())
}

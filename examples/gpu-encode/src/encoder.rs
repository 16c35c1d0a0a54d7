//! Runs the BC4 kernels over all levels of an image.

use std::time::Duration;

use agx_swizzle::{FileOrder, TextureLayout, shader};
use anyhow::Result;
use wgpu::util::{DeviceExt, TextureDataOrder};

use crate::common::timing::{median_of, median_seconds};
use crate::gpu::{Dispatch, Gpu};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// A thread for each block, which writes to its tiled address.
    Scatter,
    /// A thread for each slot, which finds the block that belongs there.
    Gather,
    /// Blocks in rows, which the CPU then swizzles.
    InRows,
}

/// The shader's `Level`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct LevelUniform {
    params: shader::Params,
    index: u32,
    first_linear_block: u32,
    padding: [u32; 2],
}

pub struct Encoder<'a> {
    gpu: &'a Gpu,
    layout: TextureLayout,
    image: wgpu::TextureView,
}

impl<'a> Encoder<'a> {
    /// `mips` is one byte a texel, for each level of `layout`.
    pub fn new(gpu: &'a Gpu, layout: TextureLayout, mips: &[Vec<u8>]) -> Self {
        let [width, height, _] = layout.desc().extent();
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: layout.desc().level_count(),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::R8Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let texture = gpu.device.create_texture_with_data(
            &gpu.queue,
            &descriptor,
            TextureDataOrder::LayerMajor,
            &mips.concat(),
        );
        Self { gpu, layout, image: texture.create_view(&Default::default()) }
    }

    /// The tiled bytes, and the best time of a few runs. Reading the buffer back is not timed.
    pub fn encode(&self, method: Method) -> Result<(Vec<u8>, Duration)> {
        let entry_point = match method {
            Method::Scatter => "scatter",
            Method::Gather => "gather",
            Method::InRows => "in_rows",
        };
        let pipeline = self.gpu.pipeline(include_str!("bc4.wgsl"), entry_point);
        let blocks = self.gpu.output(self.layout.size());

        let (mut dispatches, mut first_linear_block) = (Vec::new(), 0);
        for index in 0..self.layout.desc().level_count() {
            let params = shader::Params::new(&self.layout, index, 0)?;
            let uniform = LevelUniform { params, index, first_linear_block, padding: [0; 2] };
            let uniform =
                self.gpu.buffer(bytemuck::bytes_of(&uniform), wgpu::BufferUsages::UNIFORM);
            let image = wgpu::BindingResource::TextureView(&self.image);
            let resources = [uniform.as_entire_binding(), image, blocks.as_entire_binding()];
            let workgroups = match method {
                Method::Gather => [params.slots().len().div_ceil(128) as u32, 1],
                _ => params.extent().map(|side| side.div_ceil(8)),
            };
            dispatches
                .push(Dispatch { bindings: self.gpu.bind(&pipeline, &resources), workgroups });
            first_linear_block += params.extent().iter().product::<u32>();
        }
        let gpu_time = median_of(|| self.gpu.run(&pipeline, &dispatches))?;
        let written = self.gpu.read(&blocks)?;
        if method != Method::InRows {
            return Ok((written, gpu_time));
        }

        let (rows, mut tiled) =
            (&written[..self.layout.linear_size()], vec![0u8; self.layout.size()]);
        let [cpu_seconds] =
            median_seconds(|_| self.layout.swizzle_texture(FileOrder::Dds, rows, &mut tiled))?;
        Ok((tiled, gpu_time + Duration::from_secs_f64(cpu_seconds)))
    }
}

//! The little of `wgpu` that a compute job needs.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BindGroup, BindingResource, Buffer, BufferUsages, ComputePipeline};

const NO_ADAPTER: &str = "no GPU adapter; install a Vulkan driver, such as the software one in \
                          Debian's and Ubuntu's mesa-vulkan-drivers";

pub struct Gpu {
    pub name: String,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

pub struct Dispatch {
    pub bindings: BindGroup,
    pub workgroups: [u32; 2],
}

impl Gpu {
    pub fn new() -> Result<Self> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
        let adapter = adapter.ok().context(NO_ADAPTER)?;
        let required_features = adapter.features() & wgpu::Features::TEXTURE_COMPRESSION_BC;
        let desc = wgpu::DeviceDescriptor { required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&desc))?;
        Ok(Self { name: adapter.get_info().name, device, queue })
    }

    /// Compiles `source` after the library's addressing functions.
    pub fn pipeline(&self, source: &str, entry_point: &str) -> ComputePipeline {
        let source = wgpu::ShaderSource::Wgsl([agx_swizzle::shader::WGSL, source].concat().into());
        let module =
            self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            cache: None,
        })
    }

    pub fn buffer(&self, contents: &[u8], usage: BufferUsages) -> Buffer {
        self.device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
    }

    /// A zeroed buffer for a kernel to write and [`Self::read`] to fetch.
    pub fn output(&self, size_bytes: usize) -> Buffer {
        self.buffer(&vec![0; size_bytes], BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    pub fn bind(&self, pipeline: &ComputePipeline, resources: &[BindingResource<'_>]) -> BindGroup {
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &(0..).zip(resources.iter().cloned()).map(entry).collect::<Vec<_>>(),
        })
    }

    /// Returns the time from submission to completion.
    pub fn run(&self, pipeline: &ComputePipeline, dispatches: &[Dispatch]) -> Result<Duration> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        for Dispatch { bindings, workgroups: [across, down] } in dispatches {
            pass.set_bind_group(0, bindings, &[]);
            pass.dispatch_workgroups(*across, *down, 1);
        }
        drop(pass);
        let (commands, start) = (encoder.finish(), Instant::now());
        self.queue.submit([commands]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(start.elapsed())
    }

    pub fn read(&self, buffer: &Buffer) -> Result<Vec<u8>> {
        let zeros = vec![0; buffer.size() as usize];
        let mapped = self.buffer(&zeros, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(buffer, 0, &mapped, 0, None);
        self.queue.submit([encoder.finish()]);
        // A failure shows below, as a range that is not mapped.
        mapped.map_async(wgpu::MapMode::Read, .., |_| {});
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(mapped.get_mapped_range(..)?.to_vec())
    }
}

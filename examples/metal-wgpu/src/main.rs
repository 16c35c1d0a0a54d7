//! Makes textures with the `wgpu-31` feature, samples every texel, and checks what it sees.
//!
//! It runs on any adapter. On Apple silicon it should go direct, which **has never been run**.

#[path = "../../common/gpu.rs"]
mod gpu;

use agx_swizzle::wgpu_31::Uploader;
use anstream::println;
use anyhow::{Result, bail, ensure};
use gpu::{Dispatch, Gpu};
use wgpu::util::TextureDataOrder;
use wgpu::{BindingResource, Extent3d, TextureFormat};

const SIZE: Extent3d = Extent3d { width: 500, height: 300, depth_or_array_layers: 2 };

fn main() -> Result<()> {
    let gpu = Gpu::new()?;
    println!("{}", gpu.name);
    let uploader = Uploader::new(&gpu.device).keep_compression(false);
    for format in [TextureFormat::Rgba8Unorm, TextureFormat::Bc1RgbaUnorm] {
        if !gpu.device.features().contains(format.required_features()) {
            println!("{format:?}: not run, since the adapter lacks it");
            continue;
        }
        let desc = wgpu::TextureDescriptor {
            label: Some("noise"),
            size: SIZE,
            mip_level_count: SIZE.max_mips(wgpu::TextureDimension::D2),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let (data, expected) = noise(&desc);
        let texture = uploader.create_texture_with_data(
            &gpu.queue,
            &desc,
            TextureDataOrder::MipMajor,
            &data,
        )?;

        ensure!(
            sample(&gpu, &texture, expected.len())? == expected,
            "{format:?} shows wrong texels"
        );
        let (went_direct, reason) = (went_direct(&texture), uploader.fallback_reason(&desc));
        let route = if went_direct { "the direct route" } else { "wgpu's upload" };
        println!("{format:?}: every texel is right, by {route}");
        match reason {
            Some(reason) if went_direct => bail!("it should have fallen back: {reason}"),
            Some(reason) => println!("    because {reason}"),
            None => ensure!(went_direct, "it fell back, although nothing gave a reason to"),
        }
    }
    Ok(())
}

/// wgpu puts none of its own textures in a heap.
#[cfg(target_vendor = "apple")]
fn went_direct(texture: &wgpu::Texture) -> bool {
    use objc2_metal::MTLResource;
    // SAFETY: the texture is only read, and is never destroyed.
    let hal = unsafe { texture.as_hal::<wgpu::hal::api::Metal>() };
    hal.is_some_and(|hal| hal.raw_handle().heap().is_some())
}

/// Only Metal has a direct route.
#[cfg(not(target_vendor = "apple"))]
const fn went_direct(_: &wgpu::Texture) -> bool {
    false
}

/// Elements of one random colour each, level by level, and the RGBA8 texels that they show. Each
/// channel is off or full, which every GPU decodes alike.
fn noise(desc: &wgpu::TextureDescriptor<'_>) -> (Vec<u8>, Vec<u8>) {
    let (side, mut random) = (desc.format.block_dimensions().0, fastrand::Rng::with_seed(1));
    let (mut data, mut texels) = (Vec::new(), Vec::new());
    for size in (0..desc.mip_level_count).filter_map(|level| desc.mip_level_size(level)) {
        let [across, down] = [size.width, size.height].map(|texels| texels.div_ceil(side));
        for _layer in 0..size.depth_or_array_layers {
            let mut channel = || 255 * random.u8(0..2);
            let colours =
                Vec::from_iter((0..across * down).map(|_| [channel(), channel(), channel(), 255]));
            for &colour @ [red, green, blue, _] in &colours {
                // A BC1 block whose indices all pick its first colour, which is RGB565.
                let block =
                    [blue & 0x1F | green & 0xE0, green & 0x07 | red & 0xF8, 0, 0, 0, 0, 0, 0];
                data.extend_from_slice(if side == 1 { &colour } else { &block });
            }
            let block_of = |n: u32| n / size.width / side * across + n % size.width / side;
            texels
                .extend((0..size.width * size.height).flat_map(|n| colours[block_of(n) as usize]));
        }
    }
    (data, texels)
}

fn sample(gpu: &Gpu, texture: &wgpu::Texture, len_bytes: usize) -> Result<Vec<u8>> {
    let (pipeline, texels) =
        (gpu.pipeline(include_str!("sample.wgsl"), "sample_all"), gpu.output(len_bytes));
    let (view, nearest) =
        (texture.create_view(&Default::default()), gpu.device.create_sampler(&Default::default()));
    let resources = [
        BindingResource::TextureView(&view),
        BindingResource::Sampler(&nearest),
        texels.as_entire_binding(),
    ];
    let workgroups = [SIZE.width, SIZE.height].map(|side| side.div_ceil(8));
    gpu.run(&pipeline, &[Dispatch { bindings: gpu.bind(&pipeline, &resources), workgroups }])?;
    gpu.read(&texels)
}

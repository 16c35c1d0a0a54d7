//! Makes textures with one of the wgpu features, samples every texel, and checks what it sees.
//!
//! It uses wgpu 31, or wgpu 30 with `--features wgpu-30`, and runs on any adapter. On Apple silicon
//! it should take the direct route, which **has never been run**.

#[cfg(feature = "wgpu-30")]
extern crate wgpu30 as wgpu;
#[cfg(not(feature = "wgpu-30"))]
extern crate wgpu31 as wgpu;

#[path = "../../common/gpu.rs"]
mod gpu;
mod noise;

#[cfg(feature = "wgpu-30")]
use agx_swizzle::wgpu_30::Uploader;
#[cfg(not(feature = "wgpu-30"))]
use agx_swizzle::wgpu_31::Uploader;
use anstream::println;
use anyhow::{Context, Result, bail, ensure};
use gpu::{Dispatch, Gpu};
use noise::Noise;
use wgpu::TextureFormat::{Bc1RgbaUnorm, Bc1RgbaUnormSrgb, Rgba8Unorm};
use wgpu::TextureViewDimension::{Cube, D2Array};
use wgpu::util::TextureDataOrder;
use wgpu::{BindingResource, Extent3d, Texture, TextureFormat, TextureViewDimension};

/// A texture, and how a shader views it.
struct Case {
    name: &'static str,
    format: TextureFormat,
    size: Extent3d,
    view_format: TextureFormat,
    view_dimension: TextureViewDimension,
}

const fn array(name: &'static str, format: TextureFormat) -> Case {
    let size = Extent3d { width: 500, height: 300, depth_or_array_layers: 2 };
    Case { name, format, size, view_format: format, view_dimension: D2Array }
}

const CASES: [Case; 3] = [
    array("An RGBA8 array", Rgba8Unorm),
    array("A BC1 array", Bc1RgbaUnorm),
    // wgpu makes a cube as an array, so only this one has Metal make a view of the texture.
    Case {
        name: "A BC1 cube, through an sRGB view",
        format: Bc1RgbaUnorm,
        size: Extent3d { width: 300, height: 300, depth_or_array_layers: 6 },
        view_format: Bc1RgbaUnormSrgb,
        view_dimension: Cube,
    },
];

fn main() -> Result<()> {
    let gpu = Gpu::new()?;
    println!("{}, wgpu {}", gpu.name, if cfg!(feature = "wgpu-30") { 30 } else { 31 });
    let uploader = Uploader::new(&gpu.device).keep_compression(false);
    for case in &CASES {
        match gpu.device.features().contains(case.format.required_features()) {
            true => check(&gpu, &uploader, case).context(case.name)?,
            false => println!("{}: not run, since the adapter lacks the format", case.name),
        }
    }
    Ok(())
}

fn check(gpu: &Gpu, uploader: &Uploader, case: &Case) -> Result<()> {
    let desc = wgpu::TextureDescriptor {
        label: Some("noise"),
        size: case.size,
        mip_level_count: case.size.max_mips(wgpu::TextureDimension::D2),
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: case.format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[case.view_format],
        #[cfg(not(feature = "wgpu-30"))]
        texture_binding_view_dimension: None,
    };
    let (first, order) = (Noise::new(&desc, 1), TextureDataOrder::MipMajor);
    let texture =
        uploader.create_texture_with_data(&gpu.queue, &desc, order, &first.levels.concat())?;
    ensure!(shows(gpu, &texture, case, &first)?, "it shows wrong texels");

    let (went_direct, reason) = (went_direct(&texture), uploader.fallback_reason(&desc));
    let route = if went_direct { "the direct route" } else { "wgpu's upload" };
    println!("{}: every texel is right, by {route}", case.name);
    match reason {
        Some(reason) if went_direct => bail!("it should have fallen back: {reason}"),
        Some(reason) => println!("    because {reason}"),
        None => ensure!(went_direct, "it fell back, although nothing gave a reason to"),
    }

    let second = Noise::new(&desc, 2);
    overwrite(&gpu.queue, &texture, &second);
    ensure!(shows(gpu, &texture, case, &second)?, "it shows wrong texels after write_texture");
    println!("    and they are right again after write_texture");
    Ok(())
}

/// wgpu puts none of its own textures in a heap.
#[cfg(target_vendor = "apple")]
fn went_direct(texture: &Texture) -> bool {
    use objc2_metal::MTLResource;
    // SAFETY: the texture is only read, and is never destroyed.
    let hal = unsafe { texture.as_hal::<wgpu::hal::api::Metal>() };
    hal.is_some_and(|hal| hal.raw_handle().heap().is_some())
}

/// Only Metal has a direct route.
#[cfg(not(target_vendor = "apple"))]
const fn went_direct(_: &Texture) -> bool {
    false
}

fn overwrite(queue: &wgpu::Queue, texture: &Texture, noise: &Noise) {
    let format = texture.format();
    for (mip_level, data) in (0..).zip(&noise.levels) {
        let size = texture.size().mip_level_size(mip_level, texture.dimension());
        let rows = size.height.div_ceil(format.block_dimensions().1);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(data.len() as u32 / (rows * size.depth_or_array_layers)),
            rows_per_image: Some(rows),
        };
        let to = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
        queue.write_texture(to, data, layout, size.physical_size(format));
    }
}

fn shows(gpu: &Gpu, texture: &Texture, case: &Case, noise: &Noise) -> Result<bool> {
    let entry_point = if case.view_dimension == Cube { "sample_cube" } else { "sample_array" };
    let pipeline = gpu.pipeline(include_str!("sample.wgsl"), entry_point);
    let view = texture.create_view(&wgpu::TextureViewDescriptor {
        format: Some(case.view_format),
        dimension: Some(case.view_dimension),
        ..Default::default()
    });
    let nearest = gpu.device.create_sampler(&Default::default());
    let texels = gpu.output(noise.texels.len());
    let resources = [
        BindingResource::TextureView(&view),
        BindingResource::Sampler(&nearest),
        texels.as_entire_binding(),
    ];
    let workgroups = [case.size.width, case.size.height].map(|side| side.div_ceil(8));
    gpu.run(&pipeline, &[Dispatch { bindings: gpu.bind(&pipeline, &resources), workgroups }])?;
    Ok(noise
        .matches(&gpu.read(&texels)?, case.view_format != case.view_format.remove_srgb_suffix()))
}

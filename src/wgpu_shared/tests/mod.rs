//! The translation of descriptors, against wgpu itself. The ignored tests need an adapter or the
//! sources of other crates, which `.ci/steps/wgpu` provides.

mod validation;

use std::collections::HashMap;

use regex::Regex;

use super::wgpu::TextureDimension::{D1, D2, D3};
use super::wgpu::TextureFormat::*;
use super::wgpu::{self, AstcBlock, AstcChannel, Extent3d, TextureDimension, TextureFormat};

use super::descriptor::{data_bytes, file_order, translate};
use super::formats::{RUNS, metal_code};
use super::*;
use crate::metal::tests::common::{noise, outside_file, wrong_lengths};
use crate::metal::tests::load_and_show;
use crate::{ElementCoord, Format, Usage};

const ORDERS: [TextureDataOrder; 2] = [TextureDataOrder::LayerMajor, TextureDataOrder::MipMajor];

fn formats() -> impl Iterator<Item = TextureFormat> {
    use AstcBlock::*;
    let blocks = [
        B4x4, B5x4, B5x5, B6x5, B6x6, B8x5, B8x6, B8x8, B10x5, B10x6, B10x8, B10x10, B12x10, B12x12,
    ];
    let channels = [AstcChannel::Unorm, AstcChannel::UnormSrgb, AstcChannel::Hdr];
    let astc =
        channels.into_iter().flat_map(move |channel| blocks.map(|block| Astc { block, channel }));
    RUNS.iter().flat_map(|(_, run)| run.iter().copied()).chain(astc)
}

fn describe(
    format: TextureFormat,
    dimension: TextureDimension,
    [width, height, depth_or_array_layers]: [u32; 3],
    mip_level_count: u32,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        size: Extent3d { width, height, depth_or_array_layers },
        mip_level_count,
        dimension,
        format,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC,
        ..super::super::ONE_TEXEL
    }
}

/// With those of `features` that the adapter has.
fn device(features: Features) -> (Device, Queue) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (required_features, required_limits) = (adapter.features() & features, adapter.limits());
    let desc = wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
    pollster::block_on(adapter.request_device(&desc)).unwrap()
}

/// A device that validates and does nothing else, so that it can have any features and limits.
pub(crate) fn noop_device(features: Features, limits: wgpu::Limits) -> (Device, Queue) {
    let mut desc = wgpu::InstanceDescriptor::new_without_display_handle();
    (desc.backends, desc.backend_options.noop) =
        (wgpu::Backends::NOOP, wgpu::NoopBackendOptions::enabled());
    let adapter =
        pollster::block_on(wgpu::Instance::new(desc).request_adapter(&Default::default()));
    let desc = wgpu::DeviceDescriptor {
        required_features: features,
        required_limits: limits,
        ..Default::default()
    };
    pollster::block_on(adapter.unwrap().request_device(&desc)).unwrap()
}

/// Each element's place, and all their bytes, as wgpu copies them out a level at a time.
fn read_back(device: &Device, queue: &Queue, texture: &Texture) -> (Vec<ElementCoord>, Vec<u8>) {
    let (format, mut places, mut bytes) = (texture.format(), Vec::new(), Vec::new());
    let ((wide, high), block_bytes) =
        (format.block_dimensions(), format.block_copy_size(None).unwrap());
    for level in 0..texture.mip_level_count() {
        let size = texture.size().mip_level_size(level, texture.dimension()).physical_size(format);
        let [across, down, slices] =
            [size.width / wide, size.height / high, size.depth_or_array_layers];
        let pitch_bytes =
            (across * block_bytes).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (pitch_bytes * down * slices).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(pitch_bytes),
            rows_per_image: Some(down),
        };
        let from = wgpu::TexelCopyTextureInfo { mip_level: level, ..texture.as_image_copy() };
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            from,
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            size,
        );
        queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        for (n, row) in (0..).zip(buffer.get_mapped_range(..).unwrap().chunks(pitch_bytes as usize))
        {
            places.extend((0..across).map(|x| ElementCoord {
                x,
                y: n % down,
                slice: n / down,
                level,
            }));
            bytes.extend_from_slice(&row[..(across * block_bytes) as usize]);
        }
    }
    (places, bytes)
}

#[test]
fn every_format_has_wgpus_blocks_and_data_size() {
    for format in formats() {
        let ours = Format::from_metal(metal_code(format).unwrap()).unwrap();
        assert_eq!(<[u32; 2]>::from(format.block_dimensions()), ours.block_extent(), "{format:?}");
        for desc in [describe(format, D2, [240, 120, 3], 8), describe(format, D3, [120, 240, 9], 5)]
        {
            let layout = translate(&desc).unwrap().linear().unwrap();
            assert_eq!(data_bytes(&desc), Ok(layout.linear_size()), "{format:?}");
            let levels = (0..desc.mip_level_count).map_while(|level| desc.mip_level_size(level));
            let sum: u64 = levels.map(|size| format.theoretical_memory_footprint(size)).sum();
            assert_eq!(sum, layout.linear_size() as u64, "{format:?}");
        }
    }
}

/// Each image is under 4 GiB, and a product that wrapped would be a size that fits `isize`.
#[test]
fn layers_that_overflow_the_data_size_are_an_error() {
    let error = data_bytes(&describe(R8Unorm, D2, [65_535, 65_535, u32::MAX], 2)).unwrap_err();
    assert!(error.to_string().contains("the texture's data"), "{error}");
}

#[test]
fn types_and_usages_are_those_of_wgpus_back_end() {
    for (dimension, size, sample_count, expected) in [
        (D1, [9, 1, 1], 1, (0, 1, 1)),
        (D2, [9, 9, 1], 1, (2, 1, 1)),
        (D2, [9, 9, 6], 1, (3, 1, 6)),
        (D2, [9, 9, 1], 4, (4, 1, 1)),
        (D3, [9, 9, 6], 1, (7, 6, 1)),
        (D2, [9, 9, 6], 4, (8, 1, 6)),
    ] {
        let desc = TextureDescriptor { sample_count, ..describe(R32Uint, dimension, size, 1) };
        let shape = translate(&desc).unwrap().shape;
        assert_eq!((shape.texture_type, shape.extent[2], shape.array_length), expected);
    }
    for (usage, bits) in [
        (TextureUsages::COPY_SRC | TextureUsages::COPY_DST, 0),
        (TextureUsages::TEXTURE_BINDING, 1),
        (TextureUsages::STORAGE_BINDING, 3),
        (TextureUsages::STORAGE_BINDING | TextureUsages::STORAGE_ATOMIC, 0x23),
        (TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT, 5),
    ] {
        let desc = TextureDescriptor { usage, ..describe(R32Uint, D2, [9, 9, 1], 1) };
        assert_eq!(translate(&desc).unwrap().usage, Usage::from_metal(bits));
    }
}

/// Its table compiles only for Apple targets, so this reads the source.
#[test]
#[ignore = "needs the sources of wgpu-hal and objc2-metal"]
fn formats_match_wgpu_hal() {
    let bindings = outside_file("AGX_OBJC2_METAL", "src/generated/MTLPixelFormat.rs");
    let constants = Regex::new(r"pub const (\w+): Self = Self\((\d+)\)").unwrap();
    let codes: HashMap<_, u32> = constants
        .captures_iter(&bindings)
        .map(|it| (it[1].to_string(), it[2].parse().unwrap()))
        .collect();

    let version = module_path!().split("::").nth(1).unwrap().to_uppercase();
    let hal = outside_file(&format!("AGX_{version}_HAL"), "src/metal/adapter.rs");
    let table = hal.split("pub fn map_format").nth(1).unwrap().split("pub fn").next().unwrap();
    let arms = Regex::new(r"(Tf|AstcChannel|AstcBlock)::(\w+) => (?:MTL::(\w+)|match)").unwrap();
    let (mut theirs, mut channel) = (HashMap::new(), String::new());
    for arm in arms.captures_iter(table) {
        match &arm[1] {
            "AstcChannel" => channel = arm[2].into(),
            "AstcBlock" => {
                _ = theirs.insert(
                    format!("Astc {{ block: {}, channel: {channel} }}", &arm[2]),
                    codes[&arm[3]],
                )
            }
            _ => _ = theirs.insert(arm[2].to_string(), codes[&arm[3]]),
        }
    }
    theirs.retain(|name, _| !name.starts_with("Depth") && !name.starts_with("Stencil"));
    let ours = formats().map(|format| (format!("{format:?}"), metal_code(format).unwrap()));
    assert_eq!(HashMap::from_iter(ours), theirs);
}

#[test]
#[ignore = "needs an adapter"]
fn the_direct_route_puts_each_element_where_wgpu_does() {
    let (device, queue) = device(Features::all_webgpu_mask() | Features::TEXTURE_FORMAT_16BIT_NORM);
    let uploader = Uploader::new(&device).keep_compression(false);
    let mut descs = vec![
        describe(Rgba32Float, D1, [8192, 1, 1], 1),
        describe(Rgba8Unorm, D2, [301, 157, 1], 9),
        describe(Rg8Unorm, D2, [129, 129, 6], 3),
        describe(Rgba16Float, D3, [37, 50, 21], 6),
        describe(R8Unorm, D3, [20, 9, 600], 10),
        describe(Bc1RgbaUnorm, D2, [1028, 132, 2], 11),
        describe(Bc7RgbaUnorm, D3, [132, 68, 9], 4),
    ];
    let has_format =
        |format: &TextureFormat| device.features().contains(format.required_features());
    // `.ci/steps/wgpu` reports this line.
    match formats().filter(|format| !has_format(format)).count() {
        0 => {}
        count => std::println!("uploads of {count} formats: not run, since the adapter lacks them"),
    }
    descs.extend(formats().filter(has_format).map(|format| {
        let (wide, high) = format.block_dimensions();
        describe(format, D2, [150 * wide, 130 * high, 2], 3)
    }));
    assert!(descs.len() > 60, "{}", descs.len());
    for (desc, order) in descs.iter().flat_map(|desc| ORDERS.map(|order| (desc, order))) {
        let data = noise(data_bytes(desc).unwrap());
        let (places, theirs) = read_back(
            &device,
            &queue,
            &device.create_texture_with_data(&queue, desc, order, &data),
        );
        let request =
            uploader.request(&as_made(desc)).unwrap_or_else(|it| panic!("{desc:?}: {it}"));
        assert!(
            load_and_show(request, file_order(order), &data, &places) == theirs,
            "{desc:?} {order:?}"
        );

        let texture = uploader.create_texture_with_data(&queue, desc, order, &data).unwrap();
        assert_eq!(texture.usage(), desc.usage | TextureUsages::COPY_DST);
        assert!(read_back(&device, &queue, &texture).1 == theirs, "{desc:?} {order:?}");
    }
}

#[test]
#[ignore = "needs an adapter"]
fn what_wgpu_refuses_is_an_error_that_names_the_cause() {
    let (device, queue) = device(Features::TEXTURE_COMPRESSION_BC);
    let (uploader, blocks) = (Uploader::new(&device), describe(Bc7RgbaUnorm, D2, [512, 512, 1], 1));
    assert!(
        uploader
            .request(&TextureDescriptor { view_formats: &[Bc7RgbaUnormSrgb], ..blocks })
            .is_ok()
    );
    // Only wgpu 31 is sure of this, but neither version may take it direct.
    let storage = TextureDescriptor { usage: TextureUsages::STORAGE_BINDING, ..blocks };
    assert!(uploader.fallback_reason(&storage).unwrap().to_string().contains("wgpu would refuse"));
    let too_wide = device.limits().max_texture_dimension_2d + 4;
    let with_usage = |usage| TextureDescriptor { usage, ..describe(Rgba8Unorm, D1, [4, 1, 1], 1) };
    for (desc, cause) in [
        (describe(Bc1RgbaUnorm, D2, [129, 66, 1], 1), "whole blocks"),
        (describe(Bc7RgbaUnorm, D2, [512, 512, 1], 11), "level count is 11"),
        (describe(Bc7RgbaUnorm, D2, [512, 512, 0], 1), "layer count is 0"),
        (describe(Bc7RgbaUnorm, D3, [512, 512, 2], 1), "SLICED_3D"),
        (describe(Bc7RgbaUnorm, D2, [too_wide, 64, 1], 1), "the width is"),
        (describe(Etc2Rgb8Unorm, D2, [512, 512, 1], 1), "lacks the feature"),
        (describe(Depth16Unorm, D1, [4, 1, 1], 1), "need a 2D texture"),
        (describe(Depth32Float, D2, [4, 4, 1], 1), "writes only Depth16Unorm"),
        (with_usage(TextureUsages::from_bits_retain(1 << 30)), "a usage"),
        (with_usage(TextureUsages::RENDER_ATTACHMENT), "a usage"),
        (TextureDescriptor { view_formats: &[Bc3RgbaUnorm], ..blocks }, "a view format"),
        (TextureDescriptor { sample_count: 4, ..blocks }, "sample count is 4"),
    ] {
        // There is no error scope, so a call to wgpu would panic.
        let data = vec![0; data_bytes(&desc).unwrap()];
        let error = uploader.create_texture_with_data(&queue, &desc, ORDERS[0], &data).unwrap_err();
        assert!(error.to_string().contains(cause), "{desc:?}: {error}");
        assert_eq!(uploader.fallback_reason(&desc), Some(error));
    }
}

#[test]
#[ignore = "needs an adapter"]
fn each_fallback_has_its_reason() {
    let (plain, clearing) = (device(Features::empty()).0, device(Features::CLEAR_TEXTURE).0);
    let (uploader, texels) = (Uploader::new(&plain), describe(Rgba8Unorm, D2, [256, 256, 1], 1));
    let eager = uploader.clone().keep_compression(false);
    let target = TextureDescriptor { usage: TextureUsages::RENDER_ATTACHMENT, ..texels };
    for (uploader, desc, cause) in [
        (&uploader, &texels, "lossless compression"),
        (&eager, &target, "render target"),
        (&eager, &describe(Rgba8Unorm, D2, [64, 64, 1], 1), "under 128 KiB"),
        (&eager, &describe(Depth16Unorm, D2, [512, 512, 1], 1), "depth, stencil and planar"),
        (&Uploader::new(&clearing).keep_compression(false), &texels, "CLEAR_TEXTURE"),
    ] {
        let reason = uploader.fallback_reason(desc).unwrap().to_string();
        assert!(reason.contains(cause), "{reason}");
    }
    let unclearable = Uploader::new(&clearing).keep_compression(false).keep_clear_texture(false);
    assert!(unclearable.request(&texels).is_ok());
    let is_metal = plain.adapter_info().backend == wgpu::Backend::Metal;
    assert_eq!(eager.fallback_reason(&texels) == Some(NOT_METAL), !is_metal);
}

#[test]
#[ignore = "needs an adapter"]
fn what_wgpu_would_panic_on_or_misread_is_an_error() {
    let (device, queue) = device(Features::empty());
    let create = |desc, len| {
        Uploader::new(&device)
            .create_texture_with_data(&queue, &desc, ORDERS[1], &vec![0; len])
            .err()
    };
    for (desc, needed_bytes) in [
        (describe(Rgba8Unorm, D2, [5, 3, 2], 3), 2 * 4 * (15 + 2 + 1)),
        (describe(Depth16Unorm, D2, [4, 4, 1], 1), 32),
        (describe(R8Unorm, D3, [4, 2, 4], 3), 32 + 4 + 1),
    ] {
        for (data, error) in wrong_lengths(needed_bytes) {
            assert_eq!(create(desc.clone(), data.len()), Some(error));
        }
        assert_eq!(create(desc, needed_bytes), None);
    }
    for size in [[u32::MAX; 3], [u32::MAX, 1, 1], [1, 1, u32::MAX]] {
        assert!([D2, D3].iter().all(|&it| create(describe(R8Unorm, it, size, 1), 999).is_some()));
    }
    assert!(matches!(
        create(describe(R8Unorm, D2, [1; 3], u32::MAX), 999),
        Some(Error::OutOfRange { max: 1, .. })
    ));
}

/// Summing wgpu's own `theoretical_memory_footprint` panics on some of these, in a debug build.
#[test]
#[ignore = "needs wgpu's noop back end"]
fn any_header_has_a_size_or_an_error() {
    let uploader =
        Uploader::new(&noop_device(Features::TEXTURE_COMPRESSION_BC, Default::default()).0);
    let size = |desc| uploader.linear_size(&desc).map_err(|error| error.to_string());
    assert_eq!(size(describe(Bc1RgbaUnorm, D2, [256, 256, 6], 9)), Ok(6 * 43_704));
    assert_eq!(size(describe(R8Unorm, D3, [4, 2, 4], 3)), Ok(32 + 4 + 1));
    for (desc, cause) in [
        (
            describe(Bc1RgbaUnorm, D2, [256, 256, 1], 33),
            "level count is 33, but must be from 1 to 9",
        ),
        (describe(Rgba8Unorm, D2, [1 << 31, 1 << 31, 1], 1), "the width is 2147483648"),
    ] {
        let message = size(desc).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }

    let numbers = [0, 1, 5, 32, 33, 1 << 16, 1 << 31, u32::MAX];
    for format in [R8Unorm, Rgba32Float, Bc1RgbaUnorm, NV12, Depth24PlusStencil8] {
        for n in 0..3 << 12 {
            let [width, height, count, levels] = [0, 3, 6, 9].map(|shift| numbers[n >> shift & 7]);
            let desc = describe(format, [D1, D2, D3][n >> 12], [width, height, count], levels);
            assert!(uploader.linear_size(&desc).is_err() || levels <= 32, "{desc:?}");
        }
    }
}

#[test]
#[ignore = "needs an adapter"]
fn a_bad_descriptor_is_named_before_the_length_that_it_implies() {
    let (device, queue) = device(Features::empty());
    for (desc, len, cause) in [
        (describe(NV12, D2, [4, 4, 1], 1), 24, "a planar format"),
        (describe(Rgba8Unorm, D2, [0, 4, 1], 1), 0, "the width is 0"),
        (describe(Rgba8Unorm, D2, [4, 4, 1], 0), 64, "level count is 0"),
        (describe(Rgba8Unorm, D2, [4, 4, 1], 4), 84, "level count is 4, but must be from 1 to 3"),
        (describe(Depth24PlusStencil8, D2, [4, 4, 1], 1), 0, "of depth and stencil"),
        (describe(Rgba8Unorm, D1, [4, 4, 1], 1), 8, "the height is 4"),
    ] {
        let result = Uploader::new(&device).create_texture_with_data(
            &queue,
            &desc,
            ORDERS[0],
            &vec![0; len],
        );
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

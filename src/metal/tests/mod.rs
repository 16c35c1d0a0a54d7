//! The decisions, against simulated GPUs. On each, what was written is what the texture shows.

#[path = "../../../tests/common/mod.rs"]
pub(crate) mod common;
mod load;
mod simulated;

use simulated::{APPLE_SILICON, Call, Descriptor, Heap, Quirk, SHARED, Simulated};

use super::Route;
use super::device::Device;
use super::gpu::Traits;
use super::request::Memory;
use super::texture::Texture;
use crate::texture::MetalShape as Shape;
use crate::{
    Conversion, ElementCoord, Error, FileOrder, Pitch, Platform, Region, StorageMode, StorePolicy,
    TextureKind, Usage,
};

const RGBA8: u32 = 70;
const BC1: u32 = 130;

fn image() -> Descriptor {
    Descriptor::new(RGBA8, Shape::D2, [70, 37, 1], 1, 1)
}

fn array() -> Descriptor {
    Descriptor::new(RGBA8, Shape::D2_ARRAY, [70, 37, 1], 3, 4)
}

/// Every type of texture, in shared and in private storage.
fn descriptors() -> impl Iterator<Item = Descriptor> {
    let shapes = [
        image(),
        array(),
        Descriptor::new(BC1, Shape::D2, [100, 33, 1], 1, 7),
        Descriptor::new(207, Shape::CUBE_ARRAY, [21, 21, 1], 2, 3),
        Descriptor::new(110, Shape::D3, [9, 20, 5], 1, 5),
        Descriptor::new(10, Shape::D1_ARRAY, [300, 1, 1], 2, 1),
    ];
    shapes.into_iter().flat_map(|it| [it, it.with(|it| it.memory.storage = StorageMode::Private)])
}

fn new(device: &Device<Simulated>, descriptor: Descriptor) -> Result<Texture<Simulated>, Error> {
    // SAFETY: no heap is given.
    unsafe { device.new_texture(&descriptor, None) }
}

fn write(
    texture: &mut Texture<Simulated>,
    region: Region,
    data: &[u8],
    pitch: Pitch,
) -> Result<(), Error> {
    // SAFETY: a simulated GPU works only when it is called.
    unsafe { texture.write(region, data, pitch) }
}

fn write_all(texture: &mut Texture<Simulated>, order: FileOrder, data: &[u8]) -> Result<(), Error> {
    // SAFETY: as in `write`.
    unsafe { texture.write_all(order, data) }
}

/// What a shader sees of each element, after `request` is loaded by the direct route.
#[cfg(feature = "wgpu-31")]
pub(crate) fn load_and_show(
    request: super::request::Request,
    order: FileOrder,
    data: &[u8],
    elements: &[ElementCoord],
) -> Vec<u8> {
    let gpu = Simulated::new("macos27", Quirk::None);
    let texture = Device::new(gpu.clone()).load_direct(&Descriptor { request }, order, data);
    gpu.show(&texture.unwrap().raw, elements)
}

fn reason(texture: &Texture<Simulated>) -> String {
    texture.alias.as_ref().err().map_or(String::new(), Error::to_string)
}

/// Writes whole files and then a region, with every conversion and pitch that the format allows.
fn assert_shows_what_is_written(
    gpu: &Simulated,
    descriptor: Descriptor,
    texture: &mut Texture<Simulated>,
) {
    let desc = descriptor.desc();
    let layout = desc.layout(Platform::MACOS_27).unwrap();
    let (bytes, block) = (layout.element_bytes(), desc.format().block_extent());
    let mut elements = Vec::new();
    let mut random = fastrand::Rng::with_seed(1);
    for converts in [false, true].into_iter().take(if bytes >= 4 && block[0] == 1 { 2 } else { 1 })
    {
        let conversion = if converts {
            Conversion::new().add_alpha(0).swap_red_blue()
        } else {
            Conversion::new()
        };
        texture.set_conversion(conversion).unwrap();
        let (linear_bytes, channel) = (if converts { bytes / 4 * 3 } else { bytes }, bytes / 4);
        let tiled = |texel: &[u8]| match converts {
            true => texel.rchunks(channel).flatten().copied().chain(vec![0; channel]).collect(),
            false => texel.to_vec(),
        };
        let mut expected = Vec::new();
        for order in [FileOrder::Ktx2, FileOrder::Dds] {
            elements = common::elements_in(&layout, order);
            let file: Vec<u8> = (0..elements.len() * linear_bytes).map(|_| random.u8(..)).collect();
            write_all(texture, order, &file).unwrap();
            expected = file.chunks(linear_bytes).flat_map(tiled).collect();
            assert!(gpu.show(&texture.raw, &elements) == expected, "{desc:?} in {order:?}");
        }

        // From the second column and the middle row and slice, to the far corner.
        let level = layout.level(desc.level_count() / 3).unwrap();
        let ([width, height, slices], texels) = (level.element_extent(), level.extent());
        let [x, y, z] = [1, height / 2, slices / 2];
        let region =
            Region::new(block[0], y * block[1], texels[0] - block[0], texels[1] - y * block[1]);
        let row_bytes = (width - x) as usize * linear_bytes;
        for (gap, is_bottom_up) in [(0, false), (5, block[0] == 1)] {
            let pitch = if gap == 0 { Pitch::TIGHT } else { Pitch::row(row_bytes + gap) };
            let data: Vec<u8> = (0..(row_bytes + gap) * (height * slices) as usize)
                .map(|_| random.u8(..))
                .collect();
            write(
                texture,
                region.level(level.index()).slices(z..slices),
                &data,
                if is_bottom_up { pitch.bottom_up() } else { pitch },
            )
            .unwrap();
            for (at, element) in elements.iter().zip(expected.chunks_mut(bytes)) {
                if at.level == level.index() && at.x >= x && at.y >= y && at.slice >= z {
                    let row = (at.slice - z) * (height - y)
                        + if is_bottom_up { height - 1 - at.y } else { at.y - y };
                    let start =
                        row as usize * (row_bytes + gap) + (at.x - x) as usize * linear_bytes;
                    element.copy_from_slice(&tiled(&data[start..][..linear_bytes]));
                }
            }
            assert!(gpu.show(&texture.raw, &elements) == expected, "{desc:?} at {pitch:?}");
        }
    }
}

/// `cause` is a part of the reason, or empty for the direct route.
fn assert_route(gpu: &Simulated, device: &Device<Simulated>, descriptor: Descriptor, cause: &str) {
    let mut texture = new(device, descriptor).unwrap();
    let (route, calls) = match (cause, descriptor.request.memory.storage) {
        ("", StorageMode::Shared) => (Route::Direct, vec![]),
        ("", _) => (Route::Direct, vec![Call::Blit]),
        (_, StorageMode::Private) => (Route::Blit, vec![Call::Blit]),
        _ => (Route::ReplaceRegion, vec![Call::ReplaceRegion]),
    };
    assert!(
        texture.route() == route && reason(&texture).contains(cause),
        "{cause}: {}",
        reason(&texture)
    );
    gpu.calls.take();
    assert_shows_what_is_written(gpu, descriptor, &mut texture);
    gpu.calls.borrow_mut().dedup();
    assert_eq!(gpu.calls.take(), calls);
}

#[test]
fn each_known_platform_is_found_once_and_is_direct() {
    for &platform in Platform::KNOWN {
        let gpu = Simulated::new(&platform.to_string(), Quirk::None);
        let device = Device::new(gpu.clone());
        assert_eq!(device.platform, Ok(platform));
        for descriptor in descriptors() {
            let is_known = descriptor.desc().layout(platform).is_ok();
            assert_route(&gpu, &device, descriptor, if is_known { "" } else { "early iOS" });
        }
    }
}

#[test]
fn a_gpu_that_fails_the_probe_gets_ordinary_textures() {
    for (quirk, cause) in [
        (Quirk::UnknownTiling, "unknown layout"),
        (Quirk::Compresses, "looks compressed"),
        (Quirk::DoesNotAlias, "blank"),
    ] {
        let gpu = Simulated::new("macos27", quirk);
        let device = Device::new(gpu.clone());
        descriptors().for_each(|descriptor| assert_route(&gpu, &device, descriptor, cause));
    }
}

#[test]
fn a_device_that_could_abort_is_never_asked_for_a_heap() {
    let phone = Traits { is_mac: false, has_apple7: false, ..APPLE_SILICON };
    for (traits, cause) in [
        (Traits { is_simulator: true, ..phone }, "Simulator"),
        (Traits { has_apple2: false, ..phone }, "not an Apple GPU"),
        (Traits { has_apple7: false, ..APPLE_SILICON }, "virtual"),
    ] {
        let gpu = Simulated { traits, ..Simulated::new("macos27", Quirk::NoHeaps) };
        let device = Device::new(gpu.clone());
        descriptors().for_each(|descriptor| assert_route(&gpu, &device, descriptor, cause));
    }
    assert!(
        Device::new(Simulated { traits: phone, ..Simulated::new("macos27", Quirk::None) })
            .platform
            .is_ok()
    );
}

#[test]
fn a_size_that_is_not_metals_falls_back() {
    let gpu = Simulated::new("macos27", Quirk::WrongSize);
    let device = Device::new(gpu.clone());
    for descriptor in descriptors() {
        let is_2d = descriptor.desc().kind() == TextureKind::D2;
        assert_route(&gpu, &device, descriptor, if is_2d { "" } else { "Metal's size" });
    }
}

#[test]
fn a_failed_allocation_falls_back_while_it_can() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let device = Device::new(gpu.clone());
    for (call, cause) in [(Call::NewHeap, "allocate a heap"), (Call::Place, "place a texture")] {
        gpu.failing.set(Some(call));
        assert_route(&gpu, &device, array(), cause);
        assert_route(&gpu, &Device::new(gpu.clone()), array(), cause);
    }
    let target = image()
        .with(|it| (it.usage, it.memory.storage) = (Usage::RENDER_TARGET, StorageMode::Private));
    gpu.failing.set(Some(Call::Blit));
    let written =
        write(&mut new(&device, target).unwrap(), Region::new(0, 0, 1, 1), &[0; 4], Pitch::TIGHT);
    assert!(matches!(written, Err(Error::Device { .. })));
    gpu.failing.set(Some(Call::NewTexture));
    assert!(matches!(new(&device, target), Err(Error::Device { .. })));
}

#[test]
fn each_condition_of_the_direct_route_gives_its_reason() {
    let gpu = Simulated::new("macos26", Quirk::None);
    let device = Device::new(gpu.clone());
    for (descriptor, cause) in [
        (image().with(|it| it.usage = Usage::UNKNOWN), ""),
        (image().with(|it| it.usage |= Usage::RENDER_TARGET), "render target"),
        (
            image().with(|it| (it.is_lossy, it.memory.storage) = (true, StorageMode::Private)),
            "lossy",
        ),
        (image().with(|it| it.is_sparse = true), "sparse"),
        (image().with(|it| it.memory.storage = StorageMode::Managed), "shared or private"),
        (image().with(|it| it.pixel_format = 240), "4:2:2"),
        (Descriptor::new(BC1, Shape::D2, [513, 300, 1], 1, 10), "disagree"),
    ] {
        assert_route(&gpu, &device, descriptor, cause);
    }
}

#[test]
fn a_texture_that_takes_no_rows_is_made_but_not_written() {
    let device = Device::new(Simulated::new("macos27", Quirk::None));
    for (descriptor, cause) in [
        (
            image()
                .with(|it| (it.shape.texture_type, it.shape.samples) = (Shape::D2_MULTISAMPLE, 2)),
            "multisampled",
        ),
        (
            image()
                .with(|it| (it.shape.texture_type, it.shape.samples) = (Shape::D2_MULTISAMPLE, 8)),
            "multisampled",
        ),
        (image().with(|it| it.memory.storage = StorageMode::Memoryless), "memoryless"),
        (Descriptor::new(RGBA8, Shape::BUFFER, [1 << 20, 1, 1], 1, 1), "texture buffer"),
        (image().with(|it| it.pixel_format = 162), "PVRTC"),
        (image().with(|it| it.pixel_format = 260), "depth and stencil"),
    ] {
        let mut texture = new(&device, descriptor).unwrap();
        assert_ne!(texture.route(), Route::Direct);
        let error =
            write(&mut texture, Region::new(0, 0, 2, 1), &[0; 64], Pitch::TIGHT).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_descriptor_that_metal_would_abort_on_is_an_error() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let device = Device::new(gpu.clone());
    gpu.calls.take();
    let of_type = |texture_type, samples| {
        image().with(|it| (it.shape.texture_type, it.shape.samples) = (texture_type, samples))
    };
    let wide = image().with(|it| it.shape.extent = [16_385, 1, 1]);
    for (descriptor, cause) in [
        (image().with(|it| it.shape.extent[0] = 0), "width in texels is 0"),
        (image().with(|it| it.shape.levels = 8), "level count is 8"),
        (image().with(|it| it.pixel_format = 0), "Invalid"),
        (wide, "on this GPU, is 16385"),
        (of_type(Shape::CUBE, 1), "does not suit"),
        (of_type(10, 1), "does not suit"),
        (of_type(Shape::BUFFER, 1), "one row"),
        (of_type(Shape::D2, 0), "all others one"),
        (of_type(Shape::D2, 4), "all others one"),
        (of_type(Shape::D2_ARRAY, 2), "all others one"),
        (of_type(Shape::D2_MULTISAMPLE, 1), "several samples"),
        (of_type(Shape::D2_MULTISAMPLE, 3), "so many samples"),
        (of_type(Shape::D2_MULTISAMPLE, 2).with(|it| it.shape.levels = 2), "one level"),
        (Descriptor::new(RGBA8, Shape::D1, [64, 1, 1], 1, 2), "one level"),
        (Descriptor::new(RGBA8, Shape::D1_ARRAY, [64, 1, 1], 2, 2), "one level"),
        (Descriptor::new(BC1, Shape::D1, [64, 1, 1], 1, 1), "no blocks"),
    ] {
        let message = new(&device, descriptor).err().expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(gpu.calls.take(), []);
    let newest = Simulated { traits: Traits { has_apple10: true, ..APPLE_SILICON }, ..gpu };
    assert!(new(&Device::new(newest), wide).is_ok());
}

#[test]
fn both_routes_have_the_same_errors_and_write_nothing() {
    let gpus = [Quirk::None, Quirk::Compresses].map(|quirk| Simulated::new("macos27", quirk));
    let (all, data) = (Region::new(0, 0, 8, 8), [7; 2048]);
    let attempts = |gpu: &Simulated, descriptor: Descriptor| {
        let mut texture = new(&Device::new(gpu.clone()), descriptor).unwrap();
        let results = [
            write(&mut texture, Region::new(4, 4, 0, 4), &[], Pitch::TIGHT),
            write(&mut texture, Region::new(0, 0, 999, 4), &data, Pitch::TIGHT),
            write(&mut texture, all.level(9), &data, Pitch::TIGHT),
            write(&mut texture, all.slices(0..9), &data, Pitch::TIGHT),
            write(&mut texture, all, &data[..31], Pitch::TIGHT),
            write(&mut texture, all, &data[..31], Pitch::TIGHT.bottom_up()),
            write(&mut texture, all, &data, Pitch::row(3)),
            write(&mut texture, all, &data, Pitch::row(usize::MAX)),
            write_all(&mut texture, FileOrder::Dds, &data),
            texture.set_conversion(Conversion::new().add_alpha(256)),
        ];
        assert!(results[0].is_ok() && results[1..].iter().all(Result::is_err), "{results:?}");
        assert!(texture.raw.heap.bytes.iter().all(|byte| byte.get() == 0xEE));
        results
    };
    for pixel_format in [RGBA8, BC1] {
        let shared = array().with(|it| it.pixel_format = pixel_format);
        for descriptor in [shared, shared.with(|it| it.memory.storage = StorageMode::Private)] {
            assert_eq!(attempts(&gpus[0], shared), attempts(&gpus[0], descriptor));
            assert_eq!(attempts(&gpus[0], shared), attempts(&gpus[1], descriptor));
        }
    }
}

#[test]
fn only_four_whole_channels_are_converted() {
    const TEXEL: [u8; 4] = 0xC000_03FF_u32.to_le_bytes();
    for quirk in [Quirk::None, Quirk::Compresses] {
        let gpu = Simulated::new("macos27", quirk);
        let device = Device::new(gpu.clone());
        // Packed bits, then R32Float and RG16Float.
        for pixel_format in [90, 91, 92, 93, 94, 554, 555, 55, 65] {
            let mut texture =
                new(&device, image().with(|it| it.pixel_format = pixel_format)).unwrap();
            for conversion in [Conversion::new().swap_red_blue(), Conversion::new().add_alpha(3)] {
                assert!(matches!(
                    texture.set_conversion(conversion),
                    Err(Error::Unsupported { .. })
                ));
            }
            write(&mut texture, Region::new(0, 0, 1, 1), &TEXEL, Pitch::TIGHT).unwrap();
            assert_eq!(gpu.show(&texture.raw, &[ElementCoord::default()]), TEXEL);
            assert_eq!(texture.set_conversion(Conversion::new()), Ok(()));
        }
    }
}

#[test]
fn only_a_direct_shared_texture_has_views() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let device = Device::new(gpu.clone());
    let fill = |descriptor| {
        let mut texture = new(&device, descriptor)?;
        // SAFETY: as in `write`.
        unsafe { texture.view_mut(Region::new(3, 2, 1, 1)) }?.fill(&[1u8, 2, 3, 4])?;
        Ok::<_, Error>(gpu.show(&texture.raw, &[ElementCoord { x: 3, y: 2, slice: 0, level: 0 }]))
    };
    assert_eq!(fill(image()), Ok(vec![1, 2, 3, 4]));
    for storage in [StorageMode::Private, StorageMode::Managed] {
        assert!(matches!(
            fill(image().with(|it| it.memory.storage = storage)),
            Err(Error::Unsupported { .. })
        ));
    }
}

#[test]
fn a_heap_of_its_own_has_the_textures_modes() {
    let device = Device::new(Simulated::new("macos27", Quirk::None));
    for (is_write_combined, is_tracked, policy) in
        [(false, None, StorePolicy::Auto), (true, Some(false), StorePolicy::WriteCombined)]
    {
        let memory = Memory { is_write_combined, is_tracked, ..SHARED };
        let texture = new(&device, image().with(|it| it.memory = memory)).unwrap();
        assert_eq!(
            texture.raw.heap.traits.memory,
            Memory { is_tracked: Some(is_tracked.is_none()), ..memory }
        );
        let layout = image().desc().layout(Platform::MACOS_27).unwrap();
        assert_eq!(texture.alias.unwrap().layout, layout.with_store_policy(policy));
    }
}

#[test]
fn a_pair_goes_in_an_engines_heap_if_it_fits() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let (device, small) =
        (Device::new(gpu.clone()), Descriptor::new(RGBA8, Shape::D2, [8, 4, 1], 1, 1));
    // The texture takes 128 bytes, and its buffer more.
    let footprint = device.plan(&small, &small.request).unwrap().1.footprint;
    assert_eq!((footprint.size_bytes, footprint.align_bytes), (256, 256));
    // SAFETY: no two textures that share a heap are alive at once.
    let place = |descriptor, heap: &Heap, offset| unsafe {
        device.new_texture(&descriptor, Some((heap, offset)))
    };

    let heap = Heap::new(768, SHARED);
    assert_shows_what_is_written(&gpu, small, &mut place(small, &heap, 512).unwrap());
    let is_dirty =
        |range: std::ops::Range<usize>| heap.bytes[range].iter().any(|it| it.get() != 0xEE);
    assert!(is_dirty(512..640) && !is_dirty(0..512) && !is_dirty(640..768));
    let target = small.with(|it| it.usage = Usage::RENDER_TARGET);
    assert_eq!(place(target, &heap, 0).unwrap().route(), Route::ReplaceRegion);
    let tracked = small.with(|it| it.memory.is_tracked = Some(true));
    assert!(place(tracked, &Heap::new(256, tracked.request.memory), 0).is_ok());

    let mut automatic = heap.clone();
    automatic.traits.can_place = false;
    for (descriptor, heap, offset, cause) in [
        (small, &heap, 128, "multiple of the alignment"),
        (small, &heap, 768, "is 1024, but must be from 1 to 768"),
        (small, &heap, usize::MAX - 255, "end in the heap"),
        (small, &automatic, 0, "placement heap"),
        (small.with(|it| it.memory.storage = StorageMode::Private), &heap, 0, "storage mode"),
        (small.with(|it| it.memory.is_write_combined = true), &heap, 0, "cache mode"),
        (tracked, &heap, 0, "tracked heap"),
    ] {
        assert!(
            place(descriptor, heap, offset).err().unwrap().to_string().contains(cause),
            "{cause}"
        );
    }
}

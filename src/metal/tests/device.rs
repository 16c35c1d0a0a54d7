//! Which route a device gives a new texture, and in which heap.

use super::*;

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
fn a_device_that_could_abort_is_never_asked_for_a_heap_or_a_descriptor() {
    let phone = Traits { is_mac: false, has_apple7: false, ..APPLE_SILICON };
    let request = image().request;
    for (traits, cause) in [
        (Traits { is_simulator: true, ..phone }, "Simulator"),
        (Traits { has_apple2: false, ..phone }, "not an Apple GPU"),
        (Traits { has_apple7: false, ..APPLE_SILICON }, "virtual"),
    ] {
        let gpu = Simulated { traits, ..Simulated::new("macos27", Quirk::NoHeaps) };
        let device = Device::new(gpu.clone());
        // ASTC needs Apple2.
        let offered =
            descriptors().filter(|it| traits.has_apple2 || it.request.pixel_format != ASTC_6X5);
        offered.for_each(|descriptor| assert_route(&gpu, &device, descriptor, cause));
        assert!(device.descriptor(&request).err().unwrap().to_string().contains(cause));
    }
    let device = Device::new(Simulated { traits: phone, ..Simulated::new("macos27", Quirk::None) });
    assert_eq!(device.descriptor(&request).unwrap().request, request);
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
fn a_descriptor_that_metal_would_abort_on_is_an_error() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let device = Device::new(gpu.clone());
    gpu.calls.take();
    let of_type = |texture_type, samples| {
        image().with(|it| (it.shape.texture_type, it.shape.samples) = (texture_type, samples))
    };
    for (descriptor, cause) in [
        (image().with(|it| it.shape.extent[0] = 0), "width in texels is 0"),
        (image().with(|it| it.shape.levels = 8), "level count is 8"),
        (image().with(|it| it.pixel_format = 0), "Invalid"),
        (image().with(|it| it.shape.extent = [16_385, 1, 1]), "on this GPU, is 16385"),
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
}

#[test]
fn a_side_may_be_as_long_as_the_gpus_family_allows() {
    let apple3 = Traits { is_mac: false, has_apple7: false, ..APPLE_SILICON };
    let apple2 = Traits { has_apple3: false, ..apple3 };
    let apple1 = Traits { has_apple2: false, ..apple2 };
    for (traits, max) in [
        (apple1, 8_192),
        (apple2, 8_192),
        (apple3, 16_384),
        (Traits { is_mac: true, ..apple1 }, 16_384),
        (APPLE_SILICON, 16_384),
        (Traits { has_apple10: true, ..APPLE_SILICON }, 32_768),
    ] {
        let gpu = Simulated { traits, ..Simulated::new("macos27", Quirk::None) };
        let device = Device::new(gpu.clone());
        for axis in 0..2 {
            let of_side = |side| {
                Descriptor::new(RGBA8, Shape::D2, [1; 3], 1, 1)
                    .with(|it| it.shape.extent[axis] = side)
            };
            assert!(new(&device, of_side(max)).is_ok(), "{traits:?}");
            gpu.calls.take();
            let message = new(&device, of_side(max + 1)).err().unwrap().to_string();
            assert!(message.ends_with(&format!("must be from 1 to {max}")), "{message}");
            assert_eq!(gpu.calls.take(), []);
        }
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
        |range: std::ops::Range<usize>| heap.bytes()[range].iter().any(|it| it.get() != 0xEE);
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

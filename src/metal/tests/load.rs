//! The two calls that make a texture with its contents.

use super::common::{elements_in, noise};
use super::*;
use crate::copy::tests::spies::counted;

fn blocks() -> Descriptor {
    Descriptor::new(BC1, Shape::D2_ARRAY, [500, 300, 1], 2, 9)
}

fn texels() -> Descriptor {
    Descriptor::new(RGBA8, Shape::D2, [200, 170, 1], 1, 3)
}

/// `cause` is a part of why the texture is not direct, or empty if it is. Returns `load`'s calls.
fn assert_loads(gpu: &Simulated, descriptor: Descriptor, cause: &str) -> Vec<Call> {
    let (device, layout) = (Device::new(gpu.clone()), descriptor.request.linear().unwrap());
    let (data, mut calls) = (noise(layout.linear_size()), Vec::new());
    for order in [FileOrder::Dds, FileOrder::JoinedLevels] {
        gpu.calls.take();
        match device.load_direct(&descriptor, order, &data) {
            Ok(texture) => assert!(cause.is_empty() && texture.route() == Route::Direct),
            Err(error) => {
                assert!(!cause.is_empty() && error.to_string().contains(cause), "{error}")
            }
        }
        assert!(gpu.calls.take().iter().all(|call| [Call::NewHeap, Call::Place].contains(call)));

        let texture = device.load(&descriptor, order, &data).unwrap();
        assert!(
            reason(&texture).contains(cause)
                && (texture.route() == Route::Direct) == cause.is_empty()
        );
        assert!(gpu.show(&texture.raw, &elements_in(&layout, order)) == data);
        let made = texture.raw.descriptor.request;
        match cause {
            "" => assert_eq!(made.memory.storage, StorageMode::Shared),
            _ => assert_eq!(made, descriptor.request),
        }
        calls = gpu.calls.take();
    }
    calls.dedup();
    calls
}

#[test]
fn any_storage_goes_direct_with_no_blit_or_falls_back_as_it_was_given() {
    for (storage, fallback) in [
        (StorageMode::Private, Call::Blit),
        (StorageMode::Managed, Call::ReplaceRegion),
        (StorageMode::Shared, Call::ReplaceRegion),
    ] {
        let [blocks, texels] =
            [blocks(), texels()].map(|it| it.with(|it| it.memory.storage = storage));
        for platform in ["macos26", "macos27-y-first"] {
            let gpu = Simulated::new(platform, Quirk::None);
            assert_eq!(assert_loads(&gpu, blocks, ""), [Call::NewHeap, Call::Place]);
            assert_eq!(assert_loads(&gpu, texels, "lossless"), [Call::NewTexture, fallback]);
        }
    }
}

#[test]
fn only_what_loses_nothing_goes_direct() {
    let (gpu, plain) =
        (Simulated::new("macos26", Quirk::None), texels().with(|it| it.is_optimized = false));
    for (descriptor, cause) in [
        (plain, ""),
        (texels().with(|it| it.usage = Usage::UNKNOWN), ""),
        (texels().with(|it| it.usage |= Usage::PIXEL_FORMAT_VIEW), ""),
        (texels().with(|it| it.usage |= Usage::SHADER_WRITE), "lossless"),
        (plain.with(|it| it.usage |= Usage::RENDER_TARGET), "render target"),
        (plain.with(|it| it.pixel_format = 252), "depth and stencil"),
        (plain.with(|it| it.pixel_format = 253), "depth and stencil"),
        (plain.with(|it| it.is_lossy = true), "lossy"),
        (plain.with(|it| (it.pixel_format, it.shape.levels) = (240, 1)), "4:2:2"),
        (Descriptor::new(BC1, Shape::D2, [512, 512, 1], 1, 1), ""),
        (Descriptor::new(BC1, Shape::D2, [256, 896, 1], 1, 1), "under 128 KiB"),
        (Descriptor::new(BC1, Shape::D2, [513, 300, 1], 1, 10), "disagree"),
    ] {
        assert_loads(&gpu, descriptor, cause);
    }
}

#[test]
fn a_device_that_cannot_go_direct_says_why() {
    for (quirk, cause) in
        [(Quirk::UnknownTiling, "unknown layout"), (Quirk::WrongSize, "Metal's size")]
    {
        assert_loads(&Simulated::new("macos27", quirk), blocks(), cause);
    }
    let gpu = Simulated::new("macos27", Quirk::None);
    let (device, data) =
        (Device::new(gpu.clone()), noise(blocks().request.linear().unwrap().linear_size()));
    for (call, cause) in [(Call::NewHeap, "allocate a heap"), (Call::Place, "place a texture")] {
        gpu.failing.set(Some(call));
        assert!(reason(&device.load(&blocks(), FileOrder::Dds, &data).unwrap()).contains(cause));
    }
}

#[test]
fn a_load_streams_only_to_write_combined_memory_but_a_later_write_may() {
    let device = Device::new(Simulated::new("macos27", Quirk::None));
    let (large, data) = (Descriptor::new(BC1, Shape::D2, [4096, 4096, 1], 1, 1), vec![0; 8 << 20]);
    let can_stream = crate::Backend::current() != crate::Backend::Portable;
    for is_write_combined in [false, true] {
        let descriptor = large.with(|it| it.memory.is_write_combined = is_write_combined);
        let mut texture = None;
        let load =
            counted(|| texture = device.load_direct(&descriptor, FileOrder::Dds, &data).ok());
        let write = counted(|| write_all(&mut texture.unwrap(), FileOrder::Dds, &data).unwrap());
        assert_eq!(load.streamed_bytes > 0, is_write_combined);
        assert_eq!(write.streamed_bytes > 0, is_write_combined || can_stream);
    }
}

#[test]
fn linear_size_is_what_a_load_reads_on_any_device() {
    let chain = Descriptor::new(BC1, Shape::D2, [182, 242, 1], 1, 8);
    let cube = Descriptor::new(BC1, Shape::CUBE, [256, 256, 1], 1, 2);
    let texel_bytes = 4 * (200 * 170 + 100 * 85 + 50 * 42);
    for quirk in [Quirk::None, Quirk::UnknownTiling] {
        let device = Device::new(Simulated::new("macos27", quirk));
        for (descriptor, bytes) in [(chain, 30_120), (cube, 6 * 40_960), (texels(), texel_bytes)] {
            assert_eq!(device.linear_size(&descriptor), Ok(bytes));
            let loads = |len| device.load(&descriptor, FileOrder::Dds, &noise(len)).is_ok();
            assert_eq!([bytes - 1, bytes, bytes + 20].map(loads), [false, true, false]);
        }
    }
}

#[test]
fn data_of_another_length_makes_nothing_on_either_route() {
    for quirk in [Quirk::None, Quirk::UnknownTiling] {
        let gpu = Simulated::new("macos27", quirk);
        let device = Device::new(gpu.clone());
        gpu.calls.take();
        for descriptor in [blocks(), texels()] {
            let needed_bytes = device.linear_size(&descriptor).unwrap();
            for (data, error) in wrong_lengths(needed_bytes) {
                assert_eq!(
                    device.load_direct(&descriptor, FileOrder::Dds, &data).err(),
                    Some(error)
                );
                assert_eq!(device.load(&descriptor, FileOrder::Dds, &data).err(), Some(error));
            }
        }
        assert_eq!(gpu.calls.take(), []);
    }
}

#[test]
fn a_bad_descriptor_makes_nothing() {
    let gpu = Simulated::new("macos27", Quirk::None);
    let (device, data) = (Device::new(gpu.clone()), noise(1 << 18));
    gpu.calls.take();
    for descriptor in [
        blocks().with(|it| it.shape.levels = 10),
        blocks().with(|it| it.memory.storage = StorageMode::Memoryless),
        texels().with(|it| it.pixel_format = 260),
    ] {
        assert!(device.load_direct(&descriptor, FileOrder::Dds, &data).is_err());
        let error = device.load(&descriptor, FileOrder::Dds, &data).err().unwrap();
        assert_eq!(device.linear_size(&descriptor), Err(error));
    }
    assert_eq!(gpu.calls.take(), []);
}

//! The decisions, against simulated GPUs. On each, what was written is what the texture shows.

#[path = "../../../tests/common/mod.rs"]
pub(crate) mod common;
mod device;
mod load;
mod rules;
mod simulated;
mod texture;

use common::wrong_lengths;
use simulated::{APPLE_SILICON, Call, Descriptor, Heap, Quirk, SHARED, Simulated};

use super::device::Device;
use super::gpu::Traits;
use super::request::Memory;
use super::texture::{Route, Texture};
use crate::texture::MetalShape as Shape;
use crate::{
    Conversion, ElementCoord, Error, FileOrder, Pitch, Platform, Region, StorageMode, StorePolicy,
    TextureKind, Usage,
};

const RGBA8: u32 = 70;
const BC1: u32 = 130;
const ASTC_6X5: u32 = 207;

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
        Descriptor::new(ASTC_6X5, Shape::CUBE_ARRAY, [21, 21, 1], 2, 3),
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
#[cfg(any(feature = "wgpu-30", feature = "wgpu-31"))]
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
        for order in [FileOrder::JoinedLevels, FileOrder::Dds] {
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
        for (gap, is_bottom_up, origin) in [
            (0, false, None),
            (5, block[0] == 1, None),
            (0, false, Some([0, 0])),
            (3, false, Some([2, 1])),
        ] {
            let [left, top] = origin.unwrap_or_default();
            let row_pitch = left as usize * linear_bytes + row_bytes + gap;
            let slice_pitch = row_pitch * (top + height - y) as usize;
            let pitch = if gap == 0 { Pitch::TIGHT } else { Pitch::row(row_pitch) };
            let pitch = if top == 0 { pitch } else { pitch.slice(slice_pitch) };
            let pitch = origin.map_or(pitch, |_| pitch.at(left * block[0], top * block[1]));
            let pitch = if is_bottom_up { pitch.bottom_up() } else { pitch };
            let mut data = vec![0; slice_pitch * (slices - z) as usize + origin.map_or(0, |_| 99)];
            random.fill(&mut data);
            write(texture, region.level(level.index()).slices(z..slices), &data, pitch).unwrap();
            for (at, element) in elements.iter().zip(expected.chunks_mut(bytes)) {
                if at.level == level.index() && at.x >= x && at.y >= y && at.slice >= z {
                    let row = top + if is_bottom_up { height - 1 - at.y } else { at.y - y };
                    let start = (at.slice - z) as usize * slice_pitch
                        + row as usize * row_pitch
                        + (left + at.x - x) as usize * linear_bytes;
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

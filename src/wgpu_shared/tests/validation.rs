//! Our checks of a descriptor, against wgpu's own answers on devices of many kinds.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, TestRunner};

use super::*;
use crate::metal::tests::common::config;

const COMPRESSION: Features = Features::TEXTURE_COMPRESSION_BC
    .union(Features::TEXTURE_COMPRESSION_ETC2)
    .union(Features::TEXTURE_COMPRESSION_ASTC);

/// The noop back end has every format, but allows no usage of any if it is asked for its own. So only
/// the software adapter is asked.
fn devices() -> Vec<(Device, Queue)> {
    let own_formats = Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
    let rare = Features::TEXTURE_COMPRESSION_ASTC_HDR
        | Features::TEXTURE_FORMAT_16BIT_NORM
        | Features::TEXTURE_FORMAT_NV12
        | Features::DEPTH32FLOAT_STENCIL8;
    let small = wgpu::Limits {
        max_texture_dimension_1d: 64,
        max_texture_dimension_2d: 120,
        max_texture_dimension_3d: 24,
        max_texture_array_layers: 4,
        ..Default::default()
    };
    let mut all =
        vec![device(Features::empty()), device(Features::all_webgpu_mask() | own_formats)];
    for features in [
        Features::empty(),
        COMPRESSION,
        COMPRESSION | Features::TEXTURE_COMPRESSION_BC_SLICED_3D | rare,
        COMPRESSION | Features::TEXTURE_COMPRESSION_ASTC_SLICED_3D | rare,
    ] {
        all.extend([Default::default(), small.clone()].map(|limits| noop_device(features, limits)));
    }
    all
}

/// Each field is mostly one that wgpu takes, so that a descriptor often has just one fault.
fn descriptors() -> impl Strategy<Value = (TextureDescriptor<'static>, Option<TextureFormat>)> {
    let others = [NV12, Depth16Unorm, Depth24Plus, Depth32Float, Depth32FloatStencil8, Stencil8];
    let format = select(Vec::from_iter(formats().chain(others)));
    let side = || prop_oneof![8 => select(&[1, 24, 60, 64, 120, 240][..]), 1 => 0..130u32];
    let height = prop_oneof![1 => Just(1), 4 => side()];
    let count = prop_oneof![2 => Just(1), 2 => 0..7u32, 1 => 23..26u32];
    let dimension = select(&[D1, D2, D2, D2, D3, D3][..]);
    let usage = prop_oneof![6 => 0..8u32, 2 => 0..128u32, 1 => (0..32).prop_map(|bit| 1u32 << bit)];
    let samples = prop_oneof![12 => Just(1), 1 => 0..6u32];
    let levels = prop_oneof![Just(1), 0..9u32];
    let view = (0..8usize, format.clone());
    (format, dimension, (side(), height, count), levels, usage, samples, view).prop_map(
        |(format, dimension, size, levels, usage, sample_count, (kind, other))| {
            let usage = TextureUsages::from_bits_retain(usage);
            let views = [other, format, format.add_srgb_suffix(), format.remove_srgb_suffix()];
            let desc = describe(format, dimension, size.into(), levels);
            (TextureDescriptor { usage, sample_count, ..desc }, views.get(kind).copied())
        },
    )
}

fn refuses(device: &Device, call: impl FnOnce()) -> bool {
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    call();
    pollster::block_on(scope.pop()).is_some()
}

/// Holds our answer against that of wgpu's own call. Returns whether wgpu made the texture.
fn check((device, queue): &(Device, Queue), desc: &TextureDescriptor<'_>) -> bool {
    let data = vec![0; data_bytes(desc).unwrap()];
    // The whole call is not tried on a bad descriptor, since it can panic even in an error scope.
    let is_refused = refuses(device, || _ = device.create_texture(desc))
        || refuses(device, || _ = device.create_texture_with_data(queue, desc, ORDERS[0], &data));
    queue.submit([]);

    let uploader = Uploader::new(device);
    let verdict = uploader.verdict(desc);
    let is_sampled =
        (TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST)
            .contains(desc.usage);
    if desc.format.is_compressed() && is_sampled && !is_refused {
        assert!(
            matches!(verdict, Verdict::Accepts),
            "an ordinary compressed texture was turned away"
        );
    }

    let mut ours = Ok(());
    let create = || uploader.create_texture_with_data(queue, desc, ORDERS[0], &data);
    let reaches_the_handler = refuses(device, || ours = create().map(drop));
    assert!(ours.is_ok() || is_refused, "wgpu takes it, although we say: {ours:?}");
    assert_eq!(reaches_the_handler, is_refused && ours.is_ok());
    if reaches_the_handler {
        assert!(matches!(verdict, Verdict::Unknown(_)), "wgpu refuses it");
        let sampled = TextureDescriptor { usage: TextureUsages::TEXTURE_BINDING, ..desc.clone() };
        assert!(check(&(device.clone(), queue.clone()), &as_made(&sampled)), "not only the usage");
    }
    !is_refused
}

#[test]
#[ignore = "needs an adapter, and wgpu's noop back end"]
fn we_refuse_just_what_wgpu_does_but_for_a_usage_that_cannot_be_known() {
    let (devices, passes) = (devices(), Cell::new(0));
    let cases = config().cases.max(4000);
    let result =
        TestRunner::new(Config { cases, ..config() }).run(&descriptors(), |(desc, view)| {
            let desc = as_made(&TextureDescriptor { view_formats: view.as_slice(), ..desc });
            let passed = devices.iter().filter(|device| check(device, &desc)).count();
            passes.set(passes.get() + passed);
            Ok(())
        });
    result.unwrap();
    let tries = cases as usize * devices.len();
    assert!((tries / 20..tries / 2).contains(&passes.get()), "{} of {tries}", passes.get());
}

#[test]
#[ignore = "needs wgpu's noop back end"]
fn compressed_textures_with_mips_and_layers_go_direct() {
    let features = COMPRESSION | Features::TEXTURE_COMPRESSION_ASTC_HDR | Features::CLEAR_TEXTURE;
    let uploader =
        Uploader::new(&noop_device(features, Default::default()).0).keep_clear_texture(false);
    for format in formats().filter(TextureFormat::is_compressed) {
        for (layers, levels) in [(1, 1), (1, 11), (6, 11)] {
            let desc = describe(format, D2, [1200, 1200, layers], levels);
            assert_eq!(uploader.fallback_reason(&desc), Some(NOT_METAL), "{desc:?}");
        }
    }
}

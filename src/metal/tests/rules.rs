//! The formats and storage on which Metal would abort, each beside what it allows.

use super::*;

const IPHONE_A13: Traits =
    Traits { is_mac: false, has_apple7: false, has_bc: false, ..APPLE_SILICON };
const IPHONE_A9: Traits = Traits { has_apple6: false, ..IPHONE_A13 };
const IPHONE_A8: Traits = Traits { has_apple3: false, ..IPHONE_A9 };
const IPHONE_A7: Traits = Traits { has_apple2: false, ..IPHONE_A8 };
const IPHONE_ON_IOS_12: Traits = Traits { knows_families: false, ..IPHONE_A7 };
const IPAD_M1: Traits = Traits { is_mac: false, ..APPLE_SILICON };
const SIMULATOR: Traits = Traits { is_simulator: true, ..IPHONE_A7 };
/// A Mac has BC whatever it answers.
const INTEL_MAC: Traits = Traits { is_mac: true, ..IPHONE_A7 };
const MAC_ON_10_14: Traits = Traits { knows_families: false, ..INTEL_MAC };
const VIRTUAL_MAC: Traits = Traits { is_mac: true, ..IPHONE_A9 };

const DEPTH_AND_STENCIL: [u32; 7] = [250, 252, 253, 255, 260, 261, 262];
const ETC2: u32 = 180;
const ASTC: u32 = 204;

/// Private, and with the samples that its type needs.
fn texture(pixel_format: u32, texture_type: u32) -> Descriptor {
    let is_row = [Shape::D1, Shape::D1_ARRAY, Shape::BUFFER].contains(&texture_type);
    let is_multisample =
        [Shape::D2_MULTISAMPLE, Shape::D2_MULTISAMPLE_ARRAY].contains(&texture_type);
    Descriptor::new(pixel_format, texture_type, [8, if is_row { 1 } else { 8 }, 1], 1, 1).with(
        |it| {
            it.shape.samples = if is_multisample { 4 } else { 1 };
            it.memory.storage = StorageMode::Private;
        },
    )
}

/// `cause` is a part of the error, or empty if the texture must be made.
#[track_caller]
fn assert_verdict(traits: Traits, descriptor: Descriptor, cause: &str) {
    let gpu = Simulated { traits, ..Simulated::new("macos27", Quirk::None) };
    let (device, context) = (Device::new(gpu.clone()), (descriptor.request, traits));
    gpu.calls.take();
    let Err(error) = new(&device, descriptor) else {
        return assert_eq!(cause, "", "{context:?}");
    };
    assert!(!cause.is_empty() && error.to_string().contains(cause), "{error}: {context:?}");
    assert_eq!(device.linear_size(&descriptor), Err(error));
    assert_eq!(device.load(&descriptor, FileOrder::Dds, &[0; 64]).err(), Some(error));
    assert_eq!(device.load_direct(&descriptor, FileOrder::Dds, &[0; 64]).err(), Some(error));
    assert_eq!(gpu.calls.take(), []);
}

fn cause_if(is_refused: bool, cause: &str) -> &str {
    if is_refused { cause } else { "" }
}

#[test]
fn depth_and_stencil_are_not_1d_or_3d() {
    for (format, texture_type) in
        DEPTH_AND_STENCIL.into_iter().flat_map(|it| (0..10).map(move |n| (it, n)))
    {
        let is_refused =
            [Shape::D1, Shape::D1_ARRAY, Shape::D3, Shape::BUFFER].contains(&texture_type);
        assert_verdict(
            INTEL_MAC,
            texture(format, texture_type),
            cause_if(is_refused, "cannot be 1D, 3D"),
        );
        assert_verdict(INTEL_MAC, texture(RGBA8, texture_type), "");
    }
}

#[test]
fn subsampled_formats_are_one_plain_level_of_even_width() {
    for format in [240, 241] {
        for texture_type in 0..10 {
            let cause = cause_if(texture_type != Shape::D2, "4:2:2");
            assert_verdict(APPLE_SILICON, texture(format, texture_type), cause);
        }
        let plain = texture(format, Shape::D2);
        assert_verdict(APPLE_SILICON, plain.with(|it| it.shape.levels = 2), "4:2:2");
        assert_verdict(APPLE_SILICON, plain.with(|it| it.shape.extent[0] = 7), "4:2:2");
        assert_verdict(APPLE_SILICON, plain.with(|it| it.shape.extent[1] = 7), "");
    }
}

#[test]
fn no_blocks_are_1d_or_multisampled() {
    for format in (160..=167).chain([BC1, ETC2, ASTC, 222]) {
        for texture_type in 0..10 {
            let is_refused = [0, 1, 4, 8, 9].contains(&texture_type);
            assert_verdict(
                APPLE_SILICON,
                texture(format, texture_type),
                cause_if(is_refused, "no blocks"),
            );
        }
    }
}

#[test]
fn intel_and_amd_gpus_need_private_storage_for_attachments() {
    let multisampled = texture(RGBA8, Shape::D2_MULTISAMPLE);
    let attachments = [250, 252, 253, 260, 261].map(|it| texture(it, Shape::D2));
    for traits in [INTEL_MAC, MAC_ON_10_14, VIRTUAL_MAC, APPLE_SILICON, IPHONE_A7, SIMULATOR] {
        let on_intel = |cause| cause_if(traits == INTEL_MAC, cause);
        let stored = |it: Descriptor, storage| it.with(|it| it.memory.storage = storage);
        for descriptor in attachments.into_iter().chain([multisampled]) {
            assert_verdict(traits, descriptor, "");
            for storage in [StorageMode::Shared, StorageMode::Managed] {
                assert_verdict(
                    traits,
                    stored(descriptor, storage),
                    on_intel("needs private storage"),
                );
                assert_verdict(traits, stored(image(), storage), "");
            }
        }
        assert_verdict(traits, stored(image(), StorageMode::Memoryless), on_intel("memoryless"));
        for format in [43, 93] {
            assert_verdict(
                traits,
                texture(format, Shape::D2_MULTISAMPLE),
                on_intel("cannot multisample"),
            );
            assert_verdict(traits, texture(format, Shape::D2), "");
        }
    }
    let on_an_intel_host = Traits { is_simulator: true, ..INTEL_MAC };
    assert_verdict(
        on_an_intel_host,
        multisampled.with(|it| it.memory.storage = StorageMode::Shared),
        "",
    );
}

#[test]
fn a_format_that_the_device_lacks_is_refused_if_that_is_certain() {
    // Each has its first and last code.
    let families = [
        ([130, 153], "no BC"),
        ([170, 183], "no ETC2"),
        ([186, 218], "no ASTC"),
        ([222, 236], "HDR"),
        ([255, 262], "24-bit"),
    ];
    for (traits, lacks) in [
        (APPLE_SILICON, &["24-bit"][..]),
        (IPAD_M1, &["24-bit"]),
        (IPHONE_A13, &["no BC", "24-bit"]),
        (IPHONE_A9, &["no BC", "HDR", "24-bit"]),
        (IPHONE_A8, &["no BC", "HDR", "24-bit"]),
        (IPHONE_A7, &["no BC", "no ASTC", "HDR"]),
        (IPHONE_ON_IOS_12, &["no BC"]),
        (INTEL_MAC, &["no ETC2", "no ASTC", "HDR"]),
        (VIRTUAL_MAC, &["no ETC2", "HDR"]),
        (MAC_ON_10_14, &[]),
        (SIMULATOR, &[]),
    ] {
        for (codes, cause) in families {
            for code in codes {
                assert_verdict(
                    traits,
                    texture(code, Shape::D2),
                    cause_if(lacks.contains(&cause), cause),
                );
            }
        }
        // PVRTC, and codes that we do not know.
        for code in [162, 136, 171, 191, 227, 251, 9999] {
            assert_verdict(traits, texture(code, Shape::D2), "");
        }
    }
}

#[test]
fn a_volume_with_blocks_needs_apple3_or_a_mac() {
    for format in [ETC2, ASTC] {
        for traits in [IPHONE_A8, IPHONE_A9, IPHONE_ON_IOS_12, SIMULATOR] {
            assert_verdict(
                traits,
                texture(format, Shape::D3),
                cause_if(traits == IPHONE_A8, "Apple3"),
            );
        }
    }
    assert_verdict(IPHONE_A8, texture(RGBA8, Shape::D3), "");
    assert_verdict(INTEL_MAC, texture(BC1, Shape::D3), "");
}

#[test]
fn an_array_length_counts_cubes() {
    let six = |texture_type| texture(RGBA8, texture_type).with(|it| it.shape.array_length = 6);
    assert_verdict(APPLE_SILICON, six(Shape::CUBE), "several need a cube array");
    assert_verdict(APPLE_SILICON, six(Shape::CUBE_ARRAY), "");
}

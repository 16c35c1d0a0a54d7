//! What a texture that has been made accepts and refuses.

use super::*;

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
            write(&mut texture, all, &data, Pitch::TIGHT),
            write(&mut texture, all, &data, Pitch::row(64)),
            write(&mut texture, all, &data, Pitch::row(33).at(1, 0)),
            write(&mut texture, all, &data, Pitch::row(64).at(0, 400)),
            write(&mut texture, all, &data, Pitch::row(64).at(0, 4).bottom_up()),
            write(&mut texture, all, &data, Pitch::row(3)),
            write(&mut texture, all, &data, Pitch::row(usize::MAX)),
            write_all(&mut texture, FileOrder::Dds, &data),
            texture.set_conversion(Conversion::new().add_alpha(256)),
        ];
        assert!(results[0].is_ok() && results[1..].iter().all(Result::is_err), "{results:?}");
        assert!(texture.raw.heap.bytes().iter().all(|byte| byte.get() == 0xEE));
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
fn only_a_write_with_an_origin_takes_longer_data() {
    let private = array().with(|it| it.memory.storage = StorageMode::Private);
    for quirk in [Quirk::None, Quirk::Compresses] {
        let device = Device::new(Simulated::new("macos27", quirk));
        for descriptor in [array(), private] {
            let mut texture = new(&device, descriptor).unwrap();
            let rgba_bytes = device.linear_size(&descriptor).unwrap();
            for (data, error) in wrong_lengths(rgba_bytes) {
                assert_eq!(write_all(&mut texture, FileOrder::Dds, &data), Err(error));
            }
            texture.set_conversion(Conversion::new().add_alpha(0)).unwrap();
            let (rgba, needed_bytes) = (vec![7; rgba_bytes], rgba_bytes / 4 * 3);
            let error = Error::LinearTooLong { len_bytes: rgba_bytes, needed_bytes };
            assert_eq!(write_all(&mut texture, FileOrder::Dds, &rgba), Err(error));
            let (top, needed_bytes) = (Region::new(0, 0, 70, 37), 70 * 37 * 3);
            let error = Error::LinearTooLong { len_bytes: rgba_bytes, needed_bytes };
            assert_eq!(write(&mut texture, top, &rgba, Pitch::TIGHT), Err(error));
            assert!(texture.raw.heap.bytes().iter().all(|byte| byte.get() == 0xEE));
            assert_eq!(write(&mut texture, top, &rgba, Pitch::TIGHT.at(0, 0)), Ok(()));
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

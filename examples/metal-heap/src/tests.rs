//! The feature on this machine's GPU, whichever route it takes there. Use `--nocapture` to see it.

use agx_swizzle::{Conversion, FileOrder, Pitch, Region};
use objc2::rc::autoreleasepool;
use objc2_metal::{MTLPixelFormat, MTLStorageMode, MTLTextureDescriptor};

use crate::metal::Gpu;
use crate::shape::{Kind, Shape};

#[test]
fn what_is_written_is_what_the_texture_shows() {
    // A test's thread has no pool of its own.
    autoreleasepool(|_| write_and_read_back());
}

fn write_and_read_back() {
    let gpu = Gpu::new().unwrap();
    println!("{}: {:?}", gpu.describe(), gpu.uploader);
    // Not every Mac has shared textures, but each has its own default.
    for storage in [MTLTextureDescriptor::new().storageMode(), MTLStorageMode::Private] {
        let shape = Shape::new(MTLPixelFormat::RGBA8Unorm, Kind::Array(2), [70, 37]).with_mips();
        let mut texture =
            gpu.uploader.new_texture(&Gpu::descriptor(shape, storage).unwrap()).unwrap();
        println!("{storage:?}: {texture:?}");
        let mut expected = shape.noise(1).unwrap();
        gpu.write_all(&mut texture, &expected).unwrap();
        let loaded = gpu.uploader.load(
            &Gpu::descriptor(shape, storage).unwrap(),
            FileOrder::JoinedLevels,
            &expected,
        );
        assert!(gpu.blit_out(&loaded.unwrap().into_raw(), shape).unwrap() == expected);

        texture.set_conversion(Conversion::new().add_alpha(0xFF).swap_red_blue()).unwrap();
        // SAFETY: the GPU is idle.
        unsafe {
            texture.write(Region::new(3, 5, 1, 2), &[1u8, 2, 3, 4, 5, 6], Pitch::TIGHT.bottom_up())
        }
        .unwrap();
        expected[(5 * 70 + 3) * 4..][..4].copy_from_slice(&[6, 5, 4, 0xFF]);
        expected[(6 * 70 + 3) * 4..][..4].copy_from_slice(&[3, 2, 1, 0xFF]);
        assert!(gpu.blit_out(texture.raw(), shape).unwrap() == expected);
    }
}

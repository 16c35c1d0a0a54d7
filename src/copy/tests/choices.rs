//! Checks that no layout can fail, and choices that change no byte. No other test sees these.

use super::POOLED;
use super::spies::kernels_of;
use crate::copy::cpu::traffic::{Stores, Traffic};
use crate::copy::data::image::{Image, Settings};
use crate::tiling::Grid;
use crate::{
    Backend, Conversion, Format, MortonOrder, Platform, Region, StorePolicy, TextureDesc,
    TextureLayout, Tiling,
};

#[test]
fn the_vector_path_is_the_default() {
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    assert_eq!(Backend::current() == Backend::Avx2, std::is_x86_feature_detected!("avx2"));
    assert_eq!(Backend::current() == Backend::Neon, cfg!(target_arch = "aarch64"));
    assert_eq!(
        Backend::current() == Backend::Portable,
        !cfg!(any(target_arch = "aarch64", target_arch = "x86_64"))
    );
}

#[test]
fn an_image_fits_settings_that_cover_its_last_tile() {
    let grid = Grid::new(Tiling::morton(4, 4, MortonOrder::XFirst).unwrap(), 1, 3);
    let (image, end_bytes) = (Image::new(grid, 7, [9, 5, 4], [1, 1]), 7 + 96 + 3 * 32);
    let fits = |size_bytes, layer_bytes| image.fits(&Settings::new(size_bytes, layer_bytes));
    assert!(fits(3000 + end_bytes, 1000) && fits(9999, end_bytes));
    assert!(!fits(2999 + end_bytes, 1000) && !fits(9999, end_bytes - 1));
}

#[test]
fn the_policy_and_the_size_choose_the_traffic() {
    use {StorePolicy as Policy, Traffic::*};
    let by_size = |policy: Policy, to_tiled| {
        let settings = Settings { store_policy: policy, ..Settings::new(0, 0) };
        [1, 4 << 20, 6 << 20, 64 << 20].map(|bytes| {
            Stores::choose(&settings, core::ptr::null(), bytes, to_tiled, || true).traffic
        })
    };
    let [writes, reads, cached_writes] = if cfg!(target_arch = "aarch64") {
        [
            [Ordinary, Ordinary, Streamed, Streamed],
            [Ordinary, Prefetched, Prefetched, Prefetched],
            [Ordinary; 4],
        ]
    } else if Backend::current() == Backend::Portable {
        [[Ordinary; 4]; 3]
    } else {
        [
            [Ordinary, Prefetched, Streamed, Streamed],
            [Ordinary, Prefetched, Prefetched, Streamed],
            [Ordinary, Prefetched, Prefetched, Prefetched],
        ]
    };
    assert_eq!(by_size(Policy::Auto, true), writes);
    assert_eq!(by_size(Policy::Auto, false), reads);
    assert_eq!(by_size(Policy::Cached, true), cached_writes);
    assert_eq!(by_size(Policy::Streaming, false), [Streamed; 4]);
    assert_eq!(by_size(Policy::Plain, true), [Ordinary; 4]);
    assert_eq!(by_size(Policy::Prefetched, true), [Prefetched; 4]);
}

fn layout(format: Format, platform: Platform) -> TextureLayout {
    TextureDesc::d2(format, 256, 256).layout(platform).unwrap()
}

fn swizzle(layout: TextureLayout, [x, y, width, height]: [u32; 4]) -> Vec<(&'static str, usize)> {
    let (linear, mut tiled) = (vec![0u8; layout.size()], vec![0u8; layout.size()]);
    let region = Region::new(x, y, width, height);
    kernels_of(|| layout.swizzle(region, &linear, POOLED, &mut tiled).unwrap())
}

#[test]
fn whole_patches_are_all_lines_and_neon_and_avx2_convert_them() {
    let converts = matches!(Backend::current(), Backend::Neon | Backend::Avx2);
    for &platform in Platform::KNOWN {
        for format in [1, 2, 4, 8, 16].map(|bytes| Format::uncompressed(bytes).unwrap()) {
            let layout = layout(format, platform);
            assert_eq!(swizzle(layout, [0, 0, 64, 64]), [("Lines", 4096)]);
            if let Ok(layout) = layout.with_conversion(Conversion::new().add_alpha(1)) {
                assert_eq!(swizzle(layout, [0, 0, 64, 64]) == [("Lines", 4096)], converts);
            }
        }
    }
}

/// An RGBA8 patch is 8×4 elements.
#[test]
fn a_ragged_rectangle_is_cut_if_that_is_worth_it() {
    let kernels = |area| swizzle(layout(Format::RGBA8, Platform::MACOS_27), area);
    assert_eq!(kernels([8, 4, 8, 4]), [("Lines", 32)]);
    for small in [[1, 1, 64, 63], [1, 0, 16, 8], [0, 1, 16, 8], [0, 0, 17, 8], [0, 0, 16, 9]] {
        assert_eq!(kernels(small), [("RowPairs", (small[2] * small[3]) as usize)]);
    }
    assert_eq!(kernels([3, 5, 100, 50]), [("Lines", 88 * 44), ("RowPairs", 5000 - 88 * 44)]);
    assert_eq!(kernels([1, 1, 64, 64]), [("Lines", 56 * 60), ("RowPairs", 4096 - 56 * 60)]);
}

#[test]
fn up_to_six_elements_a_side_are_few_in_one_slice_and_up_to_two_in_several() {
    let layout = TextureDesc::d2_array(Format::R8, 16, 16, 2).layout(Platform::MACOS_27).unwrap();
    for (slices, max_side) in [(1, 6), (2, 2)] {
        for (width, height) in (1..9).flat_map(|width| (1..9).map(move |height| (width, height))) {
            let region = Region::new(5, 5, width, height).slices(0..slices);
            let copy = || layout.swizzle(region, &[0u8; 128], POOLED, &mut [0u8; 512]).unwrap();
            assert_eq!(kernels_of(copy)[0].0 == "FewElements", width.max(height) <= max_side);
        }
    }
}

#[test]
fn fills_and_copies_find_the_whole_tiles() {
    let (layout, region) =
        (layout(Format::RGBA8, Platform::MACOS_27), Region::new(3, 64, 200, 100));
    let (source, mut tiled) = (vec![0u8; layout.size()], vec![0u8; layout.size()]);
    let mut view = layout.view_mut(region, &mut tiled).unwrap();
    let filling = kernels_of(|| view.fill(&[0u32]).unwrap());
    let copying = kernels_of(|| view.copy_from(&layout.view(region, &source).unwrap()).unwrap());
    assert!([filling, copying].iter().all(|it| it.contains(&("WholeTiles", 128 * 64))));
}

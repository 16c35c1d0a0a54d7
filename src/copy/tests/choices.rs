//! Checks that no layout can fail, and choices that change no byte. No other test sees these.

use crate::copy::cpu::traffic::Traffic;
use crate::copy::data::image::{Image, Settings};
use crate::tiling::Grid;
use crate::{Backend, Format, MortonOrder, Platform, Region, StorePolicy, TextureDesc, Tiling};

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
        [1, 4 << 20, 6 << 20, 64 << 20].map(|bytes| policy.traffic(bytes, to_tiled, || true))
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

#[test]
fn fills_and_copies_find_the_whole_tiles() {
    let layout = TextureDesc::d2(Format::RGBA8, 256, 256).layout(Platform::MACOS_27).unwrap();
    let tiled = vec![0u8; layout.size()];
    let view = layout.view(Region::new(3, 64, 200, 100), &tiled).unwrap();
    let tiles = view.window.whole_tiles().unwrap();
    assert_eq!((tiles.origin, tiles.extent), ([64, 64, 0], [128, 64, 1]));
}

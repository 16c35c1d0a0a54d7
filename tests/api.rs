//! Promises that the types make.

use std::fmt::Debug;
use std::hash::Hash;

use agx_swizzle::*;

#[test]
fn public_types_have_the_common_traits() {
    fn plain_data<T: Copy + Debug + Eq + Hash + Send + Sync + 'static>() {}
    fn crosses_threads<T: Debug + Send + Sync>() {}
    macro_rules! all {
        ($check:ident: $($kind:ty),*) => { $($check::<$kind>();)* };
    }
    all!(plain_data: Axis, Backend, Compressibility, Compression, ElementCoord, Error, FileOrder, Format);
    all!(plain_data: Conversion);
    all!(plain_data: Level, MortonOrder, Pitch, Platform, Region, Staging, StorageMode, StorePolicy);
    all!(plain_data: Surface, TextureDesc, TextureKind, TextureLayout, Tiling, Usage, shader::Params);
    all!(plain_data: lossy::Block, lossy::Layout, lossy::TilePosition);
    all!(plain_data: probe::Inference, probe::Pattern, probe::Texture);
    all!(crosses_threads: Job<'_>, Stepper, View<'_>, ViewMut<'_>);

    let boxed: Box<dyn std::error::Error + Send + Sync> = Error::BlankCapture.into();
    assert!(boxed.source().is_none());
}

#[test]
fn a_layout_takes_a_kibibyte_at_most() {
    assert!(size_of::<TextureLayout>() <= 1024, "{}", size_of::<TextureLayout>());
}

#[test]
fn a_layout_can_be_a_constant() {
    const ATLAS: Result<TextureLayout, Error> =
        TextureDesc::d2(Format::R8, 300, 200).layout(Platform::MACOS_27);
    assert_eq!(ATLAS.map(|layout| layout.size()), Ok(6 << 14));
}

/// Users store these strings.
#[test]
fn platforms_keep_their_names() {
    let names = Platform::KNOWN.iter().map(Platform::to_string).collect::<Vec<_>>();
    let first_six = "macos27 macos26 macos27-y-first macos26-y-first early-ios early-ios-y-first";
    assert_eq!(names[..6].join(" "), first_six);
    assert!(names.iter().map(|name| name.parse()).eq(Platform::KNOWN.iter().copied().map(Ok)));
    assert_eq!("macos".parse::<Platform>(), Err(Error::UnknownPlatform));
}

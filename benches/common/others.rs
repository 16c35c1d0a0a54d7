//! Timed work that is no copy: addresses, building a layout, and the lossy codec.

use std::hint::black_box;

use agx_swizzle::{ElementCoord, Format, Pitch, Platform, Region, TextureDesc, lossy};

use super::race::{MEMCPY, Race};
use super::{POOLED, scene};

pub const OFFSET: &str = "offset";
pub const COORD: &str = "coord";
pub const ONE_LEVEL: &str = "one level";
pub const FULL_CHAIN: &str = "full chain";
pub const ENCODE: &str = "encode";
pub const DECODE: &str = "decode";

const ADDRESSES: usize = 1024;
const PAGE_BYTES: usize = 16 << 10;

/// Its work is single addresses, at random in a BC7 texture with all its mips.
pub fn addresses() -> Race {
    let desc = TextureDesc::d2(Format::BC7, 1000, 600).full_mip_chain();
    let (layout, mut random) =
        (desc.layout(Platform::MACOS_27).unwrap(), fastrand::Rng::with_seed(1));
    let offsets = std::iter::repeat_with(|| random.usize(..layout.size()));
    let (offsets, coords): (Vec<usize>, Vec<ElementCoord>) =
        offsets.filter_map(|at| Some((at, layout.coord(at)?))).take(ADDRESSES).unzip();

    let mut race = Race::new(ADDRESSES, 0);
    race.items = ADDRESSES as u64;
    race.add(OFFSET, move |_, _| coords.iter().for_each(|&it| _ = black_box(layout.offset(it))));
    race.add(COORD, move |_, _| offsets.iter().for_each(|&it| _ = black_box(layout.coord(it))));
    race
}

/// Its work is one layout of BC7 4000×3000, or one `memcpy` of 16 KiB.
pub fn layouts() -> Race {
    let mut race = Race::new(1, PAGE_BYTES);
    race.add(MEMCPY, |from, to| to[..PAGE_BYTES].copy_from_slice(&from[..PAGE_BYTES]));
    let desc = TextureDesc::d2(Format::BC7, 4000, 3000);
    for (name, desc) in [(ONE_LEVEL, desc), (FULL_CHAIN, desc.full_mip_chain())] {
        race.add(name, move |_, _| {
            _ = black_box(&black_box(desc).layout(black_box(Platform::MACOS_27)))
        });
    }
    race
}

/// Its work is the pixels of the `lossy` example's landscape.
pub fn lossy_codec() -> Race {
    let (width, height) = (1000, 600);
    let layout = lossy::Layout::new(TextureDesc::d2(Format::R8, width, height)).unwrap();
    let (pixels, mut memory) = (scene::landscape(width, height), vec![0; layout.size()]);
    layout.encode(&pixels, Pitch::TIGHT, &mut memory).unwrap();

    let (mut race, all) = (Race::new(pixels.len(), pixels.len()), Region::new(0, 0, width, height));
    race.add(ENCODE, move |_, to| layout.encode(&pixels, Pitch::TIGHT, to).unwrap());
    race.add(DECODE, move |_, to| layout.decode(all, &memory, to, POOLED).unwrap());
    race
}

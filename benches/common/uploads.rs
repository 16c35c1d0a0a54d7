//! An engine's real uploads: whole files, many small slices, glyphs and single texels.

use std::hint::black_box;

use agx_swizzle::{FileOrder, Format, Region, TextureDesc, TextureLayout};

use super::race::{LIBRARY, MEMCPY, Race};
use super::table::{Case, Row, Table};
use super::{copy, layout};

/// The linear data starts this far past a page, as it does in a DDS file.
const HEADER_BYTES: usize = 148;
const ATLAS_SIDE: u32 = 2048;
/// Rectangles in one run, so that no branch learns a single origin.
const RECTANGLES: usize = 1024;

#[derive(Clone, Copy)]
enum Upload {
    /// Laying the texture out is timed too, since a file is uploaded once.
    File(TextureDesc),
    FileInKeptLayout(TextureDesc),
    Rectangles(Format, [u32; 2]),
}

pub fn table() -> Table {
    use Upload::{File, FileInKeptLayout, Rectangles};
    let chain = |format, side| TextureDesc::d2(format, side, side).full_mip_chain();
    let mips = |format, side| File(chain(format, side));
    let volume = |format, side| File(TextureDesc::d3(format, side, side, side));
    let (r8, rgba8, bc1, bc7) = (Format::R8, Format::RGBA8, Format::BC1, Format::BC7);
    let layers = File(TextureDesc::d2_array(rgba8, 16, 16, 1024).full_mip_chain());
    let small = [chain(rgba8, 32), chain(bc7, 128), chain(bc1, 256)];
    let groups = [
        ("Large", vec![mips(bc7, 4096), mips(bc1, 4096), File(TextureDesc::d2(rgba8, 3840, 2160))]),
        ("Middle", vec![mips(bc7, 2048), mips(bc1, 1024), mips(rgba8, 1024)]),
        ("Small", small.map(File).into()),
        ("Small, layout kept", small.map(FileInKeptLayout).into()),
        ("Slices", vec![layers, volume(rgba8, 33), volume(r8, 256)]),
        (
            "Glyphs",
            vec![Rectangles(r8, [9, 13]), Rectangles(r8, [33, 41]), Rectangles(rgba8, [20, 20])],
        ),
        ("Texels", vec![Rectangles(rgba8, [1, 1]), Rectangles(rgba8, [2, 2])]),
    ];
    let rows = groups.map(|(group, uploads)| {
        Row::both_ways(group, [LIBRARY, MEMCPY], |direction, to_tiled| {
            let case = |&upload: &Upload| {
                Case::new(format!("{group}, {}, {direction}", upload.name()), move || {
                    upload.race(to_tiled)
                })
            };
            uploads.iter().map(case).collect()
        })
    });
    Table::both_ways("Uploads, over `memcpy`", rows.into())
}

impl Upload {
    fn name(self) -> String {
        let (format, [width, height, slices]) = match self {
            Self::File(desc) | Self::FileInKeptLayout(desc) => (desc.format(), desc.extent()),
            Self::Rectangles(format, [width, height]) => (format, [width, height, 1]),
        };
        format!("{format} {width}×{height}×{slices}")
    }

    fn race(self, to_tiled: bool) -> Race {
        match self {
            Self::File(desc) => file(desc, to_tiled, false),
            Self::FileInKeptLayout(desc) => file(desc, to_tiled, true),
            Self::Rectangles(format, extent) => rectangles(format, extent, to_tiled),
        }
    }
}

fn file(desc: TextureDesc, to_tiled: bool, keeps_layout: bool) -> Race {
    let kept = layout(desc);
    let mut race = Race::new(kept.linear_size(), kept.size());
    race.skip_bytes[usize::from(!to_tiled)] = HEADER_BYTES;
    race.add_memcpy();
    let copy = move |layout: &TextureLayout, from: &[u8], to: &mut [u8]| match to_tiled {
        true => layout.swizzle_texture(FileOrder::Dds, from, to).unwrap(),
        false => layout.unswizzle_texture(FileOrder::Dds, from, to).unwrap(),
    };
    match keeps_layout {
        true => race.add(LIBRARY, move |from, to| copy(&kept, from, to)),
        false => race.add(LIBRARY, move |from, to| copy(&layout(black_box(desc)), from, to)),
    }
    race
}

/// An atlas, and rectangles of one extent at random places in it.
pub fn scattered(format: Format, [width, height]: [u32; 2]) -> (TextureLayout, Vec<Region>) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut origin = |side: u32| random.u32(0..=ATLAS_SIDE - side);
    let regions =
        (0..RECTANGLES).map(|_| Region::new(origin(width), origin(height), width, height));
    (layout(TextureDesc::d2(format, ATLAS_SIDE, ATLAS_SIDE)), regions.collect())
}

/// The contender is one `memcpy` a row, to or from the same place in a linear image.
fn rectangles(format: Format, [width, height]: [u32; 2], to_tiled: bool) -> Race {
    let (layout, regions) = scattered(format, [width, height]);
    let texel_bytes = black_box(format.element_bytes());
    let (row_bytes, pitch_bytes) =
        (width as usize * texel_bytes, ATLAS_SIDE as usize * texel_bytes);

    let mut race = Race::new(RECTANGLES * row_bytes * height as usize, layout.size());
    let each = regions.clone();
    race.add(MEMCPY, move |from, to| {
        for [x, y, _] in each.iter().map(|region| region.origin().map(|it| it as usize)) {
            for row in 0..height as usize {
                let (tight, image) = (row * row_bytes, (y + row) * pitch_bytes + x * texel_bytes);
                let (read, written) = if to_tiled { (tight, image) } else { (image, tight) };
                to[written..][..row_bytes].copy_from_slice(&from[read..][..row_bytes]);
            }
        }
    });
    race.add(LIBRARY, move |from, to| {
        regions.iter().for_each(|&region| copy(&layout, to_tiled, region, from, to));
    });
    race
}

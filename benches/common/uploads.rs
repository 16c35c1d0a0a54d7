//! An engine's real uploads: whole files, many small slices, glyphs and single texels.

use std::hint::black_box;

use agx_swizzle::{FileOrder, Format, TextureDesc, TextureLayout};

use super::baselines::{SPARE_BYTES, STEPPER, StepperLoop};
use super::layout;
use super::race::{LIBRARY, MEMCPY, Race};
use super::rectangles::{Memory, Work};
use super::runs::GB_PER_SECOND;
use super::table::{Case, Row, Table};

/// The linear data starts this far past a page, as it does in a DDS file.
const HEADER_BYTES: usize = 148;
/// A large `Vec` starts this far past a page under glibc, and so not at a cache line.
const VEC_SKIP_BYTES: usize = 16;

#[derive(Clone, Copy)]
enum Upload {
    /// Laying the texture out is timed too, since a file is uploaded once.
    File(TextureDesc),
    FileInKeptLayout(TextureDesc),
    /// The tiled memory is aligned as a plain `Vec` is, and not as a texture's.
    FileInVec(TextureDesc),
    Rectangles(Format, [u32; 2]),
}

/// Over `memcpy`, and for single textures over the element-wise loop and in GB/s too.
pub fn tables() -> [Table; 3] {
    use Upload::{File, FileInKeptLayout, FileInVec, Rectangles};
    let chain = |format, side| TextureDesc::d2(format, side, side).full_mip_chain();
    let mips = |format, side| File(chain(format, side));
    let volume = |format, side| File(TextureDesc::d3(format, side, side, side));
    let (r8, rgba8, bc1, bc7) = (Format::R8, Format::RGBA8, Format::BC1, Format::BC7);
    let layers = File(TextureDesc::d2_array(rgba8, 16, 16, 1024).full_mip_chain());
    let small = [chain(rgba8, 32), chain(bc7, 128), chain(bc1, 256)];
    let large = [chain(bc7, 4096), chain(bc1, 4096), TextureDesc::d2(rgba8, 3840, 2160)];
    let groups = [
        ("Large", large.map(File).into()),
        ("Large, plain Vec", large.map(FileInVec).into()),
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
    let row = |(group, uploads): &(&str, Vec<Upload>), contender| {
        Row::both_ways(group, [LIBRARY, contender], |direction, to_tiled| {
            let case = |&upload: &Upload| {
                Case::new(format!("{group}, {}, {direction}", upload.name()), move || {
                    upload.race(to_tiled)
                })
            };
            uploads.iter().map(case).collect()
        })
    };
    [
        Table::both_ways(
            "Uploads, over `memcpy`",
            groups.iter().map(|it| row(it, MEMCPY)).collect(),
        ),
        Table::both_ways(
            "Uploads, over the element-wise loop",
            groups[..4].iter().map(|it| row(it, STEPPER)).collect(),
        ),
        Table::both_ways(
            "Uploads, in GB/s",
            groups[..4].iter().map(|it| row(it, GB_PER_SECOND)).collect(),
        ),
    ]
}

impl Upload {
    fn name(self) -> String {
        let (format, [width, height, slices]) = match self {
            Self::File(desc) | Self::FileInKeptLayout(desc) | Self::FileInVec(desc) => {
                (desc.format(), desc.extent())
            }
            Self::Rectangles(format, [width, height]) => (format, [width, height, 1]),
        };
        format!("{format} {width}×{height}×{slices}")
    }

    fn race(self, to_tiled: bool) -> Race {
        match self {
            Self::File(desc) => file(desc, to_tiled, false),
            Self::FileInKeptLayout(desc) => file(desc, to_tiled, true),
            Self::FileInVec(desc) => {
                let mut race = file(desc, to_tiled, false);
                race.skip_bytes[usize::from(to_tiled)] = VEC_SKIP_BYTES;
                race
            }
            Self::Rectangles(format, extent) => {
                Work { format, extent, memory: Memory::InCache, to_tiled }.race()
            }
        }
    }
}

fn file(desc: TextureDesc, to_tiled: bool, keeps_layout: bool) -> Race {
    let kept = layout(desc);
    let mut race = Race::new(kept.linear_size(), kept.size() + SPARE_BYTES);
    race.skip_bytes[usize::from(!to_tiled)] = HEADER_BYTES;
    race.add_memcpy();
    let copy = move |layout: &TextureLayout, from: &[u8], to: &mut [u8]| match to_tiled {
        true => layout.swizzle_texture(FileOrder::Dds, &from[..layout.linear_size()], to).unwrap(),
        false => {
            layout.unswizzle_texture(FileOrder::Dds, from, &mut to[..layout.linear_size()]).unwrap()
        }
    };
    match keeps_layout {
        true => race.add(LIBRARY, move |from, to| copy(&kept, from, to)),
        false => race.add(LIBRARY, move |from, to| copy(&layout(black_box(desc)), from, to)),
    }
    if desc.extent()[2] == 1 && !keeps_layout {
        race.add(STEPPER, move |from, to| {
            StepperLoop::copy_texture(&layout(black_box(desc)), to_tiled, from, to)
        });
        race.assert_last_two_agree();
    }
    race
}

//! The measurements from Apple hardware that `docs/evidence.md` counts. `docs/testing.md` describes the files.

mod common;

use std::hash::Hasher;

use agx_swizzle::{Compression, Format, MortonOrder, Platform, TextureDesc, TextureLayout};
use common::oracle::Oracle;
use common::{depth_with_stencil, elements, fingerprint, outside_file, outside_table};

const MACOS: [Platform; 2] = [Platform::MACOS_26, Platform::MACOS_27];

/// Each row of one of Mesa's tables: its format and the numbers after it.
fn mesa_rows(file: &str) -> Vec<(Format, Vec<u64>)> {
    let text = outside_file("AGX_TEST_DATA", &format!("vectors/mesa/{file}"));
    let text = regex::Regex::new(r"(?s)/\*.*?\*/").unwrap().replace_all(&text, "");
    let parse_row = |row: &str| {
        let mut words =
            row.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
        let format = match words.next().unwrap() {
            "R8_UNORM" => Format::R8,
            "R8G8_UNORM" => Format::RG8,
            "R8G8B8A8_UNORM" => Format::RGBA8,
            "R16G16B16A16_UNORM" => Format::RGBA16,
            "R32G32B32A32_FLOAT" => Format::RGBA32,
            "S8_UINT" => Format::STENCIL8,
            "Z32_FLOAT" => Format::DEPTH32,
            "ETC2_RGB8" => Format::ETC2_RGB8,
            other => panic!("unknown format {other}"),
        };
        let number = |word: &str| {
            word.strip_prefix("0x").map_or(word.parse(), |hex| u64::from_str_radix(hex, 16))
        };
        (format, words.map(|word| number(word).unwrap()).collect())
    };
    let rows: Vec<_> = text.split("PIPE_FORMAT_").skip(1).map(parse_row).collect();
    assert!(!rows.is_empty(), "{file} has no rows");
    println!("{file}: {} rows", rows.len());
    rows
}

/// A row of one of Mesa's three tables of sizes.
#[derive(Debug)]
struct MesaSize {
    /// One layer is a plain 2D texture.
    desc: TextureDesc,
    as_array: TextureDesc,
    size: u64,
    /// Only the multisampled rows give this, and 0 means that there is no metadata.
    metadata_offset: Option<u64>,
}

impl MesaSize {
    fn all() -> Vec<Self> {
        let new = |format, row: &[u64], samples, compressed, metadata_offset| {
            let [width, height, layers, levels] = [0, 1, 2, 3].map(|i| row[i] as u32);
            let finish = |desc: TextureDesc| {
                desc.mip_levels(levels).samples(samples).compression(compression(compressed))
            };
            let as_array = finish(TextureDesc::d2_array(format, width, height, layers));
            let desc =
                if layers > 1 { as_array } else { finish(TextureDesc::d2(format, width, height)) };
            Self { desc, as_array, size: row[row.len() - 1], metadata_offset }
        };
        let mut all = Vec::new();
        for (file, compressed) in [("uncomp-twiddled.txt", false), ("comp-twiddled.txt", true)] {
            all.extend(
                mesa_rows(file).iter().map(|(format, row)| new(*format, row, 1, compressed, None)),
            );
        }
        for (format, row) in mesa_rows("msaa.txt") {
            all.push(new(format, &row, row[4] as u32, row[5] == 1, Some(row[6])));
        }
        all
    }

    fn is_one_layer_of_depth_or_stencil(&self) -> bool {
        self.desc.extent()[2] == 1
            && [Format::STENCIL8, Format::DEPTH32].contains(&self.desc.format())
    }

    fn matches(&self, desc: TextureDesc) -> bool {
        MACOS.into_iter().all(|platform| {
            let layout = desc.layout(platform).unwrap();
            let metadata_offset = layout.metadata_offset().unwrap_or(0) as u64;
            layout.size() as u64 == self.size
                && self.metadata_offset.is_none_or(|it| it == metadata_offset)
        })
    }
}

fn compression(compressed: bool) -> Compression {
    if compressed { Compression::Lossless } else { Compression::None }
}

fn metal_desc(format: Format, row: &std::collections::HashMap<String, String>) -> TextureDesc {
    let [width, height, slices, levels] =
        ["width", "height", "slices", "levels"].map(|name| row[name].parse().unwrap());
    let desc = match row["type"].as_str() {
        "1D" | "2D" => TextureDesc::d2(format, width, height),
        "2DArray" => TextureDesc::d2_array(format, width, height, slices),
        "Cube" | "CubeArray" => TextureDesc::cube(format, width, slices / 6),
        "3D" => TextureDesc::d3(format, width, height, slices),
        other => panic!("unknown type {other}"),
    };
    desc.mip_levels(levels)
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn mesa_level_offsets() {
    for (format, row) in mesa_rows("miptree.txt") {
        let desc = TextureDesc::d2(format, row[0] as u32, row[1] as u32).mip_levels(row[2] as u32);
        for platform in MACOS {
            let offsets: Vec<_> = desc
                .layout(platform)
                .unwrap()
                .levels()
                .map(|level| level.offset() as u64)
                .collect();
            assert_eq!(offsets, row[3..][..offsets.len()], "{desc:?}");
        }
    }
}

/// Metal then padded the mip chain of a plain depth or stencil texture to 16 KiB, as it does an
/// array's. The crate follows the newer Macs of `metal_depth_sizes`, which do not.
#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn mesa_sizes_match_but_for_1441_of_depth_and_stencil() {
    let rows = MesaSize::all();
    let differing = Vec::from_iter(rows.iter().filter(|row| !row.matches(row.desc)));
    for row in &differing {
        assert!(row.is_one_layer_of_depth_or_stencil() && row.matches(row.as_array), "{row:?}");
        let [plain, padded] = [row.desc, row.as_array].map(common::layout);
        assert!(row.desc.level_count() > 1 && plain.size() < padded.size(), "{row:?}");
        let places = |layout: &TextureLayout| {
            Vec::from_iter(layout.levels().map(|it| (it.offset(), it.tiling())))
        };
        assert_eq!(places(&plain), places(&padded), "{row:?}");
    }
    let candidates = rows.iter().filter(|row| row.is_one_layer_of_depth_or_stencil());
    assert_eq!((differing.len(), candidates.count(), rows.len()), (1441, 4106, 33_715));
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn metal_placements() {
    for row in outside_table("vectors/metal/placements.tsv") {
        let format = Format::from_metal(row["metal_code"].parse().unwrap()).unwrap();
        let layout = metal_desc(format, &row)
            .layout(format!("macos{}", row["macos"]).parse().unwrap())
            .unwrap();
        assert_eq!(layout.size().to_string(), row["size"], "{row:?}");
        assert!(
            row["alignment"] == "-" || row["alignment"] == layout.alignment().to_string(),
            "{row:?}"
        );
        assert_eq!(format!("{:016x}", fingerprint(&layout)), row["fingerprint"], "{row:?}");
    }
}

/// The fingerprints also confirm the oracle's rule for blits, which other tests rely on.
#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn metal_blits_on_macos_26() {
    for row in outside_table("vectors/metal/blits-macos26.tsv") {
        let desc =
            metal_desc(Format::from_metal(row["metal_code"].parse().unwrap()).unwrap(), &row);
        let [before, after] = MACOS.map(|platform| desc.layout(platform).unwrap());
        assert!(!before.matches_blits() && after.matches_blits(), "{row:?}");

        // The fingerprint's one pass: each word holds its number, from 1.
        let (oracle, mut tiled) = (Oracle::by_blit(desc, "macos26"), vec![0; before.size()]);
        let words = |at| (oracle.offset(at)..).step_by(4).take(before.element_bytes() / 4);
        for (number, at) in (1u32..).zip(elements(&before).into_iter().flat_map(words)) {
            tiled[at..at + 4].copy_from_slice(&number.to_le_bytes());
        }
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(&tiled);
        assert_eq!(format!("{:016x}", hasher.finish()), row["fingerprint"], "{row:?}");
    }
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn metal_sizes() {
    for row in outside_table("vectors/metal/sizes.tsv") {
        let desc =
            metal_desc(Format::uncompressed(row["sample_bytes"].parse().unwrap()).unwrap(), &row)
                .samples(row["samples"].parse().unwrap())
                .compression(compression(row["lossless"] == "1"));
        assert_eq!(common::layout(desc).size().to_string(), row["size"], "{row:?}");
    }
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn metal_depth_sizes() {
    for row in outside_table("vectors/metal/depth-sizes.tsv") {
        let desc = |format| {
            metal_desc(format, &row)
                .samples(row["samples"].parse().unwrap())
                .compression(compression(row["lossless"] == "1"))
        };
        let one_plane = |format| (None, common::layout(desc(format)).size());
        let (stencil_offset, size) = match row["format"].as_str() {
            "D16" => one_plane(Format::DEPTH16),
            "D32" => one_plane(Format::DEPTH32),
            "S8" => one_plane(Format::STENCIL8),
            "D32S8" => {
                let [stencil_offset, size] = depth_with_stencil(desc);
                (Some(stencil_offset), size)
            }
            other => panic!("unknown format {other}"),
        };
        assert_eq!(size.to_string(), row["size"], "{row:?}");
        if row["stencil_offset"] != "-" {
            assert_eq!(stencil_offset, Some(row["stencil_offset"].parse().unwrap()), "{row:?}");
        }
    }
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn astc_bits_per_pixel() {
    for row in outside_table("vectors/metal/astc-bits-per-pixel.tsv") {
        let (across, down) = row["block"].split_once('x').unwrap();
        let format = Format::astc(across.parse().unwrap(), down.parse().unwrap()).unwrap();
        for side in [64, 128, 256, 512, 1024, 2048] {
            let early = (Platform::early_ios(MortonOrder::XFirst), "early".to_string());
            for (platform, column) in [early, (Platform::MACOS_27, format!("modern_{side}"))] {
                let size = TextureDesc::d2(format, side, side).layout(platform).unwrap().size();
                let bits = 8.0 * size as f64 / f64::from(side * side);
                assert!(
                    (bits - row[&column].parse::<f64>().unwrap()).abs() < 0.0051,
                    "{column} {row:?}"
                );
            }
        }
    }
}

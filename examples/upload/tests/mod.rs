//! The example on files of its own making, on damaged ones, and on real ones.

mod dds;
mod dds_formats;
mod ktx;
mod lengths;
mod trailers;

use std::path::Path;

use agx_swizzle::Platform;
use sha2::{Digest, Sha256};

use crate::common::image::encode_png;
use crate::common::memory::{Limit, TextureMemory, reserved};
use crate::source::Source;
use crate::{Args, run};

/// The tiled bytes that `--out` writes, and the warnings. A failure must leave no file.
fn upload(file: &Path) -> anyhow::Result<(Vec<u8>, String)> {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("tiled");
    let (platform, limit) = (Platform::MACOS_27, Limit::default());
    let result = run(&Args { file: Some(file.into()), platform, out: Some(out.clone()), limit });
    assert_eq!(out.exists(), result.is_ok());
    result.map(|warnings| (std::fs::read(out).unwrap(), warnings.join("\n")))
}

fn read(file: &[u8]) -> Result<Source<'_>, String> {
    Source::read(file, Platform::MACOS_27, Limit::default()).map_err(|error| format!("{error:#}"))
}

/// `warning` is a part of the warnings, or empty if there must be none.
#[track_caller]
fn assert_reads(file: &[u8], extent: [u32; 3], levels: u32, linear: &[u8], warning: &str) {
    let source = read(file).unwrap();
    let (desc, warnings) = (source.layout.desc(), source.warnings.join("\n"));
    assert_eq!((desc.extent(), desc.level_count(), &*source.linear), (extent, levels, linear));
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
}

/// Up to 15 zeros change nothing, but for a warning of their own.
#[track_caller]
fn assert_reads_with_spare_bytes(file: &[u8], linear: &[u8], warning: &str) {
    for spare_bytes in 0..16 {
        let file = [file, &vec![0; spare_bytes]].concat();
        let mut source = read(&file).unwrap();
        assert_eq!(source.linear, linear, "with {spare_bytes} spare bytes");
        if spare_bytes > 0 {
            let count = format!("{spare_bytes} bytes that nothing describes were ignored");
            assert_eq!(source.warnings.pop(), Some(count));
        }
        let others = source.warnings.join("\n");
        assert!(others.contains(warning) && others.is_empty() == warning.is_empty(), "{others}");
    }
}

#[track_caller]
fn assert_refused(file: &[u8], cause: &str) {
    let message = read(file).err().expect("it was read");
    assert!(message.contains(cause) && !message.contains("Some("), "{message}");
}

/// The first element as the GPU gets it.
fn first_element(file: &[u8]) -> Vec<u8> {
    let Source { layout, order, linear, .. } = read(file).unwrap();
    let mut tiled = vec![0u8; layout.size()];
    layout.swizzle_texture(order, &linear, &mut tiled).unwrap();
    tiled[..layout.element_bytes()].to_vec()
}

fn counting(len: usize) -> Vec<u8> {
    (1..=len).map(|n| n as u8).collect()
}

/// Each row of `row_bytes` in `texels`, padded to 4 bytes with one byte that is no texel here.
fn padded(texels: &[u8], row_bytes: usize) -> Vec<u8> {
    let padding = &[0xEE; 3][..row_bytes.next_multiple_of(4) - row_bytes];
    texels.chunks(row_bytes).flat_map(|row| [row, padding].concat()).collect()
}

const TEXELS: [u8; 16] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

/// `TEXELS` as a 4×4 R8 image in each container.
fn r8_files() -> [Vec<u8>; 6] {
    [
        dds::file(61, [4, 4], |_| {}, &TEXELS),
        ktx::first(ktx::R8, [4, 4, 0, 0, 1, 1], &[(16, &TEXELS)]),
        ktx::second(9, [4, 4], 0, &TEXELS, 16),
        ktx::second(9, [4, 4], 2, &ktx::zstd(&TEXELS), 16),
        ktx::second(9, [4, 4], 3, &ktx::zlib(&TEXELS), 16),
        encode_png([4, 4], png::ColorType::Grayscale, &TEXELS).unwrap(),
    ]
}

fn astc_file() -> Vec<u8> {
    [[0x13, 0xAB, 0xA1, 0x5C, 6, 5, 1, 6, 0, 0, 5, 0, 0, 1, 0, 0], TEXELS].concat()
}

#[test]
fn each_container_gives_the_tiled_bytes() {
    let morton = [1, 2, 5, 6, 3, 4, 7, 8, 9, 10, 13, 14, 11, 12, 15, 16];
    let rgb = encode_png([1, 1], png::ColorType::Rgb, &[1, 2, 3]).unwrap();
    let others = [(astc_file(), &TEXELS[..]), (rgb, &[1, 2, 3, 255])];
    for (file, start) in r8_files().map(|file| (file, &morton[..])).into_iter().chain(others) {
        let path = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&path, file).unwrap();
        let tiled = [start, &[0; 128][start.len()..]].concat();
        assert_eq!(upload(path.path()).unwrap(), (tiled, String::new()));
    }
}

#[test]
fn each_container_counts_its_trailing_bytes() {
    for file in r8_files().into_iter().chain([astc_file()]) {
        let longer = [&file[..], &[0; 37]].concat();
        assert_eq!(
            read(&longer).unwrap().warnings,
            ["37 bytes that nothing describes were ignored"]
        );
        assert_eq!(read(&longer).unwrap().linear, &TEXELS[..]);
    }
}

/// KTX2 and PNG say where each of their parts lies, so nothing can hide among their texels.
#[test]
fn a_file_without_an_index_may_end_only_in_zeros_or_cryengines_chunk() {
    let [dds, ktx, indexed @ ..] = r8_files();
    for file in [dds, ktx, astc_file()] {
        let with = |trailer: &[u8]| [&file, trailer].concat();
        for chunk in [&b"CExtCEnd"[..], b"CExtAttC\x01\0\0\0\x07CEnd"] {
            assert_eq!(read(&with(chunk)).unwrap().linear, &TEXELS[..]);
        }
        for trailer in [&[1][..], &[0, 0, 1], b"CExtCEn", b"CExtCEnd\0", b"\0CExtCEnd", b"BeCEnd"] {
            let (spare, len) = (trailer.len(), file.len());
            let advice = format!(
                "{spare} bytes that nothing describes, which may lie among the texels; \
                 if they are only a trailer, cut the file to {len} bytes"
            );
            assert_refused(&with(trailer), &advice);
        }
    }
    for file in indexed {
        assert_reads(&[&file[..], &[7; 37]].concat(), [4, 4, 1], 1, &TEXELS, "37 bytes");
    }
}

#[test]
fn each_container_keeps_the_limit() {
    for file in r8_files().into_iter().chain([astc_file()]) {
        let read = |max_bytes| Source::read(&file, Platform::MACOS_27, Limit { max_bytes });
        assert!(read(128).is_ok());
        assert!(
            format!("{:#}", read(127).err().unwrap())
                .contains("limit of 127; raise it with --max-bytes")
        );
    }
    assert!(reserved(isize::MAX as usize + 1).unwrap_err().to_string().contains("out of memory"));
}

#[test]
fn tiled_memory_starts_at_a_page_or_is_refused() {
    for len_bytes in [1, 128, 1 << 20] {
        let mut memory = TextureMemory::zeroed(len_bytes).unwrap();
        assert_eq!(memory.bytes().as_ptr().addr() % 16_384, 0);
        assert_eq!(memory.bytes(), vec![0; len_bytes]);
    }
    assert!(TextureMemory::zeroed(usize::MAX).err().unwrap().to_string().contains("out of memory"));
}

#[test]
fn a_png_of_wide_channels_gets_a_wide_alpha() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.write_header().unwrap().write_image_data(&[1, 2, 3, 4, 5, 6]).unwrap();
    assert_eq!(first_element(&file), [2, 1, 4, 3, 6, 5, 0xFF, 0xFF]);
}

#[test]
fn a_damaged_png_is_refused_in_words() {
    let message = read(b"\x89PNG\r\n\x1A\n\0\0\0\0\n\0\0\0").err().unwrap();
    assert_eq!(message, "PNG: the file is damaged");
}

#[test]
fn every_truncation_is_refused() {
    for file in r8_files().into_iter().chain([astc_file()]) {
        for len in 0..file.len() {
            assert!(read(&file[..len]).is_err(), "{:?}", &file[..len]);
        }
    }
}

#[test]
fn no_lie_causes_a_panic_or_a_large_allocation() {
    let mut huge_png = Vec::new();
    let mut writer = png::Encoder::new(&mut huge_png, 30_000, 30_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9C, 0x03, 0x00]).unwrap();
    drop(writer);

    let mut lies = vec![huge_png];
    for file in r8_files().into_iter().chain([astc_file()]) {
        for (at, value) in
            (0..file.len()).flat_map(|at| [0, 6, 0x7F, 0xFF].map(|value| (at, value)))
        {
            lies.push([&file[..at], &[value], &file[at + 1..]].concat());
        }
    }
    for file in lies {
        let used = allocation_counter::measure(|| drop(read(&file)));
        assert!(used.bytes_max < 16 << 20, "{} bytes for {file:?}", used.bytes_max);
    }
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn real_files_give_their_recorded_hashes() {
    check_index("textures", |_| "-");
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn irregular_files_give_their_recorded_hashes_and_words() {
    check_index("irregular", |cells| cells[2]);
}

/// `word` picks what a row's messages must hold, or "-".
fn check_index(folder: &str, word: for<'a> fn(&[&'a str]) -> &'a str) {
    let folder =
        Path::new(&std::env::var_os("AGX_TEST_DATA").expect("set AGX_TEST_DATA")).join(folder);
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    assert!(index.lines().count() > 1, "the index has no rows");
    for row in index.lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        let [name, .., size, hash] = cells[..] else { panic!("{row}") };
        let path = folder.join(name);
        assert!(path.exists(), "{name}");
        let messages = match upload(&path) {
            Ok((tiled, warnings)) => {
                let found: String =
                    Sha256::digest(&tiled).iter().map(|byte| format!("{byte:02x}")).collect();
                assert_eq!([&tiled.len().to_string(), &found], [size, hash], "{name}");
                warnings
            }
            Err(error) => {
                assert_eq!(size, "refused", "{error:#}");
                error.root_cause().to_string()
            }
        };
        assert!(word(&cells) == "-" || messages.contains(word(&cells)), "{name}: {messages}");
    }
}

//! The example on files of its own making, on damaged ones, and on real ones.

use std::path::Path;

use agx_swizzle::Platform;
use sha2::{Digest, Sha256};

use crate::common::image::encode_png;
use crate::source::Source;
use crate::{Args, run};

/// The tiled bytes that `--out` writes. A failure must leave no file.
fn upload(file: &Path) -> anyhow::Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("tiled");
    let result = run(&Args {
        file: Some(file.into()),
        platform: Platform::MACOS_27,
        out: Some(out.clone()),
    });
    assert_eq!(out.exists(), result.is_ok());
    result.map(|()| std::fs::read(out).unwrap())
}

const TEXELS: [u8; 16] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

/// `TEXELS` as a 4×4 R8 image in DDS, KTX2, KTX2 with zstd and PNG.
fn r8_files() -> [Vec<u8>; 4] {
    let mut dds = Vec::new();
    dds::header::Header::new_image(4, 4, dds::Format::R8_UNORM).write(&mut dds).unwrap();
    dds.extend(TEXELS);
    let ktx2 = |scheme: u32, data: &[u8]| {
        // R8, 4×4, one face and one level. The format descriptor, at 104, is only its length.
        let header = [9, 1, 4, 4, 0, 0, 1, 1, scheme];
        let index = [104, 4, 0, 0, 0, 0, 0, 0];
        let level = [108, 0, data.len() as u32, 0, 16, 0];
        let words = [&header[..], &index, &level, &[4]].concat();
        let words: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
        [b"\xABKTX 20\xBB\r\n\x1A\n".as_slice(), &words, data].concat()
    };
    let zstd =
        ruzstd::encoding::compress_to_vec(&TEXELS[..], ruzstd::encoding::CompressionLevel::Fastest);
    [
        dds,
        ktx2(0, &TEXELS),
        ktx2(2, &zstd),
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
        assert_eq!(upload(path.path()).unwrap(), [start, &[0; 128][start.len()..]].concat());
    }
}

#[test]
fn a_cube_may_be_marked_in_the_older_header_only() {
    let mut raw = dds::header::Header::new_cube_map(1, 1, dds::Format::R32_FLOAT).to_raw();
    raw.dx10.as_mut().unwrap().misc_flag = dds::header::MiscFlags::empty();
    let mut file = b"DDS ".to_vec();
    raw.write(&mut file).unwrap();
    file.extend([0; 24]);
    let source = Source::read(&file, Platform::MACOS_27).unwrap();
    assert_eq!(source.layout.desc().extent(), [1, 1, 6]);
}

#[test]
fn every_truncation_is_refused() {
    for file in r8_files().into_iter().chain([astc_file()]) {
        for len in 0..file.len() {
            assert!(Source::read(&file[..len], Platform::MACOS_27).is_err(), "{:?}", &file[..len]);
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
        let used = allocation_counter::measure(|| drop(Source::read(&file, Platform::MACOS_27)));
        assert!(used.bytes_max < 16 << 20, "{} bytes for {file:?}", used.bytes_max);
    }
}

#[test]
#[ignore = "needs AGX_TEST_DATA"]
fn real_files_give_their_recorded_hashes() {
    let folder =
        Path::new(&std::env::var_os("AGX_TEST_DATA").expect("set AGX_TEST_DATA")).join("textures");
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    assert!(index.lines().count() > 1, "the index has no rows");
    for row in index.lines().skip(1) {
        let [name, .., size, hash] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let path = folder.join(name);
        assert!(path.exists(), "{name}");
        match upload(&path) {
            Ok(tiled) => {
                let found: String =
                    Sha256::digest(&tiled).iter().map(|byte| format!("{byte:02x}")).collect();
                assert_eq!([&tiled.len().to_string(), &found], [size, hash], "{name}");
            }
            Err(error) => assert_eq!(size, "refused", "{error:#}"),
        }
    }
}

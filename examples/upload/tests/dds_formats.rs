//! The pixel formats of DDS: codes, numbers and bit masks.

use agx_swizzle::Format;
use dds::header::{MiscFlags, PixelFormatFlags, RawHeader};

use super::dds::{R8, code, file, layers, masks};
use super::{assert_reads, assert_refused, counting, first_element, read};

#[test]
fn older_formats_have_their_elements() {
    let (letters, data) = (|letters: &[u8; 4]| u32::from_le_bytes(*letters), counting(16));
    for (number, bytes) in [
        (letters(b"ETC1"), 8),
        (letters(b"ET2 "), 8),
        (letters(b"ETCA"), 16),
        (letters(b"ETCP"), 8),
        (letters(b"EAR "), 8),
        (letters(b"EAr "), 8),
        (letters(b"EARG"), 16),
        (letters(b"EArg"), 16),
        (letters(b"RXGB"), 16),
        (letters(b"AS:5"), 16),
        (23, 2),
        (113, 8),
    ] {
        assert_eq!(first_element(&file(0, [1, 1], code(number), &data[..bytes])), data[..bytes]);
    }
    let unflagged = |header: &mut RawHeader| {
        code(letters(b"DXT1"))(header);
        header.pixel_format.flags = PixelFormatFlags::empty();
    };
    assert_reads(&file(0, [4, 4], unflagged, &data[..8]), [4, 4, 1], 1, &data[..8], "flag");
}

fn masked(bits: u32, [red, green, blue, alpha]: [u32; 4], data: &[u8]) -> Vec<u8> {
    let header = |it: &mut RawHeader| {
        masks(PixelFormatFlags::LUMINANCE, bits)(it);
        let pixel = &mut it.pixel_format;
        (pixel.r_bit_mask, pixel.g_bit_mask, pixel.b_bit_mask) = (red, green, blue);
        pixel.a_bit_mask = alpha;
    };
    file(0, [2, 2], header, data)
}

#[test]
fn masks_correct_only_the_bit_counts_that_writers_get_wrong() {
    const HIGH: u32 = 0xFF00_0000;
    for (bits, masks, texel_bytes, warning) in [
        (8, [0xFF, 0, 0, 0xFF00], 2, "masks need 16"),
        (8, [0xFF, 0xFF00, 0, 0], 2, "masks need 16"),
        (0, [0, 0, 0, 0xFF], 1, "masks need 8"),
        // Pillow's grey, and its grey with alpha.
        (8, [HIGH, HIGH, HIGH, 0], 1, ""),
        (16, [0xFF, 0xFF, 0xFF, HIGH], 2, ""),
        (8, [0xFF, 0xFF00, 0xFF_0000, 0], 1, ""),
        (8, [0xF800, 0x7E0, 0x1F, 0], 1, ""),
    ] {
        let data = counting(4 * texel_bytes);
        let whole = masked(bits, masks, &data);
        assert_reads(&whole, [2, 2, 1], 1, &data, warning);
        (4..whole.len()).for_each(|len| assert_refused(&whole[..len], "truncated"));
    }
    assert_refused(&masked(0, [0; 4], &counting(4)), "0 bits");
}

#[test]
fn only_four_equal_channels_get_a_format_that_converts() {
    let format = |file: &[u8]| read(file).unwrap().layout.desc().format();
    for (numbers, expected) in [
        (&[21, 22, 32, 33, 62, 63][..], Format::RGBA8),
        (&[31, 34, 35, 64, 67, 112, 114, 119], Format::R32),
        (&[36, 110, 113], Format::RGBA16),
        (&[115], Format::RG32),
    ] {
        for &number in numbers {
            let data = counting(expected.element_bytes());
            assert_eq!(format(&file(0, [1, 1], code(number), &data)), expected, "{number}");
        }
    }
    assert_eq!(format(&masked(32, [0xFF_0000, 0xFF00, 0xFF, 0], &[1; 16])), Format::RGBA8);
    assert_eq!(format(&masked(32, [0x3FF, 0x3FF << 10, 0x3FF << 20, 0], &[1; 16])), Format::R32);
}

#[test]
fn a_dx10_header_follows_its_code_even_without_the_flag() {
    let data = counting(12);
    let mut cubes = file(
        R8,
        [1, 1],
        |it| {
            layers(it, 2);
            it.dx10.as_mut().unwrap().misc_flag = MiscFlags::TEXTURE_CUBE;
        },
        &data,
    );
    cubes[80..84].fill(0);
    assert_reads(&cubes, [1, 1, 12], 1, &data, "flag for a format code");
    (4..cubes.len()).for_each(|len| assert_refused(&cubes[..len], "truncated"));
}

#[test]
fn an_astc_code_may_spell_its_sides_in_hexadecimal() {
    let named = |letters: &[u8; 4]| file(0, [1, 1], code(u32::from_le_bytes(*letters)), &[1; 16]);
    for (letters, block) in [
        (b"ASA5", [10, 5]),
        (b"ASA6", [10, 6]),
        (b"ASA8", [10, 8]),
        (b"ASAA", [10, 10]),
        (b"ASCA", [12, 10]),
        (b"ASCC", [12, 12]),
        (b"AS<:", [12, 10]),
    ] {
        assert_eq!(read(&named(letters)).unwrap().layout.desc().format().block_extent(), block);
    }
    for letters in [b"ASAC", b"ASBB", b"AS@@", b"ASC5"] {
        assert_refused(&named(letters), "ASTC has no such block");
    }
}

#[test]
fn three_channels_get_a_one_of_their_own_type() {
    let data = counting(12);
    assert_eq!(
        first_element(&file(0, [1, 1], masks(PixelFormatFlags::RGB, 24), &data[..3])),
        [1, 2, 3, 0xFF]
    );
    assert_eq!(first_element(&file(0, [1, 1], code(20), &data[..3])), [1, 2, 3, 0xFF]);
    for (dxgi, one) in [(6, 1f32.to_bits()), (7, 1), (8, 1)] {
        assert_eq!(
            first_element(&file(dxgi, [1, 1], |_| {}, &data)),
            [&data[..], &one.to_le_bytes()].concat()
        );
    }
}

#[test]
fn a_refusal_names_the_format_and_what_to_do() {
    for (file, cause) in [
        (file(0, [1, 1], masks(PixelFormatFlags::PAL8, 8), &[0; 1025]), "no palettes; convert"),
        (file(0, [1, 1], masks(PixelFormatFlags::RGB, 4), &[0]), "4 bits"),
        (file(0, [1, 1], code(41), &[0]), "no palettes"),
        (file(0, [1, 1], code(200), &[0]), "format 200 is unknown; save"),
        (file(0, [1, 1], code(u32::from_le_bytes(*b"UYVY")), &[0]), "\"UYVY\" is a 4:2:2"),
        (file(0, [1, 1], code(u32::from_le_bytes(*b"AB\n\0")), &[0]), "\"AB\\n\\x00\" is unknown"),
        (
            file(0, [1, 1], code(u32::from_le_bytes(*b"EACR")), &[0]),
            "unknown; save the texture as KTX2",
        ),
        (file(0, [1, 1], code(u32::from_le_bytes(*b"ATCE")), &[0]), "is ATC, which Metal lacks"),
        (file(0, [1, 1], |_| {}, &[0]), "the file names no format"),
        (file(104, [2, 2], |_| {}, &[0; 12]), "each plane as R16 or RG16"),
        (file(103, [2, 2], |_| {}, &[0; 6]), "DXGI_FORMAT_NV12 cannot be laid out"),
        (
            file(999, [1, 1], |_| {}, &[0]),
            "the DXGI format 999 cannot be laid out: agx-swizzle knows no layout for it; convert",
        ),
    ] {
        assert_refused(&file, cause);
    }
}

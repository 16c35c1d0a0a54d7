//! Both versions of KTX.

use std::io::Write;

use super::{
    TEXELS, assert_reads, assert_reads_with_spare_bytes, assert_refused, counting, first_element,
    padded, read,
};

/// The type, its size, the format and the internal format.
pub const R8: [u32; 4] = [0x1401, 1, 0x1903, 0x8229];

/// `shape` is the width, height, depth, layers, faces and levels. Each level has its stated size.
pub fn first(format: [u32; 4], shape: [u32; 6], levels: &[(u32, &[u8])]) -> Vec<u8> {
    let words = [&[0x0403_0201][..], &format, &[0], &shape, &[0]].concat();
    let mut file = b"\xABKTX 11\xBB\r\n\x1A\n".to_vec();
    file.extend(words.into_iter().flat_map(u32::to_le_bytes));
    for (stated_bytes, data) in levels {
        file.extend([&stated_bytes.to_le_bytes()[..], data].concat());
    }
    file
}

/// One face and one level. The format descriptor, at 104, is only its length.
pub fn second(
    format: u32,
    [width, height]: [u32; 2],
    scheme: u32,
    data: &[u8],
    unpacked_bytes: u32,
) -> Vec<u8> {
    let header = [format, 1, width, height, 0, 0, 1, 1, scheme];
    let index = [104, 4, 0, 0, 0, 0, 0, 0];
    let level = [108, 0, data.len() as u32, 0, unpacked_bytes, 0];
    let words = [&header[..], &index, &level, &[4]].concat();
    let words: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
    [b"\xABKTX 20\xBB\r\n\x1A\n".as_slice(), &words, data].concat()
}

pub fn zstd(data: &[u8]) -> Vec<u8> {
    zstd::bulk::compress(data, 1).unwrap()
}

pub fn zlib(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn rows_are_padded_to_four_bytes_or_not_at_all() {
    let (data, shape) = (counting(8), [3, 2, 0, 0, 1, 2]);
    let regular = first(R8, shape, &[(8, &data), (4, &[9, 0, 0, 0])]);
    assert_reads(&regular, [3, 2, 1], 2, &[1, 2, 3, 5, 6, 7, 9], "");
    let tight = first(R8, shape, &[(6, &data), (1, &[9])]);
    assert_reads(&tight, [3, 2, 1], 2, &[1, 2, 3, 4, 5, 6, 9], "not padded");
    assert_refused(
        &first(R8, shape, &[(7, &data)]),
        "level 0 claims 7 bytes, but its size needs 8",
    );
}

#[test]
fn the_length_tells_padded_rows_whose_sizes_leave_the_padding_out() {
    let (data, warning) = (counting(16), "padded, but the image sizes leave that out");
    let image = first(R8, [1, 3, 0, 0, 1, 1], &[(3, &padded(&data[..3], 1))]);
    assert_reads(&image, [1, 3, 1], 1, &data[..3], warning);
    // Uneven padding may be texels and a trailer, unless the next level's size bears it out.
    assert_refused(&first(R8, [1, 3, 0, 0, 1, 1], &[(3, &data[..12])]), "8 bytes that nothing");
    let array = first(R8, [2, 2, 0, 2, 1, 2], &[(8, &data), (2, &data[..8])]);
    assert_reads(&array, [2, 2, 2], 2, &[1, 2, 5, 6, 9, 10, 13, 14, 1, 5], warning);
    // With one row, both readings take the same bytes.
    let row = first(R8, [3, 1, 0, 0, 1, 1], &[(3, &data[..4])]);
    assert_reads(&row, [3, 1, 1], 1, &[1, 2, 3], "not padded");
    let both = "1 level and tight rows, or a 3x2 image with 1 level and rows padded to 4 bytes";
    assert_refused(&first(R8, [3, 2, 0, 0, 1, 1], &[(6, &[1, 2, 3, 8, 5, 6, 7, 8])]), both);
    let tight = first(R8, [3, 2, 0, 0, 1, 1], &[(6, &[1, 2, 3, 4, 5, 6, 0, 0])]);
    assert_reads(&tight, [3, 2, 1], 1, &data[..6], "not padded");
}

#[test]
fn zeros_may_follow_unless_the_file_could_be_a_truncated_one() {
    let data = counting(48);
    let columns = Vec::from_iter(data.iter().copied().step_by(4));
    let (image, chain) = ([1, 8, 0, 0, 1, 1], [1, 8, 0, 0, 1, 2]);
    for (shape, levels, linear, warning) in [
        (image, &[(32, &data[..32])][..], &columns[..8], ""),
        (image, &[(8, &padded(&columns[..8], 1))], &columns[..8], "leave that out"),
        (chain, &[(8, &data[..32]), (4, &data[32..])], &columns, "leave that out"),
    ] {
        assert_reads_with_spare_bytes(&first(R8, shape, levels), linear, warning);
    }
    let tight = |zeros| first(R8, image, &[(8, &[&data[..8], &vec![0; zeros]].concat())]);
    for zeros in [0, 40] {
        assert_reads(&tight(zeros), [1, 8, 1], 1, &data[..8], "not padded");
    }
    for zeros in 1..24 {
        assert_refused(&tight(zeros), "is truncated if its rows are padded");
    }
}

#[test]
fn stored_levels_that_the_size_lacks_are_accounted_for() {
    let (texel, rgba8) = (&[1, 2, 3, 4][..], [0x1401, 1, 0x1908, 0x8058]);
    let file = |levels: &[_]| first(rgba8, [1, 1, 0, 0, 1, 3], levels);
    for stored in 1..=3 {
        let file = file(&[(4, texel); 3][..stored]);
        let source = read(&file).unwrap();
        assert_eq!(source.linear, texel);
        assert_eq!(source.warnings, ["the header claims 3 levels, but this size has only 1"]);
    }
    assert_refused(&file(&[(4, texel); 4]), "8 bytes that nothing describes");
    assert_refused(&file(&[(4, texel), (5, texel)]), "8 bytes that nothing describes");
    assert_refused(&file(&[(4, texel), (4, &texel[..3])]), "truncated");
}

/// A full chain with no padding at all, and its texels. `shape` is as for [`first`], less the levels.
fn unpadded(texel_bytes: u32, shape: [u32; 5]) -> (Vec<u8>, Vec<u8>) {
    let [width, height, depth, layers, faces] = shape;
    let (rg8, rgb8) = ([0x1401, 1, 0x8227, 0x822B], [0x1401, 1, 0x1907, 0x8051]);
    let format = [R8, rg8, rgb8][texel_bytes as usize - 1];
    let count = width.max(height).max(depth).ilog2() + 1;
    let level_bytes = Vec::from_iter((0..count).map(|level| {
        let texels: u32 =
            [width, height, depth].map(|side| (side >> level).max(1)).iter().product();
        texel_bytes * texels * layers.max(1) * faces
    }));
    let texels = counting(level_bytes.iter().sum::<u32>() as usize);
    let mut rest = &texels[..];
    let levels = Vec::from_iter(level_bytes.iter().map(|&bytes| {
        let stated_bytes = if layers == 0 { bytes / faces } else { bytes };
        (stated_bytes, rest.split_off(..bytes as usize).unwrap())
    }));
    (first(format, [width, height, depth, layers, faces, count], &levels), texels)
}

#[test]
fn a_file_may_have_no_padding_at_all() {
    let smallest = first(R8, [2, 1, 0, 0, 1, 2], &[(2, &[1, 2]), (1, &[3])]);
    assert_reads(&smallest, [2, 1, 1], 2, &[1, 2, 3], "padding to 4 bytes is missing");
    let longer = [&smallest[..], &[0; 37]].concat();
    assert_reads(&longer, [2, 1, 1], 2, &[1, 2, 3], "37 bytes");

    for (texel_bytes, width) in (1..=3).flat_map(|bytes| (1..=13).map(move |it| (bytes, it))) {
        let flat = (1..=9).flat_map(|height| {
            [[0, 0], [0, 2], [0, 3], [0, 4], [3, 0]]
                .map(|[depth, layers]| [width, height, depth, layers, 1])
        });
        for shape in flat.chain([0, 1, 3].map(|cubes| [width, width, 0, cubes, 6])) {
            let (file, texels) = unpadded(texel_bytes, shape);
            let source = read(&file).unwrap();
            assert_eq!(source.linear, texels, "{shape:?}");
            let [warning] = &source.warnings[..] else {
                panic!("{shape:?}: {:?}", source.warnings)
            };
            assert!(warning.contains("padd"), "{shape:?}: {warning}");
        }
    }
}

#[test]
fn padded_faces_win_wherever_they_fit() {
    let data = counting(24);
    let cube = |len: usize| first(R8, [1, 1, 0, 0, 6, 1], &[(1, &data[..len])]);
    assert_reads(&cube(6), [1, 1, 6], 1, &data[..6], "is missing");
    assert_refused(&[cube(6), vec![0]].concat(), "truncated");
    assert_refused(&cube(20), "truncated");
    for len in [21, 24] {
        let file = cube(len);
        let source = read(&file).unwrap();
        assert_eq!((&*source.linear, source.warnings.len()), (&[1, 5, 9, 13, 17, 21][..], 1));
    }
}

#[test]
fn a_cut_file_without_padding_is_called_truncated() {
    let (file, _) = unpadded(1, [5, 3, 0, 0, 1]);
    for len in 64..file.len() {
        assert_refused(&file[..len], "truncated");
    }
}

#[test]
fn no_faces_are_one() {
    let mut second = second(9, [4, 4], 0, &TEXELS, 16);
    second[36] = 0;
    for file in [first(R8, [4, 4, 0, 0, 0, 1], &[(16, &TEXELS)]), second] {
        assert_reads(&file, [4, 4, 1], 1, &TEXELS, "0 faces");
    }
    assert_refused(&first(R8, [4, 4, 0, 0, 2, 1], &[(16, &TEXELS)]), "2 faces");
}

#[test]
fn an_image_size_may_count_one_slice_or_all() {
    let data = counting(24);
    for (shape, stated_bytes, warning) in [
        ([0, 0, 6], 4, ""),
        ([0, 0, 6], 24, "all its faces"),
        ([1, 0, 6], 4, ""),
        ([0, 6, 1], 24, ""),
        ([0, 6, 1], 4, "one image"),
        ([6, 0, 1], 24, ""),
    ] {
        let ([depth, layers, faces], rgba8) = (shape, [0x1401, 1, 0x1908, 0x8058]);
        let file = first(rgba8, [1, 1, depth, layers, faces, 0], &[(stated_bytes, &data)]);
        assert_reads(&file, [1, 1, 6], 1, &data, warning);
    }
}

#[test]
fn big_endian_words_are_swapped() {
    let mut file = first([0x1403, 2, 0x1907, 0x8054], [1, 1, 0, 0, 1, 1], &[(8, &counting(8))]);
    file[12..68].chunks_mut(4).for_each(<[u8]>::reverse);
    assert_eq!(first_element(&file), [2, 1, 4, 3, 6, 5, 0xFF, 0xFF]);
}

#[test]
fn opengl_formats_have_their_elements() {
    let data = counting(8);
    for (format, stored_bytes, expected) in [
        ([0x1401, 1, 0x1909, 0x1909], 4, &data[..1]),
        ([0x1401, 1, 0x190A, 0x8045], 4, &data[..2]),
        ([0x1400, 1, 0x1907, 0x8F96], 4, &[1, 2, 3, 0x7F]),
        ([0x1401, 1, 0x1907, 0x8D62], 4, &[1, 2, 3, 0xFF]),
        ([0x8363, 2, 0x1907, 0x8D62], 4, &data[..2]),
        ([0x8D61, 2, 0x1907, 0x1907], 8, &[1, 2, 3, 4, 5, 6, 0x00, 0x3C]),
        ([0x1401, 1, 0x8D98, 0x8D7D], 4, &[1, 2, 3, 1]),
        ([0, 1, 0, 0x8051], 4, &[1, 2, 3, 0xFF]),
        ([0, 1, 0, 0x80E1], 4, &data[..4]),
        ([0, 1, 0, 0x1906], 1, &data[..1]),
        ([0, 1, 0, 0x8D64], 8, &data),
        ([0x1401, 1, 0x1907, 0x83F0], 8, &data),
    ] {
        let file =
            first(format, [1, 1, 0, 0, 1, 1], &[(stored_bytes, &data[..stored_bytes as usize])]);
        assert_eq!(first_element(&file), expected, "{format:X?}");
    }
}

#[test]
fn three_channels_get_a_one_of_their_own_type() {
    let integers = [(27, 1), (28, 1), (34, 1), (88, 1), (89, 1), (104, 1), (105, 1)];
    let others =
        [(23, 0xFF), (24, 0x7F), (29, 0xFF), (30, 0xFF), (36, 0xFF), (84, 0xFFFF), (85, 0x7FFF)];
    for (format, one) in
        integers.into_iter().chain(others).chain([(90, 0x3C00), (106, 1f32.to_bits())])
    {
        let channel_bytes = if format < 84 {
            1
        } else if format < 104 {
            2
        } else {
            4
        };
        let data = counting(3 * channel_bytes);
        let expected = [&data[..], &one.to_le_bytes()[..channel_bytes]].concat();
        assert_eq!(first_element(&second(format, [1, 1], 0, &data, 0)), expected, "{format}");
    }
}

#[test]
fn a_packed_level_is_all_its_frames_and_no_more() {
    let skippable = [0x50, 0x2A, 0x4D, 0x18, 1, 0, 0, 0, 0];
    let frames = [&zstd(&TEXELS[..5]), &skippable[..], &zstd(&TEXELS[5..])].concat();
    assert_reads(&second(9, [4, 4], 2, &frames, 16), [4, 4, 1], 1, &TEXELS, "");
    for (scheme, pack) in [(2, zstd as fn(&[u8]) -> Vec<u8>), (3, zlib)] {
        let file = |data: &[u8]| second(9, [4, 4], scheme, data, 16);
        assert_reads(
            &file(&[pack(&TEXELS), vec![7; 3]].concat()),
            [4, 4, 1],
            1,
            &TEXELS,
            "3 bytes",
        );
        assert_refused(&file(&pack(&TEXELS[1..])), "unpacks to 15 bytes");
        assert_refused(&file(&pack(&counting(17))), "level 0 is damaged");
    }
}

#[test]
fn a_gap_between_sections_is_padding_or_is_counted() {
    for (gap, warning) in [(4, ""), (5, "5 bytes"), (100, "100 bytes")] {
        let mut file = second(9, [4, 4], 0, &TEXELS, 16);
        file.splice(108..108, vec![0; gap]);
        file[80] += gap as u8;
        assert_reads(&file, [4, 4, 1], 1, &TEXELS, warning);
    }
}

#[test]
fn a_refusal_names_the_format_and_what_to_do() {
    let compressed = |internal| first([0, 1, 0, internal], [4, 4, 0, 0, 1, 1], &[(8, &[0; 8])]);
    assert_refused(&compressed(0x8C00), "PVRTC");
    let unknown_type = first([0x1234, 1, 0x80E1, 0x80E1], [1, 1, 0, 0, 1, 1], &[(4, &[0; 4])]);
    assert_refused(&unknown_type, "does not know it");
    assert_refused(&compressed(0x80E1), "level 0 claims 8 bytes, but its size needs 64");
    let mut apple = compressed(0x8D64);
    apple.splice(60..64, *b"\x1C\0\0\0\x18\0\0\0Compression_APPLE\0LZFSE\0");
    assert_refused(&apple, "LZFSE");
    apple[68] = b'K';
    assert_eq!(read(&apple).unwrap().linear, &[0; 8][..]);
    assert_refused(
        &compressed(0x1234),
        "the OpenGL format 0x1234 cannot be laid out: this program does not know it; convert",
    );
    assert_refused(&second(0, [4, 4], 1, &[0], 0), "transcode it first");
    assert_refused(&second(130, [4, 4], 0, &[0], 0), "VK_FORMAT_D32_SFLOAT_S8_UINT cannot");
    assert_refused(&second(999, [4, 4], 0, &[0], 0), "the Vulkan format 999 cannot");
    assert_refused(&second(9, [4, 4], 77, &[0], 0), "scheme 77 is unknown; use");
}

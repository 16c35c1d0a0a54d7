//! Each kind of irregular DDS header, and the readings of its shape, levels and rows.

use dds::header::{Caps, Caps2, DdsFlags, FourCC, Header, MiscFlags, PixelFormatFlags, RawHeader};

use super::{assert_reads, assert_reads_with_spare_bytes, assert_refused, counting, padded};

pub const R8: u32 = 61;

/// A regular DX10 header of one level, with `change` made to it.
pub fn file(
    dxgi: u32,
    [width, height]: [u32; 2],
    change: impl FnOnce(&mut RawHeader),
    data: &[u8],
) -> Vec<u8> {
    let mut header = Header::new_image(width, height, dds::Format::BC7_UNORM).to_raw();
    header.flags -= DdsFlags::MIPMAP_COUNT | DdsFlags::LINEAR_SIZE;
    header.dx10.as_mut().unwrap().dxgi_format = dxgi;
    change(&mut header);
    let mut file = b"DDS ".to_vec();
    header.write(&mut file).unwrap();
    [file, data.to_vec()].concat()
}

pub fn levels(header: &mut RawHeader, count: u32) {
    (header.flags, header.mipmap_count) = (header.flags | DdsFlags::MIPMAP_COUNT, count);
}

fn pitch(header: &mut RawHeader, bytes: u32) {
    (header.flags, header.pitch_or_linear_size) = (header.flags | DdsFlags::PITCH, bytes);
}

pub fn layers(header: &mut RawHeader, count: u32) {
    header.dx10.as_mut().unwrap().array_size = count;
}

pub fn code(code: u32) -> impl FnOnce(&mut RawHeader) {
    move |header| (header.dx10, header.pixel_format.four_cc) = (None, FourCC(code))
}

pub fn masks(flags: PixelFormatFlags, bits: u32) -> impl FnOnce(&mut RawHeader) {
    move |header| {
        code(0)(header);
        (header.pixel_format.flags, header.pixel_format.rgb_bit_count) = (flags, bits);
    }
}

#[test]
fn any_one_mark_makes_a_volume_that_fits() {
    let data = counting(48);
    for marks in 0..8 {
        let mark = |header: &mut RawHeader| {
            header.depth = 3;
            header.flags.set(DdsFlags::DEPTH, marks & 1 != 0);
            header.caps2.set(Caps2::VOLUME, marks & 2 != 0);
            header.dx10.as_mut().unwrap().resource_dimension = 3 + marks / 4;
        };
        let warning = if marks & 5 == 5 { "" } else { "4x4x3 volume" };
        assert_reads(&file(R8, [4, 4], mark, &data), [4, 4, 3], 1, &data, warning);
        let one_slice = file(R8, [4, 4], mark, &data[..16]);
        match marks {
            0 => assert_reads(&one_slice, [4, 4, 1], 1, &data[..16], ""),
            5 | 7 => assert_refused(&one_slice, "truncated"),
            _ => assert_reads(&one_slice, [4, 4, 1], 1, &data[..16], "4x4 image"),
        }
        if marks != 0 {
            assert_refused(&file(R8, [4, 4], mark, &data[..47]), "truncated");
        }
    }
}

#[test]
fn the_length_settles_the_count_of_levels() {
    let data = counting(22);
    for (claimed, is_flagged, len, found, warning) in [
        (3, true, 21, 3, ""),
        (0, true, 16, 1, ""),
        (3, false, 21, 3, "lacks its flag"),
        (3, false, 16, 1, "lacks its flag"),
        (4, true, 21, 3, "claims 4 levels"),
        (u32::MAX, true, 21, 3, "has only 3"),
        (3, true, 16, 1, "does not fit"),
        (3, true, 20, 2, "does not fit"),
        (1, true, 20, 2, "does not fit"),
        (0, false, 21, 3, "does not fit"),
    ] {
        let count = |it: &mut RawHeader| {
            if is_flagged { levels(it, claimed) } else { it.mipmap_count = claimed }
        };
        let linear = &data[..[16, 20, 21][found as usize - 1]];
        assert_reads(&file(R8, [4, 4], count, &data[..len]), [4, 4, 1], found, linear, warning);
    }
    assert_refused(&file(R8, [4, 4], |it| levels(it, 3), &data[..15]), "tight rows takes 21");
    assert_refused(&file(R8, [4, 4], |it| levels(it, 3), &data[..19]), "tight rows takes 21");
    assert_refused(&file(R8, [4, 4], |it| levels(it, 3), &data), "cut the file to 169 bytes");

    let (data, claiming) = (counting(85), |count| move |it: &mut RawHeader| levels(it, count));
    let rival = "in 80 bytes, which was taken, or a 8x8 image with 1 level";
    assert_reads(&file(R8, [8, 8], claiming(1), &data[..80]), [8, 8, 1], 2, &data[..80], rival);
    assert_reads(&file(R8, [8, 8], claiming(0), &data), [8, 8, 1], 4, &data, "not fit");
}

#[test]
fn only_a_lone_chain_may_stop_early() {
    let data = counting(2 * 63);
    for (found, chain_bytes) in (1..).zip([32, 48, 56, 60, 62]) {
        let chains = |count: u32| {
            let header = |it: &mut RawHeader| {
                levels(it, 6);
                layers(it, count);
            };
            file(R8, [32, 1], header, &data[..count as usize * chain_bytes])
        };
        assert_reads(&chains(1), [32, 1, 1], found, &data[..chain_bytes], "level count, 6,");
        assert_refused(&chains(2), "is truncated, or its level count is wrong");
    }
    let ignored_pitch = |it: &mut RawHeader| {
        levels(it, 3);
        pitch(it, 8);
    };
    assert_reads(
        &file(R8, [5, 5], ignored_pitch, &data[..29]),
        [5, 5, 1],
        2,
        &data[..29],
        "ignored",
    );
}

#[test]
fn stored_levels_that_the_size_lacks_are_skipped_in_each_layer() {
    let header = |it: &mut RawHeader| {
        levels(it, 3);
        layers(it, 2);
    };
    assert_reads(
        &file(R8, [2, 1], header, &counting(8)),
        [2, 1, 2],
        2,
        &[1, 2, 3, 5, 6, 7],
        "claims 3",
    );
}

#[test]
fn cubes_and_arrays_may_be_miscounted() {
    let data = counting(36);
    for (is_typed, array_size, faces, warning) in [
        (true, 1, 6, ""),
        (true, 6, 36, ""),
        (true, 6, 6, "counts faces"),
        (true, 12, 12, "counts faces"),
        (true, 0, 6, "array size is 0"),
        (false, 1, 6, "only a part"),
        (false, 1, 1, "1x1 image"),
    ] {
        let cube = |header: &mut RawHeader| {
            header.caps2 = Caps2::CUBE_MAP | Caps2::CUBE_MAP_ALL_FACES;
            header.dx10.as_mut().unwrap().misc_flag.set(MiscFlags::TEXTURE_CUBE, is_typed);
            layers(header, array_size);
        };
        let data = &data[..faces as usize];
        assert_reads(&file(R8, [1, 1], cube, data), [1, 1, faces], 1, data, warning);
    }
    let two_faces = |header: &mut RawHeader| {
        code(50)(header);
        header.caps2 = Caps2::CUBE_MAP | Caps2::CUBE_MAP_POSITIVE_X | Caps2::CUBE_MAP_NEGATIVE_X;
    };
    assert_refused(&file(R8, [1, 1], two_faces, &[1, 2]), "lists 2 faces");
}

#[test]
fn padded_rows_are_packed() {
    let data = counting(15);
    let pitched = |bytes, count, len: usize| {
        let header = |it: &mut RawHeader| {
            pitch(it, bytes);
            levels(it, count);
        };
        file(R8, [3, 2], header, &data[..len])
    };
    assert_reads(&pitched(3, 1, 6), [3, 2, 1], 1, &data[..6], "");
    assert_reads(&pitched(4, 1, 8), [3, 2, 1], 1, &[1, 2, 3, 5, 6, 7], "padded to 4");
    assert_refused(&pitched(4, 1, 9), "cut the file to 156 bytes");
    assert_reads(&pitched(7, 1, 14), [3, 2, 1], 1, &[1, 2, 3, 8, 9, 10], "padded to 7");
    assert_reads(&pitched(4, 2, 12), [3, 2, 1], 2, &[1, 2, 3, 5, 6, 7, 9], "padded to 4");
    assert_reads(&pitched(6, 1, 6), [3, 2, 1], 1, &data[..6], "6 bytes, which was ignored");
    assert_reads(&pitched(4, 1, 6), [3, 2, 1], 1, &data[..6], "4 bytes, which was ignored");
}

#[test]
fn every_reading_may_leave_spare_bytes() {
    let (data, rgba32) = (counting(240), 2);
    let short_chain = file(rgba32, [4, 2], |it| levels(it, 3), &data[..160]);
    assert_reads_with_spare_bytes(&short_chain, &data[..160], "does not fit");
    let cube = |header: &mut RawHeader| {
        header.dx10.as_mut().unwrap().misc_flag = MiscFlags::TEXTURE_CUBE;
        layers(header, 6);
    };
    assert_reads_with_spare_bytes(
        &file(R8, [2, 2], cube, &data[..24]),
        &data[..24],
        "counts faces",
    );
}

#[test]
fn a_header_that_the_file_bears_out_yields_only_to_one_exact_guess_at_real_data() {
    let (data, zeros) = (counting(64), [counting(16), vec![0; 32]].concat());
    let deep = |data: &[u8]| file(R8, [4, 4], |it| it.depth = 3, data);
    let rival = "which was taken, or a 4x4 image with 1 level and tight rows in 16";
    assert_reads(&deep(&data[..48]), [4, 4, 3], 1, &data[..48], rival);
    assert_refused(&deep(&data[..49]), "33 bytes that nothing describes");
    assert_refused(&deep(&[&data[..48], &[0]].concat()), "33 bytes that nothing describes");
    assert_refused(&deep(&zeros), "or a 4x4x3 volume");
    assert_reads(&deep(&[&zeros[..], &[0]].concat()), [4, 4, 1], 1, &data[..16], "33 bytes");

    let narrow = |rows: usize| file(R8, [1, 8], |_| {}, &padded(&data[..rows], 1));
    assert_reads(&narrow(8), [1, 8, 1], 1, &data[..8], "not declared");
    // Two levels of padded rows would take 48 bytes, but that is two guesses.
    assert_refused(&narrow(12), "40 bytes that nothing describes");
}

/// Two slices of 2×8 texels are as long as one whose rows are padded to 4 bytes.
#[test]
fn two_guesses_that_tie_are_refused() {
    let tied = file(R8, [2, 8], |it| it.depth = 2, &padded(&counting(16), 2));
    assert_refused(&tied, "rows padded to 4 bytes, or a 2x8x2 volume");
    assert_refused(&tied, "16 bytes that nothing describes");
}

/// With 6 spare bytes, two levels of padded rows would fit exactly.
#[test]
fn a_regular_file_is_not_taken_for_a_closer_fit() {
    let header = |it: &mut RawHeader| {
        masks(PixelFormatFlags::RGB, 24)(it);
        pitch(it, 30);
        levels(it, 4);
    };
    let data = counting(3 * (60 + 15 + 2 + 1));
    assert_reads_with_spare_bytes(&file(0, [10, 6], header, &data), &data, "");
}

/// Rows of 7 bytes lie 8 apart if they are aligned to 2, 4 or 8. Those of 3 bytes tell 8 from the rest.
#[test]
fn the_length_tells_two_alignments_that_explain_a_pitch() {
    let data = counting(48);
    let header = |it: &mut RawHeader| {
        pitch(it, 8);
        levels(it, 2);
    };
    let top = data[..32].chunks(8).flat_map(|row| &row[..7]);
    for (len, second_row, warning) in [(40, 36, "to 8, 4 bytes"), (48, 40, "to 8, 8 bytes")] {
        let rows = top.clone().chain(&data[32..35]).chain(&data[second_row..][..3]);
        let linear = Vec::from_iter(rows.copied());
        assert_reads(&file(R8, [7, 4], header, &data[..len]), [7, 4, 1], 2, &linear, warning);
    }
    // The zeros may be a trailer, or the last row.
    for zeros in [8, 12, 60] {
        let both = file(R8, [7, 4], header, &[&data[..40], &vec![0; zeros]].concat());
        assert_refused(&both, "two readings");
    }
}

/// Rows of 5 bytes lie 8 apart if they are aligned to 4 or 8, and each row of 2 then takes 4 or 8.
#[test]
fn an_exact_fit_with_even_padding_is_taken_and_the_other_alignment_is_named() {
    let header = |it: &mut RawHeader| {
        pitch(it, 8);
        levels(it, 2);
    };
    let top = [7, 7, 7, 7, 7, 0, 0, 0].repeat(8);
    let data = [&top[..], &[1, 2, 0, 0, 0, 0, 0, 0], &[3, 4, 0, 0, 0, 0, 0, 0], &[0; 16]].concat();
    let linear = [&[7; 40][..], &[1, 2, 3, 4, 0, 0, 0, 0]].concat();
    let both = "taken, or a 5x8 image with 2 levels and rows padded to 8, 4 bytes";
    assert_reads(&file(R8, [5, 8], header, &data), [5, 8, 1], 2, &linear, both);
}

#[test]
fn guessed_padding_must_be_one_repeated_byte() {
    let texels = counting(7);
    let mut data = [padded(&texels[..6], 3), padded(&texels[6..], 1)].concat();
    let chain = |data: &[u8]| file(R8, [3, 2], |it| levels(it, 2), data);
    assert_reads(&chain(&data), [3, 2, 1], 2, &texels, "not declared");
    for at in [3, 7, 9, 11] {
        data[at] ^= 1;
        assert_refused(&chain(&data), "5 bytes that nothing describes");
        data[at] ^= 1;
    }
}

#[test]
fn black_rows_are_not_taken_for_a_trailer() {
    let image = |data: &[u8]| file(R8, [3, 4], |_| {}, data);
    let sprite = [1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0, 0, 0, 0, 0];
    let both = "tight rows, or a 3x4 image with 1 level and rows padded to 4 bytes";
    for zeros in [0, 1, 100] {
        assert_refused(&image(&[&sprite[..], &vec![0; zeros]].concat()), both);
    }
    // No other reading fits the first, and both give the same texels for the second.
    assert_reads(&image(&sprite[..12]), [3, 4, 1], 1, &sprite[..12], "");
    assert_reads(&image(&[0; 16]), [3, 4, 1], 1, &[0; 12], "4 bytes");
}

#[test]
fn a_black_level_that_moves_no_texel_is_no_rival() {
    let data = [counting(16), vec![0; 4]].concat();
    assert_reads(&file(R8, [4, 4], |_| {}, &data), [4, 4, 1], 1, &data[..16], "4 bytes");
    let array = file(R8, [2, 2], |it| layers(it, 2), &[1, 2, 3, 4, 5, 6, 7, 8, 0, 0]);
    assert_refused(&array, "or an array of 2 layers of 2x2 with 2 levels");
}

#[test]
fn a_guess_may_leave_few_zeros_or_cryengines_chunk() {
    let texels = counting(64);
    let short_chain = |rest: &[u8]| file(2, [2, 2], |it| levels(it, 2), &[&texels, rest].concat());
    assert_reads(&short_chain(&[0; 15]), [2, 2, 1], 1, &texels, "does not fit");
    assert_reads(&short_chain(b"CExtCEnd"), [2, 2, 1], 1, &texels, "does not fit");

    let texels = counting(128);
    let cut = |zeros| file(2, [8, 1], |it| levels(it, 2), &[&texels[..], &vec![0; zeros]].concat());
    assert_reads(&cut(15), [8, 1, 1], 1, &texels, "does not fit");
    (16..64).for_each(|zeros| assert_refused(&cut(zeros), "truncated"));
}

/// Three slices of one block are as long as three levels of one block.
#[test]
fn the_better_supported_of_two_exact_fits_wins() {
    let header = |it: &mut RawHeader| {
        (it.flags, it.depth, it.mipmap_count) = (it.flags | DdsFlags::DEPTH, 3, 3)
    };
    assert_reads(&file(71, [4, 4], header, &[0; 24]), [4, 4, 3], 1, &[0; 24], "marks a volume");
}

#[test]
fn a_structure_may_have_a_size_that_games_are_known_to_write() {
    let sized = |header_bytes, format_bytes| {
        file(R8, [1, 1], |it| (it.size, it.pixel_format.size) = (header_bytes, format_bytes), &[1])
    };
    assert_reads(&sized(24, 32), [1; 3], 1, &[1], "header claims 24");
    assert_reads(&sized(124, 0), [1; 3], 1, &[1], "pixel format claims 0");
    assert_refused(&sized(125, 32), "damaged");
}

#[test]
fn a_cube_may_have_its_marks_in_the_wrong_field() {
    let (data, marks) = (counting(24), Caps2::CUBE_MAP | Caps2::CUBE_MAP_ALL_FACES);
    let cube = |marks: Caps2, len: usize| {
        let header = |it: &mut RawHeader| {
            code(50)(it);
            it.caps |= Caps::from_bits_retain(marks.bits());
        };
        file(0, [2, 2], header, &data[..len])
    };
    assert_reads(&cube(marks, 24), [2, 2, 6], 1, &data, "marks a cube");
    assert_reads(&cube(marks, 4), [2, 2, 1], 1, &data[..4], "2x2 image");
    (5..24).for_each(|len| assert_refused(&cube(marks, len), "truncated"));
    assert_refused(&cube(Caps2::CUBE_MAP, 24), "20 bytes that nothing describes");
}

#[test]
fn a_lone_full_chain_may_repeat_its_last_level() {
    let (data, rgba8) = (counting(20), 28);
    let chain = |rest: &[u8]| file(rgba8, [2, 2], |it| levels(it, 2), &[&data, rest].concat());
    for copies in 1..4 {
        assert_reads(&chain(&data[16..].repeat(copies)), [2, 2, 1], 2, &data, "is repeated");
    }
    for rest in [&data[16..19], &[17, 18, 19, 21], &[17, 18, 19, 20, 17], &data[12..]] {
        assert_refused(&chain(rest), "nothing describes");
    }
    let short_chain = file(R8, [4, 1], |it| levels(it, 2), &[1, 2, 3, 4, 5, 6, 5, 6]);
    assert_refused(&short_chain, "nothing describes");
    let array = file(rgba8, [1, 1], |it| layers(it, 2), &[7; 12]);
    assert_refused(&array, "nothing describes");
}

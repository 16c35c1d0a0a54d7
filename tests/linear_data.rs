//! The one rule for linear data, at each door that takes a pitch: the data holds just what the call
//! copies, unless the pitch says where in it the region lies. `metal` and C have tests of their own.

mod common;

use agx_swizzle::{
    Axis, Compression, Conversion, ElementCoord, Error, Format, Job, MortonOrder, Pitch, Region,
    Surface, TextureDesc as Desc, TextureLayout, Tiling, lossy,
};
use common::oracle::Oracle;
use common::{layout, noise, swizzled};

/// A texture that is one glyph, so that a call for a whole texture copies the same region.
const GLYPH: Desc = Desc::d2(Format::R8, 21, 19);
const ALL: Region = Region::new(0, 0, 21, 19);
/// More than any of its layouts takes.
const MEMORY_BYTES: usize = 2048;

/// It takes a source, a pitch and a destination.
type Door = fn(&[u8], Pitch, &mut [u8]) -> Result<(), Error>;

/// Each way to write the glyph, and the way to read it back.
const DOORS: [(&str, Door, Door); 8] = [
    (
        "layout",
        |from, pitch, to| layout(GLYPH).swizzle(ALL, from, pitch, to),
        |from, pitch, to| layout(GLYPH).unswizzle(ALL, from, to, pitch),
    ),
    (
        "job",
        |from, pitch, to| layout(GLYPH).swizzle_job(ALL, from, pitch, to).map(run_in_parts),
        |from, pitch, to| layout(GLYPH).unswizzle_job(ALL, from, to, pitch).map(run_in_parts),
    ),
    (
        "view",
        |from, pitch, to| layout(GLYPH).view_mut(ALL, to)?.swizzle(from, pitch),
        |from, pitch, to| layout(GLYPH).view(ALL, from)?.unswizzle(to, pitch),
    ),
    (
        "surface",
        |from, pitch, to| surface().swizzle(ALL, from, pitch, to),
        |from, pitch, to| surface().unswizzle(ALL, from, to, pitch),
    ),
    (
        "surface's job",
        |from, pitch, to| surface().swizzle_job(ALL, from, pitch, to).map(run_in_parts),
        |from, pitch, to| surface().unswizzle_job(ALL, from, to, pitch).map(run_in_parts),
    ),
    (
        "raw tiles",
        |from, pitch, to| lossless().swizzle_raw(ALL, from, pitch, to),
        |from, pitch, to| lossless().unswizzle_raw(ALL, from, to, pitch),
    ),
    (
        "lossy",
        |from, pitch, to| lossy::Layout::new(GLYPH)?.encode(from, pitch, to),
        |from, pitch, to| lossy::Layout::new(GLYPH)?.decode(ALL, from, to, pitch),
    ),
    (
        "lossy, in part",
        |from, pitch, to| lossy::Layout::new(GLYPH)?.update(ALL, from, pitch, to),
        |from, pitch, to| lossy::Layout::new(GLYPH)?.decode_lenient(ALL, from, to, pitch, drop),
    ),
];

fn run_in_parts(job: Job<'_>) {
    job.split(2).for_each(Job::run);
}

fn surface() -> Surface {
    Surface::new(Tiling::morton(8, 8, MortonOrder::YFirst).unwrap(), 1, [21, 19, 1]).unwrap()
}

fn lossless() -> TextureLayout {
    layout(GLYPH.compression(Compression::Lossless))
}

fn through(door: Door, from: &[u8], pitch: Pitch, to_bytes: usize) -> Result<Vec<u8>, Error> {
    let mut to = vec![9; to_bytes];
    let result = door(from, pitch, &mut to);
    assert!(result.is_ok() || to.iter().all(|&byte| byte == 9), "written despite {result:?}");
    result.map(|()| to)
}

/// At every door, the glyph's row `y` is at `row_start(y)` of the data. Other tests hold tight data
/// against the oracles.
#[track_caller]
fn assert_rows(pitch: Pitch, len_bytes: usize, row_start: impl Fn(usize) -> usize) {
    let data = noise(len_bytes);
    let tight = Vec::from_iter((0..19).flat_map(|y| &data[row_start(y)..][..21]).copied());
    for (name, write, read) in DOORS {
        let memory = through(write, &tight, Pitch::TIGHT, MEMORY_BYTES).unwrap();
        assert_eq!(through(write, &data, pitch, MEMORY_BYTES).as_ref(), Ok(&memory), "{name}");

        let mut expected = vec![9; len_bytes];
        for (y, row) in through(read, &memory, Pitch::TIGHT, 399).unwrap().chunks(21).enumerate() {
            expected[row_start(y)..][..21].copy_from_slice(row);
        }
        assert_eq!(through(read, &memory, pitch, len_bytes), Ok(expected), "{name}");
    }
}

/// Returns the error, which is the same at every door.
#[track_caller]
fn refusal(pitch: Pitch, len_bytes: usize) -> Error {
    let error = through(DOORS[0].1, &noise(len_bytes), pitch, MEMORY_BYTES).unwrap_err();
    for (name, write, read) in DOORS {
        let memory = through(write, &noise(399), Pitch::TIGHT, MEMORY_BYTES).unwrap();
        assert_eq!(through(write, &noise(len_bytes), pitch, MEMORY_BYTES), Err(error), "{name}");
        assert_eq!(through(read, &memory, pitch, len_bytes), Err(error), "{name}");
    }
    error
}

#[track_caller]
fn assert_lengths(pitch: Pitch, [least, most]: [usize; 2], row_start: impl Fn(usize) -> usize) {
    let short = Error::LinearTooShort { len_bytes: least - 1, needed_bytes: least };
    let long = Error::LinearTooLong { len_bytes: most + 1, needed_bytes: most };
    assert_eq!([refusal(pitch, least - 1), refusal(pitch, most + 1)], [short, long]);
    assert_rows(pitch, least, &row_start);
    assert_rows(pitch, most, &row_start);
}

#[test]
fn without_a_pitch_the_length_is_exact() {
    assert_lengths(Pitch::TIGHT, [399; 2], |y| 21 * y);
    assert_lengths(Pitch::TIGHT.bottom_up(), [399; 2], |y| 21 * (18 - y));
}

#[test]
fn padded_rows_that_are_called_tight_get_both_lengths_and_both_remedies() {
    let message = refusal(Pitch::TIGHT, 456).to_string();
    assert!(["456", "399", "Pitch::row", "Pitch::at"].iter().all(|it| message.contains(it)));
}

#[test]
fn a_pitch_allows_the_padding_of_the_last_row_and_slice() {
    assert_lengths(Pitch::row(24), [453, 456], |y| 24 * y);
    assert_lengths(Pitch::row(24).bottom_up(), [453, 456], |y| 24 * (18 - y));
    assert_lengths(Pitch::row(24).slice(0), [453, 456], |y| 24 * y);
    assert_lengths(Pitch::row(24).slice(512), [453, 512], |y| 24 * y);
    assert_lengths(Pitch::TIGHT.slice(512), [399, 512], |y| 21 * y);
}

#[test]
fn an_origin_allows_any_length_that_holds_the_region() {
    for (pitch, row_bytes, [x, y]) in [
        (Pitch::TIGHT, 21, [0, 0]),
        (Pitch::TIGHT, 21, [0, 3]),
        (Pitch::row(64), 64, [0, 0]),
        (Pitch::row(64), 64, [43, 0]),
        (Pitch::row(64), 64, [5, 9]),
    ] {
        let (pitch, row_start) = (pitch.at(x as u32, y as u32), |row| (y + row) * row_bytes + x);
        let needed_bytes = row_start(18) + 21;
        assert_rows(pitch, needed_bytes, row_start);
        assert_rows(pitch, 9999, row_start);
        let len_bytes = needed_bytes - 1;
        assert_eq!(refusal(pitch, len_bytes), Error::LinearTooShort { len_bytes, needed_bytes });
    }
}

#[test]
fn a_row_never_wraps_into_the_next() {
    for (pitch, pitch_bytes, row_bytes) in
        [(Pitch::row(64).at(44, 0), 64, 65), (Pitch::TIGHT.at(1, 0), 21, 22)]
    {
        assert_eq!(refusal(pitch, 9999), Error::RowPitchTooSmall { pitch_bytes, row_bytes });
    }
    // With an origin, even a lone row uses its pitch.
    let row = |pitch| {
        layout(GLYPH).swizzle(Region::new(0, 0, 21, 1), &[0u8; 99], pitch, &mut [0u8; 1024])
    };
    assert_eq!(row(Pitch::row(0).at(0, 0)), Ok(()));
    for pitch in [Pitch::row(0).at(0, 1), Pitch::row(20).at(0, 1), Pitch::row(24).at(4, 0)] {
        assert!(matches!(row(pitch), Err(Error::RowPitchTooSmall { .. })), "{pitch:?}");
    }
}

#[test]
fn an_origin_that_overflows_is_refused() {
    const HUGE: usize = isize::MAX as usize / 19;
    assert!(matches!(refusal(Pitch::row(HUGE).at(0, u32::MAX), 99), Error::Overflow { .. }));
    for pitch in
        [Pitch::row(HUGE).at(9, 19), Pitch::row(64).at(u32::MAX, 0), Pitch::row(64).at(0, u32::MAX)]
    {
        refusal(pitch, 9999);
    }
}

#[test]
fn bottom_up_takes_only_an_x_and_just_the_regions_rows() {
    let flipped = Pitch::row(64).bottom_up();
    assert_lengths(flipped.at(5, 0), [18 * 64 + 26, 19 * 64], |y| 64 * (18 - y) + 5);
    assert_lengths(Pitch::TIGHT.bottom_up().at(0, 0), [399; 2], |y| 21 * (18 - y));
    assert!(refusal(flipped.at(5, 1), 20 * 64).to_string().contains("either end"));
}

#[test]
fn an_empty_region_takes_any_data() {
    let (layout, empty) = (layout(Desc::d2(Format::BC1, 10, 10)), Region::new(10, 0, 0, 4));
    for pitch in [Pitch::TIGHT, Pitch::row(24), Pitch::row(24).at(10, 0)] {
        let (mut data, mut tiled) = ([7u8; 99], [0u8; 128]);
        layout.swizzle(empty, &data, pitch, &mut tiled).unwrap();
        layout.unswizzle(empty, &tiled, &mut data, pitch).unwrap();
        assert_eq!((data, tiled), ([7; 99], [0; 128]));
    }
}

#[test]
fn a_dirty_rectangle_needs_its_origin_and_must_lie_in_its_image() {
    let (desc, dirty) = (Desc::d2(Format::RGBA8, 128, 64), Region::new(50, 9, 37, 21));
    let (image, rows) = (noise(512 * 64), Pitch::row(512));
    let copy = |pitch| swizzled(layout(desc), dirty, &image, pitch);
    assert!(copy(rows).unwrap_err().to_string().contains("Pitch::at"));
    assert!(matches!(copy(rows.at(92, 9)), Err(Error::RowPitchTooSmall { .. })));
    assert!(matches!(copy(rows.at(50, 44)), Err(Error::LinearTooShort { .. })));
    assert!(copy(rows.at(91, 43)).is_ok());

    let (oracle, mut expected) = (Oracle::new(desc, "macos27"), vec![0; layout(desc).size()]);
    for (x, y) in (50..87).flat_map(|x| (9..30).map(move |y| (x, y))) {
        let texel = &image[(512 * y + 4 * x) as usize..][..4];
        expected[oracle.offset(ElementCoord { x, y, slice: 0, level: 0 })..][..4]
            .copy_from_slice(texel);
    }
    assert_eq!(copy(rows.at(50, 9)), Ok(expected));
}

#[test]
fn an_origin_counts_texels_and_may_not_be_inside_a_block() {
    let (astc, data) = (layout(Desc::d2(Format::ASTC_5X4, 20, 20)), noise(999));
    let block = |x, y| swizzled(astc, Region::new(0, 0, 5, 4), &data, Pitch::row(64).at(x, y));
    assert_eq!(block(10, 12).unwrap()[..16], data[3 * 64 + 2 * 16..][..16]);
    for ([x, y], axis, texel) in [([4, 0], Axis::X, 4), ([5, 5], Axis::Y, 5), ([0, 1], Axis::Y, 1)]
    {
        assert_eq!(
            block(x, y),
            Err(Error::OffBlockGrid { axis, texel, block_width: 5, block_height: 4 })
        );
    }
}

#[test]
fn a_conversion_decides_the_length_and_the_origin() {
    let rgba = layout(Desc::d2(Format::RGBA8, 4, 4));
    let (rgb, all) =
        (rgba.with_conversion(Conversion::new().add_alpha(7)).unwrap(), Region::new(0, 0, 4, 4));
    let too_long = Error::LinearTooLong { len_bytes: 64, needed_bytes: 48 };
    assert_eq!(swizzled(rgb, all, &noise(64), Pitch::TIGHT), Err(too_long));
    let too_short = swizzled(rgba, all, &noise(48), Pitch::TIGHT).unwrap_err();
    assert!(too_short.to_string().contains("RGB without a conversion"));

    let data = noise(99);
    let tiled = swizzled(rgb, all, &data, Pitch::row(18).at(2, 1)).unwrap();
    assert_eq!(tiled[..4], [data[24], data[25], data[26], 7]);
}

#[test]
fn a_view_refuses_the_data_of_another_level() {
    let layout = layout(Desc::d2(Format::R8, 8, 8).mip_levels(2));
    let mut tiled = vec![0u8; layout.size()];
    let mut level = layout.level_views_mut(&mut tiled).unwrap().nth(1).unwrap();
    let too_long = Error::LinearTooLong { len_bytes: 64, needed_bytes: 16 };
    assert_eq!(level.swizzle(&[1u8; 64], Pitch::TIGHT), Err(too_long));
    assert_eq!(level.swizzle(&[2u8; 16], Pitch::TIGHT), Ok(()));
    assert_eq!(tiled[112..160], [[0; 16], [2; 16], [0; 16]].concat());
}

#[test]
fn several_slices_at_an_origin_need_their_pitch() {
    let (volume, data) = (layout(Desc::d3(Format::R8, 8, 8, 2)), noise(128));
    let copy = |pitch| swizzled(volume, Region::new(0, 0, 2, 2).slices(0..2), &data, pitch);
    let firsts = |pitch| copy(pitch).map(|tiled| [tiled[0], tiled[volume.slice_stride()]]);
    for [x, y] in [[3, 0], [0, 1]] {
        assert!(copy(Pitch::row(8).at(x, y)).unwrap_err().to_string().contains("Pitch::slice"));
    }
    assert_eq!(firsts(Pitch::row(8).at(0, 0)), Ok([data[0], data[16]]));
    assert_eq!(firsts(Pitch::row(8).slice(64).at(3, 1)), Ok([data[11], data[75]]));

    // Side by side, the last slice must end within the row.
    assert_eq!(firsts(Pitch::row(8).slice(2).at(4, 1)), Ok([data[12], data[14]]));
    let wraps = Error::RowPitchTooSmall { pitch_bytes: 8, row_bytes: 9 };
    assert_eq!(firsts(Pitch::row(8).slice(2).at(5, 1)), Err(wraps));
}

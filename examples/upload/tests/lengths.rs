//! DDS and KTX files of each padding, shape and count of levels: whole, cut, and with a trailer.

use std::collections::BTreeMap;

use ::dds::header::{Caps2, DdsFlags, MiscFlags, RawHeader};

use super::{dds, ktx, read};

/// The texels of each level and slice.
type Images = BTreeMap<[u32; 2], Vec<u8>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Writer {
    /// It pads rows to so many bytes, and declares no pitch.
    Dds(usize),
    /// To how many bytes it pads rows, rows as the sizes count them, and faces and levels.
    Ktx([usize; 3]),
}

const DDS: [Writer; 2] = [Writer::Dds(1), Writer::Dds(4)];
const KTX: [Writer; 4] = [
    Writer::Ktx([4, 4, 4]),
    Writer::Ktx([1, 1, 4]),
    Writer::Ktx([4, 1, 4]),
    Writer::Ktx([1, 1, 1]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Image,
    Array(u32),
    Cubes(u32),
    Volume(u32),
}

/// An R8 texture, and how it is saved.
#[derive(Clone, Copy, Debug)]
struct Case {
    writer: Writer,
    kind: Kind,
    extent: [u32; 2],
    claimed_levels: u32,
    stored_levels: u32,
}

enum Part {
    Size(u32),
    /// A row of so many texels, in this level and slice.
    Row([u32; 2], usize),
    Padding(usize),
}

impl Case {
    fn all() -> impl Iterator<Item = Self> {
        let flat = [[1, 1], [1, 6], [2, 3], [3, 2], [4, 4], [5, 1], [6, 6], [7, 3], [10, 10]];
        let kinds = [Kind::Image, Kind::Array(2), Kind::Array(3), Kind::Volume(3)];
        let shapes = flat.into_iter().flat_map(move |extent| kinds.map(|kind| (kind, extent)));
        let cubes = [(1, 1), (1, 2), (1, 3), (1, 6), (2, 2), (6, 1), (6, 2), (6, 4)];
        let cubes = cubes.map(|(count, side)| (Kind::Cubes(count), [side; 2]));
        shapes.chain(cubes).flat_map(|(kind, extent)| {
            let one = Self { writer: DDS[0], kind, extent, claimed_levels: 1, stored_levels: 1 };
            (1..=one.full_levels() + 1).flat_map(move |claimed_levels| {
                let case = Self { claimed_levels, ..one };
                case.with_writers(&DDS).chain(case.with_writers(&KTX))
            })
        })
    }

    /// The files that could have this header. Only DDS ones are known to miscount their levels.
    fn with_writers(self, writers: &'static [Writer]) -> impl Iterator<Item = Self> {
        let (claimed, full) = (self.claimed_levels, self.full_levels());
        writers.iter().flat_map(move |&writer| {
            let least = if DDS.contains(&writer) { 1 } else { claimed.min(full) };
            let most = if DDS.contains(&writer) { claimed.max(full) } else { claimed };
            (least..=most).map(move |stored_levels| Self { writer, stored_levels, ..self })
        })
    }

    fn full_levels(self) -> u32 {
        let depth = if let Kind::Volume(depth) = self.kind { depth } else { 1 };
        self.extent[0].max(self.extent[1]).max(depth).ilog2() + 1
    }

    fn is_regular(self) -> bool {
        [DDS[0], KTX[0]].contains(&self.writer)
            && self.claimed_levels == self.stored_levels
            && self.stored_levels <= self.full_levels()
    }

    fn header(self) -> Vec<u8> {
        let ([width, height], levels) = (self.extent, self.claimed_levels);
        let [depth, layers, faces] = match self.kind {
            Kind::Image => [0, 0, 1],
            Kind::Array(layers) => [0, layers, 1],
            Kind::Cubes(count) => [0, if count == 1 { 0 } else { count }, 6],
            Kind::Volume(depth) => [depth, 0, 1],
        };
        if KTX.contains(&self.writer) {
            return ktx::first(ktx::R8, [width, height, depth, layers, faces, levels], &[]);
        }
        let describe = |header: &mut RawHeader| {
            dds::levels(header, levels);
            header.depth = depth;
            header.flags.set(DdsFlags::DEPTH, depth > 0);
            header.caps2.set(Caps2::VOLUME, depth > 0);
            let dx10 = header.dx10.as_mut().unwrap();
            (dx10.array_size, dx10.resource_dimension) = (layers.max(1), 3 + depth.min(1));
            dx10.misc_flag.set(MiscFlags::TEXTURE_CUBE, faces == 6);
        };
        dds::file(dds::R8, self.extent, describe, &[])
    }

    /// What follows the header.
    fn parts(self) -> Vec<Part> {
        let side = |texels: u32, level: u32| (texels >> level).max(1);
        let size = |level| self.extent.map(|texels| side(texels, level) as usize);
        let slices = |level| match self.kind {
            Kind::Image => 1,
            Kind::Array(layers) => layers,
            Kind::Cubes(count) => 6 * count,
            Kind::Volume(depth) => side(depth, level),
        };
        let (Writer::Dds(row_align) | Writer::Ktx([row_align, ..])) = self.writer;
        let pitch = |level| size(level)[0].next_multiple_of(row_align);
        let image = |[level, slice]: [u32; 2]| {
            let [width, height] = size(level);
            let row =
                move |_| [Part::Row([level, slice], width), Part::Padding(pitch(level) - width)];
            (0..height).flat_map(row)
        };
        let by_level = (0..self.stored_levels)
            .flat_map(|level| (0..slices(level)).map(move |slice| [level, slice]));
        let mut images = Vec::from_iter(by_level);
        let Writer::Ktx([_, counted_align, image_align]) = self.writer else {
            if !matches!(self.kind, Kind::Volume(_)) {
                images.sort_by_key(|&[level, slice]| [slice, level]);
            }
            return images.into_iter().flat_map(image).collect();
        };
        let mut parts = Vec::new();
        for [level, slice] in images {
            // A lone cube's sizes count one face, and each face is padded.
            let together = if self.kind == Kind::Cubes(1) { 1 } else { slices(level) };
            let [width, height] = size(level);
            let rows = height * together as usize;
            if slice == 0 {
                parts.push(Part::Size((width.next_multiple_of(counted_align) * rows) as u32));
            }
            parts.extend(image([level, slice]));
            if (slice + 1) % together == 0 {
                let bytes = pitch(level) * rows;
                parts.push(Part::Padding(bytes.next_multiple_of(image_align) - bytes));
            }
        }
        parts
    }

    /// No texel is zero, and all padding is.
    fn file(self) -> Vec<u8> {
        self.file_with_black(|_| false)
    }

    /// `is_black` gets a row's number, counted from the file's end.
    fn file_with_black(self, mut is_black: impl FnMut(usize) -> bool) -> Vec<u8> {
        let (mut file, mut random) = (self.header(), fastrand::Rng::with_seed(1));
        let parts = self.parts();
        let mut rows_left = parts.iter().filter(|it| matches!(it, Part::Row(..))).count();
        for part in parts {
            rows_left -= usize::from(matches!(part, Part::Row(..)));
            match part {
                Part::Size(bytes) => file.extend(bytes.to_le_bytes()),
                Part::Row(_, texels) if is_black(rows_left) => file.extend(vec![0; texels]),
                Part::Row(_, texels) => file.extend((0..texels).map(|_| random.u8(1..))),
                Part::Padding(bytes) => file.extend(vec![0; bytes]),
            }
        }
        file
    }

    /// The texture in `file`, if this way to save it accounts for all of the file but for zeros, or
    /// for copies of a lone DDS chain's last texel.
    fn images_in(self, file: &[u8]) -> Option<Images> {
        let (mut rest, mut images) = (&file[self.header().len()..], Images::new());
        for part in self.parts() {
            match part {
                Part::Size(bytes) => rest = rest.strip_prefix(&bytes.to_le_bytes())?,
                Part::Row(at, texels) => {
                    images.entry(at).or_default().extend(rest.split_off(..texels)?)
                }
                Part::Padding(bytes) => rest = rest.get(bytes..).unwrap_or_default(),
            }
        }
        images.retain(|&[level, _], _| level < self.full_levels());
        let is_lone_dds =
            self.writer == DDS[0] && matches!(self.kind, Kind::Image | Kind::Volume(_));
        let last = images.get(&[self.full_levels() - 1, 0]).filter(|_| is_lone_dds);
        let is_all = |value: u8| rest.iter().all(|&byte| byte == value);
        (is_all(0) || last.is_some_and(|texels| is_all(texels[0]))).then_some(images)
    }

    /// Whether a file with this header could have been saved as `file`, from these images.
    fn has_reading(self, file: &[u8], images: &Images) -> bool {
        let writers = if DDS.contains(&self.writer) { &DDS[..] } else { &KTX };
        // Some DDS files count faces in place of cubes.
        let kinds =
            [self.kind].into_iter().chain((self.kind == Kind::Cubes(6)).then_some(Kind::Cubes(1)));
        let mut cases = kinds.flat_map(|kind| Self { kind, ..self }.with_writers(writers));
        cases.any(|case| case.images_in(file).as_ref() == Some(images))
    }
}

fn images_read(file: &[u8]) -> Result<Images, String> {
    let source = read(file)?;
    let mut images = Images::new();
    for level in source.layout.levels() {
        for slice in 0..level.extent()[2] {
            let range = source.layout.linear_range(source.order, level.index(), slice).unwrap();
            images.insert([level.index(), slice], source.linear[range].to_vec());
        }
    }
    Ok(images)
}

#[test]
fn a_whole_file_with_its_claimed_levels_is_read_unless_it_has_two_readings() {
    for case in Case::all().filter(|it| it.stored_levels == it.claimed_levels) {
        let file = case.file();
        match images_read(&file) {
            Ok(images) if Some(&images) == case.images_in(&file).as_ref() => {}
            Ok(images) => {
                assert!(!case.is_regular() && case.has_reading(&file, &images), "{case:?}")
            }
            Err(message) => assert!(
                !case.is_regular() && message.contains("two readings"),
                "{case:?}: {message}"
            ),
        }
    }
}

/// Black rows at the end look like a trailer of zeros, and others like padding.
#[test]
fn a_whole_file_that_is_black_in_part_gives_no_wrong_texel() {
    let (mut random, mut read, mut refused) = (fastrand::Rng::with_seed(4), 0, 0);
    for case in Case::all().filter(|it| it.stored_levels == it.claimed_levels) {
        let tails = [1, 2, 3, 5, 8, 20, usize::MAX].map(|rows| case.file_with_black(|n| n < rows));
        let stripes = [2, 4].map(|odds| case.file_with_black(|_| random.u8(..odds) > 0));
        for file in tails.into_iter().chain(stripes) {
            match images_read(&file) {
                Ok(images) => {
                    assert_eq!(Some(images), case.images_in(&file), "{case:?}");
                    read += 1;
                }
                Err(message) => {
                    assert!(
                        !case.is_regular() && message.contains("two readings"),
                        "{case:?}: {message}"
                    );
                    refused += 1;
                }
            }
        }
    }
    assert!(read > 1000 && refused > 100, "{read} were read, and {refused} refused");
}

#[test]
fn no_cut_of_a_regular_file_gives_a_wrong_texel() {
    for case in Case::all().filter(|it| it.is_regular()) {
        let file = case.file();
        let whole = case.images_in(&file).unwrap();
        let may_lose_images = case.writer == DDS[0]
            && matches!(case.kind, Kind::Image | Kind::Volume(_) | Kind::Cubes(6));
        for len in case.header().len()..file.len() {
            match images_read(&file[..len]) {
                Ok(images) => assert!(
                    may_lose_images && images.iter().all(|(at, it)| whole.get(at) == Some(it)),
                    "{case:?}, cut to {len}"
                ),
                Err(message) => assert!(message.contains("truncated"), "{case:?}: {message}"),
            }
        }
    }
}

#[test]
fn any_file_is_read_only_in_a_way_that_accounts_for_all_of_it() {
    let (mut read, mut refused) = (0, 0);
    for case in Case::all() {
        let (whole_bytes, header_bytes) = (case.file().len(), case.header().len());
        let longer = [case.file(), vec![0xEE; 24]].concat();
        for len in whole_bytes.saturating_sub(24).max(header_bytes)..=longer.len() {
            let Ok(images) = images_read(&longer[..len]) else {
                refused += 1;
                continue;
            };
            assert!(case.has_reading(&longer[..len], &images), "{case:?}, {len} bytes");
            read += 1;
        }
    }
    assert!(read > 1000 && refused > 1000, "{read} were read, and {refused} refused");
}

//! Regular DDS files, which the `dds` crate describes, with bytes after their texture.

use dds::header::Header;
use dds::{DataLayout, DataRegion, Format};

use super::read;

const FILES: usize = 4000;
const FORMATS: [Format; 6] = [
    Format::R8_UNORM,
    Format::R8G8_UNORM,
    Format::B8G8R8_UNORM,
    Format::R8G8B8A8_UNORM,
    Format::BC1_UNORM,
    Format::BC7_UNORM,
];

struct Regular {
    header: Header,
    file: Vec<u8>,
    data_bytes: usize,
}

impl Regular {
    /// An image, a cube or a volume, with one level, a full chain or a part of one.
    fn random(random: &mut fastrand::Rng) -> Self {
        let format = random.choice(FORMATS).unwrap();
        let [width, height] = [random.u32(1..=160), random.u32(1..=60)];
        let header = match random.u8(..6) {
            0 => Header::new_cube_map(height, height, format),
            1 => Header::new_volume(width, height, random.u32(2..5), format),
            _ => Header::new_image(width, height, format),
        };
        let full = header.clone().with_mipmaps().mipmap_count().get();
        let levels = [1, full, random.u32(1..=full)][random.usize(..3)];
        Self::new(header.with_mipmap_count(levels), random)
    }

    fn new(header: Header, random: &mut fastrand::Rng) -> Self {
        let data_bytes = DataLayout::from_header(&header).unwrap().data_len() as usize;
        let mut file = Vec::new();
        header.write(&mut file).unwrap();
        let header_bytes = file.len();
        file.resize(header_bytes + data_bytes, 0);
        random.fill(&mut file[header_bytes..]);
        Self { header, file, data_bytes }
    }

    /// `Err` has the refusal, or the warnings of a reading that is not the header's.
    fn read_with(&self, trailer: &[u8]) -> Result<(), String> {
        let file = [&self.file, trailer].concat();
        let source = read(&file)?;
        let (desc, warnings) = (source.layout.desc(), source.warnings.join("\n"));
        let is_right = *source.linear == self.file[self.file.len() - self.data_bytes..]
            && desc.extent()[..2] == [self.header.width(), self.header.height()]
            && desc.level_count() == self.header.mipmap_count().get()
            && !warnings.contains("which was taken");
        let count = format!("{} bytes that nothing describes", trailer.len());
        assert!(!is_right || trailer.is_empty() || warnings.contains(&count), "{warnings}");
        if is_right { Ok(()) } else { Err(warnings) }
    }
}

/// In a cube, zeros that are exactly as long as one more level may be the end of its last face.
#[test]
fn zeros_and_cryengines_chunk_never_change_the_reading_and_are_rarely_refused() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..FILES {
        let regular = Regular::random(&mut random);
        let len = regular.file.len();
        let padding = [16, 32, 64, 512].map(|align| len.next_multiple_of(align) - len);
        for zeros in padding.into_iter().chain([random.usize(..100)]) {
            if let Err(message) = regular.read_with(&vec![0; zeros]) {
                let advice = format!("cut the file to {len} bytes");
                assert!(
                    message.contains("two readings fit") && message.ends_with(&advice),
                    "{message}"
                );
                refused += 1;
            }
        }
        let chunk = [b"CExt", &vec![7; random.usize(..100)][..], b"CEnd"].concat();
        assert_eq!(regular.read_with(&chunk), Ok(()), "{:?}", regular.header);
    }
    assert!(refused < 5 * FILES / 1000, "{refused} files were refused");
}

#[test]
fn a_trailer_that_pads_the_only_row_moves_no_texel() {
    let header = Header::new_image(59, 1, Format::R8G8_UNORM);
    let regular = Regular::new(header, &mut fastrand::Rng::with_seed(3));
    let file = [&regular.file[..], &[7, 7]].concat();
    assert_eq!(*read(&file).unwrap().linear, regular.file[regular.file.len() - 118..]);
    assert!(regular.read_with(&[7, 7]).unwrap_err().ends_with("and tight rows in 118"));
}

/// A trailer that is exactly as long as one more level cannot be told from that.
#[test]
fn other_bytes_are_refused_or_rarely_taken_for_texels_with_the_headers_reading_named() {
    let (mut random, mut misread) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..FILES {
        let regular = Regular::random(&mut random);
        let trailer = Vec::from_iter((0..random.usize(1..100)).map(|_| random.u8(1..)));
        let message = regular.read_with(&trailer).unwrap_err();
        if !message.ends_with(&format!("cut the file to {} bytes", regular.file.len())) {
            let whole = format!("in {} bytes, which was taken", regular.data_bytes + trailer.len());
            let named = message.ends_with(&format!(" in {}", regular.data_bytes));
            assert!(message.contains(&whole) && named, "{message}");
            misread += 1;
        }
    }
    assert!((1..FILES / 100).contains(&misread), "{misread} files were misread");
}

//! KTX files of the first version, with each kind of padding, cut at every length.

use super::ktx::{R8, first};
use super::{assert_refused, read};

/// To how many bytes rows are padded, rows as the sizes count them, and faces and levels.
type Padding = [usize; 3];

const REGULAR: Padding = [4, 4, 4];
const TIGHT_ROWS: Padding = [1, 1, 4];
const TIGHT_SIZES: Padding = [4, 1, 4];
const UNPADDED: Padding = [1, 1, 1];

/// The width, height, layers, faces and levels of an R8 texture.
type Shape = [u32; 5];

fn cases() -> impl Iterator<Item = (Shape, Padding)> {
    let shapes = (1..=7u32).flat_map(|width| {
        let arrays = (1..=3).flat_map(|height| [2, 3, 4].map(|layers| [height, layers, 1]));
        arrays.chain([[width, 0, 6], [width, 2, 6]]).flat_map(move |[height, layers, faces]| {
            [1, width.max(height).ilog2() + 1].map(|levels| [width, height, layers, faces, levels])
        })
    });
    shapes.flat_map(|shape| [REGULAR, TIGHT_ROWS, TIGHT_SIZES, UNPADDED].map(|it| (shape, it)))
}

/// A file whose texels are all 7, up to its last texel.
fn file([width, height, layers, faces, levels]: Shape, padding: Padding) -> Vec<u8> {
    let [row_align, counted_align, image_align] = padding;
    // A lone cube's sizes count one face, and each face is padded.
    let (images, slices) = if layers == 0 { (6, 1) } else { (1, (layers * faces) as usize) };
    let mut file = first(R8, [width, height, 0, layers, faces, levels], &[]);
    for level in 0..levels {
        let [width, height] = [width, height].map(|side| (side >> level).max(1) as usize);
        let stated_bytes = width.next_multiple_of(counted_align) * height * slices;
        file.extend((stated_bytes as u32).to_le_bytes());
        let mut row = vec![7; width];
        row.resize(width.next_multiple_of(row_align), 0);
        for _ in 0..images {
            file.extend(row.repeat(height * slices));
            file.resize(file.len().next_multiple_of(image_align), 0);
        }
    }
    file.truncate(file.iter().rposition(|&byte| byte == 7).unwrap() + 1);
    file
}

#[test]
fn a_cube_without_its_last_padded_face_is_truncated() {
    let faces = Vec::from_iter((1..=5).flat_map(|face| [face, 0, 0, 0]));
    assert_refused(&first(R8, [1, 1, 0, 0, 6, 1], &[(1, &faces)]), "truncated");
}

#[test]
fn a_cut_file_is_called_truncated_unless_it_is_exactly_a_file_with_less_padding() {
    for (shape, padding) in cases() {
        let whole = file(shape, padding);
        let [unpadded_len, tight_len] = [UNPADDED, TIGHT_ROWS].map(|it| file(shape, it).len());
        for len in 64..whole.len() {
            let case = format!("{shape:?}, {padding:?}, cut to {len}");
            match read(&whole[..len]) {
                Err(message) => assert!(message.contains("truncated"), "{case}: {message}"),
                Ok(source) => {
                    let is_exact = len == unpadded_len
                        || (tight_len..=tight_len.next_multiple_of(4)).contains(&len);
                    // Tight rows may have bytes after them, which no reader can tell from this.
                    let is_warned = padding == TIGHT_SIZES
                        && len > tight_len
                        && source.warnings.iter().any(|it| it.contains("truncated"));
                    assert!(padding != REGULAR && (is_exact || is_warned), "{case}");
                }
            }
        }
    }
}

/// Where two paddings give one length, nothing tells them apart.
#[test]
fn the_whole_files_are_read_or_ambiguous() {
    for (shape, padding) in cases() {
        let mut whole = file(shape, padding);
        whole.resize(whole.len().next_multiple_of(padding[2]), 0);
        let is_right = match read(&whole) {
            Ok(source) => {
                source.linear.iter().all(|&texel| texel == 7)
                    && !source.warnings.concat().contains("truncated")
            }
            Err(message) => padding != REGULAR && message.contains("two readings fit"),
        };
        assert!(is_right, "{shape:?}, {padding:?}");
    }
}

//! From a file in the system's cache to a texture.

use std::fs::File;
use std::io::{Read, Seek, Write};

use agx_swizzle::{FileOrder, Format, Pitch, TextureDesc};

use super::layout;
use super::race::Race;
use super::table::{Case, Ratio, Row, Table};

const BUFFER_BYTES: usize = 256 << 10;

const READ: &str = "read";
const IN_BANDS: &str = "File, in `bands` through 256 KiB";
const WHOLE: &str = "File, read whole and then swizzled";

type Load = Box<dyn FnMut(&mut File, &mut [u8])>;

pub fn table() -> Table {
    let case = Case::new("File, RGBA8 4096×4096".into(), race);
    let row = |name: &'static str| Row {
        name: name.into(),
        cells: vec![Ratio { cases: vec![case.clone()], contenders: [name, READ] }],
    };
    let (title, columns) = ("RGBA8 4096² with mips, over a bare `read`", vec!["swizzle".into()]);
    Table { title, columns, rows: vec![row(IN_BANDS), row(WHOLE)] }
}

/// The bare `read` goes into the texture's memory, and leaves the bytes in the file's order.
fn race() -> Race {
    let layout = layout(TextureDesc::d2(Format::RGBA8, 4096, 4096).full_mip_chain());
    let (mut file, mut bytes) = (tempfile::tempfile().unwrap(), vec![0; layout.linear_size()]);
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    file.write_all(&bytes).unwrap();

    let mut race = Race::new(layout.linear_size(), layout.size());
    let mut add = |name, mut load: Load| {
        let mut file = file.try_clone().unwrap();
        race.add(name, move |_, to| {
            file.rewind().unwrap();
            load(&mut file, to);
        });
    };
    add(READ, Box::new(move |file, to| file.read_exact(&mut to[..layout.linear_size()]).unwrap()));
    let mut buffer = vec![0u8; BUFFER_BYTES];
    add(
        IN_BANDS,
        Box::new(move |file, to| {
            for level in layout.level_views_mut(to).unwrap() {
                let rows = BUFFER_BYTES as u32 / (4 * level.extent()[0]);
                for mut band in level.bands(rows) {
                    let bytes = &mut buffer[..band.linear_size()];
                    file.read_exact(bytes).unwrap();
                    band.swizzle(bytes, Pitch::TIGHT).unwrap();
                }
            }
        }),
    );
    add(
        WHOLE,
        Box::new(move |file, to| {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).unwrap();
            layout.swizzle_texture(FileOrder::Dds, &bytes, to).unwrap();
        }),
    );
    race.assert_last_two_agree();
    race
}

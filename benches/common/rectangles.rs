//! Sub-rectangles at random places, in a texture that is in the cache and in many that are not.

use std::cell::RefCell;
use std::hint::black_box;
use std::rc::Rc;

use agx_swizzle::{Format, Region, StorePolicy, TextureDesc, TextureLayout};

use super::baselines::{SPARE_BYTES, STEPPER, StepperLoop};
use super::race::{Buffer, LIBRARY, MEMCPY, Race, new_buffer};
use super::runs::GB_PER_SECOND;
use super::table::{Case, DIRECTIONS, Ratio, Row, Table};
use super::{copy, layout, scatter};

pub const WRITE_COMBINED: &str = "agx-swizzle, WriteCombined";
pub const PREFETCHED: &str = "agx-swizzle, Prefetched";

const FORMATS: [(&str, Format); 4] =
    [("R8", Format::R8), ("RGBA8", Format::RGBA8), ("BC1", Format::BC1), ("BC7", Format::BC7)];
/// In texels. A block format rounds the last up to one row of blocks.
const LADDER: [[u32; 2]; 6] = [[8, 8], [20, 20], [64, 64], [200, 120], [500, 300], [500, 1]];

/// In texels. It takes 768 KiB in RGBA8, and less in the other formats.
pub const CACHED_EXTENT: [u32; 2] = [512, 384];
const ATLAS_EXTENT: [u32; 2] = [2048, 2048];
/// Many times what the largest caches hold.
pub const ATLASES_BYTES: usize = 512 << 20;

/// A run has this many rectangles, so that reading the clock costs nothing.
const RECTANGLES: usize = 1024;
/// A run of large rectangles has fewer, so as to take about this many bytes at most.
const RUN_BYTES: usize = 2 << 20;

/// Where the tiled memory is when a copy starts. The rows are always in the cache.
#[derive(Clone, Copy, PartialEq)]
pub enum Memory {
    /// One small texture, which shows what the code costs.
    InCache,
    /// Many atlases that have been written before, and that the CPU does not read.
    OutsideCache,
}

impl Memory {
    pub const fn name(self) -> &'static str {
        match self {
            Self::InCache => "in the cache",
            Self::OutsideCache => "outside the cache",
        }
    }
}

/// Copies of one size.
#[derive(Clone, Copy)]
pub struct Work {
    pub format: Format,
    /// In texels.
    pub extent: [u32; 2],
    pub memory: Memory,
    pub to_tiled: bool,
}

/// Where one rectangle goes.
#[derive(Clone, Copy)]
struct Place {
    texture_start_bytes: usize,
    elements: Region,
    texels: Region,
}

/// What `sub_rectangles` times: each size in each format, in both kinds of memory.
pub fn swizzles() -> impl Iterator<Item = [Work; 2]> {
    let memories = [Memory::OutsideCache, Memory::InCache];
    LADDER.into_iter().flat_map(move |extent| {
        FORMATS.map(|(_, format)| {
            memories.map(|memory| Work { format, extent, memory, to_tiled: true })
        })
    })
}

pub fn tables() -> [Table; 8] {
    use Memory::{InCache, OutsideCache};
    let table = |title, memory, to_tiled, contenders| {
        let row = |extent @ [width, height]: [u32; 2]| {
            let case = |format| Work { format, extent, memory, to_tiled }.case();
            let cells = FORMATS.map(|(_, format)| Ratio { cases: vec![case(format)], contenders });
            Row { name: format!("{width}×{height}"), cells: cells.into() }
        };
        let columns = FORMATS.map(|(name, _)| name.into()).into();
        Table { title, columns, rows: LADDER.map(row).into() }
    };
    let [speed, by_row, by_loop] = [GB_PER_SECOND, MEMCPY, STEPPER].map(|under| [LIBRARY, under]);
    [
        table("Sub-rectangles outside the cache, in GB/s", OutsideCache, true, speed),
        table("Sub-rectangles outside the cache, over `memcpy`", OutsideCache, true, by_row),
        table("Sub-rectangles outside the cache, over the loop", OutsideCache, true, by_loop),
        table("Sub-rectangles in the cache, in GB/s", InCache, true, speed),
        table("Sub-rectangles in the cache, over `memcpy`", InCache, true, by_row),
        table("Sub-rectangles in the cache, over the loop", InCache, true, by_loop),
        table("Sub-rectangles unswizzled in the cache, over `memcpy`", InCache, false, by_row),
        policies(),
    ]
}

/// Each cell is a mean of all formats.
fn policies() -> Table {
    use Memory::{InCache, OutsideCache};
    let columns = [
        ("`WriteCombined`", WRITE_COMBINED, OutsideCache, true),
        ("`Prefetched`", PREFETCHED, OutsideCache, true),
        ("`Prefetched`, unswizzle", PREFETCHED, OutsideCache, false),
        ("`Prefetched`, in the cache", PREFETCHED, InCache, true),
        ("`Prefetched`, unswizzle in the cache", PREFETCHED, InCache, false),
    ];
    let row = |extents: &[[u32; 2]]| {
        let cell = |(_, policy, memory, to_tiled)| {
            let cases = extents.iter().flat_map(|&extent| {
                FORMATS.map(|(_, format)| Work { format, extent, memory, to_tiled }.case())
            });
            Ratio { cases: cases.collect(), contenders: [policy, LIBRARY] }
        };
        let names = Vec::from_iter(extents.iter().map(|[wide, high]| format!("{wide}×{high}")));
        Row { name: names.join(", "), cells: columns.map(cell).into() }
    };
    Table {
        title: "Sub-rectangles with a policy, over `Auto`",
        columns: columns.map(|(name, ..)| name.into()).into(),
        rows: LADDER.chunks(1).chain([&LADDER[2..5]]).map(row).collect(),
    }
}

/// A format does not know its name, only its sizes.
pub fn format_name(format: Format) -> &'static str {
    FORMATS.into_iter().find(|&(_, it)| it == format).unwrap().0
}

impl Work {
    pub fn case(self) -> Case {
        let (format, [width, height]) = (format_name(self.format), self.extent);
        let (direction, _) = DIRECTIONS[usize::from(!self.to_tiled)];
        let name = format!("{format} {width}×{height}, {direction}, {}", self.memory.name());
        Case::new(name, move || self.race())
    }

    fn element_extent(self) -> [u32; 2] {
        [0, 1].map(|axis| self.extent[axis].div_ceil(self.format.block_extent()[axis]))
    }

    /// Of one rectangle.
    pub fn bytes(self) -> usize {
        let [width, height] = self.element_extent();
        (width * height) as usize * self.format.element_bytes()
    }

    /// The `memcpy` is one for each row, to or from the same place in a linear image.
    pub fn race(self) -> Race {
        let Self { format, memory, to_tiled, .. } = self;
        let [width, height] = if memory == Memory::InCache { CACHED_EXTENT } else { ATLAS_EXTENT };
        let texture = layout(TextureDesc::d2(format, width, height));
        let count = (RUN_BYTES / self.bytes()).min(RECTANGLES);
        let buffer_bytes = texture.size().min(1 << 20) + SPARE_BYTES;
        let rows = new_buffer(buffer_bytes);
        let tiled = match memory {
            Memory::InCache => new_buffer(buffer_bytes),
            Memory::OutsideCache => ATLASES.with(Rc::clone),
        };
        let (source, target) = if to_tiled { (rows, tiled) } else { (tiled, rows) };
        let mut race = Race::with_buffers(count * self.bytes(), source, target);
        race.items = count as u64;
        let places: Rc<RefCell<Vec<Place>>> = Rc::default();
        let mut pick_places = self.place_picker(texture, count, places.clone());
        pick_places();

        let element_bytes = black_box(format.element_bytes());
        let [row_bytes, pitch_bytes] = [self.element_extent()[0], width / format.block_extent()[0]]
            .map(|elements| elements as usize * element_bytes);
        add(&mut race, MEMCPY, &places, to_tiled, move |place, from, to| {
            let [x, y, _] = place.elements.origin().map(|it| it as usize);
            for row in 0..place.elements.extent()[1] as usize {
                let (tight, image) = (row * row_bytes, (y + row) * pitch_bytes + x * element_bytes);
                let (read, written) = if to_tiled { (tight, image) } else { (image, tight) };
                to[written..][..row_bytes].copy_from_slice(&from[read..][..row_bytes]);
            }
        });
        let stepper = StepperLoop::new(texture.level(0).unwrap(), element_bytes);
        let shared = places.clone();
        race.add(STEPPER, move |from, to| {
            let places = shared.borrow();
            let places = places.iter().map(|it| (it.texture_start_bytes, it.elements));
            stepper.copy_at(places, to_tiled, from, to);
        });
        let library = |layout: TextureLayout| {
            move |place: &Place, from: &[u8], to: &mut [u8]| {
                copy(&layout, to_tiled, place.texels, from, to)
            }
        };
        add(&mut race, LIBRARY, &places, to_tiled, library(texture));
        match memory {
            // The other case has the same code, and too much memory to compare.
            Memory::InCache => race.assert_last_two_agree(),
            Memory::OutsideCache => {
                let streaming = texture.with_store_policy(StorePolicy::WriteCombined);
                add(&mut race, WRITE_COMBINED, &places, to_tiled, library(streaming));
            }
        }
        let prefetching = texture.with_store_policy(StorePolicy::Prefetched);
        add(&mut race, PREFETCHED, &places, to_tiled, library(prefetching));
        race.before_each_run = Some(Box::new(pick_places));
        race
    }

    /// What it returns picks new places, so that neither a cache nor a branch predictor learns them.
    fn place_picker(
        self,
        texture: TextureLayout,
        count: usize,
        places: Rc<RefCell<Vec<Place>>>,
    ) -> impl FnMut() {
        let textures =
            if self.memory == Memory::InCache { 1 } else { ATLASES_BYTES / texture.size() };
        let mut regions =
            scatter(texture.level(0).unwrap().element_extent(), self.element_extent());
        let [wide, high] = self.format.block_extent();
        let mut random = fastrand::Rng::with_seed(2);
        move || {
            let place = |elements: Region| {
                let ([x, y, _], [width, height, _]) = (elements.origin(), elements.extent());
                Place {
                    texture_start_bytes: random.usize(..textures) * texture.size(),
                    elements,
                    texels: Region::new(x * wide, y * high, width * wide, height * high),
                }
            };
            places.replace(regions.by_ref().take(count).map(place).collect());
        }
    }
}

thread_local! {
    /// The races share this, since touching all its pages takes longer than one of them.
    static ATLASES: Buffer = new_buffer(ATLASES_BYTES + SPARE_BYTES);
}

/// `copy_one` gets the tiled memory from the start of the place's texture.
fn add(
    race: &mut Race,
    name: &'static str,
    places: &Rc<RefCell<Vec<Place>>>,
    to_tiled: bool,
    copy_one: impl Fn(&Place, &[u8], &mut [u8]) + 'static,
) {
    let places = places.clone();
    race.add(name, move |from, to| {
        for place in places.borrow().iter() {
            let start = place.texture_start_bytes;
            let (read, written) = if to_tiled { (0, start) } else { (start, 0) };
            copy_one(place, &from[read..], &mut to[written..]);
        }
    });
}

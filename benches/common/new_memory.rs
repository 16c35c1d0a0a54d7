//! Loads into memory whose pages have never been touched, as those of a new texture have not.

use std::hint::black_box;

use agx_swizzle::{FileOrder, Format, StorePolicy, TextureDesc};
use memmap2::MmapMut;

use super::baselines::{SPARE_BYTES, STEPPER, StepperLoop};
use super::layout;
use super::race::{MEMCPY, Race};
use super::table::{Case, Ratio, Row, Table};

const ORDINARY: &str = "ordinary stores";
const STREAMING: &str = "streaming stores";

pub fn table() -> Table {
    let ratios = [[ORDINARY, MEMCPY], [STREAMING, MEMCPY], [ORDINARY, STEPPER]];
    let rows =
        [(Format::BC1, 1024), (Format::BC7, 2048), (Format::BC7, 4096)].map(|(format, side)| {
            let name = format!("New memory, {format} {side}² with mips");
            let desc = TextureDesc::d2(format, side, side).full_mip_chain();
            let case = Case::new(name.clone(), move || race(desc));
            Row {
                name,
                cells: ratios
                    .map(|contenders| Ratio { cases: vec![case.clone()], contenders })
                    .into(),
            }
        });
    let columns = ratios.map(|[over, under]| format!("{over}, over {under}")).into();
    Table { title: "A swizzle into new memory", columns, rows: rows.into() }
}

/// Each contender maps its own destination, and unmaps it. Both are timed.
fn race(desc: TextureDesc) -> Race {
    let (linear_bytes, tiled_bytes) = (layout(desc).linear_size(), layout(desc).size());
    let new_memory = move || black_box(MmapMut::map_anon(tiled_bytes + SPARE_BYTES).unwrap());
    let mut race = Race::new(linear_bytes, linear_bytes);
    race.add(MEMCPY, move |from, _| {
        new_memory()[..linear_bytes].copy_from_slice(&from[..linear_bytes]);
    });
    for (name, policy) in [(ORDINARY, StorePolicy::Cached), (STREAMING, StorePolicy::Streaming)] {
        race.add(name, move |from, _| {
            let layout = layout(black_box(desc)).with_store_policy(policy);
            layout
                .swizzle_texture(FileOrder::Dds, &from[..linear_bytes], &mut new_memory())
                .unwrap();
        });
    }
    race.add(STEPPER, move |from, _| {
        StepperLoop::copy_texture(&layout(black_box(desc)), true, from, &mut new_memory())
    });
    race
}

//! Copies within one level whose buffers are aligned, for elements of each size.

use agx_swizzle::{Format, Region, StorePolicy, TextureDesc, TextureLayout};

use super::baselines::{self, SPARE_BYTES, STEPPER, StepperLoop};
use super::race::{LIBRARY, MEMCPY, Race};
use super::table::{Case, DIRECTIONS, Ratio, Row, Table};
use super::{POOLED, copy, layout, level_of, size_name};

const ELEMENT_BYTES: [usize; 5] = [1, 2, 4, 8, 16];
const MIDDLE_BYTES: usize = 4 << 20;
const LARGE_BYTES: usize = 64 << 20;
const TEGRA: &str = "tegra_swizzle";
const TWO_THREADS: &str = "two threads";

#[derive(Clone, Copy)]
enum Work {
    Level {
        bytes: usize,
    },
    /// The same, in memory that no cache holds, as a new texture is.
    ColdLevel {
        bytes: usize,
    },
    /// 1001×499 at (3, 5) in 1024×1024.
    Ragged,
    /// R8 1024×256, with a call for each so many rows.
    Bands {
        rows: u32,
    },
}

pub fn tables() -> [Table; 2] {
    let row = |work: Work, suffix: &str, contenders| {
        Row::both_ways(&(work.name() + suffix), contenders, |direction, to_tiled| {
            let sizes = if let Work::Bands { .. } = work { &[1] } else { &ELEMENT_BYTES[..] };
            let case = |&bytes: &usize| {
                Case::new(format!("{}, {direction} {bytes} B", work.name()), move || {
                    work.race(bytes, to_tiled)
                })
            };
            sizes.iter().map(case).collect()
        })
    };
    let [small, middle, large] =
        [128 << 10, MIDDLE_BYTES, LARGE_BYTES].map(|bytes| Work::Level { bytes });
    let (cold, bands) =
        (Work::ColdLevel { bytes: MIDDLE_BYTES }, [1, 16].map(|rows| Work::Bands { rows }));
    let over_memcpy = [small, middle, cold, large, Work::Ragged, bands[0], bands[1]]
        .map(|work| row(work, "", [LIBRARY, MEMCPY]));
    let over_others = vec![
        row(middle, ", over the element-wise loop", [LIBRARY, STEPPER]),
        row(middle, ", over `tegra_swizzle`", [LIBRARY, TEGRA]),
        row(large, ", two threads over one", [TWO_THREADS, LIBRARY]),
    ];
    [
        Table::both_ways("One level, over `memcpy`", over_memcpy.into()),
        Table::both_ways("Other contenders", over_others),
    ]
}

/// Each way of storing at each size, which shows where this CPU's thresholds belong. `Auto` is
/// one of these three at every size.
pub fn ladder_of_policies() -> Table {
    let policies = [
        ("plain", StorePolicy::Plain),
        ("prefetched", StorePolicy::Prefetched),
        ("streamed", StorePolicy::Streaming),
    ];
    let row = |bytes: usize| {
        let name = format!("Ladder, {}", size_name(bytes));
        let cells = DIRECTIONS.into_iter().flat_map(|(direction, to_tiled)| {
            let case = Case::new(format!("{name}, {direction}"), move || {
                let mut race = Race::new(bytes, bytes);
                race.add_memcpy();
                for (name, policy) in policies {
                    let layout = layout(level_of(bytes, 4)).with_store_policy(policy);
                    let all = layout.level(0).unwrap().region();
                    race.add(name, move |from, to| copy(&layout, to_tiled, all, from, to));
                }
                race
            });
            policies
                .map(|(name, _)| Ratio { cases: vec![case.clone()], contenders: [name, MEMCPY] })
        });
        Row { cells: cells.collect(), name }
    };
    let columns = DIRECTIONS
        .iter()
        .flat_map(|(direction, _)| policies.map(|(name, _)| format!("{direction}, {name}")));
    Table {
        title: "RGBA8, over `memcpy`",
        columns: columns.collect(),
        rows: (18..=27).map(|log2| row(1 << log2)).collect(),
    }
}

impl Work {
    fn name(self) -> String {
        match self {
            Self::Level { bytes } => format!("Level, {}", size_name(bytes)),
            Self::ColdLevel { bytes } => format!("Level, {}, cold", size_name(bytes)),
            Self::Ragged => "Ragged, 1001×499".into(),
            Self::Bands { rows } => format!("R8 rows, {rows} a call"),
        }
    }

    fn regions(self, layout: &TextureLayout) -> Vec<Region> {
        match self {
            Self::Ragged => vec![Region::new(3, 5, 1001, 499)],
            Self::Bands { rows } => {
                (0..256 / rows).map(|band| Region::new(0, band * rows, 1024, rows)).collect()
            }
            _ => vec![layout.level(0).unwrap().region()],
        }
    }

    fn race(self, element_bytes: usize, to_tiled: bool) -> Race {
        let layout = layout(match self {
            Self::Level { bytes } | Self::ColdLevel { bytes } => level_of(bytes, element_bytes),
            _ => TextureDesc::d2(Format::uncompressed(element_bytes).unwrap(), 1024, 1024),
        });
        let regions = self.regions(&layout);
        let (first, buffer_bytes) = (regions[0], layout.size() + SPARE_BYTES);
        let [width, height, _] = first.extent();
        let work_bytes = regions.len() * (width * height) as usize * element_bytes;
        let mut race = match self {
            Self::ColdLevel { .. } => Race::cold(work_bytes, buffer_bytes),
            _ => Race::new(work_bytes, buffer_bytes),
        };
        race.items = regions.len() as u64;
        race.add_memcpy();

        let (stepper, each) =
            (StepperLoop::new(layout.level(0).unwrap(), element_bytes), regions.clone());
        race.add(STEPPER, move |from, to| stepper.copy(&each, to_tiled, from, to));
        race.add(LIBRARY, move |from, to| {
            regions.iter().for_each(|&it| copy(&layout, to_tiled, it, from, to))
        });
        race.assert_last_two_agree();

        if let Self::Level { bytes: MIDDLE_BYTES } = self {
            race.add(TEGRA, move |from, _| {
                baselines::tegra(to_tiled, [width, height], element_bytes, from)
            });
        } else if let Self::Level { bytes: LARGE_BYTES } = self {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
            race.add(TWO_THREADS, move |from, to| {
                let job = match to_tiled {
                    true => layout.swizzle_job(first, from, POOLED, to),
                    false => layout.unswizzle_job(first, from, to, POOLED),
                };
                let mut halves = job.unwrap().split(2);
                let (theirs, ours) = (halves.next().unwrap(), halves.next().unwrap());
                pool.in_place_scope(|scope| {
                    scope.spawn(|_| theirs.run());
                    ours.run();
                });
            });
        }
        race
    }
}

//! The copies that are timed, each as a race.

use std::rc::Rc;

use agx_swizzle::{
    FileOrder, Format, MortonOrder, Pitch, Platform, Region, StorePolicy, TextureDesc,
    TextureLayout,
};

use super::baselines::{self, StepperLoop};
use super::race::Race;

pub const ELEMENT_BYTES: [usize; 5] = [1, 2, 4, 8, 16];
pub const LIBRARY: &str = "agx-swizzle";
pub const STEPPER: &str = "stepper loop";
pub const PLAIN: &str = "plain loop";
pub const TEGRA: &str = "tegra_swizzle";
pub const LEVEL_0: &str = "level 0";
pub const TWO_THREADS: &str = "two threads";

/// Rectangles in one run of [`Work::Dirty`], so that no branch learns a single origin.
const DIRTY_RECTANGLES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    Level {
        bytes: usize,
    },
    /// The same, with buffers 16 bytes past a line, where `malloc` puts large ones.
    MisalignedLevel {
        bytes: usize,
    },
    /// The same, in memory that no cache holds, as a new texture is.
    ColdLevel {
        bytes: usize,
    },
    YFirstLevel {
        bytes: usize,
    },
    StreamedLevel {
        bytes: usize,
    },
    TwoThreads {
        bytes: usize,
    },
    /// 1920×1080, which is no power of two.
    FullHd,
    /// 1001×499 at (3, 5) in 1024×1024.
    Ragged,
    /// Squares at odd origins in 1024×1024.
    Dirty {
        side: u32,
    },
    /// All levels of 1024×1024.
    MipChain,
}

pub const ALL_WORK: [Work; 16] = [
    Work::Level { bytes: 128 << 10 },
    Work::Level { bytes: 4 << 20 },
    Work::Level { bytes: 64 << 20 },
    Work::MisalignedLevel { bytes: 4 << 20 },
    Work::ColdLevel { bytes: 4 << 20 },
    Work::YFirstLevel { bytes: 4 << 20 },
    Work::StreamedLevel { bytes: 4 << 20 },
    Work::FullHd,
    Work::Ragged,
    Work::Dirty { side: 8 },
    Work::Dirty { side: 16 },
    Work::Dirty { side: 32 },
    Work::Dirty { side: 64 },
    Work::MipChain,
    Work::TwoThreads { bytes: 4 << 20 },
    Work::TwoThreads { bytes: 64 << 20 },
];

impl Work {
    pub fn name(self) -> String {
        let size = |bytes: usize| match bytes >> 20 {
            0 => format!("{} KiB", bytes >> 10),
            mib => format!("{mib} MiB"),
        };
        match self {
            Self::Level { bytes } => format!("Level, {}", size(bytes)),
            Self::MisalignedLevel { bytes } => format!("Level, {}, misaligned", size(bytes)),
            Self::ColdLevel { bytes } => format!("Level, {}, cold", size(bytes)),
            Self::YFirstLevel { bytes } => format!("Level, {}, Y-first", size(bytes)),
            Self::StreamedLevel { bytes } => format!("Level, {}, streamed", size(bytes)),
            Self::TwoThreads { bytes } => format!("Two threads, {}", size(bytes)),
            Self::FullHd => "Level, 1920×1080".into(),
            Self::Ragged => "Ragged, 1001×499".into(),
            Self::Dirty { side } => format!("Dirty, {side}×{side}"),
            Self::MipChain => "Mip chain, 1024×1024".into(),
        }
    }

    fn layout(self, element_bytes: usize) -> TextureLayout {
        let [width, height] = match self {
            Self::Level { bytes }
            | Self::MisalignedLevel { bytes }
            | Self::ColdLevel { bytes }
            | Self::YFirstLevel { bytes }
            | Self::StreamedLevel { bytes }
            | Self::TwoThreads { bytes } => {
                let elements_log2 = (bytes / element_bytes).ilog2();
                [1 << elements_log2.div_ceil(2), 1 << (elements_log2 / 2)]
            }
            Self::FullHd => [1920, 1080],
            Self::Ragged | Self::Dirty { .. } | Self::MipChain => [1024, 1024],
        };
        let desc = TextureDesc::d2(Format::uncompressed(element_bytes).unwrap(), width, height);
        let platform = Platform::MACOS_27;
        match self {
            Self::MipChain => desc.full_mip_chain().layout(platform),
            Self::YFirstLevel { .. } => desc.layout(platform.with_order(MortonOrder::YFirst)),
            Self::StreamedLevel { .. } => {
                desc.layout(platform).map(|it| it.with_store_policy(StorePolicy::Streaming))
            }
            _ => desc.layout(platform),
        }
        .unwrap()
    }

    fn regions(self, layout: &TextureLayout) -> Rc<[Region]> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut odd = || random.u32(0..192) | 1;
        match self {
            Self::Ragged => [Region::new(3, 5, 1001, 499)].into(),
            Self::Dirty { side } => {
                (0..DIRTY_RECTANGLES).map(|_| Region::new(odd(), odd(), side, side)).collect()
            }
            _ => layout.levels().map(|level| level.region()).collect(),
        }
    }

    pub fn race(self, element_bytes: usize, to_tiled: bool) -> Race {
        macro_rules! sized {
            ($($bytes:literal)*) => {
                match (element_bytes, to_tiled) {
                    $(($bytes, true) => self.sized_race::<$bytes, true>(),
                    ($bytes, false) => self.sized_race::<$bytes, false>(),)*
                    _ => unreachable!("not in ELEMENT_BYTES"),
                }
            };
        }
        sized!(1 2 4 8 16)
    }

    fn sized_race<const BYTES: usize, const TO_TILED: bool>(self) -> Race {
        let layout = self.layout(BYTES);
        let regions = self.regions(&layout);
        let size = |region: Region| region.extent().iter().product::<u32>() as usize * BYTES;
        let work_bytes = regions.iter().copied().map(size).sum();
        let buffer_bytes = layout.size() + (4 << 20);
        let mut race = match self {
            Self::ColdLevel { .. } => Race::cold(work_bytes, buffer_bytes),
            Self::MisalignedLevel { .. } => Race::new(work_bytes, buffer_bytes, 16),
            _ => Race::new(work_bytes, buffer_bytes, 0),
        };
        race.add_memcpy();

        let order = layout.platform().order();
        let steppers: Vec<_> =
            layout.levels().map(|it| StepperLoop::new(it, BYTES, order)).collect();
        let (is_chain, each) = (self == Self::MipChain, regions.clone());
        race.add(STEPPER, move |from, to| {
            let mut skip = 0;
            for &region in each.iter() {
                let (from, to) =
                    if TO_TILED { (&from[skip..], &mut *to) } else { (from, &mut to[skip..]) };
                let pitch_bytes = region.extent()[0] as usize * BYTES;
                steppers[region.level_index() as usize].copy::<BYTES, TO_TILED>(
                    region,
                    pitch_bytes,
                    from,
                    to,
                );
                skip += if is_chain { size(region) } else { 0 };
            }
        });

        let copy = move |region: Region, from: &[u8], to: &mut [u8]| match TO_TILED {
            true => layout.swizzle(region, from, Pitch::TIGHT, to).unwrap(),
            false => layout.unswizzle(region, from, to, Pitch::TIGHT).unwrap(),
        };
        let first = regions[0];
        if is_chain {
            race.add(LIBRARY, move |from, to| match TO_TILED {
                true => layout.swizzle_texture(FileOrder::Dds, from, to).unwrap(),
                false => layout.unswizzle_texture(FileOrder::Dds, from, to).unwrap(),
            });
        } else {
            race.add(LIBRARY, move |from, to| regions.iter().for_each(|&it| copy(it, from, to)));
        }
        race.assert_last_two_agree();

        match self {
            Self::Level { bytes } => {
                let [width, height, _] = first.extent();
                race.add(PLAIN, move |from, to| baselines::plain_loop(&from[..bytes], to));
                race.add(TEGRA, move |from, _| {
                    baselines::tegra(TO_TILED, [width, height], BYTES, from)
                });
            }
            Self::MipChain => {
                race.add_with_work(LEVEL_0, size(first), move |from, to| copy(first, from, to))
            }
            Self::TwoThreads { .. } => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
                race.add(TWO_THREADS, move |from, to| {
                    let job = match TO_TILED {
                        true => layout.swizzle_job(first, from, Pitch::TIGHT, to),
                        false => layout.unswizzle_job(first, from, to, Pitch::TIGHT),
                    };
                    let mut halves = job.unwrap().split(2);
                    let (theirs, ours) = (halves.next().unwrap(), halves.next().unwrap());
                    pool.in_place_scope(|scope| {
                        scope.spawn(|_| theirs.run());
                        ours.run();
                    });
                });
            }
            _ => {}
        }
        race
    }
}

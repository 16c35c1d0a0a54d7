//! Several runs of many cases, from which every published figure comes.

use std::collections::HashMap;
use std::num::NonZeroUsize;

use agx_swizzle::Backend;
use anstream::eprintln;

use super::measure::{Speeds, Spread, measure};
use super::table::Case;

/// Every case has this contender, which runs at 1 GB/s. A ratio to it is a speed.
pub const GB_PER_SECOND: &str = "1 GB/s";

/// For each run, the speeds in each case.
pub struct Runs(Vec<HashMap<String, Speeds>>);

impl Runs {
    /// Each run goes through all the cases, so that a bad minute spoils no case twice.
    pub fn of(cases: &[&Case], count: NonZeroUsize) -> Self {
        let run = |number: usize| {
            eprintln!("run {number} of {count}");
            let time = |case: &&Case| {
                let mut speeds = measure((case.race)());
                speeds.insert(GB_PER_SECOND, 1e9);
                (case.name.clone(), speeds)
            };
            cases.iter().map(time).collect()
        };
        Self((1..=count.get()).map(run).collect())
    }

    pub fn speed(&self, case: &Case, contender: &str) -> Spread {
        Spread::of(self.0.iter().map(|run| run[&case.name][contender]))
    }

    /// One contender's speed over another's, as a geometric mean of `cases`.
    pub fn ratio(&self, cases: &[Case], [over, under]: [&str; 2]) -> Spread {
        Spread::of(self.0.iter().map(|run| {
            let ratios = cases.iter().map(|case| run[&case.name][over] / run[&case.name][under]);
            ratios.product::<f64>().powf(1.0 / cases.len() as f64)
        }))
    }
}

pub fn machine() -> String {
    format!("{}, {}, {} back end", cpu_name(), std::env::consts::OS, Backend::current())
}

fn cpu_name() -> String {
    let from_linux = || {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.into())
    };
    let from_macos = || {
        let sysctl =
            std::process::Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
        String::from_utf8(sysctl.ok()?.stdout).ok().filter(|name| !name.is_empty())
    };
    from_linux()
        .or_else(from_macos)
        .map_or(std::env::consts::ARCH.into(), |name: String| name.trim().into())
}

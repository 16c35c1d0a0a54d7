//! Prints the tables of `docs/performance.md` in about a minute.

#[path = "../../examples/common/canvas.rs"]
mod canvas;
mod chart;
#[path = "../common/mod.rs"]
mod common;
mod measure;
mod table;

use std::path::PathBuf;

use agx_swizzle::Backend;
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::copies::{
    ALL_WORK, ELEMENT_BYTES, LEVEL_0, LIBRARY, PLAIN, STEPPER, TEGRA, TWO_THREADS, Work,
};
use common::others::{self, COORD, DECODE, ENCODE, FULL_CHAIN, OFFSET, ONE_LEVEL};
use common::race::MEMCPY;
use measure::{Speeds, measure};
use table::{Cases, Table};

const OTHER_WORK: &str = "Addresses, layouts and lossy";

/// Races the library against memcpy and other copies, and prints ratios of their median speeds.
#[derive(Parser)]
struct Args {
    /// Times only the work whose name holds this, such as "4 MiB", "Dirty" or "lossy".
    #[arg(default_value = "")]
    filter: String,
    /// Where to write a chart of the run, as SVG.
    #[arg(long, value_name = "PATH")]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let chosen: Vec<Work> =
        ALL_WORK.into_iter().filter(|it| it.name().contains(&args.filter)).collect();
    let times_others = OTHER_WORK.contains(&args.filter);
    ensure!(times_others || !chosen.is_empty(), "no work is named like {:?}", args.filter);
    let machine = format!("{}, {} back end", cpu_name(), Backend::current());
    println!("{machine}. \"in 4\" swizzles 4-byte elements, and \"out 4\" unswizzles them.");

    let titles = ["Over `memcpy`", "Over the element-wise loop", "Other ratios"];
    let [mut over_memcpy, mut over_stepper, mut others] = titles.map(Table::new);
    let mut steppers = Table::new("The element-wise loop over `memcpy`");
    for work in chosen {
        let (name, sizes) = (work.name(), ELEMENT_BYTES.len());
        eprintln!("timing {name}");
        let cases: Cases<Speeds> = std::array::from_fn(|case| {
            measure(work.race(ELEMENT_BYTES[case % sizes], case < sizes))
        });
        match work {
            Work::TwoThreads { .. } => {
                others.add(format!("{name}, over one"), &cases, [TWO_THREADS, LIBRARY])
            }
            Work::Dirty { .. } => over_stepper.add(name, &cases, [LIBRARY, STEPPER]),
            Work::MipChain => {
                others.add("Mip chain over its level 0".into(), &cases, [LIBRARY, LEVEL_0])
            }
            _ => {
                over_memcpy.add(name.clone(), &cases, [LIBRARY, MEMCPY]);
                steppers.add(name.clone(), &cases, [STEPPER, MEMCPY]);
                if let Work::Level { .. } = work {
                    over_stepper.add(name.clone(), &cases, [LIBRARY, STEPPER]);
                    let size = name.trim_start_matches("Level, ");
                    others.add(format!("{size} over the plain loop"), &cases, [LIBRARY, PLAIN]);
                    others.add(format!("{size} over `tegra_swizzle`"), &cases, [LIBRARY, TEGRA]);
                }
            }
        }
    }
    [&over_memcpy, &over_stepper, &others].into_iter().for_each(Table::print);
    if times_others {
        print_other_work();
    }

    if let Some(path) = args.chart {
        let pairs: Vec<_> = over_memcpy.rows.iter().zip(&steppers.rows).collect();
        std::fs::write(&path, chart::draw(&pairs, &machine))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn print_other_work() {
    let [addresses, layouts, lossy] =
        [others::addresses, others::layouts, others::lossy_codec].map(|race| measure(race()));
    let layout = |name: &str| {
        format!(
            "{:.0} ns, {:.2} of a 16 KiB `memcpy`",
            1e9 / layouts[name],
            layouts[MEMCPY] / layouts[name]
        )
    };
    println!("\n| {OTHER_WORK} | Result |\n| --- | --- |");
    println!("| `offset` of one element | {:.1} ns |", 1e9 / addresses[OFFSET]);
    println!("| `coord` of one offset | {:.1} ns |", 1e9 / addresses[COORD]);
    println!("| Building a layout of one level | {} |", layout(ONE_LEVEL));
    println!("| Building a layout of 12 levels | {} |", layout(FULL_CHAIN));
    println!("| Lossy R8, strict decode | {:.0} megapixels a second |", lossy[DECODE] / 1e6);
    println!("| Lossy R8, encode | {:.0} megapixels a second |", lossy[ENCODE] / 1e6);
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

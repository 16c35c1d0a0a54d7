//! Prints the ratios of `docs/performance.md`, and more. Each of its runs takes about a minute.

#[path = "../../examples/common/canvas.rs"]
mod canvas;
mod chart;
#[path = "../common/mod.rs"]
mod common;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anstream::println;
use anyhow::{Context, Result, ensure};
use clap::Parser;
use common::filter::holds;
use common::measure::{Speeds, Spread, measure};
use common::others::{self, COORD, DECODE, ENCODE, FULL_CHAIN, OFFSET, ONE_LEVEL};
use common::race::MEMCPY;
use common::runs::{Runs, machine};
use common::table::{Ratio, Table, distinct_cases};

const OTHER_WORK: &str = "Addresses, layouts and lossy";

/// Races the library against memcpy and other copies, and prints ratios of their speeds.
#[derive(Parser)]
struct Args {
    /// Times only the work whose name holds this, such as "Sub-rectangles", "Uploads", "4 MiB", "Ladder" or "lossy".
    #[arg(default_value = "")]
    filter: String,
    /// How many times to run it all. Each figure is the runs' median, with their range.
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Also prints each case that a mean is made of.
    #[arg(long)]
    cases: bool,
    /// Where to write a chart of the first table, as SVG.
    #[arg(long, value_name = "PATH")]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn print(runs: &Runs, table: &Table, lists_cases: bool) {
    println!("\n| {} | {} |", table.title, table.columns.join(" | "));
    println!("| --- |{}", " --: |".repeat(table.columns.len()));
    for row in &table.rows {
        let cells =
            row.cells.iter().map(|it| format!(" {} |", runs.ratio(&it.cases, it.contenders)));
        println!("| {} |{}", row.name, cells.collect::<String>());
        for Ratio { cases, contenders } in
            row.cells.iter().filter(|it| lists_cases && it.cases.len() > 1)
        {
            for case in cases.chunks(1) {
                println!("| · {} | {} |", case[0].name, runs.ratio(case, *contenders));
            }
        }
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    let mut tables = common::tables();
    for table in tables.iter_mut().filter(|table| !holds(table.title, &args.filter)) {
        table.rows.retain(|row| holds(&row.name, &args.filter));
    }
    tables.retain(|table| !table.rows.is_empty());
    let times_others = holds(OTHER_WORK, &args.filter);
    ensure!(times_others || !tables.is_empty(), "no work is named like {:?}", args.filter);
    let machine = machine();
    println!("{machine}. The median of {} runs, and their range.", args.runs);

    let runs = Runs::of(&distinct_cases(&tables), args.runs);
    tables.iter().for_each(|table| print(&runs, table, args.cases));
    if times_others {
        print_other_work(args.runs);
    }

    if let Some(path) = args.chart {
        let table = tables.first().context("this work has no ratios to chart")?;
        let chart = chart::draw(table, |cell| runs.ratio(&cell.cases, cell.contenders), &machine);
        std::fs::write(&path, chart).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn print_other_work(runs: NonZeroUsize) {
    let [addresses, layouts, lossy] = [others::addresses, others::layouts, others::lossy_codec]
        .map(|race| (0..runs.get()).map(|_| measure(race())).collect::<Vec<Speeds>>());
    let nanoseconds = |name: &str| Spread::of(addresses.iter().map(|run| 1e9 / run[name]));
    let memcpys = |name: &str| Spread::of(layouts.iter().map(|run| run[MEMCPY] / run[name]));
    let megapixels = |name: &str| Spread::of(lossy.iter().map(|run| run[name] / 1e6));
    println!("\n| {OTHER_WORK} | Result |\n| --- | --- |");
    println!("| `offset` of one element | {:.1} ns |", nanoseconds(OFFSET));
    println!("| `coord` of one offset | {:.1} ns |", nanoseconds(COORD));
    println!("| Building a layout of one level | {} of a 16 KiB `memcpy` |", memcpys(ONE_LEVEL));
    println!("| Building a layout of 12 levels | {} of a 16 KiB `memcpy` |", memcpys(FULL_CHAIN));
    println!("| Lossy R8, strict decode | {:.0} megapixels a second |", megapixels(DECODE));
    println!("| Lossy R8, encode | {:.0} megapixels a second |", megapixels(ENCODE));
}

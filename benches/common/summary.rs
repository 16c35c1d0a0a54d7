//! The verdict on the sub-rectangles that have just been timed, on one screen.

use std::num::NonZeroUsize;

use anstream::println;

use super::baselines::STEPPER;
use super::measure::Spread;
use super::race::{LIBRARY, MEMCPY};
use super::rectangles::{ATLASES_BYTES, Memory, PREFETCHED, WRITE_COMBINED, Work, format_name};
use super::runs::{Runs, machine};
use super::table::Case;

const RUNS: NonZeroUsize = NonZeroUsize::new(5).unwrap();
/// A ratio is marked if its runs span more than this much of their median.
const UNSTEADY_SPAN: f64 = 0.2;

/// Criterion times one contender after another, so a machine that drifts would skew its ratios. This
/// races them again in turns. Each row of `timed` is one size and format.
pub fn print(timed: &[Vec<Work>]) {
    let cases = Vec::from_iter(timed.iter().flatten().map(|work| work.case()));
    let runs = Runs::of(&Vec::from_iter(&cases), RUNS);
    let outside = format!("outside the cache ({} MiB)", ATLASES_BYTES >> 20);
    let mut lines = vec![
        format!("agx-swizzle {} on {}", env!("CARGO_PKG_VERSION"), machine()),
        format!("{:13}{outside:^39}{:^25}", "", "in the cache"),
        format!("one swizzle  {HEADINGS}   WC    PF {HEADINGS}"),
    ];
    for row in timed {
        let Work { format, extent: [width, height], .. } = row[0];
        let cells = |memory| row.iter().find(|it| it.memory == memory).map(|&it| cells(&runs, it));
        let [outside, inside] =
            [Memory::OutsideCache, Memory::InCache].map(|it| cells(it).unwrap_or_default());
        let size = format!("{width}×{height}");
        lines.push(format!("{size:>7} {:5}{outside:37}{inside}", format_name(format)));
    }
    lines.extend([
        "×memcpy and ×loop are our speed divided by that of one memcpy a row, and of".into(),
        "the element-wise loop. WC and PF are ×memcpy with the policies WriteCombined".into(),
        format!("and Prefetched. Each is a median of {RUNS} runs. With ~, they span over 20%."),
    ]);
    for memory in [Memory::OutsideCache, Memory::InCache] {
        let works = timed.iter().flatten().filter(|it| it.memory == memory);
        lines.extend(verdict(&runs, memory, &Vec::from_iter(works.map(|it| it.case()))));
    }
    // Markdown keeps the columns of indented text.
    println!();
    lines.iter().for_each(|line| println!("    {}", line.trim_end()));
}

const HEADINGS: &str = " GB/s  time ×memcpy ×loop";

fn cells(runs: &Runs, work: Work) -> String {
    let case = work.case();
    let bytes_per_second = runs.speed(&case, LIBRARY).median;
    let nanoseconds = 1e9 * work.bytes() as f64 / bytes_per_second;
    let time = match nanoseconds {
        ..999.5 => format!("{} ns", rounded(nanoseconds)),
        _ => format!("{} µs", rounded(nanoseconds / 1e3)),
    };
    let mut pairs = vec![[LIBRARY, MEMCPY], [LIBRARY, STEPPER]];
    if work.memory == Memory::OutsideCache {
        pairs.extend([[WRITE_COMBINED, MEMCPY], [PREFETCHED, MEMCPY]]);
    }
    let ratios = pairs.into_iter().map(|pair| {
        let Spread { least, median, greatest } = runs.ratio(std::slice::from_ref(&case), pair);
        let mark = if greatest - least > UNSTEADY_SPAN * median { '~' } else { ' ' };
        format!("{:>5}{mark}", rounded(median))
    });
    format!("{:>5}{time:>7} {}", rounded(bytes_per_second / 1e9), String::from_iter(ratios))
}

/// The geometric mean of the cases, if there are any.
fn verdict(runs: &Runs, memory: Memory, cases: &[Case]) -> Option<String> {
    (!cases.is_empty()).then(|| {
        let [memcpy, by_loop] = [MEMCPY, STEPPER].map(|under| runs.ratio(cases, [LIBRARY, under]));
        format!("Mean {}: ×memcpy {memcpy}, ×loop {by_loop}", memory.name())
    })
}

/// No more than two digits repeat, so any beyond them are dropped after the point.
fn rounded(figure: f64) -> String {
    let decimals = usize::from(figure < 9.95) + usize::from(figure < 0.995);
    format!("{figure:.decimals$}")
}

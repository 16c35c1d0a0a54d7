//! Times for the examples' reports. The benchmarks are the careful ones.

use std::time::{Duration, Instant};

use anyhow::Result;

const RUNS: usize = 5;
/// A run repeats its work for this long, so that neither the clock nor cold caches count. Tests
/// judge no time.
const RUN_TIME: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 10 });

/// Of five runs that time themselves.
pub fn median_of(mut run: impl FnMut() -> Result<Duration>) -> Result<Duration> {
    let [seconds] = medians_of(|_| Ok(run()?.as_secs_f64()))?;
    Ok(Duration::from_secs_f64(seconds))
}

/// The seconds of each of `N` contenders, which `work` runs once by its index. They take turns, so
/// that drift in the machine's speed falls on all alike.
pub fn median_seconds<const N: usize, E: Into<anyhow::Error>>(
    mut work: impl FnMut(usize) -> Result<(), E>,
) -> Result<[f64; N]> {
    medians_of(|contender| {
        let mut repeats: u32 = 1;
        loop {
            let start = Instant::now();
            (0..repeats).try_for_each(|_| work(contender)).map_err(Into::into)?;
            if start.elapsed() >= RUN_TIME {
                return Ok(start.elapsed().as_secs_f64() / f64::from(repeats));
            }
            repeats *= 2;
        }
    })
}

fn medians_of<const N: usize>(mut run: impl FnMut(usize) -> Result<f64>) -> Result<[f64; N]> {
    let mut times = [[0.0; RUNS]; N];
    for turn in 0..RUNS * N {
        times[turn % N][turn / N] = run(turn % N)?;
    }
    Ok(times.map(|mut runs| *runs.select_nth_unstable_by(RUNS / 2, f64::total_cmp).1))
}

//! Rough times for the examples' reports. The benchmarks are the careful ones.

use std::time::{Duration, Instant};

use anyhow::Result;

/// Of five runs, of which the first also pays for page faults.
pub fn median_of(mut run: impl FnMut() -> Result<Duration>) -> Result<Duration> {
    let mut times = (0..5).map(|_| run()).collect::<Result<Vec<Duration>>>()?;
    times.sort();
    Ok(times[2])
}

pub fn median_time<E: Into<anyhow::Error>>(
    mut work: impl FnMut() -> Result<(), E>,
) -> Result<Duration> {
    median_of(|| {
        let start = Instant::now();
        work().map_err(Into::into)?;
        Ok(start.elapsed())
    })
}

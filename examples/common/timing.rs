//! Rough times for the examples' reports. The benchmarks are the careful ones.

use std::time::{Duration, Instant};

use anyhow::Result;

/// The first run also pays for page faults, so this takes the best of a few.
pub fn best_of(mut run: impl FnMut() -> Result<Duration>) -> Result<Duration> {
    (0..5).try_fold(Duration::MAX, |best, _| Ok(best.min(run()?)))
}

pub fn best_time(mut copy: impl FnMut() -> Result<(), agx_swizzle::Error>) -> Result<Duration> {
    best_of(|| {
        let start = Instant::now();
        copy()?;
        Ok(start.elapsed())
    })
}

//! Times a race so that drift in the machine's speed falls on all contenders alike.

use std::collections::HashMap;
use std::fmt;
use std::time::{Duration, Instant};

use super::race::Race;

const WARM_UP_TIME: Duration = Duration::from_millis(3);
const SAMPLE_TIME: Duration = Duration::from_millis(1);
const RACE_TIME: Duration = Duration::from_millis(200);
const MIN_ROUNDS: usize = 5;

/// Each contender's median speed in work units, mostly bytes, a second.
pub type Speeds = HashMap<&'static str, f64>;

/// The median of some runs' figures, with the least and the greatest.
#[derive(Clone, Copy)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub greatest: f64,
}

impl Spread {
    pub fn of(figures: impl Iterator<Item = f64>) -> Self {
        let mut figures: Vec<f64> = figures.collect();
        figures.sort_by(f64::total_cmp);
        Self {
            least: figures[0],
            median: figures[figures.len() / 2],
            greatest: figures[figures.len() - 1],
        }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { least, median, greatest }, digits) = (self, f.precision().unwrap_or(2));
        write!(f, "{median:.digits$} ({least:.digits$}–{greatest:.digits$})")
    }
}

pub fn measure(mut race: Race) -> Speeds {
    let contenders = 0..race.contenders.len();
    let mut seconds_per_run = |contender: usize, runs: u64| {
        // The last contender may have pushed the buffers out of a cache that refills slowly.
        let start = Instant::now();
        while start.elapsed() < WARM_UP_TIME {
            race.time(contender, runs);
        }
        race.time(contender, runs).as_secs_f64() / runs as f64
    };
    let runs_per_sample: Vec<u64> = contenders
        .clone()
        .map(|contender| {
            (SAMPLE_TIME.as_secs_f64() / seconds_per_run(contender, 1).max(1e-7)).ceil() as u64
        })
        .collect();

    let mut samples: Vec<Vec<f64>> = vec![Vec::new(); contenders.len()];
    let mut order: Vec<usize> = contenders.collect();
    let start = Instant::now();
    while samples[0].len() < MIN_ROUNDS || start.elapsed() < RACE_TIME {
        // In a fixed order, the same code runs up to a tenth slower in one place than in another.
        fastrand::shuffle(&mut order);
        for &contender in &order {
            samples[contender].push(seconds_per_run(contender, runs_per_sample[contender]));
        }
    }
    let speeds = race.contenders.iter().zip(samples).map(|(contender, seconds)| {
        (contender.name, race.work as f64 / Spread::of(seconds.into_iter()).median)
    });
    speeds.collect()
}

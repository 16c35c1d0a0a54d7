//! Times a race so that drift in the machine's speed falls on all contenders alike.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::common::race::Race;

const WARM_UP_TIME: Duration = Duration::from_millis(3);
const SAMPLE_TIME: Duration = Duration::from_millis(1);
const RACE_TIME: Duration = Duration::from_millis(200);
const MIN_ROUNDS: usize = 5;

/// Each contender's median speed in work units, mostly bytes, a second.
pub type Speeds = HashMap<&'static str, f64>;

pub fn measure(mut race: Race) -> Speeds {
    let contenders = 0..race.contenders.len();
    let mut seconds_per_run = |contender: usize, runs: u64| {
        // The last contender may have pushed the buffers out of a cache that refills slowly.
        let start = Instant::now();
        while start.elapsed() < WARM_UP_TIME {
            race.run(contender, runs);
        }
        let start = Instant::now();
        race.run(contender, runs);
        start.elapsed().as_secs_f64() / runs as f64
    };
    let runs_per_sample: Vec<u64> = contenders
        .clone()
        .map(|contender| {
            (SAMPLE_TIME.as_secs_f64() / seconds_per_run(contender, 1).max(1e-7)).ceil() as u64
        })
        .collect();

    let mut samples: Vec<Vec<f64>> = vec![Vec::new(); contenders.len()];
    let start = Instant::now();
    while samples[0].len() < MIN_ROUNDS || start.elapsed() < RACE_TIME {
        for contender in contenders.clone() {
            samples[contender].push(seconds_per_run(contender, runs_per_sample[contender]));
        }
    }
    let speeds = race.contenders.iter().zip(samples).map(|(contender, mut seconds)| {
        seconds.sort_by(f64::total_cmp);
        (contender.name, contender.work as f64 / seconds[seconds.len() / 2])
    });
    speeds.collect()
}

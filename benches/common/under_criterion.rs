//! Hands a race to criterion.

use std::time::Duration;

use criterion::{Criterion, Throughput};

use super::filter::criterion_filter;
use super::race::Race;

/// Criterion, set up from the program's arguments.
pub struct Harness {
    criterion: Criterion,
    /// The filter, for as long as no name has matched it.
    unmatched: Option<regex::Regex>,
}

impl Harness {
    /// There are hundreds of contenders, so each gets less time than criterion's default.
    pub fn from_args() -> Self {
        let mut criterion = Criterion::default()
            .sample_size(10)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(40))
            .measurement_time(Duration::from_millis(190))
            .configure_from_args();
        let filter = criterion_filter(&Vec::from_iter(std::env::args().skip(1)));
        if let Some(filter) = &filter {
            criterion = criterion.with_filter(filter.as_str());
        }
        Self { criterion, unmatched: filter }
    }

    /// Each of criterion's iterations is one of the race's items. Returns whether it timed any
    /// contender, which it does not if they are filtered out, listed or only tested.
    pub fn bench(&mut self, name: &str, mut race: Race, unit: fn(u64) -> Throughput) -> bool {
        let mut group = self.criterion.benchmark_group(name);
        let mut was_timed = false;
        for contender in 0..race.contenders.len() {
            let contender_name = race.contenders[contender].name;
            self.unmatched.take_if(|filter| filter.is_match(&format!("{name}/{contender_name}")));
            group.throughput(unit(race.work as u64 / race.items));
            group.bench_function(contender_name, |bencher| {
                bencher.iter_custom(|items| {
                    was_timed |= items > 1;
                    let runs = items.div_ceil(race.items);
                    race.time(contender, runs).mul_f64(items as f64 / (runs * race.items) as f64)
                });
            });
        }
        was_timed
    }

    pub fn finish(self) {
        self.criterion.final_summary();
        if self.unmatched.is_some() {
            let program = env!("CARGO_CRATE_NAME");
            anstream::eprintln!(
                "No case of {program} matches the filter. --list shows their names."
            );
        }
    }
}

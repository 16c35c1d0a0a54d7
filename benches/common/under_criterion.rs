//! Hands a race to criterion.

use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput};

use super::race::Race;
use super::table::{Table, distinct_cases};

/// There are hundreds of contenders, so each gets less time than criterion's default.
pub fn config() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(300))
}

/// A case that stands in several tables runs once.
pub fn bench_tables(criterion: &mut Criterion, tables: &[Table]) {
    for case in distinct_cases(tables) {
        bench(criterion, case.name.clone(), (case.race)(), Throughput::Bytes);
    }
}

pub fn bench(criterion: &mut Criterion, name: String, mut race: Race, unit: fn(u64) -> Throughput) {
    let mut group = criterion.benchmark_group(name);
    for contender in 0..race.contenders.len() {
        group.throughput(unit(race.work as u64));
        group.bench_function(race.contenders[contender].name, |bencher| {
            bencher.iter_custom(|runs| {
                let start = Instant::now();
                race.run(contender, runs);
                start.elapsed()
            });
        });
    }
}

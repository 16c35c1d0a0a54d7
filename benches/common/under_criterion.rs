//! Hands a race to criterion.

use std::time::Duration;

use criterion::{Criterion, Throughput};

use super::race::Race;
use super::table::{Table, distinct_cases};

/// There are hundreds of contenders, so each gets less time than criterion's default.
pub fn config() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(40))
        .measurement_time(Duration::from_millis(190))
}

/// A case that stands in several tables runs once.
pub fn bench_tables(criterion: &mut Criterion, tables: &[Table]) {
    for case in distinct_cases(tables) {
        bench(criterion, case.name.clone(), (case.race)(), Throughput::BytesDecimal);
    }
}

/// Each of criterion's iterations is one of the race's items. Returns whether it timed any contender,
/// which it does not if they are filtered out, listed or only tested.
pub fn bench(
    criterion: &mut Criterion,
    name: String,
    mut race: Race,
    unit: fn(u64) -> Throughput,
) -> bool {
    let mut group = criterion.benchmark_group(name);
    let mut was_timed = false;
    for contender in 0..race.contenders.len() {
        group.throughput(unit(race.work as u64 / race.items));
        group.bench_function(race.contenders[contender].name, |bencher| {
            bencher.iter_custom(|items| {
                was_timed |= items > 1;
                let runs = items.div_ceil(race.items);
                race.time(contender, runs).mul_f64(items as f64 / (runs * race.items) as f64)
            });
        });
    }
    was_timed
}

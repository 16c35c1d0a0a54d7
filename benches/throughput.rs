//! Every race under criterion, to follow one case closely. `ratios` compares them faster.

mod common;

use std::time::{Duration, Instant};

use common::others;
use common::race::Race;
use common::table::distinct_cases;
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn bench(criterion: &mut Criterion, name: String, mut race: Race, unit: fn(u64) -> Throughput) {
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

fn copies(criterion: &mut Criterion) {
    for case in distinct_cases(&common::tables()) {
        bench(criterion, case.name.clone(), (case.race)(), Throughput::Bytes);
    }
}

fn everything_else(criterion: &mut Criterion) {
    bench(criterion, "Addresses".into(), others::addresses(), Throughput::Elements);
    bench(criterion, "Layouts".into(), others::layouts(), Throughput::Elements);
    bench(criterion, "Lossy".into(), others::lossy_codec(), Throughput::Elements);
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = copies, everything_else
}
criterion_main!(benches);

//! Every race under criterion, to follow one case closely. `ratios` compares them faster.
//!
//! Each time is for one of what its case names: a texture, a rectangle, a call or an address.

mod common;

use common::others;
use common::under_criterion::{bench, bench_tables, config};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn copies(criterion: &mut Criterion) {
    bench_tables(criterion, &common::tables());
}

fn everything_else(criterion: &mut Criterion) {
    bench(criterion, "Addresses".into(), others::addresses(), Throughput::Elements);
    bench(criterion, "Layouts".into(), others::layouts(), Throughput::Elements);
    bench(criterion, "Lossy, 1000×600".into(), others::lossy_codec(), Throughput::Elements);
}

criterion_group! {
    name = benches;
    config = config();
    targets = copies, everything_else
}
criterion_main!(benches);

//! The throughput of sub-rectangles from 8×8 to 500×300, beside one `memcpy` a row and beside the
//! element-wise subtract-and-mask loop. `common/rectangles.rs` has the work.

mod common;

use common::under_criterion::{bench_tables, config};
use criterion::{Criterion, criterion_group, criterion_main};

fn ladder(criterion: &mut Criterion) {
    bench_tables(criterion, &common::rectangles::tables());
}

criterion_group! {
    name = benches;
    config = config();
    targets = ladder
}
criterion_main!(benches);

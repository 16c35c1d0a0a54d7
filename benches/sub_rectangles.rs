//! The throughput of sub-rectangles from 8×8 to 500×300, beside one `memcpy` a row and beside the
//! element-wise subtract-and-mask loop. `common/rectangles.rs` has the work.

mod common;

use common::table::distinct_cases;
use common::under_criterion::{bench, config};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn ladder(criterion: &mut Criterion) {
    for case in distinct_cases(&common::rectangles::tables()) {
        bench(criterion, case.name.clone(), (case.race)(), Throughput::Bytes);
    }
}

criterion_group! {
    name = benches;
    config = config();
    targets = ladder
}
criterion_main!(benches);

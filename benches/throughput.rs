//! Every race under criterion, to follow one case closely. `ratios` compares them faster.
//!
//! Each time is for one of what its case names: a texture, a rectangle, a call or an address.

mod common;

use common::others;
use common::table::distinct_cases;
use common::under_criterion::Harness;
use criterion::Throughput;

fn main() {
    let mut harness = Harness::from_args();
    for case in distinct_cases(&common::tables()) {
        harness.bench(&case.name, (case.race)(), Throughput::BytesDecimal);
    }
    harness.bench("Addresses", others::addresses(), Throughput::Elements);
    harness.bench("Layouts", others::layouts(), Throughput::Elements);
    harness.bench("Lossy, 1000×600", others::lossy_codec(), Throughput::Elements);
    harness.finish();
}

//! Every race that `sub_rectangles` lacks, under criterion, to follow one case closely. `ratios`
//! compares them all, and faster.
//!
//! Each time is for one of what its case names: a texture, a rectangle, a call or an address.

mod common;

use common::others;
use common::rectangles::swizzles;
use common::table::distinct_cases;
use common::under_criterion::Harness;
use criterion::Throughput;

fn main() {
    let mut harness = Harness::from_args();
    // Criterion keeps its results by name, so it would compare one program's run with the other's.
    let taken: Vec<String> = swizzles().flatten().map(|work| work.case().name).collect();
    for case in distinct_cases(&common::tables()).iter().filter(|it| !taken.contains(&it.name)) {
        harness.bench(&case.name, (case.race)(), Throughput::BytesDecimal);
    }
    harness.bench("Addresses", others::addresses(), Throughput::Elements);
    harness.bench("Layouts", others::layouts(), Throughput::Elements);
    harness.bench("Lossy, 1000×600", others::lossy_codec(), Throughput::Elements);
    harness.finish();
}

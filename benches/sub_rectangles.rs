//! Swizzles of sub-rectangles from 8×8 to 500×300, beside one `memcpy` a row and beside the
//! element-wise subtract-and-mask loop. Criterion prints the time of one rectangle, and a summary
//! follows. `common/rectangles.rs` has the work.

mod common;

use common::rectangles::{Work, swizzles};
use common::summary;
use common::under_criterion::Harness;
use criterion::Throughput;

fn main() {
    let mut harness = Harness::from_args();
    anstream::eprintln!("Each time is for one rectangle. A summary follows at the end.\n");
    let mut timed: Vec<Vec<Work>> = Vec::new();
    for works in swizzles() {
        let mut row = Vec::from(works);
        row.retain(|work| harness.bench(&work.case().name, work.race(), Throughput::BytesDecimal));
        timed.extend((!row.is_empty()).then_some(row));
    }
    harness.finish();
    if !timed.is_empty() {
        summary::print(&timed);
    }
}

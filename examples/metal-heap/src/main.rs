//! Checks `agx-swizzle` against a real Apple GPU, and prints a report.
//!
//! This program is type-checked but **has never been run**.

#[path = "../../common/mod.rs"]
mod common;
#[cfg(target_vendor = "apple")]
mod metal;
#[cfg(target_vendor = "apple")]
mod report;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Checks agx-swizzle against this machine's GPU, and prints a report.
#[derive(Parser)]
struct Args {
    /// A folder for the raw captures, lossy R8 included.
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

fn main() -> ExitCode {
    common::exit_code(run(Args::parse()))
}

#[cfg(target_vendor = "apple")]
fn run(args: Args) -> anyhow::Result<()> {
    objc2::rc::autoreleasepool(|_| report::Report::new(args.save)?.print())
}

#[cfg(not(target_vendor = "apple"))]
fn run(_: Args) -> anyhow::Result<()> {
    anyhow::bail!("this program needs Metal; run it on a Mac with Apple silicon")
}

//! Checks `agx-swizzle` against a real Apple GPU, and prints a report.
//!
//! This program is type-checked but **has never been run**.

#[cfg(target_vendor = "apple")]
mod captures;
#[path = "../../common/mod.rs"]
mod common;
#[cfg(target_vendor = "apple")]
mod metal;
#[cfg(any(test, target_vendor = "apple"))]
mod noise;
#[cfg(target_vendor = "apple")]
mod pool;
#[cfg(target_vendor = "apple")]
mod report;
#[cfg(target_vendor = "apple")]
mod routes;
#[cfg(target_vendor = "apple")]
mod shaders;
#[cfg(target_vendor = "apple")]
mod shape;
#[cfg(all(test, target_vendor = "apple"))]
mod tests;
#[cfg(target_vendor = "apple")]
mod timing;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Checks agx-swizzle against this machine's GPU, and prints a report.
#[derive(Parser)]
struct Args {
    /// A folder for the raw captures: the probe's, and lossy ones with what the GPU shows.
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    /// Runs only the check of this name, in this process.
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
}

fn main() -> ExitCode {
    common::exit_code(run(Args::parse()))
}

#[cfg(target_vendor = "apple")]
fn run(args: Args) -> anyhow::Result<()> {
    objc2::rc::autoreleasepool(|_| match &args.only {
        Some(name) => report::run_one(name, args.save.as_deref()),
        None => report::run_all(args.save.as_deref()),
    })
}

#[cfg(not(target_vendor = "apple"))]
fn run(_: Args) -> anyhow::Result<()> {
    anyhow::bail!("this program needs Metal; run it on a Mac with Apple silicon")
}

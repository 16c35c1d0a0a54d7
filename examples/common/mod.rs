//! What the examples share.
#![allow(dead_code, reason = "each example uses a part")]

pub mod grey;
pub mod image;
pub mod memory;
pub mod scene;
pub mod timing;

use std::process::ExitCode;

/// Turns an error into one line on stderr and exit code 1.
pub fn exit_code(result: anyhow::Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            anstream::eprintln!("error: {}", format!("{error:#}").replace('\n', " "));
            ExitCode::FAILURE
        }
    }
}

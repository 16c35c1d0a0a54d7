//! The work that both benchmark programs time.
#![allow(dead_code, reason = "each program uses a part")]

pub mod baselines;
pub mod copies;
pub mod others;
pub mod race;
#[path = "../../examples/common/scene.rs"]
mod scene;

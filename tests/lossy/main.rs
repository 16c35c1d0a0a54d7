//! The lossy format, against a second reading of its description.

mod blocks;
#[path = "../common/mod.rs"]
mod common;
mod encoder;
mod layout;
mod oracle;
mod textures;

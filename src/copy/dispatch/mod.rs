//! Hands the parts of a rectangle to the kernels that suit them. Nothing here checks input.

mod backend_tables;
mod choose;
pub(super) mod entry;
pub(super) mod two_passes;

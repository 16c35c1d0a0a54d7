//! Adds the borrows that make an operation safe. Nothing here computes an address.

mod buffers;
pub(super) mod calls;
pub(super) mod job;
pub(super) mod view;

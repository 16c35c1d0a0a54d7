//! Each operation, written once on a window. They check their input, and know no back end.

mod copy_between;
mod fill;
pub(super) mod swizzle;
pub(super) mod window;

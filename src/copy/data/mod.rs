//! What describes a copy. Nothing here touches memory.

pub(super) mod conversion;
pub(super) mod image;
pub(super) mod pitch;
pub(super) mod policy;
pub(super) mod rect;

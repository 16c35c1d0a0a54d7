//! The unchecked loops, each written once over the vector trait. None chooses or calls another.

// What the loops are made of.
pub(super) mod bytes;
pub(super) mod prefetching;
pub(super) mod row_access;
pub(super) mod shuffles;

// The loops for an interior.
pub(super) mod streamed_unswizzle;
pub(super) mod whole_lines;
pub(super) mod whole_tiles;

// The loops for edges, glyphs and small levels.
pub(super) mod convert_rows;
pub(super) mod few_elements;
pub(super) mod row_pairs;
pub(super) mod runs;

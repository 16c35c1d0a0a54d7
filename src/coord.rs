//! Names for directions and places, which every layer and the errors share.

use core::fmt;

/// A direction in a surface or a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axis {
    /// Along a row.
    X,
    /// Down the rows.
    Y,
    /// Through the slices.
    Z,
}

impl Axis {
    pub(crate) const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["x", "y", "slice"][*self as usize])
    }
}

/// Names one element of a texture: a block, or a texel in a format without blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ElementCoord {
    /// The column, in elements.
    pub x: u32,
    /// The row, in elements.
    pub y: u32,
    /// The array layer, cube face or depth slice.
    pub slice: u32,
    /// The mip level.
    pub level: u32,
}

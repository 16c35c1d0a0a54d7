//! The crate's one error type.

use crate::Axis;

/// Why a call was refused. A call that returns an error has written nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A count is too small or too large.
    #[error("{what} is {value}, but must be from {min} to {max}")]
    OutOfRange {
        /// The count's name, with its unit.
        what: &'static str,
        /// The value given.
        value: u64,
        /// The least value allowed.
        min: u64,
        /// The greatest value allowed.
        max: u64,
    },

    /// A size must be a power of two.
    #[error("{what} is {value}, but must be a power of two")]
    NotPowerOfTwo {
        /// The size's name, with its unit.
        what: &'static str,
        /// The value given.
        value: u64,
    },

    /// A size in bytes does not fit this machine's address space.
    #[error("{what} exceeds the {} bytes that this machine can address", isize::MAX)]
    Overflow {
        /// The size's name.
        what: &'static str,
    },

    /// Two axes of a tiling claim one address bit.
    #[error("address bit {bit} is in two masks; give each bit to one axis")]
    MasksOverlap {
        /// The lowest such bit.
        bit: u32,
    },

    /// A tiling skips an address bit.
    #[error("address bit {bit} is in no mask, though a higher one is; leave no holes")]
    MasksLeaveHole {
        /// The lowest such bit.
        bit: u32,
    },

    /// A string is not a bit pattern.
    #[error(
        "word {word} of the bit pattern is wrong; name each axis's bits from the highest \
         down to 0, as in `y1 x1 y0 x0`"
    )]
    BadPattern {
        /// The word's position, counted from 1 at the left.
        word: usize,
    },

    /// A string names no platform.
    #[error("unknown platform; use macos26, macos27 or early-ios, with -y-first if it applies")]
    UnknownPlatform,

    /// A format code that has no layout here.
    #[error("{api} {code} cannot be laid out: {reason}")]
    UnsupportedFormat {
        /// The name of the enumeration that the code belongs to.
        api: &'static str,
        /// The code given.
        code: u32,
        /// Why, and what to do instead.
        reason: &'static str,
    },

    /// A combination of settings that Metal lacks, or whose layout nobody has published.
    #[error("{reason}")]
    Unsupported {
        /// Which settings, and what to do instead.
        reason: &'static str,
    },

    /// A mip level past the end of the chain.
    #[error("there is no level {level}: the level count is {levels}")]
    NoSuchLevel {
        /// The level asked for.
        level: u32,
        /// The number of levels.
        levels: u32,
    },

    /// A region or a coordinate reaches outside its level.
    #[error("the {axis} range {start}..{end} is not within 0..{limit}; clip it to the level")]
    OutOfBounds {
        /// The axis at fault. Slices lie along [`Axis::Z`].
        axis: Axis,
        /// The range's start: texels for a region, elements for a coordinate.
        start: u32,
        /// The range's exclusive end.
        end: u64,
        /// The level's length along the axis, in the same unit.
        limit: u32,
    },

    /// A region cuts through a block.
    #[error(
        "the region's edge at {axis} = {texel} is off the grid of {block_width}x{block_height} \
         blocks; move it to a block's edge or the level's"
    )]
    OffBlockGrid {
        /// The axis at fault.
        axis: Axis,
        /// The edge's position in texels.
        texel: u32,
        /// A block's width in texels.
        block_width: u32,
        /// A block's height in texels.
        block_height: u32,
    },

    /// Rows of the linear buffer would overlap.
    #[error(
        "the row pitch is {pitch_bytes} bytes, but a row of elements takes {row_bytes}; \
         give it in bytes, or use Pitch::TIGHT"
    )]
    RowPitchTooSmall {
        /// The pitch given.
        pitch_bytes: usize,
        /// The least pitch allowed.
        row_bytes: usize,
    },

    /// Slices of the linear buffer would overlap.
    #[error(
        "the slice pitch is {pitch_bytes} bytes, but a slice takes {slice_bytes}; \
         give it in bytes, or leave it out"
    )]
    SlicePitchTooSmall {
        /// The pitch given.
        pitch_bytes: usize,
        /// The least pitch allowed.
        slice_bytes: usize,
    },

    /// The linear buffer ends before the region's last element.
    #[error("the linear buffer has {len_bytes} bytes, but the copy needs {needed_bytes}")]
    LinearTooShort {
        /// The buffer's length.
        len_bytes: usize,
        /// The least length allowed.
        needed_bytes: usize,
    },

    /// The tiled buffer is shorter than the whole texture.
    #[error("the tiled buffer has {len_bytes} bytes; pass the whole texture's {needed_bytes}")]
    TiledTooShort {
        /// The buffer's length.
        len_bytes: usize,
        /// The least length allowed.
        needed_bytes: usize,
    },

    /// A losslessly compressed texture was asked for its texels.
    #[error(
        "a losslessly compressed texture holds no plain texels; create it with \
         allowGPUOptimizedContents off or with a block format, and use Compression::None"
    )]
    Compressed,
}

impl Error {
    /// Checks that `value` is in `1..=max`.
    #[inline]
    pub(crate) const fn check_count(what: &'static str, value: u32, max: u32) -> Result<(), Self> {
        if value == 0 || value > max {
            return Err(Self::OutOfRange { what, value: value as u64, min: 1, max: max as u64 });
        }
        Ok(())
    }

    /// Checks that a size, `None` if computing it overflowed, could be a slice's length.
    #[inline]
    pub(crate) const fn check_size(what: &'static str, bytes: Option<u64>) -> Result<usize, Self> {
        match bytes {
            Some(bytes) if bytes <= isize::MAX as u64 => Ok(bytes as usize),
            _ => Err(Self::Overflow { what }),
        }
    }

    #[inline]
    pub(crate) const fn check_level(level: u32, levels: u32) -> Result<(), Self> {
        if level >= levels {
            return Err(Self::NoSuchLevel { level, levels });
        }
        Ok(())
    }

    /// Checks that `start..end` lies within `0..limit`.
    #[inline]
    pub(crate) const fn check_range(
        axis: Axis,
        start: u32,
        end: u64,
        limit: u32,
    ) -> Result<(), Self> {
        if start as u64 > end || end > limit as u64 {
            return Err(Self::OutOfBounds { axis, start, end, limit });
        }
        Ok(())
    }

    /// Checks that `coord` lies within `extent`.
    #[inline]
    pub(crate) fn check_coord(coord: [u32; 3], extent: [u32; 3]) -> Result<(), Self> {
        for axis in Axis::ALL {
            let at = coord[axis as usize];
            Self::check_range(axis, at, u64::from(at) + 1, extent[axis as usize])?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) const fn check_linear_len(
        len_bytes: usize,
        needed_bytes: usize,
    ) -> Result<(), Self> {
        if len_bytes < needed_bytes {
            return Err(Self::LinearTooShort { len_bytes, needed_bytes });
        }
        Ok(())
    }

    #[inline]
    pub(crate) const fn check_tiled_len(len_bytes: usize, needed_bytes: usize) -> Result<(), Self> {
        if len_bytes < needed_bytes {
            return Err(Self::TiledTooShort { len_bytes, needed_bytes });
        }
        Ok(())
    }
}

/// The `?` operator, which a `const fn` cannot use.
macro_rules! const_try {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(crate) use const_try;

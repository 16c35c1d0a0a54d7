//! The crate's one error type.

use core::fmt;

use crate::coord::{Axis, ElementCoord};

/// Why a call was refused. A call that returns an error has written nothing.
///
/// ```
/// use agx_swizzle::{Error, Format, Platform, TextureDesc};
///
/// let error = TextureDesc::d2(Format::R8, 4, 4).mip_levels(9).layout(Platform::MACOS_27).unwrap_err();
/// assert!(matches!(error, Error::OutOfRange { value: 9, max: 3, .. }));
/// assert_eq!(error.to_string(), "the mip level count is 9, but must be from 1 to 3");
/// ```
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

    /// A region or a coordinate reaches outside its level or view.
    #[error(
        "the {axis} range {start}..{end} is not within 0..{limit}; clip it to the view or image"
    )]
    OutOfBounds {
        /// The axis at fault. Slices lie along [`Axis::Z`].
        axis: Axis,
        /// The range's start: texels for a region, elements for a coordinate.
        start: u32,
        /// The range's exclusive end.
        end: u64,
        /// The level's or view's length along the axis, in the same unit.
        limit: u32,
    },

    /// A region, or its origin in the linear data, cuts through a block.
    #[error(
        "{axis} = {texel} is off the grid of {block_width}x{block_height} blocks; a region starts \
         at a block's edge, in the texture and in the data, and ends at one or with the view or image"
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

    /// A row of the linear data would reach into the next.
    #[error(
        "the row pitch is {pitch_bytes} bytes, but the region's rows end at byte {row_bytes}; give \
         the data's own pitch in bytes with Pitch::row, and an origin that leaves room for a row"
    )]
    RowPitchTooSmall {
        /// The pitch given.
        pitch_bytes: usize,
        /// The least pitch allowed, which includes what lies to the left of the origin.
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

    /// The linear data ends before the region's last element.
    #[error(
        "the linear data has {len_bytes} bytes, but the copy needs {needed_bytes}; look for RGB \
         without a conversion, a level that is still packed as by zstd, a missing slice or level, or \
         a pitch or an origin that is too large"
    )]
    LinearTooShort {
        /// The data's length.
        len_bytes: usize,
        /// The least length allowed.
        needed_bytes: usize,
    },

    /// The linear data has more than the call copies, so it is not laid out as described.
    #[error(
        "the linear data has {len_bytes} bytes, but the copy takes only {needed_bytes}; look for a \
         header that was left on, padded rows, or another size, format, slice count or level count. \
         For a region, state padding with Pitch::row, and its place in larger data with Pitch::at"
    )]
    LinearTooLong {
        /// The data's length.
        len_bytes: usize,
        /// The greatest length allowed.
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
         allowGPUOptimizedContents off or with a block format, and use Compression::None, or \
         go through TextureLayout::swizzle_raw"
    )]
    Compressed,

    /// A lossy block does not take the bytes that its metadata gives, or lies past its tile's end.
    #[error(
        "the lossy block{} is invalid: its bytes do not match its metadata, {meta:#04X}",
        At(.block)
    )]
    InvalidBlock {
        /// The block's metadata byte.
        meta: u8,
        /// Its `[x, y]` in blocks, if it is part of a texture.
        block: Option<[u32; 2]>,
    },

    /// A lossy block of mode 7 has a quadrant in a format that is published only in part. Its
    /// rounding, the order of its fields and its header 0 are missing.
    #[error(
        "the lossy block{} has the metadata {meta:#04X}, whose format is partly unpublished; \
         decode_lenient gives the rest of a texture",
        At(.block)
    )]
    UnpublishedBlock {
        /// The block's metadata byte. From `0xF0` up, each clear low bit is such a quadrant.
        meta: u8,
        /// Its `[x, y]` in blocks, if it is part of a texture.
        block: Option<[u32; 2]>,
    },

    /// A probe's capture is all zeros.
    #[error(
        "the capture is blank; check that the buffer aliases the texture, and that the upload \
         had finished"
    )]
    BlankCapture,

    /// A probe's capture ends before the texture does.
    #[error("the capture is truncated: its {len_bytes} bytes lack a part of the texture")]
    TruncatedCapture {
        /// The length of its shortest pass.
        len_bytes: usize,
    },

    /// A probe's capture is largely values that the pattern does not have.
    #[error(
        "the capture looks compressed, as it holds values that name no element; turn \
         allowGPUOptimizedContents off, and zero the memory before the upload"
    )]
    CompressedCapture,

    /// A probe's captures cannot decide between layouts.
    #[error("the capture is ambiguous: {reason}")]
    AmbiguousCapture {
        /// What is missing.
        reason: &'static str,
    },

    /// A probe's capture is sound, but no layout that was tried fits it.
    #[error("the capture shows an unknown layout; upload with a blit on this device")]
    UnknownLayout,

    /// A probe's capture does not have an element where a layout puts it.
    #[error(
        "element ({}, {}) of level {}, slice {} is misplaced: byte {offset} should hold its \
         name, {name}, but holds {found}",
        .element.x, .element.y, .element.level, .element.slice
    )]
    MisplacedElement {
        /// The first such element.
        element: ElementCoord,
        /// Where the layout puts it, in bytes.
        offset: usize,
        /// What the pattern calls it.
        name: u32,
        /// The name that the capture has there; 0 is padding.
        found: u32,
    },

    /// A fill's element, or a source view's, has another size than the destination's.
    #[error(
        "the source's element has {given_bytes} bytes, but the destination's has {element_bytes}; give \
         whole tiled texels or blocks"
    )]
    ElementMismatch {
        /// The size of the element given.
        given_bytes: usize,
        /// The size of the destination's elements.
        element_bytes: usize,
    },

    /// Two views of a copy have different extents.
    #[error(
        "the source is {source_elements:?} elements, but the destination {destination_elements:?}; \
         give both one extent, in which a block is one element"
    )]
    ExtentMismatch {
        /// The source's width, height and slices.
        source_elements: [u32; 3],
        /// The destination's.
        destination_elements: [u32; 3],
    },

    /// A copy needs the plain texels of a tile that is compressed.
    #[error(
        "tile ({}, {}) of level {level}, slice {} is compressed, not raw; write all its 16x16 \
         texels first, or go through Metal",
        .tile[0], .tile[1], .tile[2]
    )]
    TileNotRaw {
        /// The first such tile's `[x, y, slice]`, with x and y counting tiles.
        tile: [u32; 3],
        /// Its mip level.
        level: u32,
    },

    /// Metal gives a texture another size than its layout has.
    #[error(
        "Metal's size for the texture is {metal_bytes} bytes, but its layout has {layout_bytes}"
    )]
    SizeMismatch {
        /// What `heapTextureSizeAndAlign` gave.
        metal_bytes: usize,
        /// The layout's size.
        layout_bytes: usize,
    },

    /// Metal, or an allocation for it, failed.
    #[error("could not {what}; the device may be out of memory")]
    Device {
        /// What was attempted.
        what: &'static str,
    },

    /// The two regions of a copy within one texture share an element.
    #[error("the two regions share an element; move one, or copy in parts that do not overlap")]
    RegionsOverlap,
}

/// A block's coordinates in a message, if it has any.
struct At<'a>(&'a Option<[u32; 2]>);

impl fmt::Display for At<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |[x, y]| write!(f, " at ({x}, {y})"))
    }
}

//! A whole texture: its size, and the address of each element.

use super::chain::{Chain, mip_length};
use super::desc::MAX_LEVELS;
use super::{LINE_BYTES, Level, PAGE_BYTES, Platform, TextureDesc, TextureKind};
use crate::checks::const_try;
use crate::coord::{Axis, ElementCoord};
use crate::copy::{Image, Settings};
use crate::error::Error;
use crate::tiling::{Grid, Stepper, Tiling};

/// Where every element of a texture lies in its memory. [`TextureDesc::layout`] makes one. An
/// *element* is a compressed block, or a texel with all its samples.
///
/// | To | Call |
/// | --- | --- |
/// | Allocate the memory | [`size`](Self::size), [`alignment`](Self::alignment) |
/// | Find one element, or walk through many | [`offset`](Self::offset), [`coord`](Self::coord), [`stepper`](Self::stepper) |
/// | Copy a rectangle from rows, or back | [`swizzle`](Self::swizzle), [`unswizzle`](Self::unswizzle) |
/// | Copy all levels and layers of a file | [`swizzle_texture`](Self::swizzle_texture) |
/// | Fill, copy between textures, or give each thread a part | [`view_mut`](Self::view_mut) |
/// | Share one copy among threads | [`swizzle_job`](Self::swizzle_job) |
/// | Write to a texture that Metal has compressed | [`swizzle_raw`](Self::swizzle_raw) |
///
/// A copy is checked before it starts, and does not allocate. It never reads its destination, and
/// writes no byte outside its region. The one exception is `swizzle_raw`, which also reads and
/// updates a compressed texture's metadata.
///
/// Buffers need no alignment. A source is a slice of any [`Pod`](bytemuck::Pod) type, and a
/// destination may also be `[MaybeUninit<u8>]`.
///
/// ```
/// use agx_swizzle::{ElementCoord, Format, Pitch, Platform, Region, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 1000, 600).mip_levels(10).layout(Platform::MACOS_27)?;
/// let mut tiled = vec![0u8; layout.size()];
///
/// // A region is in texels, and a coordinate is in elements.
/// layout.swizzle(Region::new(12, 20, 4, 4).level(1), &[[7u8; 16]], Pitch::TIGHT, &mut tiled)?;
/// let block = ElementCoord { x: 3, y: 5, slice: 0, level: 1 };
/// let at = layout.offset(block)?;
/// assert_eq!(tiled[at..at + 16], [7; 16]);
/// assert_eq!(layout.coord(at), Some(block));
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct TextureLayout {
    pub(super) desc: TextureDesc,
    pub(super) platform: Platform,
    pub(crate) settings: Settings,
    /// Where the last of the levels that are used ends in a slice.
    levels_end_bytes: usize,
    alignment_bytes: usize,
    /// All elements, tightly packed and not converted.
    pub(super) packed_bytes: usize,
    /// Only the first `desc.level_count()` mean anything.
    images: [Image; MAX_LEVELS],
}

impl TextureLayout {
    pub(super) const fn new(desc: TextureDesc, platform: Platform) -> Result<Self, Error> {
        const_try!(desc.check(platform));
        let (mut images, what) = ([Image::UNUSED; MAX_LEVELS], "the texture's size");
        let (mut chain, element_log2) = (Chain::new(&desc, platform), desc.element_bytes_log2());
        let depth_halvings = matches!(desc.kind(), TextureKind::D3) as u32;
        let [mut width, mut height, mut slices] = desc.extent();
        let (mut chain_bytes, mut elements, mut level) = (0, 0, 0);
        while level < desc.level_count() {
            let offset_bytes = chain_bytes as usize;
            chain_bytes += chain.level_bytes();
            const_try!(Error::check_size(what, Some(chain_bytes)));
            let (tile_side_log2, tiles_per_row) = chain.tiles();
            let tiling = Tiling::morton_log2(tile_side_log2, platform.order());
            let grid = Grid::new(tiling, element_log2, tiles_per_row);
            let image =
                Image::new(grid, offset_bytes, [width, height, slices], desc.format().block_extent);
            // No two levels share a byte. Views and copies within a texture rest on this.
            debug_assert!(image.end_bytes() <= chain_bytes as usize);
            let [across, down, _] = image.element_extent();
            elements += (across * down) as u64 * slices as u64;
            images[level as usize % MAX_LEVELS] = image;

            (width, height, slices) =
                (mip_length(width, 1), mip_length(height, 1), mip_length(slices, depth_halvings));
            chain.descend();
            level += 1;
        }
        let levels_end_bytes = chain_bytes as usize;
        while level < desc.reserved_levels() {
            chain_bytes += chain.level_bytes();
            chain.descend();
            level += 1;
        }

        let pads_to_pages = !matches!(desc.kind(), TextureKind::D2) && chain_bytes >= PAGE_BYTES;
        let alignment = if pads_to_pages { PAGE_BYTES } else { LINE_BYTES };
        let slice_stride = (chain_bytes + alignment - 1) & !(alignment - 1);
        let metadata = if desc.is_lossless_compressed() { desc.metadata_chain_bytes() } else { 0 };
        // Within the limits that `check` enforces, this is below 2⁴⁸.
        let size = (slice_stride + metadata) * desc.extent()[2] as u64;
        let size_bytes = const_try!(Error::check_size(what, Some(size)));
        Ok(Self {
            desc,
            platform,
            settings: Settings::new(size_bytes, slice_stride as usize),
            levels_end_bytes,
            alignment_bytes: alignment as usize,
            packed_bytes: (elements as usize) << element_log2,
            images,
        })
    }

    /// The size of the texture's memory in bytes.
    #[inline]
    #[must_use]
    pub const fn size(&self) -> usize {
        self.settings.size_bytes
    }

    /// The alignment in bytes that the GPU needs of that memory. Copies need none.
    #[must_use]
    pub const fn alignment(&self) -> usize {
        self.alignment_bytes
    }

    /// The bytes from one slice's mip chain to the next.
    #[inline]
    #[must_use]
    pub const fn slice_stride(&self) -> usize {
        self.settings.tile_layer_bytes
    }

    /// The bytes of one element: a block, or a texel with all its samples.
    #[inline]
    #[must_use]
    pub const fn element_bytes(&self) -> usize {
        1 << self.desc.element_bytes_log2()
    }

    /// One mip level.
    ///
    /// # Errors
    ///
    /// The texture has no such level.
    pub const fn level(&self, level: u32) -> Result<Level, Error> {
        const_try!(self.image(level));
        Ok(self.describe(level))
    }

    /// The mip levels, largest first.
    #[must_use]
    pub fn levels(
        &self,
    ) -> impl ExactSizeIterator<Item = Level> + DoubleEndedIterator + Clone + '_ {
        (0..self.desc.level_count()).map(|level| self.describe(level))
    }

    /// The byte offset of an element.
    ///
    /// # Errors
    ///
    /// The element is outside the texture, or the texture is described as compressed.
    #[inline]
    pub fn offset(&self, coord: ElementCoord) -> Result<usize, Error> {
        let ElementCoord { x, y, slice, level } = coord;
        self.check_uncompressed()?;
        let image = self.image(level)?;
        Error::check_coord([x, y, slice], image.element_extent())?;
        Ok(image.offset_bytes()
            + slice as usize * self.slice_stride()
            + image.grid().offset([x, y]))
    }

    /// The element that holds the byte at `offset`. It is `None` in padding, past the end, and
    /// everywhere in a texture that is described as compressed.
    #[inline]
    #[must_use]
    pub fn coord(&self, offset: usize) -> Option<ElementCoord> {
        self.check_uncompressed().ok()?;
        let in_chain = offset % self.slice_stride();
        let level =
            self.images()[1..].iter().take_while(|it| it.offset_bytes() <= in_chain).count();
        let image = &self.images[level];
        let [x, y, slice] = image.grid().coord(
            offset - image.offset_bytes(),
            image.element_extent(),
            self.slice_stride(),
        )?;
        Some(ElementCoord { x, y, slice, level: level as u32 })
    }

    /// A subtract-and-mask [`Stepper`] along one axis of a level, for code that writes elements
    /// straight to their places. `start` counts elements, or slices along [`Axis::Z`].
    ///
    /// An element's offset in the texture is the sum of what the three steppers yield for it. The
    /// one along Z includes the level's own offset, so you need it even if there is one slice.
    ///
    /// ```
    /// use agx_swizzle::{Axis, ElementCoord, Format, Platform, TextureDesc};
    ///
    /// let layout = TextureDesc::d2(Format::BC1, 513, 300).mip_levels(2).layout(Platform::MACOS_27)?;
    /// let slice_share = layout.stepper(1, Axis::Z, 0)?.offset();
    /// for (y, row_share) in (0..38).zip(layout.stepper(1, Axis::Y, 0)?) {
    ///     for (x, column_share) in (0..64).zip(layout.stepper(1, Axis::X, 0)?) {
    ///         let block = ElementCoord { x, y, slice: 0, level: 1 };
    ///         assert_eq!(slice_share + row_share + column_share, layout.offset(block)?);
    ///     }
    /// }
    /// # Ok::<(), agx_swizzle::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The texture has no such level, `start` is outside it, or the texture is described as compressed.
    #[inline(always)]
    pub fn stepper(&self, level: u32, axis: Axis, start: u32) -> Result<Stepper, Error> {
        self.check_uncompressed()?;
        let image = self.image(level)?;
        Error::check_range(
            axis,
            start,
            u64::from(start) + 1,
            image.element_extent()[axis as usize],
        )?;
        let level_bytes = if axis == Axis::Z { image.offset_bytes() } else { 0 };
        Ok(image.grid().stepper(axis, start, self.slice_stride()).starting_at(level_bytes))
    }

    #[inline]
    pub(crate) const fn check_uncompressed(&self) -> Result<(), Error> {
        if self.desc.is_lossless_compressed() { Err(Error::Compressed) } else { Ok(()) }
    }

    /// One level in all slices.
    #[inline(always)]
    pub(super) const fn image(&self, level: u32) -> Result<&Image, Error> {
        const_try!(Error::check_level(level, self.desc.level_count()));
        Ok(&self.images[level as usize % MAX_LEVELS])
    }

    #[inline]
    pub(crate) fn images(&self) -> &[Image] {
        &self.images[..self.desc.level_count() as usize]
    }

    /// For a level that the texture has.
    const fn describe(&self, level: u32) -> Level {
        let has_next = level + 1 < self.desc.level_count();
        let end_bytes = if has_next {
            self.images[level as usize + 1].offset_bytes()
        } else {
            self.levels_end_bytes
        };
        Level::new(level, self.images[level as usize], end_bytes, self.settings.conversion)
    }
}

//! A whole texture: its size, and the address of each element.

use super::chain::{Chain, mip_length};
use super::format::Family;
use super::{LINE_BYTES, Level, PAGE_BYTES, Platform, TextureDesc, TextureKind};
use crate::checks::const_try;
use crate::coord::ElementCoord;
use crate::copy::{Conversion, StorePolicy};
use crate::error::Error;
use crate::tiling::{Grid, Tiling};

/// Where every element of a texture lies in its memory. [`TextureDesc::layout`] makes one.
///
/// A copy is checked before it starts. It never reads its destination, writes no byte outside its
/// region, padding included, and does not allocate. Buffers need no alignment. A source is a slice
/// of any [`Pod`](bytemuck::Pod) type, and a destination may also be `[MaybeUninit<u8>]`.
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
pub struct TextureLayout {
    pub(super) desc: TextureDesc,
    platform: Platform,
    pub(super) chain: Chain,
    pub(super) element_bytes_log2: u32,
    slice_stride_bytes: usize,
    size_bytes: usize,
    alignment_bytes: usize,
    pub(super) conversion: Conversion,
    pub(super) store_policy: StorePolicy,
}

impl TextureLayout {
    pub(super) const fn new(desc: TextureDesc, platform: Platform) -> Result<Self, Error> {
        const_try!(desc.check(platform));
        let chain = Chain::new(&desc, platform);
        let pads_to_pages =
            !matches!(desc.kind(), TextureKind::D2) && chain.size_bytes >= PAGE_BYTES;
        let alignment = if pads_to_pages { PAGE_BYTES } else { LINE_BYTES };
        let slice_stride = (chain.size_bytes + alignment - 1) & !(alignment - 1);
        let metadata = if desc.is_lossless_compressed() { desc.metadata_chain_bytes() } else { 0 };
        // Within the limits that `check` enforces, this is below 2⁴⁸.
        let size = (slice_stride + metadata) * desc.extent()[2] as u64;
        Ok(Self {
            size_bytes: const_try!(Error::check_size("the texture's size", Some(size))),
            desc,
            platform,
            chain,
            element_bytes_log2: desc.element_bytes_log2(),
            slice_stride_bytes: slice_stride as usize,
            alignment_bytes: alignment as usize,
            conversion: Conversion::new(),
            store_policy: StorePolicy::Auto,
        })
    }

    /// Sets how copies through the returned layout write their destination.
    #[must_use]
    pub const fn with_store_policy(self, store_policy: StorePolicy) -> Self {
        Self { store_policy, ..self }
    }

    /// Sets how the linear side of copies through the returned layout differs from the tiled one.
    /// Linear sizes and [`Self::staging`] follow it.
    ///
    /// # Errors
    ///
    /// - The format has blocks, is depth or stencil, or has texels under 4 bytes.
    /// - The texture is multisampled.
    /// - The alpha is too wide for a quarter of a texel.
    pub const fn with_conversion(self, conversion: Conversion) -> Result<Self, Error> {
        let is_color = matches!(self.desc.format().family, Family::Color);
        if conversion.converts() && (!is_color || self.desc.sample_count() > 1) {
            let reason = "a conversion needs colour texels of one sample; blocks, depth and \
                multisampled textures are copied as they are";
            return Err(Error::Unsupported { reason });
        }
        Ok(Self { conversion: const_try!(conversion.check(self.element_bytes())), ..self })
    }

    /// The description that was laid out.
    #[must_use]
    pub const fn desc(&self) -> TextureDesc {
        self.desc
    }

    /// The platform that it was laid out for.
    #[must_use]
    pub const fn platform(&self) -> Platform {
        self.platform
    }

    /// The size of the texture's memory in bytes.
    #[inline]
    #[must_use]
    pub const fn size(&self) -> usize {
        self.size_bytes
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
        self.slice_stride_bytes
    }

    /// The bytes of one element: a block, or a texel with all its samples.
    #[inline]
    #[must_use]
    pub const fn element_bytes(&self) -> usize {
        1 << self.element_bytes_log2
    }

    /// One mip level.
    ///
    /// # Errors
    ///
    /// The texture has no such level.
    pub const fn level(&self, level: u32) -> Result<Level, Error> {
        const_try!(self.check_level(level));
        Ok(Level::new(self, level))
    }

    /// The mip levels, largest first.
    #[must_use]
    pub fn levels(
        &self,
    ) -> impl ExactSizeIterator<Item = Level> + DoubleEndedIterator + Clone + '_ {
        (0..self.desc.level_count()).map(|level| Level::new(self, level))
    }

    /// The byte offset of an element.
    ///
    /// # Errors
    ///
    /// The element is outside the texture, or the texture is compressed.
    #[inline]
    pub fn offset(&self, coord: ElementCoord) -> Result<usize, Error> {
        let ElementCoord { x, y, slice, level } = coord;
        self.check_uncompressed()?;
        self.check_level(level)?;
        Error::check_coord([x, y, slice], self.element_extent(level))?;
        Ok(self.level_offset(level) + self.grid(level).offset([x, y, slice]))
    }

    /// The element that holds the byte at `offset`. It is `None` in padding, past the end, and
    /// everywhere in a compressed texture.
    #[inline]
    #[must_use]
    pub fn coord(&self, offset: usize) -> Option<ElementCoord> {
        self.check_uncompressed().ok()?;
        let in_chain = offset % self.slice_stride_bytes;
        let later_levels = 1..self.desc.level_count();
        let level =
            later_levels.take_while(|&level| self.level_offset(level) <= in_chain).count() as u32;
        let [x, y, slice] = self
            .grid(level)
            .coord(offset - self.level_offset(level), self.element_extent(level))?;
        Some(ElementCoord { x, y, slice, level })
    }

    #[inline]
    pub(crate) const fn check_uncompressed(&self) -> Result<(), Error> {
        if self.desc.is_lossless_compressed() { Err(Error::Compressed) } else { Ok(()) }
    }

    #[inline]
    pub(super) const fn check_level(&self, level: u32) -> Result<(), Error> {
        Error::check_level(level, self.desc.level_count())
    }

    // The methods below take a level that has passed `check_level`.

    #[inline]
    pub(super) const fn level_offset(&self, level: u32) -> usize {
        self.chain.levels[level as usize].offset_bytes as usize
    }

    #[inline]
    pub(super) const fn texel_extent(&self, level: u32) -> [u32; 3] {
        let [width, height, slices] = self.desc.extent();
        let depth_level = if matches!(self.desc.kind(), TextureKind::D3) { level } else { 0 };
        [mip_length(width, level), mip_length(height, level), mip_length(slices, depth_level)]
    }

    #[inline]
    pub(super) const fn element_extent(&self, level: u32) -> [u32; 3] {
        let [width, height, slices] = self.texel_extent(level);
        match self.desc.format().block_extent() {
            [1, 1] => [width, height, slices],
            [across, down] => [width.div_ceil(across), height.div_ceil(down), slices],
        }
    }

    /// The level's linear bytes in one slice, tightly packed.
    #[inline]
    pub(super) const fn linear_slice_bytes(&self, level: u32) -> usize {
        let [width, height, _] = self.element_extent(level);
        self.conversion.linear_bytes((width as usize * height as usize) << self.element_bytes_log2)
    }

    /// The level in all slices, starting at `level_offset`.
    #[inline]
    pub(super) const fn grid(&self, level: u32) -> Grid {
        let placement = &self.chain.levels[level as usize];
        let tiling = Tiling::from_x_mask(placement.x_mask as u64, placement.tile_side_log2);
        Grid {
            tiling,
            element_bytes_log2: self.element_bytes_log2,
            tile_row_bytes: (placement.tiles_per_row as usize)
                << (tiling.bits() + self.element_bytes_log2),
            tile_layer_bytes: self.slice_stride_bytes,
        }
    }
}

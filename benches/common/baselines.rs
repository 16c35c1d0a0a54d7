//! What the library is measured against.

use std::hint::black_box;

use agx_swizzle::{Axis, Level, MortonOrder, Region, TextureLayout, morton};
use tegra_swizzle::swizzle::{deswizzle_block_linear, swizzle_block_linear};

pub const STEPPER: &str = "element-wise loop";
/// This is more than any row of tiles that is raced.
pub const SPARE_BYTES: usize = 4 << 20;

/// The subtract-and-mask loop that drivers use, one element at a time. It checks no input, is
/// compiled for each element size, and has no bounds check in its inner loop.
#[derive(Clone, Copy)]
pub struct StepperLoop {
    element_bytes: usize,
    /// These count elements, not bytes.
    level_start: usize,
    pub tile_row_len: usize,
    tile_len_log2: u32,
    tile_side_log2: [u32; 2],
    /// With the bits of the tile's column, so that x carries into the next tile.
    pub x_mask: usize,
    pub y_mask: usize,
}

/// The three parts of an element's index.
pub struct Start {
    /// Where its row of tiles starts.
    pub tiles: usize,
    pub row: usize,
    pub column: usize,
}

impl StepperLoop {
    pub fn new(level: Level, element_bytes: usize) -> Self {
        let [width, height, _] = level.tiling().extent();
        let tile_len = (width * height) as usize;
        let tile_row_len = tile_len * level.tiles_per_row() as usize;
        let y_mask = level.tiling().mask(Axis::Y) as usize;
        Self {
            element_bytes,
            level_start: level.offset() / element_bytes,
            tile_row_len,
            tile_len_log2: tile_len.ilog2(),
            tile_side_log2: [width.ilog2(), height.ilog2()],
            x_mask: (tile_row_len.next_power_of_two() - 1) & !y_mask,
            y_mask,
        }
    }

    /// Copies regions of elements, each from or to the start of the linear buffer. The tiled
    /// buffer needs [`SPARE_BYTES`] more, so that one check serves a whole row.
    #[inline(always)]
    pub fn copy(&self, regions: &[Region], to_tiled: bool, from: &[u8], to: &mut [u8]) {
        self.copy_at(regions.iter().map(|&region| (0, region)), to_tiled, from, to);
    }

    /// Each region follows the byte at which its texture starts.
    #[inline(always)]
    pub fn copy_at(
        &self,
        places: impl Iterator<Item = (usize, Region)>,
        to_tiled: bool,
        from: &[u8],
        to: &mut [u8],
    ) {
        macro_rules! sized {
            ($($bytes:literal)*) => {
                match (self.element_bytes, to_tiled) {
                    $(($bytes, true) => self.copy_all::<$bytes, true>(places, from, to),
                    ($bytes, false) => self.copy_all::<$bytes, false>(places, from, to),)*
                    _ => unreachable!("no format has such elements"),
                }
            };
        }
        sized!(1 2 4 8 16)
    }

    /// Copies every level of a texture of one slice.
    pub fn copy_texture(layout: &TextureLayout, to_tiled: bool, from: &[u8], to: &mut [u8]) {
        let mut start_bytes = 0;
        for level in layout.levels() {
            let [width, height, _] = level.element_extent();
            let (read, written) = if to_tiled { (start_bytes, 0) } else { (0, start_bytes) };
            let all = [Region::new(0, 0, width, height)];
            Self::new(level, layout.element_bytes()).copy(
                &all,
                to_tiled,
                &from[read..],
                &mut to[written..],
            );
            start_bytes += level.linear_size();
        }
    }

    /// A function of its own, so that every benchmark program gets the same code.
    #[inline(never)]
    fn copy_all<const BYTES: usize, const TO_TILED: bool>(
        &self,
        places: impl Iterator<Item = (usize, Region)>,
        from: &[u8],
        to: &mut [u8],
    ) {
        let from: &[[u8; BYTES]] = bytemuck::cast_slice(&from[..from.len() / BYTES * BYTES]);
        let whole_bytes = to.len() / BYTES * BYTES;
        let to: &mut [[u8; BYTES]] = bytemuck::cast_slice_mut(&mut to[..whole_bytes]);
        for (start_bytes, region) in places {
            self.copy_one::<BYTES, TO_TILED>(start_bytes / BYTES, region, from, to);
        }
    }

    #[inline(always)]
    fn copy_one<const BYTES: usize, const TO_TILED: bool>(
        &self,
        texture_start: usize,
        region: Region,
        from: &[[u8; BYTES]],
        to: &mut [[u8; BYTES]],
    ) {
        let ([x, y, _], [width, height, _]) = (region.origin(), region.extent());
        let (x_mask, y_mask, width) = (self.x_mask, self.y_mask, width as usize);

        let Start { mut tiles, mut row, column: first_column } = self.start(x, y);
        tiles += texture_start;
        let mut linear = 0;
        for _ in 0..height {
            let mut column = first_column;
            if TO_TILED {
                let tiled = &mut to[tiles + row..][..=x_mask];
                for element in &from[linear..][..width] {
                    tiled[column & x_mask] = *element;
                    column = (column & x_mask).wrapping_sub(x_mask);
                }
            } else {
                let tiled = &from[tiles + row..][..=x_mask];
                for element in &mut to[linear..][..width] {
                    *element = tiled[column & x_mask];
                    column = (column & x_mask).wrapping_sub(x_mask);
                }
            }
            linear += width;
            row = row.wrapping_sub(y_mask) & y_mask;
            tiles += if row == 0 { self.tile_row_len } else { 0 };
        }
    }

    /// For tiles that are square or twice as wide as high, and for the first element of any.
    #[inline(always)]
    pub fn start(&self, x: u32, y: u32) -> Start {
        let [x_bits, y_bits] = self.tile_side_log2;
        let low = (1 << y_bits) - 1;
        let spare = ((x & ((1 << x_bits) - 1)) >> y_bits) as usize;
        let curve = morton::encode(x & low, y & low, MortonOrder::XFirst) as usize;
        let in_tile = curve | spare << (2 * y_bits);
        Start {
            tiles: self.level_start + (y >> y_bits) as usize * self.tile_row_len,
            row: in_tile & self.y_mask,
            column: ((x >> x_bits) as usize) << self.tile_len_log2 | in_tile & self.x_mask,
        }
    }
}

/// The `tegra_swizzle` crate. It makes another GPU's layout, and allocates its result.
pub fn tegra(to_tiled: bool, [width, height]: [u32; 2], element_bytes: usize, from: &[u8]) {
    let copy = if to_tiled { swizzle_block_linear } else { deswizzle_block_linear };
    let block_height = tegra_swizzle::block_height_mip0(height);
    black_box(copy(width, height, 1, from, block_height, element_bytes as u32).unwrap());
}

//! The rules of `docs/layout.md`, written as plainly as possible. It asks the library for nothing
//! but the description's fields.

use agx_swizzle::{Axis, ElementCoord, Surface, TextureDesc, TextureKind};

const PAGE: u64 = 16384;
const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];

pub struct Oracle {
    element_bytes: u64,
    y_first: bool,
    pub levels: Vec<OracleLevel>,
    pub slice_stride: u64,
    pub size: u64,
}

pub struct OracleLevel {
    pub offset: u64,
    tile: [u64; 2],
    tiles_per_row: u64,
}

impl Oracle {
    pub fn new(desc: TextureDesc, platform: &str) -> Self {
        let [width, height, slices] = desc.extent().map(u64::from);
        let block = desc.format().block_extent().map(u64::from);
        let element_bytes = desc.format().element_bytes() as u64 * u64::from(desc.sample_count());
        let page_tile = match element_bytes {
            _ if platform.starts_with("early") => [65536, 65536],
            1 => [128, 128],
            2 => [128, 64],
            4 => [64, 64],
            8 => [64, 32],
            16 => [32, 32],
            32 => [32, 16],
            _ => [16, 16],
        };
        let counted = |axis: usize, level: u32| match ([width, height][axis], block[axis]) {
            (texels, 1) => (texels >> level).max(1),
            (texels, block) => texels.div_ceil(block).div_ceil(1 << level),
        };
        let has_exception = platform.starts_with("macos27")
            && block[0] > 1
            && !desc.format().to_string().starts_with("ASTC");
        let placed = |axis: usize, level: u32| {
            if !has_exception {
                return counted(axis, level);
            }
            let first = (0..level).find(|&l| counted(axis, l) < page_tile[axis]).unwrap_or(level);
            ((counted(axis, first) * 4) >> (level - first)).max(1).div_ceil(4)
        };

        let longest =
            width.max(height).max(if desc.kind() == TextureKind::D3 { slices } else { 1 });
        let reserved = if desc.level_count() > 1 { longest.ilog2() + 1 } else { 1 };
        let [across, down] = [0, 1].map(|axis| counted(axis, 0).div_ceil(page_tile[axis]));
        let (mut levels, mut offset, mut small) = (Vec::new(), 0, None::<[u64; 2]>);
        for l in 0..reserved {
            let tile = [0, 1].map(|axis| placed(axis, l).next_power_of_two().min(page_tile[axis]));
            levels.push(OracleLevel {
                offset,
                tile,
                tiles_per_row: placed(0, l).div_ceil(tile[0]),
            });
            if counted(0, l) >= page_tile[0] && counted(1, l) >= page_tile[1] {
                let pages = across.div_ceil(1 << l) * down.div_ceil(1 << l)
                    + ((across * down) >> (2 * l))
                    - (across >> l) * (down >> l);
                offset += pages * PAGE;
            } else {
                let sides = match small {
                    None => [0, 1].map(|axis| counted(axis, l).next_power_of_two()),
                    Some(before) => before.map(|side| (side / 2).max(1)),
                };
                offset += (sides[0] * sides[1] * element_bytes).next_multiple_of(128);
                small = Some(sides);
            }
        }
        let pads = desc.kind() != TextureKind::D2 && offset >= PAGE;
        let slice_stride = if pads { offset.next_multiple_of(PAGE) } else { offset };
        let y_first = platform.ends_with("y-first");
        Self { element_bytes, y_first, levels, slice_stride, size: slice_stride * slices }
    }

    /// Where macOS 26's blit puts elements: a row has only the tiles that the level's own width needs.
    pub fn by_blit(desc: TextureDesc, platform: &str) -> Self {
        let mut oracle = Self::new(desc, platform);
        for (l, level) in
            oracle.levels.iter_mut().enumerate().filter(|_| platform.starts_with("macos26"))
        {
            let own = (desc.extent()[0] >> l).max(1).div_ceil(desc.format().block_extent()[0]);
            level.tiles_per_row = u64::from(own).div_ceil(level.tile[0]);
        }
        oracle
    }

    pub fn offset(&self, at: ElementCoord) -> usize {
        let level = &self.levels[at.level as usize];
        let coord = [u64::from(at.x), u64::from(at.y)];
        let (mut index, mut place) = (0, 1);
        for bit in 0..16 {
            for axis in if self.y_first { [1, 0] } else { [0, 1] } {
                if 1 << bit < level.tile[axis] {
                    index += (coord[axis] >> bit & 1) * place;
                    place *= 2;
                }
            }
        }
        index +=
            (coord[1] / level.tile[1] * level.tiles_per_row + coord[0] / level.tile[0]) * place;
        (u64::from(at.slice) * self.slice_stride + level.offset + index * self.element_bytes)
            as usize
    }
}

/// The place of `[a, b]` on a Morton curve over `sides` that starts along `a`.
pub fn curve(coord: [u32; 2], sides: [u32; 2]) -> usize {
    let turns = (0..32).map(|turn| (turn % 2, 1 << (turn / 2)));
    let bits = turns.filter(|&(axis, bit)| bit < sides[axis]).enumerate();
    bits.map(|(place, (axis, bit))| usize::from(coord[axis] & bit != 0) << place).sum()
}

/// The share of position `at` along `axis` in a surface's offsets, found a bit at a time.
pub fn share(surface: &Surface, axis: usize, at: u32) -> usize {
    let (tiling, element_bytes) = (surface.tiling(), surface.element_bytes() as u64);
    let (tile, mask) = (tiling.extent().map(u64::from), tiling.mask(AXES[axis]));
    let places = (0..64).filter(|place| mask >> place & 1 == 1);
    let in_tile: u64 =
        (0..).zip(places).map(|(bit, place)| u64::from(at >> bit & 1) << place).sum();
    let tiles_in =
        [1, surface.tiles_per_row().into(), u64::from(surface.extent()[1]).div_ceil(tile[1])];
    let stride: u64 = tile.iter().chain(&tiles_in[..=axis]).product();
    ((u64::from(at) / tile[axis] * stride + in_tile) * element_bytes) as usize
}

/// Holds up to `count` of a stepper's offsets against [`share`], for as long as it is in the surface.
pub fn check_stepper(surface: &Surface, axis: usize, start: u32, step: Option<u32>, count: usize) {
    let stepper = surface.stepper(AXES[axis], start);
    let stepper = step.map_or(stepper.clone(), |elements| stepper.with_step(elements));
    let positions = std::iter::successors(Some(start), |at| at.checked_add(step.unwrap_or(1)));
    for (offset, at) in stepper.zip(positions).take(count) {
        assert!(at >= surface.extent()[axis] || offset == share(surface, axis, at), "at {at}");
    }
}

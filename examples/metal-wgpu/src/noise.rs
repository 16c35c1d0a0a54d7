//! Random contents for a texture, and what a shader should see of them.

use wgpu::TextureDescriptor;

/// Each channel is off or half on, since sRGB changes neither black nor white.
const HALF: u8 = 131;
const HALF_FROM_SRGB: u8 = 58;
/// RGB565 has no such value as `HALF`, and GPUs round differently.
const TOLERANCE: u8 = 3;

/// Elements of one random colour each, in RGBA8 or BC1.
pub struct Noise {
    /// Each level's data, with all its layers.
    pub levels: Vec<Vec<u8>>,
    /// The same as RGBA8 texels, level by level.
    pub texels: Vec<u8>,
}

impl Noise {
    pub fn new(desc: &TextureDescriptor<'_>, seed: u64) -> Self {
        let (side, mut random) = (desc.format.block_dimensions().0, fastrand::Rng::with_seed(seed));
        let (mut levels, mut texels) = (Vec::new(), Vec::new());
        for size in (0..desc.mip_level_count).filter_map(|level| desc.mip_level_size(level)) {
            let [across, down] = [size.width, size.height].map(|texels| texels.div_ceil(side));
            let mut data: Vec<u8> = Vec::new();
            for _layer in 0..size.depth_or_array_layers {
                let mut channel = || HALF * random.u8(0..2);
                let colours = (0..across * down).map(|_| [channel(), channel(), channel(), 255]);
                let colours: Vec<[u8; 4]> = colours.collect();
                match side {
                    1 => data.extend(colours.as_flattened()),
                    _ => data.extend(colours.iter().flat_map(bc1_block)),
                }
                let element = |n: u32| n / size.width / side * across + n % size.width / side;
                let all = 0..size.width * size.height;
                texels.extend(all.flat_map(|n| colours[element(n) as usize]));
            }
            levels.push(data);
        }
        Self { levels, texels }
    }

    /// Whether `seen` is what a view of that kind should show.
    pub fn matches(&self, seen: &[u8], is_srgb: bool) -> bool {
        let shown = |stored: u8| if is_srgb && stored == HALF { HALF_FROM_SRGB } else { stored };
        let is_close = |(&stored, &seen): (&u8, &u8)| shown(stored).abs_diff(seen) <= TOLERANCE;
        self.texels.len() == seen.len() && self.texels.iter().zip(seen).all(is_close)
    }
}

/// A block whose indices all pick its first colour, which is RGB565.
fn bc1_block(colour: &[u8; 4]) -> [u8; 8] {
    let [red, green, blue, _] = colour.map(u64::from);
    (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).to_le_bytes()
}

//! Questions for a shader's addressing functions, with the library's answers. The MSL test here and
//! the WGSL test of `examples/gpu-encode` share them.

use agx_swizzle::{ElementCoord, Format, Platform, TextureDesc, shader};

pub struct Queries {
    /// Eleven words each: the parameters, a coordinate and a slot.
    pub words: Vec<u32>,
    /// The coordinate's slot, and the slot's coordinate unless it is padding.
    expected: Vec<(u32, Option<[u32; 2]>)>,
}

impl Queries {
    /// Samples every level of 2,000 random textures.
    pub fn random() -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut queries = Self { words: Vec::new(), expected: Vec::new() };
        let formats = [
            Format::R8,
            Format::RG8,
            Format::RGBA8,
            Format::BC1,
            Format::BC7,
            Format::ASTC_10X5,
            Format::RGBA32,
        ];
        for _ in 0..2000 {
            let [width, height] = [(); 2].map(|()| (random.u32(..32768) >> random.u32(..15)) + 1);
            let (format, platform) =
                (random.choice(formats).unwrap(), *random.choice(Platform::KNOWN).unwrap());
            let flat = TextureDesc::d2(format, width, height);
            let array = TextureDesc::d2_array(format, width, height, 2).full_mip_chain();
            let desc =
                random.choice([flat, flat.samples(2), flat.samples(4), array, array]).unwrap();
            let layout = desc.layout(platform).or(flat.layout(platform)).unwrap();
            for level in layout.levels() {
                let [across, down, slices] = level.element_extent();
                let (level, slice) = (level.index(), random.u32(..slices));
                let params = shader::Params::new(&layout, level, slice).unwrap();
                for _ in 0..8 {
                    let (x, y, slot) =
                        (random.u32(..across), random.u32(..down), random.u32(params.slots()));
                    queries.words.extend(bytemuck::cast_slice::<_, u32>(&[params]));
                    queries.words.extend([x, y, slot]);
                    let offset = layout.offset(ElementCoord { x, y, slice, level }).unwrap();
                    let coord = layout.coord(slot as usize * layout.element_bytes());
                    queries.expected.push((
                        (offset / layout.element_bytes()) as u32,
                        coord.map(|it| [it.x, it.y]),
                    ));
                }
            }
        }
        queries
    }

    /// Each answer is a slot, x, y, and whether the level contains them.
    pub fn assert_answered_by(&self, answers: &[[u32; 4]]) {
        assert_eq!(answers.len(), self.expected.len());
        for (index, &[slot, x, y, contains]) in answers.iter().enumerate() {
            let query = &self.words[11 * index..][..11];
            assert_eq!(
                (slot, (contains == 1).then_some([x, y])),
                self.expected[index],
                "{query:?}"
            );
        }
    }
}

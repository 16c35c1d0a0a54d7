//! Sequences of operations on views, against the oracle.
#![no_main]

#[allow(dead_code, reason = "the integration tests use the rest")]
#[path = "../common/oracle.rs"]
mod oracle;

use std::ops::Range;

use agx_swizzle::{
    Axis, Conversion, ElementCoord, FileOrder, Format, Pitch, Platform, Region, StorePolicy,
    TextureDesc, TextureLayout, ViewMut,
};
use arbitrary::Arbitrary;
use oracle::Oracle;

#[derive(Arbitrary, Debug)]
struct Texture {
    element_log2: u8,
    extent: [u8; 3],
    level: u8,
    platform: u8,
    policy: u8,
    alpha: Option<u8>,
    swaps_red_blue: bool,
}

#[derive(Arbitrary, Debug)]
enum Step {
    Split { axis: u8, at: u8, keeps_front: bool },
    Part { origin: [u8; 3], extent: [u8; 3] },
    Band { rows: u8, index: u8 },
    Fill,
    Swizzle { gap_bytes: u8, is_bottom_up: bool, at: Option<[u8; 2]> },
    CopyFrom { origin: [u8; 2], is_y_first: bool },
}

/// A copy within the texture. Each pair is the source's, then the destination's.
#[derive(Arbitrary, Debug)]
struct Move {
    levels: [u8; 2],
    origins: [[u8; 3]; 2],
    extent: [u8; 3],
}

/// What the memory should hold, and the box that the current view should be.
struct Model {
    oracle: Oracle,
    memory: Vec<u8>,
    level: u32,
    element_bytes: usize,
    alpha: Option<u8>,
    swaps_red_blue: bool,
    ranges: [Range<u32>; 3],
}

impl Model {
    fn extent(&self) -> [u32; 3] {
        self.ranges.clone().map(|range| range.len() as u32)
    }

    /// Sets each element to what `element` gives for its place in the view.
    fn write(&mut self, element: impl Fn([u32; 3]) -> Vec<u8>) {
        let [width, height, slices] = self.extent();
        for n in 0..width * height * slices {
            let at = [n % width, n / width % height, n / width / height];
            let [x, y, slice] = [0, 1, 2].map(|axis| self.ranges[axis].start + at[axis]);
            let offset = self.oracle.offset(ElementCoord { x, y, slice, level: self.level });
            self.memory[offset..][..self.element_bytes].copy_from_slice(&element(at));
        }
    }
}

fn noise(len_bytes: usize, seed: usize) -> Vec<u8> {
    let mut bytes = vec![0; len_bytes];
    fastrand::Rng::with_seed(seed as u64).fill(&mut bytes);
    bytes
}

fn region([x, y, z]: [u32; 3], [width, height, slices]: [u32; 3]) -> Region {
    Region::new(x, y, width, height).slices(z..z + slices)
}

fn apply(mut view: ViewMut<'_>, model: &mut Model, steps: &[Step]) {
    let (extent @ [width, height, slices], bytes) = (model.extent(), model.element_bytes);
    assert_eq!((view.origin(), view.extent()), (model.ranges.clone().map(|it| it.start), extent));
    let Some((step, rest)) = steps.split_first() else { return };
    match *step {
        Step::Split { axis, at, keeps_front } => {
            let (axis, at) = (usize::from(axis % 3), u32::from(at));
            let halves = view.split_at([Axis::X, Axis::Y, Axis::Z][axis], at);
            assert_eq!(halves.is_ok(), at <= extent[axis]);
            let Ok((front, back)) = halves else { return };
            let Range { start, end } = model.ranges[axis];
            model.ranges[axis] = if keeps_front { start..start + at } else { start + at..end };
            return apply(if keeps_front { front } else { back }, model, rest);
        }
        Step::Part { origin, extent: wanted } => {
            let (origin, wanted) = (origin.map(u32::from), wanted.map(u32::from));
            let part = view.part(region(origin, wanted));
            assert_eq!(
                part.is_ok(),
                (0..3).all(|axis| origin[axis] + wanted[axis] <= extent[axis])
            );
            if let Ok(part) = part {
                for (axis, range) in model.ranges.iter_mut().enumerate() {
                    *range = range.start + origin[axis]..range.start + origin[axis] + wanted[axis];
                }
                return apply(part, model, rest);
            }
        }
        Step::Band { rows, index } => {
            let (mut bands, rows) = (view.bands(rows.into()), u32::from(rows).max(1));
            let (index, in_slice) = (u32::from(index), height.div_ceil(rows));
            assert_eq!(bands.len() as u32, if width == 0 { 0 } else { in_slice * slices });
            let Some(band) = bands.nth(index as usize) else { return };
            let [_, ys, zs] = &mut model.ranges;
            let (y, z) = (ys.start + index % in_slice * rows, zs.start + index / in_slice);
            (*ys, *zs) = (y..ys.end.min(y + rows), z..z + 1);
            return apply(band, model, rest);
        }
        Step::Fill => {
            let element = noise(bytes, rest.len());
            view.fill(&element).unwrap();
            model.write(|_| element.clone());
        }
        Step::Swizzle { gap_bytes, is_bottom_up, at } => {
            let (alpha, swaps_red_blue, channel_bytes) =
                (model.alpha, model.swaps_red_blue, bytes / 4);
            let linear_bytes = if alpha.is_some() { 3 * channel_bytes } else { bytes };
            let (row_bytes, gap_bytes) = (width as usize * linear_bytes, usize::from(gap_bytes));
            let [left, top] = at.unwrap_or_default().map(usize::from);
            let row_pitch = left * linear_bytes + row_bytes + gap_bytes;
            let slice_pitch = row_pitch * (top + height as usize);
            let pitch = Pitch::row(row_pitch);
            let pitch = at.map_or(pitch, |[x, y]| pitch.slice(slice_pitch).at(x.into(), y.into()));
            let pitch = if is_bottom_up { pitch.bottom_up() } else { pitch };
            let padded_bytes = slice_pitch * slices as usize;
            let (longer, is_empty) = (noise(padded_bytes + 1, rest.len()), extent.contains(&0));
            let is_open = at.is_some() && !is_bottom_up;
            assert_eq!(view.swizzle(&longer, pitch).is_ok(), is_empty || is_open);
            let linear = &longer[..padded_bytes.saturating_sub(gap_bytes)];
            let is_clear = is_empty || !is_bottom_up || top == 0;
            assert_eq!(view.swizzle(linear, pitch).is_ok(), is_clear);
            if !is_clear {
                return apply(view, model, rest);
            }
            model.write(|[x, y, z]| {
                let row = top + if is_bottom_up { height - 1 - y } else { y } as usize;
                let start =
                    z as usize * slice_pitch + row * row_pitch + (left + x as usize) * linear_bytes;
                let mut texel = linear[start..][..linear_bytes].to_vec();
                (0..channel_bytes)
                    .filter(|_| swaps_red_blue)
                    .for_each(|n| texel.swap(n, 2 * channel_bytes + n));
                texel.extend(alpha);
                texel.resize(bytes, 0);
                texel
            });
        }
        Step::CopyFrom { origin, is_y_first } => {
            let [left, top] = origin.map(u32::from);
            let desc = TextureDesc::d2_array(
                Format::uncompressed(bytes).unwrap(),
                left + width + 1,
                top + height + 1,
                slices + 1,
            );
            let platform = if is_y_first { "macos27-y-first" } else { "macos27" };
            let (layout, oracle) =
                (desc.layout(platform.parse().unwrap()).unwrap(), Oracle::new(desc, platform));
            let tiled = noise(layout.size(), rest.len());
            let source = layout.view(region([left, top, 1], extent), &tiled).unwrap();
            view.copy_from(&source).unwrap();
            let mut rows = vec![0u8; (width * height * slices) as usize * bytes];
            source.unswizzle(&mut rows, Pitch::TIGHT).unwrap();
            model.write(|[x, y, z]| {
                let element = &tiled[oracle.offset(ElementCoord {
                    x: left + x,
                    y: top + y,
                    slice: 1 + z,
                    level: 0,
                })..][..bytes];
                assert!(
                    rows[((z * height + y) * width + x) as usize * bytes..].starts_with(element)
                );
                element.to_vec()
            });
        }
    }
    apply(view, model, rest);
}

/// A level's width, height and layers, or `None` if the texture lacks it.
fn level_extent(desc: TextureDesc, level: u32) -> Option<[u32; 3]> {
    let [width, height, layers] = desc.extent();
    (level < desc.level_count())
        .then(|| [(width >> level).max(1), (height >> level).max(1), layers])
}

fn copy_within(layout: &TextureLayout, memory: &mut [u8], model: &mut Model, copy: &Move) {
    let narrow = |[x, y, z]: [u8; 3]| [x % 128, y % 64, z % 3].map(u32::from);
    let (levels, origins) = (copy.levels.map(|it| u32::from(it % 10)), copy.origins.map(narrow));
    let extent @ [width, height, slices] = narrow(copy.extent);
    let [from, to] = [0, 1].map(|side| region(origins[side], extent).level(levels[side]));
    let fits = (0..2).all(|side| {
        level_extent(layout.desc(), levels[side])
            .is_some_and(|room| (0..3).all(|axis| origins[side][axis] + extent[axis] <= room[axis]))
    });
    let overlaps = levels[0] == levels[1]
        && (0..3).all(|axis| origins[0][axis].abs_diff(origins[1][axis]) < extent[axis]);
    assert_eq!(layout.copy_within(from, to, memory).is_ok(), fits && !overlaps);
    for n in (0..width * height * slices).filter(|_| fits && !overlaps) {
        let [from, to] = [0, 1].map(|side| {
            let [x, y, z] = origins[side];
            let (x, y, slice) = (x + n % width, y + n / width % height, z + n / width / height);
            model.oracle.offset(ElementCoord { x, y, slice, level: levels[side] })
        });
        model.memory.copy_within(from..from + model.element_bytes, to);
    }
}

/// A slice starts after all that come before it in the file.
fn check_linear_range(layout: &TextureLayout, texel_bytes: usize, [level, slice]: [u32; 2]) {
    let desc = layout.desc();
    let slices =
        (0..desc.level_count()).flat_map(|level| (0..desc.extent()[2]).map(move |it| [level, it]));
    let bytes = |[level, _]: [u32; 2]| {
        level_extent(desc, level)
            .map_or(0, |[width, height, _]| (width * height) as usize * texel_bytes)
    };
    let exists = slices.clone().any(|it| it == [level, slice]);
    let by_level = slices.clone().filter(|&it| it < [level, slice]).map(bytes).sum();
    let by_layer = slices.filter(|&[l, s]| [s, l] < [slice, level]).map(bytes).sum();
    for (order, start) in [(FileOrder::JoinedLevels, by_level), (FileOrder::Dds, by_layer)] {
        let expected = start..start + bytes([level, slice]);
        assert_eq!(layout.linear_range(order, level, slice).ok(), exists.then_some(expected));
    }
}

fn lay_out(texture: &Texture) -> TextureLayout {
    let [width, height, layers] = texture.extent.map(u32::from);
    let format = Format::uncompressed(1 << (texture.element_log2 % 5)).unwrap();
    let desc = TextureDesc::d2_array(format, width % 160 + 1, height % 80 + 1, layers % 2 + 1);
    let layout = desc.full_mip_chain().layout(Platform::KNOWN[usize::from(texture.platform % 4)]);
    let policies = [
        StorePolicy::Plain,
        StorePolicy::Prefetched,
        StorePolicy::Streaming,
        StorePolicy::WriteCombined,
    ];
    layout.unwrap().with_store_policy(policies[usize::from(texture.policy % 4)])
}

libfuzzer_sys::fuzz_target!(|input: (Texture, Move, [u8; 2], Vec<Step>)| {
    let (texture, copy, file_slice, steps) = input;
    let layout = lay_out(&texture);
    let converts = layout.element_bytes() >= 4;
    let (alpha, swaps_red_blue) =
        (texture.alpha.filter(|_| converts), texture.swaps_red_blue && converts);
    let conversion = alpha.map_or(Conversion::new(), |it| Conversion::new().add_alpha(it.into()));
    let conversion = if swaps_red_blue { conversion.swap_red_blue() } else { conversion };
    let layout = layout.with_conversion(conversion).unwrap();

    let (level, mut memory) =
        (u32::from(texture.level) % layout.desc().level_count(), noise(layout.size(), 99));
    let mut model = Model {
        oracle: Oracle::new(layout.desc(), &layout.platform().to_string()),
        memory: memory.clone(),
        level,
        element_bytes: layout.element_bytes(),
        alpha,
        swaps_red_blue,
        ranges: layout.level(level).unwrap().extent().map(|side| 0..side),
    };
    let view = layout.level_views_mut(&mut memory).unwrap().nth(level as usize).unwrap();
    apply(view, &mut model, &steps[..steps.len().min(6)]);
    copy_within(&layout, &mut memory, &mut model, &copy);
    assert!(memory == model.memory);

    let texel_bytes = layout.element_bytes() * if alpha.is_some() { 3 } else { 4 } / 4;
    check_linear_range(&layout, texel_bytes, file_slice.map(u32::from));
});

//! The ways in which a DDS header can be read: each shape, with each count of levels, with each
//! padding of rows.

use std::fmt;

use agx_swizzle::{Platform, TextureKind, TextureLayout};
use anyhow::Result;
use dds::header::{Caps, Caps2, DdsFlags, MiscFlags, RawHeader};

use super::texels::Texels;
use super::{Shape, rows_of, surplus_levels_warning};

/// How far the header bears a choice out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// It says so. Other bytes may follow the texture.
    Stated,
    /// A part of it says so. The length must fit exactly.
    Hinted,
    /// It says otherwise, as some writers' do. The length must fit, and fit nothing better.
    Guessed,
}

/// A choice, and what is irregular about the header if it is the right one.
type Choice<T> = (T, Support, Option<String>);

#[derive(Clone, Copy)]
enum Rows {
    AlignedTo(usize),
    /// For a texture of one level.
    Pitch(usize),
}

#[derive(Clone)]
pub struct Reading {
    pub layout: TextureLayout,
    pub support: Support,
    pub remarks: Vec<String>,
    rows: Rows,
    /// Further copies of the last level, after each chain.
    surplus_levels: u32,
}

/// One level of one layer, in the file.
#[derive(PartialEq)]
pub struct StoredLevel {
    pub row_bytes: usize,
    pub pitch_bytes: usize,
    pub rows: usize,
}

impl Reading {
    /// The number of chains in the file. A volume is one.
    pub fn layers(&self) -> u32 {
        let desc = self.layout.desc();
        if desc.kind() == TextureKind::D3 { 1 } else { desc.extent()[2] }
    }

    pub fn stored_levels(&self) -> impl Iterator<Item = StoredLevel> {
        self.layout.levels().map(|level| {
            let (row_bytes, rows) = rows_of(level);
            let pitch_bytes = match self.rows {
                Rows::AlignedTo(bytes) => row_bytes.next_multiple_of(bytes),
                Rows::Pitch(bytes) => bytes,
            };
            StoredLevel {
                row_bytes,
                pitch_bytes,
                rows: rows * (level.extent()[2] / self.layers()) as usize,
            }
        })
    }

    pub fn stored_bytes(&self) -> u64 {
        let sizes: Vec<u64> =
            self.stored_levels().map(|it| it.pitch_bytes as u64 * it.rows as u64).collect();
        let surplus_bytes = sizes[sizes.len() - 1].saturating_mul(self.surplus_levels.into());
        sizes.iter().sum::<u64>().saturating_add(surplus_bytes).saturating_mul(self.layers().into())
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.layout == other.layout && self.stored_levels().eq(other.stored_levels())
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let desc = self.layout.desc();
        let ([width, height, slices], levels) = (desc.extent(), desc.level_count());
        match desc.kind() {
            TextureKind::D2 => write!(f, "a {width}x{height} image"),
            TextureKind::D3 => write!(f, "a {width}x{height}x{slices} volume"),
            TextureKind::Cube => write!(f, "{slices} cube faces of {width}x{height}"),
            _ => write!(f, "an array of {slices} layers of {width}x{height}"),
        }?;
        write!(f, " with {levels} level{}", if levels == 1 { "" } else { "s" })?;
        match self.stored_levels().find(|level| level.pitch_bytes != level.row_bytes) {
            Some(level) => {
                write!(f, " and rows of {} bytes padded to {}", level.row_bytes, level.pitch_bytes)
            }
            None => Ok(()),
        }
    }
}

/// The first is the header's most literal one.
pub fn readings(header: &RawHeader, texels: Texels, platform: Platform) -> Vec<Result<Reading>> {
    let mut all = Vec::new();
    for (shape, shape_support, shape_remark) in shapes(header) {
        for (levels, level_support, level_remark) in level_counts(header) {
            let layout = match shape.layout(texels, levels, platform) {
                Ok(layout) => layout,
                Err(error) => {
                    all.push(Err(error));
                    continue;
                }
            };
            // A claim of too many levels may or may not come with their bytes.
            let surplus = if levels == header.mipmap_count {
                levels.saturating_sub(layout.desc().level_count())
            } else {
                0
            };
            let remarks =
                [shape_remark.clone(), level_remark.or(surplus_levels_warning(levels, &layout))];
            for (rows, row_support, row_remark) in row_paddings(header, &layout) {
                let remarks: Vec<String> =
                    remarks.iter().flatten().chain(&row_remark).cloned().collect();
                let support = shape_support.max(level_support).max(row_support);
                let reading = Reading { layout, support, remarks, rows, surplus_levels: 0 };
                let with_surplus = Reading {
                    support: support.max(Support::Hinted),
                    surplus_levels: surplus,
                    ..reading.clone()
                };
                all.push(Ok(reading));
                all.extend((surplus > 0).then_some(Ok(with_surplus)));
            }
        }
    }
    all
}

fn shapes(header: &RawHeader) -> Vec<Choice<Shape>> {
    use Support::{Guessed, Hinted, Stated};
    const TEXTURE_1D: u32 = 2;
    const TEXTURE_3D: u32 = 4;
    let (dx10, depth) = (header.dx10.as_ref(), header.depth.max(1));
    let (dimension, array_size) = dx10.map_or((0, 1), |it| (it.resource_dimension, it.array_size));
    let height = header.height.max((dimension == TEXTURE_1D).into());
    let layers = |count: u32| (count > 1).then_some(count);
    let flat = Shape {
        extent: [header.width, height],
        depth: None,
        layers: layers(array_size),
        is_cube: false,
    };
    let remark = |is_irregular: bool, text: &str| is_irregular.then(|| text.to_string());
    let zero_layers = remark(array_size == 0, "the array size is 0");
    let mut all = Vec::new();

    let (has_depth_flag, has_volume_caps) =
        (header.flags.contains(DdsFlags::DEPTH), header.caps2.contains(Caps2::VOLUME));
    let is_typed_3d = if dx10.is_some() { dimension == TEXTURE_3D } else { has_volume_caps };
    let is_volume = is_typed_3d || depth > 1 && (has_depth_flag || has_volume_caps);
    let volume = Shape { depth: Some(depth), layers: None, ..flat };
    if is_volume {
        let is_regular = is_typed_3d && has_depth_flag && array_size == 1;
        let support = if array_size > 1 { Hinted } else { Stated };
        all.push((
            volume,
            support,
            remark(!is_regular, "only a part of the header marks a volume"),
        ));
    }

    let has_cube_caps = header.caps2.contains(Caps2::CUBE_MAP);
    let is_typed_cube =
        dx10.map_or(has_cube_caps, |it| it.misc_flag.contains(MiscFlags::TEXTURE_CUBE));
    if is_typed_cube || has_cube_caps {
        let cube = Shape { is_cube: true, ..flat };
        let faces = (header.caps2 & Caps2::CUBE_MAP_ALL_FACES).bits().count_ones();
        all.push(if dx10.is_none() && faces < 6 {
            (
                cube,
                Hinted,
                Some(format!("the header lists {faces} faces of a cube, and Metal needs all 6")),
            )
        } else {
            let partly =
                remark(!is_typed_cube || is_volume, "only a part of the header marks a cube");
            (cube, if is_volume { Hinted } else { Stated }, partly.or(zero_layers))
        });
        if array_size > 0 && array_size % 6 == 0 {
            let cubes = Shape { layers: layers(array_size / 6), ..cube };
            all.push((cubes, Hinted, remark(true, "the array size counts faces, not cubes")));
        }
        if !is_typed_cube {
            all.push((flat, Guessed, remark(true, "only a part of the header marks a cube")));
        }
    } else if is_volume {
        let support = if is_typed_3d && has_depth_flag { Guessed } else { Hinted };
        all.extend((depth > 1).then(|| {
            (
                flat,
                support,
                remark(true, "the header marks a volume, but the file is too short for it"),
            )
        }));
    } else {
        all.push((flat, Stated, zero_layers));
        all.extend(
            (depth > 1).then(|| {
                (volume, Guessed, remark(true, "there is a depth, but no mark of a volume"))
            }),
        );
    }
    all
}

fn level_counts(header: &RawHeader) -> Vec<Choice<u32>> {
    let claimed = header.mipmap_count.max(1);
    let is_flagged = header.flags.contains(DdsFlags::MIPMAP_COUNT)
        || header.caps.intersects(Caps::COMPLEX | Caps::MIPMAP);
    let unflagged = || Some(format!("the count of {claimed} levels lacks its flag"));
    let mut all = match is_flagged || claimed == 1 {
        true => vec![(claimed, Support::Stated, None)],
        false => vec![(1, Support::Stated, unflagged()), (claimed, Support::Stated, unflagged())],
    };
    let wrong = || {
        Some(format!("the level count, {}, does not fit the file's length", header.mipmap_count))
    };
    // A chain may stop after any level, have one more than is claimed, or be whole.
    let guesses = (1..claimed.min(u32::BITS)).chain([claimed.saturating_add(1), u32::MAX]);
    all.extend(guesses.map(|guess| (guess, Support::Guessed, wrong())));
    all
}

fn row_paddings(header: &RawHeader, layout: &TextureLayout) -> Vec<Choice<Rows>> {
    let tight = Rows::AlignedTo(1);
    let Some(top) = layout.levels().next().filter(|_| !layout.desc().format().has_blocks()) else {
        return vec![(tight, Support::Stated, None)];
    };
    let (row_bytes, pitch_bytes) = (rows_of(top).0, header.pitch_or_linear_size as usize);
    if !header.flags.contains(DdsFlags::PITCH) || pitch_bytes <= row_bytes {
        let words = (
            Rows::AlignedTo(4),
            Support::Guessed,
            Some("the padding of rows is not declared".into()),
        );
        return vec![(tight, Support::Stated, None), words];
    }
    // A pitch that no alignment explains is usually the size of the whole image, misplaced.
    let declared = format!("the header declares a pitch of {pitch_bytes} bytes");
    let (padded, ignored) = (|| Some(declared.clone()), format!("{declared}, which was ignored"));
    let alignments =
        (1..=8).map(|log2| 1 << log2).filter(|&it| row_bytes.next_multiple_of(it) == pitch_bytes);
    let mut all: Vec<_> =
        alignments.map(|bytes| (Rows::AlignedTo(bytes), Support::Stated, padded())).collect();
    all.push((
        tight,
        if all.is_empty() { Support::Stated } else { Support::Hinted },
        Some(ignored),
    ));
    if layout.desc().level_count() == 1 {
        all.push((Rows::Pitch(pitch_bytes), Support::Hinted, padded()));
    }
    all
}

//! The ways in which a DDS header can be read: each shape, with each count of levels, with each
//! padding of rows.

use agx_swizzle::{Platform, TextureKind, TextureLayout};
use anyhow::Result;
use dds::header::{Caps, Caps2, DdsFlags, MiscFlags, RawHeader};

use super::reading::{Doubt, GUESSED, HINTED, Reading, STATED, StoredLevel, rows_of};
use super::texels::Texels;
use super::{Shape, surplus_levels_warning};

/// A choice, and what is irregular about the header if it is the right one.
type Choice<T> = (T, Doubt, Option<String>);

/// The first is the header's most literal one.
pub fn readings(header: &RawHeader, texels: Texels, platform: Platform) -> Vec<Result<Reading>> {
    let mut all = Vec::new();
    for (shape, shape_doubt, shape_remark) in shapes(header) {
        for (levels, level_doubt, level_remark) in level_counts(header, shape) {
            let layout = match shape.layout(texels, levels, platform) {
                Ok(layout) => layout,
                Err(error) => {
                    all.push(Err(error));
                    continue;
                }
            };
            let level_remark = level_remark.or(surplus_levels_warning(levels, &layout));
            // A claim of too many levels may or may not come with their bytes.
            let surplus = levels.saturating_sub(layout.desc().level_count());
            let is_stored = levels == header.mipmap_count && (1..u32::BITS).contains(&surplus);
            // With more doubt, a truncated file could pass for a whole one of another kind. A shorter
            // chain is allowed a little more, since it moves no texel.
            let is_shorter = level_doubt == GUESSED && levels < header.mipmap_count;
            let max_doubt = if is_shorter { GUESSED + HINTED } else { GUESSED };
            for (align_bytes, row_doubt, row_remark) in row_alignments(header, &layout) {
                let doubt = shape_doubt + level_doubt + row_doubt;
                let surpluses = is_stored.then_some(surplus).into_iter().chain([0]);
                for surplus_levels in surpluses.filter(|_| doubt <= max_doubt) {
                    let (levels, end_bytes) = store(&layout, align_bytes, surplus_levels);
                    let remarks = [&shape_remark, &level_remark, &row_remark];
                    let remarks = remarks.into_iter().flatten().cloned().collect();
                    let guesses_padding = row_doubt == GUESSED;
                    all.push(Ok(Reading {
                        layout,
                        levels,
                        end_bytes,
                        doubt,
                        guesses_padding,
                        remarks,
                    }));
                }
            }
        }
    }
    all
}

/// A lone full chain may be followed by exact copies of its last level, unless that is only zeros.
pub fn take_copies(reading: &mut Reading, data: &[u8]) {
    let is_candidate = reading.doubt == STATED && reading.end_bytes < data.len() as u64;
    let last = reading.levels.last().filter(|it| is_candidate && it.level.extent() == [1; 3]);
    let Some(&StoredLevel { start_bytes, row_pitch_bytes, .. }) = last else { return };
    let tail = &data[start_bytes as usize..];
    let (level, rest) = tail.split_at(row_pitch_bytes as usize);
    if level.iter().any(|&it| it != 0) && rest.len() % level.len() == 0 && tail.starts_with(rest) {
        (reading.end_bytes, reading.doubt) = (data.len() as u64, GUESSED);
        reading.remarks.push("the last level is repeated".into());
    }
}

/// Where the levels lie, and where they end. Each layer is a chain of levels, followed by
/// `surplus_levels` more of the last one's size. A volume is one chain.
fn store(layout: &TextureLayout, align_bytes: u64, surplus_levels: u32) -> (Vec<StoredLevel>, u64) {
    let is_volume = layout.desc().kind() == TextureKind::D3;
    let (mut levels, mut chain_bytes, mut level_bytes) = (Vec::new(), 0, 0);
    for level in layout.levels() {
        let (row_bytes, rows) = rows_of(level);
        let row_pitch_bytes = row_bytes.next_multiple_of(align_bytes);
        let (start_bytes, slice_pitch_bytes) = (chain_bytes, row_pitch_bytes * rows);
        levels.push(StoredLevel { level, start_bytes, row_pitch_bytes, slice_pitch_bytes });
        level_bytes = slice_pitch_bytes * if is_volume { level.extent()[2].into() } else { 1 };
        chain_bytes += level_bytes;
    }
    chain_bytes += level_bytes * u64::from(surplus_levels);
    if is_volume {
        return (levels, chain_bytes);
    }
    levels.iter_mut().for_each(|level| level.slice_pitch_bytes = chain_bytes);
    (levels, chain_bytes * u64::from(layout.desc().extent()[2]))
}

fn shapes(header: &RawHeader) -> Vec<Choice<Shape>> {
    const TEXTURE_1D: u32 = 2;
    const TEXTURE_3D: u32 = 4;
    let (dx10, depth) = (header.dx10.as_ref(), header.depth.max(1));
    let (dimension, array_size) = dx10.map_or((0, 1), |it| (it.resource_dimension, it.array_size));
    let extent = [header.width, header.height.max((dimension == TEXTURE_1D).into())];
    let layers = |count: u32| (count > 1).then_some(count);
    let flat = Shape { extent, depth: None, layers: layers(array_size), is_cube: false };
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
        let doubt = if array_size > 1 { HINTED } else { STATED };
        all.push((volume, doubt, remark(!is_regular, "only a part of the header marks a volume")));
    }

    let has_cube_caps = header.caps2.contains(Caps2::CUBE_MAP);
    let is_typed_cube =
        dx10.map_or(has_cube_caps, |it| it.misc_flag.contains(MiscFlags::TEXTURE_CUBE));
    // Bethesda's Archive2 puts the marks of a cube in the field before theirs.
    let misplaced = Caps2::from_bits_retain(header.caps.bits());
    let has_misplaced_caps = misplaced.contains(Caps2::CUBE_MAP | Caps2::CUBE_MAP_ALL_FACES);
    if is_typed_cube || has_cube_caps || has_misplaced_caps {
        let cube = Shape { is_cube: true, ..flat };
        let faces = (header.caps2 & Caps2::CUBE_MAP_ALL_FACES).bits().count_ones();
        all.push(if dx10.is_none() && faces < 6 && !has_misplaced_caps {
            let partial =
                format!("the header lists {faces} faces of a cube, and Metal needs all 6");
            (cube, HINTED, Some(partial))
        } else {
            let partly =
                remark(!is_typed_cube || is_volume, "only a part of the header marks a cube");
            (cube, if is_volume { HINTED } else { STATED }, partly.or(zero_layers))
        });
        if array_size > 0 && array_size % 6 == 0 {
            let cubes = Shape { layers: layers(array_size / 6), ..cube };
            all.push((cubes, HINTED, remark(true, "the array size counts faces, not cubes")));
        }
        if !is_typed_cube {
            all.push((flat, GUESSED, remark(true, "only a part of the header marks a cube")));
        }
    } else if is_volume {
        let may_be_flat = depth > 1 && !(is_typed_3d && has_depth_flag);
        let too_short = remark(true, "the header marks a volume, but the file is too short for it");
        all.extend(may_be_flat.then_some((flat, HINTED, too_short)));
    } else {
        all.push((flat, STATED, zero_layers));
        let unmarked = remark(true, "there is a depth, but no mark of a volume");
        all.extend((depth > 1).then_some((volume, GUESSED, unmarked)));
    }
    all
}

fn level_counts(header: &RawHeader, shape: Shape) -> Vec<Choice<u32>> {
    let claimed = header.mipmap_count.max(1);
    let is_flagged = header.flags.contains(DdsFlags::MIPMAP_COUNT)
        || header.caps.intersects(Caps::COMPLEX | Caps::MIPMAP);
    let unflagged = || Some(format!("the count of {claimed} levels lacks its flag"));
    let mut all = match is_flagged || claimed == 1 {
        true => vec![(claimed, STATED, None)],
        false => vec![(claimed, STATED, unflagged()), (1, STATED, unflagged())],
    };
    let wrong = || {
        Some(format!("the level count, {}, does not fit the file's length", header.mipmap_count))
    };
    // A chain may have one more level than is claimed, or be whole. A lone chain may also stop early.
    // Where others follow it that would move them, and cannot be told from a truncated file.
    let is_lone = shape.layers.is_none() && !shape.is_cube;
    let shorter = (1..claimed.min(u32::BITS)).filter(|_| is_lone);
    let guesses = shorter.chain([claimed.saturating_add(1), u32::MAX]);
    all.extend(guesses.map(|guess| (guess, GUESSED, wrong())));
    all
}

fn row_alignments(header: &RawHeader, layout: &TextureLayout) -> Vec<Choice<u64>> {
    let Some(top) = layout.levels().next().filter(|_| !layout.desc().format().has_blocks()) else {
        return vec![(1, STATED, None)];
    };
    let (row_bytes, pitch_bytes) = (rows_of(top).0, u64::from(header.pitch_or_linear_size));
    if !header.flags.contains(DdsFlags::PITCH) || pitch_bytes <= row_bytes {
        let undeclared = Some("the padding of rows is not declared".into());
        return vec![(1, STATED, None), (4, GUESSED, undeclared)];
    }
    let declared = format!("the header declares a pitch of {pitch_bytes} bytes");
    let explains = |&bytes: &u64| row_bytes.next_multiple_of(bytes) == pitch_bytes;
    // The commonest alignment comes first.
    let mut alignments =
        Vec::from_iter([4, 2, 8, 16, 32, 64, 128, 256].into_iter().filter(explains));
    // A pitch that no alignment explains is usually the size of the whole image, misplaced.
    let doubt = if alignments.is_empty() { STATED } else { HINTED };
    alignments.extend((layout.desc().level_count() == 1).then_some(pitch_bytes));
    let padded = alignments.into_iter().map(|bytes| (bytes, STATED, Some(declared.clone())));
    padded.chain([(1, doubt, Some(format!("{declared}, which was ignored")))]).collect()
}

//! DDS and KTX writers disagree on what a header means, so one can be read in several ways. The
//! file's length decides among them.
//!
//! A reading *fits* if all that it leaves is zeros or CryEngine's chunk. The one that departs least
//! from the header is taken, and then the one that leaves the fewest zeros.
//!
//! | The reading | The zeros that it may leave |
//! | --- | --- |
//! | What the header states | Any number |
//! | Another, such as a chain that stops early, if the file is too short for the header's | Up to 15 |
//! | Another, such as one more level, if the file is long enough for the header's | None, and a warning names both |
//! | A KTX file whose sizes suit several paddings, if it is too short for one of them | None, since it may be that file, truncated |
//!
//! The file is refused if nothing fits, or if two readings fit equally well and leave under 16 bytes.
//! A file that happens to be exactly as long as another reading cannot be told from it.

use std::borrow::Cow;
use std::fmt;

use agx_swizzle::{FileOrder, Level, TextureKind, TextureLayout};
use anyhow::{Result, bail};

use super::trailer::Body;
use super::{Limit, Source};
use crate::common::memory;

/// Writers round lengths up, or add a byte. So many zeros or more say nothing for a reading.
const MANY_ZEROS: usize = 16;

/// How far a reading departs from the header. The doubts of its choices add up.
pub type Doubt = u32;
/// The header says so.
pub const STATED: Doubt = 0;
/// A part of the header says so.
pub const HINTED: Doubt = 1;
/// The header says otherwise, as those of some writers do.
pub const GUESSED: Doubt = 2;

pub struct Reading {
    pub layout: TextureLayout,
    pub levels: Vec<StoredLevel>,
    /// Where the texture ends in the data.
    pub end_bytes: u64,
    pub doubt: Doubt,
    /// What is irregular about the file, if this reading is right.
    pub remarks: Vec<String>,
}

/// Where a level's rows lie in the data.
pub struct StoredLevel {
    pub level: Level,
    pub start_bytes: u64,
    pub row_pitch_bytes: u64,
    pub slice_pitch_bytes: u64,
}

impl StoredLevel {
    fn row_start(&self, row: u32, slice: u32) -> u64 {
        let in_slice_bytes = u64::from(row) * self.row_pitch_bytes;
        self.start_bytes + u64::from(slice) * self.slice_pitch_bytes + in_slice_bytes
    }

    /// These tell all the others, and ignore a pitch that is never used.
    fn corners(&self) -> [u64; 3] {
        let [_, rows, slices] = self.level.element_extent();
        [self.start_bytes, self.row_start(rows - 1, 0), self.row_start(0, slices - 1)]
    }
}

/// The bytes in a row of a level's linear data, and its number of rows in one slice.
pub fn rows_of(level: Level) -> (u64, u64) {
    let [_, rows, slices] = level.element_extent().map(u64::from);
    (level.linear_size() as u64 / (rows * slices), rows)
}

/// Takes the reading that best fits `body`. The first reading
/// is the most literal, and an error is about that one unless the file holds a stated one.
pub fn choose<'a>(
    mut readings: Vec<Result<Reading>>,
    order: FileOrder,
    body: Body<'a>,
    limit: Limit,
) -> Result<Source<'a>> {
    let data = body.bytes;
    let is_held = |it: &Reading| it.end_bytes <= data.len() as u64;
    let stated = readings.iter().flatten().find(|it| it.doubt == STATED && is_held(it));
    let rank = |it: &Reading| match (it.doubt, body.spare_zeros(it.end_bytes)?.min(MANY_ZEROS)) {
        rank @ ((STATED, _) | (_, 0)) => Some(rank),
        rank @ (_, ..MANY_ZEROS) if stated.is_none() => Some(rank),
        _ => None,
    };
    let mut ranked =
        Vec::from_iter(readings.iter().flatten().filter_map(|it| Some((rank(it)?, it))));
    ranked.sort_by_key(|&(rank, _)| rank);
    let Some(&(rank, best)) = ranked.first() else {
        bail!(match stated {
            Some(stated) => stated.misfit(body),
            None => readings.swap_remove(0)?.misfit(body),
        });
    };
    let second = ranked.iter().find(|(other, it)| other.0 == rank.0 && !it.is_same_as(best));
    let overruled = stated.filter(|_| best.doubt != STATED);
    if let Some((_, rival)) = second.filter(|(tie, _)| *tie == rank && rank.1 < MANY_ZEROS) {
        let advice = overruled.map_or("save it with a regular header".into(), |it| it.misfit(body));
        bail!("two readings fit the file's length: {best}, or {rival}; {advice}");
    }
    let rival = overruled.or(second.map(|&(_, rival)| rival)).map(|rival| {
        let (taken, other) = (best.end_bytes, rival.end_bytes);
        format!("two readings are possible: {best} in {taken} bytes, which was taken, or {rival} in {other}")
    });
    let remarks = best.remarks.iter().map(|it| format!("{it}; read as {best}"));
    let warnings = remarks.chain(rival).collect();
    limit.check(&best.layout)?;
    let source = Source { layout: best.layout, order, linear: best.pack(order, data)?, warnings };
    Ok(source.with_unexplained(data.len() - best.end_bytes as usize))
}

impl Reading {
    /// Why the data is too long or too short for this reading.
    fn misfit(&self, body: Body<'_>) -> String {
        let remarks: String = self.remarks.iter().map(|it| format!("{it}; ")).collect();
        let (found, needed) = (body.bytes.len() as u64, self.end_bytes);
        if found > needed {
            return remarks + &body.too_long(needed);
        }
        let field = if self.levels.len() > 1 { "level count" } else { "header" };
        format!(
            "{remarks}the file is truncated, or its {field} is wrong: {found} bytes follow the header, but {self} takes {needed}"
        )
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let mut pairs = self.levels.iter().zip(&other.levels);
        self.layout == other.layout && pairs.all(|(a, b)| a.corners() == b.corners())
    }

    /// The texture's rows, without whatever lies between them in `data`.
    fn pack<'a>(&self, order: FileOrder, data: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        if self.end_bytes == self.layout.linear_size() as u64 {
            return Ok(data[..self.layout.linear_size()].into());
        }
        let mut linear = memory::zeroed(self.layout.linear_size())?;
        for stored @ StoredLevel { level, .. } in &self.levels {
            let ([_, rows, slices], row_bytes) =
                (level.element_extent(), rows_of(*level).0 as usize);
            for slice in 0..slices {
                let start = self.layout.linear_offset(order, level.index(), slice)?;
                for (row, to) in (0..rows).zip(linear[start..].chunks_mut(row_bytes)) {
                    to.copy_from_slice(&data[stored.row_start(row, slice) as usize..][..row_bytes]);
                }
            }
        }
        Ok(linear.into())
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
        let is_padded = self.levels.iter().any(|it| it.row_pitch_bytes != rows_of(it.level).0);
        let pitches = Vec::from_iter(self.levels.iter().map(|it| it.row_pitch_bytes.to_string()));
        match is_padded {
            true => write!(f, " and rows padded to {} bytes", pitches.join(", ")),
            false if desc.format().has_blocks() => Ok(()),
            false => write!(f, " and tight rows"),
        }
    }
}

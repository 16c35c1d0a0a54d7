//! DDS and KTX writers disagree on what a header means, so one can be read in several ways. This
//! is the rule that picks among them.

use std::borrow::Cow;
use std::fmt;

use agx_swizzle::{FileOrder, Level, TextureKind, TextureLayout};
use anyhow::{Result, bail};

use super::{Limit, Source};
use crate::common::memory;

/// A reading fits if it leaves fewer bytes than this. Writers round lengths up, or add a byte.
const SPARE_BYTES: u64 = 16;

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

/// Of the readings that fit `data`, takes the least doubtful, and then the closest fit. If none
/// fits, it takes the first that is stated. `readings` start with the most literal one.
pub fn choose(
    readings: Vec<Result<Reading>>,
    order: FileOrder,
    data: &[u8],
    limit: Limit,
) -> Result<Source<'_>> {
    let rank = |it: &Reading| match (data.len() as u64).checked_sub(it.end_bytes)? {
        spare_bytes @ ..SPARE_BYTES => Some((it.doubt, spare_bytes)),
        _ => (it.doubt == STATED).then_some((Doubt::MAX, 0)),
    };
    let mut ranked =
        Vec::from_iter(readings.iter().flatten().filter_map(|it| Some((rank(it)?, it))));
    ranked.sort_by_key(|&(rank, _)| rank);
    let Some(&(rank, best)) = ranked.first() else {
        let literal = readings.into_iter().next().expect("every header has a literal reading")?;
        let remarks: String = literal.remarks.iter().map(|it| format!("{it}; ")).collect();
        let (found, needed) = (data.len(), literal.end_bytes);
        bail!(
            "{remarks}truncated or misdescribed: {found} bytes follow the header, but {literal} takes {needed}"
        );
    };
    let mut warnings =
        Vec::from_iter(best.remarks.iter().map(|it| format!("{it}; read as {best}")));
    // A rival fits with as little doubt, or is stated and lost only by the bytes that it leaves.
    let mut rivals = ranked.iter().filter(|(other, it)| other.0 == rank.0 || it.doubt < best.doubt);
    match rivals.find(|(_, it)| !it.is_same_as(best)) {
        Some((tie, rival)) if *tie == rank && rank.0 != Doubt::MAX => bail!(
            "two readings fit the file's length: {best}, or {rival}; save it with a regular header"
        ),
        Some((_, rival)) => warnings.push(format!(
            "two readings are possible: {best} in {} bytes, which was taken, or {rival} in {}",
            best.end_bytes, rival.end_bytes
        )),
        None => {}
    }
    limit.check(&best.layout)?;
    let source = Source { layout: best.layout, order, linear: best.pack(order, data)?, warnings };
    Ok(source.with_unexplained(data.len() - best.end_bytes as usize))
}

impl Reading {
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

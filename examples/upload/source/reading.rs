//! DDS and KTX writers disagree on what a header means, so one can be read in several ways. The
//! file's length decides among them.
//!
//! | The file is | What is read |
//! | --- | --- |
//! | As long as its header states, or up to 15 bytes longer, or padded with zeros | What the header states |
//! | Longer than that | What the header states, unless exactly one guess, such as one more level or padded rows, accounts for every byte. A warning then names both readings |
//! | Too short for its header | The reading that departs least from the header and leaves under 16 bytes, such as a chain that stops early. If two fit equally well, the file is refused with both named |
//!
//! So a trailer that is exactly as long as one more level is taken for that level, and a padded KTX
//! file that is cut to exactly the length of an unpadded one is taken for that.

use std::borrow::Cow;
use std::fmt;

use agx_swizzle::{FileOrder, Level, TextureKind, TextureLayout};
use anyhow::{Result, bail};

use super::{Limit, Source};
use crate::common::memory;

/// A reading fits if it leaves fewer bytes than this. Writers round lengths up, or add a byte.
const SPARE_BYTES: usize = 16;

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

/// Of the readings that fit `data`, takes the least doubtful, and then the closest fit. If `data`
/// holds a stated one, a guess must do better than fit. If none fits, the error is about the first.
pub fn choose(
    readings: Vec<Result<Reading>>,
    order: FileOrder,
    data: &[u8],
    limit: Limit,
) -> Result<Source<'_>> {
    let rest = |it: &Reading| data.get(it.end_bytes.try_into().ok()?..);
    let stated = readings.iter().flatten().find(|it| it.doubt == STATED && rest(it).is_some());
    let is_padding = stated.and_then(rest).is_some_and(|rest| rest.iter().all(|&byte| byte == 0));
    let rank = |it: &Reading| match (it.doubt, rest(it)?.len()) {
        (STATED, SPARE_BYTES..) => Some((Doubt::MAX, 0)),
        rank @ (doubt, ..SPARE_BYTES) if doubt == STATED || stated.is_none() => Some(rank),
        rank @ (..=GUESSED, 0) if !is_padding => Some(rank),
        _ => None,
    };
    let mut ranked =
        Vec::from_iter(readings.iter().flatten().filter_map(|it| Some((rank(it)?, it))));
    ranked.sort_by_key(|&(rank, _)| rank);
    let Some(&(rank, first)) = ranked.first() else {
        let literal = readings.into_iter().next().expect("every header has a literal reading")?;
        let remarks: String = literal.remarks.iter().map(|it| format!("{it}; ")).collect();
        let (found, needed) = (data.len(), literal.end_bytes);
        bail!(
            "{remarks}truncated or misdescribed: {found} bytes follow the header, but {literal} takes {needed}"
        );
    };
    let second = ranked.iter().find(|(other, it)| other.0 == rank.0 && !it.is_same_as(first));
    let (best, rival) = match (stated.filter(|_| first.doubt != STATED), second) {
        (Some(stated), None) => (first, Some(stated)),
        // Two guesses that explain the length equally well are no evidence against the header.
        (Some(stated), Some(_)) => (stated, Some(first)),
        (None, Some((tie, rival))) if *tie == rank && rank.0 != Doubt::MAX => bail!(
            "two readings fit the file's length: {first}, or {rival}; save it with a regular header"
        ),
        (None, _) => (first, second.map(|&(_, rival)| rival)),
    };
    let rival = rival.map(|rival| {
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

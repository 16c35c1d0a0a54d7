//! DDS and KTX writers disagree on what a header means, so one has several *readings*: ways to find
//! the texture in the file. The file's length decides among them.
//!
//! A reading *fits* if all that it leaves unread is the chunk that CryEngine appends, or the zeros in
//! this table. If it guesses that rows are padded, all that padding must also be one repeated byte.
//! The *best* is the one that fits and departs least from the header, and then leaves least unread.
//!
//! | The reading | The zeros that it may leave |
//! | --- | --- |
//! | What the header states | Any number |
//! | Another, such as a chain that stops early, if the file is too short for the header's | Up to 15 |
//! | Another, such as one more level, if the file is long enough for the header's | None, and a warning names both |
//! | A KTX file whose sizes suit several paddings, if it is too short for one of them | None, since it may be that file, truncated |
//!
//! The file is refused if nothing fits. It is also refused if a second reading has another shape or
//! other texels, and not just another count of levels, in one of these cases:
//!
//! - The best leaves zeros, which may be black texels. The second leaves no more, and either fits,
//!   or guesses at padding and would fit but for its zeros.
//! - Both fit and depart equally. The second leaves no more zeros, or the padding that the best
//!   takes from the header is not one repeated byte.
//!
//! A damaged file that happens to fit another reading exactly cannot be told from it.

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
    /// Only the file's length says that its rows are padded.
    pub guesses_padding: bool,
    /// What is irregular about the file, if this reading is right.
    pub remarks: Vec<String>,
}

/// Where a level's rows lie in the data.
#[derive(PartialEq)]
pub struct StoredLevel {
    pub level: Level,
    pub start_bytes: u64,
    pub row_pitch_bytes: u64,
    pub slice_pitch_bytes: u64,
}

impl StoredLevel {
    /// Each row's texels and its padding, slice by slice. `data` holds them all.
    fn rows<'a>(&self, data: &'a [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let ((row_bytes, rows), slices) = (rows_of(self.level), self.level.extent()[2]);
        (0..u64::from(slices) * rows).map(move |n| {
            let offset = n / rows * self.slice_pitch_bytes + n % rows * self.row_pitch_bytes;
            let row = &data[(self.start_bytes + offset) as usize..];
            row[..self.row_pitch_bytes as usize].split_at(row_bytes as usize)
        })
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
    let mut ranked = Vec::from_iter(readings.iter().flatten().filter_map(|it| {
        let zeros = body.spare_zeros(it.end_bytes)?.min(MANY_ZEROS);
        let fits = it.doubt == STATED || zeros == 0 || zeros < MANY_ZEROS && stated.is_none();
        let counts = if it.guesses_padding { it.is_evenly_padded(data) } else { fits };
        counts.then_some((it, zeros, fits))
    }));
    ranked.sort_by_key(|&(it, zeros, fits)| (!fits, it.doubt, zeros));
    let Some((&(best, best_zeros, true), others)) = ranked.split_first() else {
        bail!(match stated {
            Some(stated) => stated.misfit(body),
            None => readings.swap_remove(0)?.misfit(body),
        });
    };
    let mut overruled = stated.filter(|_| best.doubt != STATED);
    for &(other, zeros, fits) in others.iter().filter(|it| it.0.contradicts(best, data)) {
        let is_peer = fits && other.doubt == best.doubt;
        let is_as_close = zeros <= best_zeros && (is_peer || best_zeros > 0);
        if is_as_close || is_peer && !best.is_evenly_padded(data) {
            let misfit = stated.filter(|it| body.spare_zeros(it.end_bytes) != Some(0));
            let advice =
                misfit.map_or("save it with a regular header".into(), |it| it.misfit(body));
            bail!("two readings fit the file's length: {best}, or {other}; {advice}");
        }
        overruled = overruled.or(is_peer.then_some(other));
    }
    let rival = overruled.map(|rival| {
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

    /// Whether all the padding of rows is one repeated byte, as texels seldom are.
    fn is_evenly_padded(&self, data: &[u8]) -> bool {
        let mut padding = self.levels.iter().flat_map(|it| it.rows(data)).flat_map(|row| row.1);
        padding.next().is_none_or(|first| padding.all(|byte| byte == first))
    }

    /// Whether the two differ in their shape, or in a texel of a level that both have.
    fn contradicts(&self, other: &Self, data: &[u8]) -> bool {
        let shape = |it: &Self| (it.layout.desc().kind(), it.layout.desc().extent());
        let mut moved = self.levels.iter().zip(&other.levels).filter(|(a, b)| a != b);
        shape(self) != shape(other)
            || moved.any(|(a, b)| a.rows(data).zip(b.rows(data)).any(|(a, b)| a.0 != b.0))
    }

    /// The texture's rows, without whatever lies between them in `data`.
    fn pack<'a>(&self, order: FileOrder, data: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        if self.end_bytes == self.layout.linear_size() as u64 {
            return Ok(data[..self.layout.linear_size()].into());
        }
        let mut linear = memory::zeroed(self.layout.linear_size())?;
        for stored @ StoredLevel { level, .. } in &self.levels {
            let (mut rows, row_bytes) = (stored.rows(data), rows_of(*level).0 as usize);
            for slice in 0..level.extent()[2] {
                let image = &mut linear[self.layout.linear_range(order, level.index(), slice)?];
                for (to, (texels, _)) in image.chunks_mut(row_bytes).zip(&mut rows) {
                    to.copy_from_slice(texels);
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

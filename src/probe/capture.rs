//! Reads names from captures, and tells why one is of no use.

use super::Pattern;
use crate::coord::ElementCoord;
use crate::error::Error;

/// The captures of all passes of one pattern.
pub(super) struct Capture<'a> {
    pattern: Pattern,
    passes: [&'a [u8]; 4],
    /// Of the shortest pass.
    len_bytes: usize,
}

impl<'a> Capture<'a> {
    pub(super) fn new(pattern: Pattern, given: &'a [impl AsRef<[u8]>]) -> Result<Self, Error> {
        if given.len() < pattern.passes() {
            let reason =
                "elements share a name without all passes; capture each of Pattern::passes";
            return Err(Error::AmbiguousCapture { reason });
        }
        if given.len() > pattern.passes() {
            let (value, max) = (given.len() as u64, pattern.passes() as u64);
            return Err(Error::OutOfRange { what: "the number of passes", value, min: max, max });
        }
        let (mut passes, mut len_bytes) = ([&[][..]; 4], usize::MAX);
        for (pass, bytes) in passes.iter_mut().zip(given) {
            *pass = bytes.as_ref();
            len_bytes = len_bytes.min(pass.len());
        }
        Ok(Self { pattern, passes, len_bytes })
    }

    /// Each whole element's offset in bytes, and the name that it holds.
    pub(super) fn names(&self) -> impl Iterator<Item = (usize, u32)> {
        let element_bytes = self.pattern.element_bytes;
        let offsets = (0..self.len_bytes / element_bytes).map(move |slot| slot * element_bytes);
        offsets.map(|offset| (offset, self.name_at(offset)))
    }

    fn name_at(&self, offset: usize) -> u32 {
        let part_bytes = self.pattern.name_bytes_per_pass();
        let mut name = [0; 4];
        for (part, pass) in name.chunks_mut(part_bytes).zip(&self.passes[..self.pattern.passes()]) {
            part.copy_from_slice(&pass[offset..][..part_bytes]);
        }
        u32::from_le_bytes(name)
    }

    /// Checks a layout of `size_bytes`, given all its elements and their offsets in the pattern's
    /// order. Padding may hold anything.
    pub(super) fn confirm(
        &self,
        size_bytes: usize,
        places: impl Iterator<Item = (ElementCoord, Result<usize, Error>)>,
    ) -> Result<(), Error> {
        let truncated = Error::TruncatedCapture { len_bytes: self.len_bytes };
        for (name, (element, offset)) in (1..=self.pattern.elements).zip(places) {
            let offset = offset?;
            if offset + self.pattern.element_bytes > self.len_bytes {
                return Err(truncated);
            }
            let found = self.name_at(offset);
            if found != name {
                return Err(Error::MisplacedElement { element, offset, name, found });
            }
        }
        if self.len_bytes < size_bytes { Err(truncated) } else { Ok(()) }
    }

    /// The error for a capture that did not fit: what would spoil it for every layout, or else
    /// `misfit`.
    pub(super) fn explain(&self, misfit: Error) -> Error {
        let elements = self.pattern.elements as usize;
        let (mut named, mut foreign) = (0, 0);
        for (_, name) in self.names().filter(|&(_, name)| name != 0) {
            *if name <= self.pattern.elements { &mut named } else { &mut foreign } += 1;
        }
        if self.len_bytes < self.pattern.size() {
            Error::TruncatedCapture { len_bytes: self.len_bytes }
        } else if named + foreign == 0 {
            Error::BlankCapture
        } else if foreign > 0 && (named < elements / 2 || foreign > 1 + elements / 16) {
            // A few stray values are misplaced elements, not compression.
            Error::CompressedCapture
        } else if named + foreign < elements && matches!(misfit, Error::UnknownLayout) {
            Error::TruncatedCapture { len_bytes: self.len_bytes }
        } else {
            misfit
        }
    }
}

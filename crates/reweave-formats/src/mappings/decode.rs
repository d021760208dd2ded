//! Reads the `mappings` string.

use std::hint::select_unpredictable;
use std::mem::take;

use wide::i32x4;

use super::short::{Chunk, ShortSegment};
use super::{Mapping, NONE};
use crate::error::{Error, ErrorKind, Problems};
use crate::limits::{MAX_COORDINATE, MAX_MAPPINGS};
use crate::position::Position;
use crate::vlq::{Reader, VlqError};

/// Mappings in the order written, which is the order that range flags count in.
#[derive(Debug, Default)]
pub(crate) struct Decoded {
    pub(crate) mappings: Vec<Mapping>,
    /// The number of `;` in the string.
    pub(crate) last_line: u32,
    is_unsorted: bool,
}

/// The column of a segment that lenient reading drops. It keeps its place until flags have been applied.
const DROPPED: u32 = u32::MAX;

impl Decoded {
    pub(crate) fn into_sorted(mut self) -> Vec<Mapping> {
        if self.is_unsorted {
            self.mappings.retain(|mapping| mapping.generated.column != DROPPED);
            self.mappings.sort_by_key(|mapping| mapping.generated);
        }
        self.mappings
    }
}

/// Decodes `text` for a map with that many sources and names.
pub(crate) fn decode(
    text: &str,
    sources: usize,
    names: usize,
    problems: &mut Problems,
) -> Result<Decoded, Error> {
    let mut decoder = Decoder {
        bytes: text.as_bytes(),
        sources: sources as i64,
        names: names as i64,
        sums: [0; 5],
        decoded: Decoded::default(),
        problems,
    };
    match decoder.run() {
        Ok(()) => Ok(decoder.decoded),
        Err(error) if error.kind() == ErrorKind::TooLarge => Err(error),
        Err(error) => problems.report(error).map(|()| Decoded::default()),
    }
}

struct Decoder<'a> {
    bytes: &'a [u8],
    sources: i64,
    names: i64,
    /// The running value of each field: column, source, original line, original column, name.
    sums: [i64; 5],
    decoded: Decoded,
    problems: &'a mut Problems,
}

impl Decoder<'_> {
    fn run(&mut self) -> Result<(), Error> {
        self.decoded.mappings = Vec::with_capacity(count_segments(self.bytes)?);
        let (mut chunk, mut offset) = (Chunk::new(self.bytes), 0);
        loop {
            if self.bytes.get(offset) != Some(&b';') {
                offset = self.short_segments(&mut chunk, offset);
            }
            let after_comma = offset > 0 && self.bytes[offset - 1] == b',';
            if after_comma || !matches!(self.bytes.get(offset), None | Some(b';')) {
                offset = self.any_segment(offset)?;
            }
            match self.bytes.get(offset) {
                None => return Ok(()),
                Some(b';') => (self.decoded.last_line, self.sums[0]) = (self.decoded.last_line + 1, 0),
                Some(_) => {}
            }
            offset += 1;
        }
    }

    /// The fast path. Reads sound segments of four or five short numbers with their separators, and gives
    /// the offset of the first segment that is anything else.
    #[inline(never)]
    fn short_segments(&mut self, chunk: &mut Chunk<'_>, offset: usize) -> usize {
        // Lenient reading can leave a sum out of range. From within it, an overflow shows as a negative sum.
        if self.sums.iter().any(|sum| !(0..=i64::from(MAX_COORDINATE)).contains(sum)) {
            return offset;
        }
        let [column, source, original_line, original_column, mut name] = self.sums.map(|sum| sum as i32);
        let mut sums = i32x4::from_array([column, source, original_line, original_column]);
        let limits = i32x4::from_array([i32::MAX, self.sources as i32 - 1, i32::MAX, i32::MAX]);
        let (mut mappings, mut line) = (take(&mut self.decoded.mappings), self.decoded.last_line);
        let names = self.names as u32;
        let end = chunk.read_from(offset, |ShortSegment { deltas, name_delta, has_name, ends_line }| {
            const COLUMN: i32x4 = i32x4::from_array([-1, 0, 0, 0]);
            let (next, next_name) = (sums + deltas, name.wrapping_add(name_delta));
            if (next | (limits - next) | deltas & COLUMN).to_bitmask() != 0
                || select_unpredictable(has_name, next_name as u32 >= names, false)
                || mappings.len() == mappings.capacity()
            {
                return false;
            }
            let [column, source, original_line, original_column] = next.to_array().map(i32::cast_unsigned);
            mappings.push(Mapping {
                generated: Position::new(line, column),
                source,
                original: Position::new(original_line, original_column),
                name_and_range: select_unpredictable(has_name, next_name as u32, NONE),
            });
            line += u32::from(ends_line);
            (sums, name) = (next & [!i32x4::ZERO, !COLUMN][usize::from(ends_line)], next_name);
            true
        });
        let [column, source, original_line, original_column] = sums.to_array();
        self.sums = [column, source, original_line, original_column, name].map(i64::from);
        (self.decoded.last_line, self.decoded.mappings) = (line, mappings);
        end
    }

    /// Reads one segment by the whole rules, and gives the offset of the separator after it.
    fn any_segment(&mut self, start: usize) -> Result<usize, Error> {
        let mut reader = Reader::starting_at(self.bytes, start);
        let (mut deltas, mut count) = ([0; 5], 0);
        while !reader.at_separator() {
            let delta = reader.signed().map_err(|error| self.vlq_fault(error).at(reader.offset()))?;
            deltas[count.min(4)] = i64::from(delta);
            count += 1;
        }
        if !matches!(count, 1 | 4 | 5) {
            return Err(self
                .fault(ErrorKind::Invalid, &format!("a segment has {count} fields, not 1, 4 or 5"))
                .at(start));
        }
        let mapping = self.apply(&deltas[..count], start)?;
        self.decoded.is_unsorted |= deltas[0] < 0 || mapping.generated.column == DROPPED;
        self.decoded.mappings.push(mapping);
        Ok(reader.offset())
    }

    fn apply(&mut self, deltas: &[i64], start: usize) -> Result<Mapping, Error> {
        let (line, coordinates) = (self.decoded.last_line, i64::from(MAX_COORDINATE) + 1);
        self.sums[0] += deltas[0];
        let Some(column) = self.checked(0, coordinates, start)? else {
            return Ok(Mapping::unmapped(Position::new(line, DROPPED)));
        };
        let generated = Position::new(line, column);
        if deltas.len() == 1 {
            return Ok(Mapping::unmapped(generated));
        }
        self.sums[1..].iter_mut().zip(&deltas[1..]).for_each(|(sum, delta)| *sum += delta);
        let source = self.checked(1, self.sources, start)?;
        let original = (self.checked(2, coordinates, start)?, self.checked(3, coordinates, start)?);
        let name = if deltas.len() == 5 { self.checked(4, self.names, start)? } else { None };
        Ok(match (source, original) {
            (Some(source), (Some(line), Some(column))) => {
                Mapping::new(generated, source, Position::new(line, column)).with_name(name)
            }
            _ => Mapping::unmapped(generated),
        })
    }

    /// The running value of a field, if it lies in `0..end`.
    fn checked(&mut self, field: usize, end: i64, start: usize) -> Result<Option<u32>, Error> {
        let value = self.sums[field];
        if (0..end).contains(&value) {
            return Ok(Some(value as u32));
        }
        if self.problems.is_full() {
            return Ok(None);
        }
        let what =
            ["generated column", "source index", "original line", "original column", "name index"][field];
        let why = match field {
            _ if value < 0 => "is negative".to_owned(),
            1 => format!("is past the end of `sources`, whose length is {end}"),
            4 => format!("is past the end of `names`, whose length is {end}"),
            _ => format!("is past the limit of {MAX_COORDINATE}"),
        };
        let error = self.fault(ErrorKind::Invalid, &format!("the {what} {value} {why}")).at(start);
        self.problems.report(error).map(|()| None)
    }

    fn vlq_fault(&self, error: VlqError) -> Error {
        let kind = if error == VlqError::TooLarge { ErrorKind::TooLarge } else { ErrorKind::Invalid };
        self.fault(kind, &error.to_string())
    }

    fn fault(&self, kind: ErrorKind, message: &str) -> Error {
        let line = u64::from(self.decoded.last_line) + 1;
        Error::new(kind, "mappings", format_args!("{message} (generated line {line})"))
    }
}

/// A bound on the number of segments that is exact but for empty lines.
fn count_segments(bytes: &[u8]) -> Result<usize, Error> {
    // In pieces, so that the second count finds its bytes in the cache.
    let count = |piece| memchr::memchr_iter(b',', piece).count() + memchr::memchr_iter(b';', piece).count();
    let separators: usize = bytes.chunks(16 << 10).map(count).sum();
    let most = (separators + 1).min(bytes.len() - separators);
    if most > MAX_MAPPINGS {
        let message = format!("there are about {most} segments, past the limit of {MAX_MAPPINGS}");
        return Err(Error::new(ErrorKind::TooLarge, "mappings", message));
    }
    Ok(most)
}

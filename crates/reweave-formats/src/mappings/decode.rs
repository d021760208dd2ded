//! Reads the `mappings` string.

use super::{Mapping, NONE};
use crate::error::{Error, ErrorKind, Problems};
use crate::limits::{MAX_COORDINATE, MAX_MAPPINGS};
use crate::position::Position;
use crate::vlq::{ALPHABET, CONTINUES, DIGITS, Reader, VlqError, to_signed, to_unsigned};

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
        self.decoded.mappings.reserve_exact(count_segments(self.bytes)?);
        let mut offset = 0;
        loop {
            offset = self.plain_segments(offset);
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
    fn plain_segments(&mut self, mut offset: usize) -> usize {
        let (mut sums, mut line) = (self.sums, self.decoded.last_line);
        while let Some(window) = self.bytes[offset..].first_chunk::<32>() {
            let mut at = 0;
            let mut next = || short_signed(window, &mut at);
            let (Some(a), Some(b), Some(c), Some(d)) = (next(), next(), next(), next()) else { break };
            let [column, source, original_line, original_column] =
                [sums[0] + a, sums[1] + b, sums[2] + c, sums[3] + d];
            let mut name = NONE;
            if !matches!(window[at & 31], b',' | b';') {
                let Some(sum) = short_signed(window, &mut at).map(|delta| sums[4] + delta) else { break };
                if !(0..self.names).contains(&sum) || !matches!(window[at & 31], b',' | b';') {
                    break;
                }
                name = sum as u32;
            }
            let coordinates = (a | column | original_line | original_column) as u64;
            if coordinates > u64::from(MAX_COORDINATE) || !(0..self.sources).contains(&source) {
                break;
            }
            self.decoded.mappings.push(Mapping {
                generated: Position::new(line, column as u32),
                source: source as u32,
                original: Position::new(original_line as u32, original_column as u32),
                name_and_range: name,
            });
            let ends_line = window[at & 31] == b';';
            line += u32::from(ends_line);
            let name = if name == NONE { sums[4] } else { i64::from(name) };
            sums = [if ends_line { 0 } else { column }, source, original_line, original_column, name];
            offset += at + 1;
        }
        (self.sums, self.decoded.last_line) = (sums, line);
        offset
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
    let count = |byte| memchr::memchr_iter(byte, bytes).count();
    let separators = count(b',') + count(b';');
    let most = (separators + 1).min(bytes.len() - separators);
    if most > MAX_MAPPINGS {
        let message = format!("there are about {most} segments, past the limit of {MAX_MAPPINGS}");
        return Err(Error::new(ErrorKind::TooLarge, "mappings", message));
    }
    Ok(most)
}

/// Reads a signed VLQ of at most five digits. Five of them and a separator fit the window.
#[inline(always)]
fn short_signed(window: &[u8; 32], at: &mut usize) -> Option<i64> {
    let single = ONE_DIGIT[usize::from(window[*at & 31])];
    if single != i8::MIN {
        *at += 1;
        return Some(single.into());
    }
    let mut value = 0;
    for shift in [0, 5, 10, 15, 20] {
        let digit = DIGITS[usize::from(window[*at & 31])];
        *at += 1;
        value |= u32::from(digit & 31) << shift;
        if digit < CONTINUES {
            return Some(to_signed(value).into());
        }
        if digit > 63 {
            break;
        }
    }
    None
}

/// The value of each byte that is a small signed VLQ by itself, and `i8::MIN` for the others.
static ONE_DIGIT: [i8; 256] = {
    let mut table = [i8::MIN; 256];
    let mut value = -15;
    while value <= 15 {
        table[ALPHABET[to_unsigned(value) as usize] as usize] = value as i8;
        value += 1;
    }
    table
};

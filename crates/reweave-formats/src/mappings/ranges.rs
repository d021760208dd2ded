//! The `rangeMappings` field, in its three dialects.

use std::fmt;
use std::str::FromStr;

use super::Mapping;
use crate::error::{Error, ErrorKind, Problems};
use crate::sink::Sink;
use crate::vlq::{ALPHABET, Reader, pack_unsigned};

const FIELD: &str = "rangeMappings";

/// One of the encodings that tools use for the `rangeMappings` field. A map does not say which one it uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RangesDialect {
    /// One bit for each segment, as the crates `sourcemap` and `swc_sourcemap` write it.
    Bitset,
    /// Index deltas counted from -1, as the official tests have them.
    Vlq1,
    /// Index deltas counted from 0, as in the current draft, Chrome and `magic-string`.
    #[default]
    Vlq0,
}

impl RangesDialect {
    /// All dialects, likeliest first.
    pub(crate) const ALL: [Self; 3] = [Self::Vlq0, Self::Vlq1, Self::Bitset];
}

impl fmt::Display for RangesDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bitset => "bitset",
            Self::Vlq1 => "vlq1",
            Self::Vlq0 => "vlq0",
        })
    }
}

impl FromStr for RangesDialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|dialect| dialect.to_string() == name).ok_or_else(|| {
            let message = format!("`{name}` is no dialect of range mappings: use bitset, vlq1 or vlq0");
            Error::new(ErrorKind::Unsupported, "", message)
        })
    }
}

/// Flags the mappings that `text` names. They must be in the order written.
///
/// With no dialect given, the likeliest valid one is taken. Returns the dialect, or `None` if `text` was
/// skipped or flags nothing.
pub(crate) fn apply_flags(
    text: &str,
    dialect: Option<RangesDialect>,
    mappings: &mut [Mapping],
    problems: &mut Problems,
) -> Result<Option<RangesDialect>, Error> {
    let reading = match dialect {
        Some(dialect) => flagged(text, dialect, mappings).map(|indices| (dialect, indices)),
        None => guess(text, mappings, problems),
    };
    let (dialect, indices) = match reading {
        Ok(reading) => reading,
        Err(error) => return problems.report(error).map(|()| None),
    };
    for &index in &indices {
        mappings[index] = mappings[index].with_range(true);
    }
    Ok((!indices.is_empty()).then_some(dialect))
}

fn guess(
    text: &str,
    mappings: &[Mapping],
    problems: &mut Problems,
) -> Result<(RangesDialect, Vec<usize>), Error> {
    let readings =
        RangesDialect::ALL.map(|dialect| flagged(text, dialect, mappings).map(|indices| (dialect, indices)));
    let mut valid = readings.iter().flatten();
    let Some((chosen, indices)) = valid.next() else {
        let [likeliest, ..] = readings;
        return likeliest.map_err(|error| error.with_note("no other dialect fits either"));
    };
    if let Some((rival, _)) = valid.find(|(_, others)| others != indices) {
        let message =
            format!("read as {chosen}, but it is valid {rival} too, with another meaning: name the dialect");
        problems.warn(Error::new(ErrorKind::Ambiguous, FIELD, message));
    }
    Ok((*chosen, indices.clone()))
}

/// The indices into `mappings` that `text` flags, in rising order.
fn flagged(text: &str, dialect: RangesDialect, mappings: &[Mapping]) -> Result<Vec<usize>, Error> {
    let mut reader = Reader::new(text);
    let mut indices = Vec::new();
    let (mut line, mut first) = (0, 0);
    loop {
        let count = mappings[first..].iter().take_while(|mapping| mapping.generated.line == line).count();
        let flag = |index: u64| match mappings[first..first + count].get(index as usize) {
            Some(mapping) if mapping.original().is_some() => {
                indices.push(first + index as usize);
                Ok(())
            }
            Some(_) => Err(format!("segment {index} is flagged, but has no origin")),
            None => Err(format!("segment {index} is flagged, but the line has only {count}")),
        };
        read_line(&mut reader, dialect, flag).map_err(|(offset, message)| {
            Error::invalid(FIELD, format_args!("{message} (generated line {}, read as {dialect})", line + 1))
                .at(offset)
        })?;
        if !reader.eat(b';') {
            return Ok(indices);
        }
        (line, first) = (line + 1, first + count);
    }
}

fn read_line(
    reader: &mut Reader<'_>,
    dialect: RangesDialect,
    mut flag: impl FnMut(u64) -> Result<(), String>,
) -> Result<(), (usize, String)> {
    let (line_start, mut sum) = (reader.offset(), 0);
    while !matches!(reader.peek(), None | Some(b';')) {
        let start = reader.offset();
        let value =
            if dialect == RangesDialect::Bitset { reader.digit().map(u32::from) } else { reader.unsigned() };
        let value = u64::from(value.map_err(|error| (reader.offset(), error.to_string()))?);
        sum += value;
        let flagged = match dialect {
            RangesDialect::Bitset => (0..6)
                .filter(|bit| value >> bit & 1 == 1)
                .try_for_each(|bit| flag(6 * (start - line_start) as u64 + bit)),
            RangesDialect::Vlq0 if value > 0 || start == line_start => flag(sum),
            RangesDialect::Vlq1 if value > 0 => flag(sum - 1),
            _ => Err("an index does not advance".to_owned()),
        };
        flagged.map_err(|message| (start, message))?;
    }
    Ok(())
}

/// Streams flags, which must come in order, into a `rangeMappings` string.
pub(crate) struct RangesWriter {
    dialect: RangesDialect,
    out: Sink,
    line: u32,
    /// The last index flagged on this line.
    last: Option<u32>,
    /// For `Bitset`, the digit that holds `last`, which is not yet written.
    bits: u8,
}

impl RangesWriter {
    pub(crate) fn new(dialect: RangesDialect) -> Self {
        Self { dialect, out: Sink::default(), line: 0, last: None, bits: 0 }
    }

    /// Flags the first segment of the line after that of the last flag.
    #[inline(always)]
    pub(crate) fn flag_next_line(&mut self) {
        if self.dialect == RangesDialect::Bitset {
            return self.flag(self.line + 1, 0);
        }
        *self.out.room() = if self.dialect == RangesDialect::Vlq1 { *b";B" } else { *b";A" };
        self.out.advance(2);
        (self.line, self.last) = (self.line + 1, Some(0));
    }

    pub(crate) fn flag(&mut self, line: u32, index: u32) {
        if line != self.line {
            self.flush_bits();
            (self.line..line).for_each(|_| self.out.byte(b';'));
            (self.line, self.last) = (line, None);
        }
        let last = self.last.replace(index);
        if self.dialect == RangesDialect::Bitset {
            for _ in last.unwrap_or(0) / 6..index / 6 {
                self.out.byte(ALPHABET[usize::from(std::mem::take(&mut self.bits))]);
            }
            self.bits |= 1 << (index % 6);
        } else {
            let first = index + u32::from(self.dialect == RangesDialect::Vlq1);
            self.out.word(pack_unsigned(last.map_or(first, |last| index - last)));
        }
    }

    #[inline]
    fn flush_bits(&mut self) {
        if self.bits != 0 {
            self.out.byte(ALPHABET[usize::from(std::mem::take(&mut self.bits))]);
        }
    }

    /// The field's value, or `None` if nothing was flagged.
    pub(crate) fn finish(mut self) -> Option<String> {
        self.flush_bits();
        self.last.map(|_| self.out.into_string())
    }
}

use std::fmt;

use crate::{TextRange, TextSize};

/// Converts between byte offsets and lines and columns. A conversion takes logarithmic time, even if the text
/// is one huge line.
///
/// A byte order mark counts as an ordinary character, so it takes up a column.
///
/// ```
/// use reweave_map::{ColumnUnit, LineCol, LineEnds, LineIndex};
///
/// let index = LineIndex::new("a\r\né😀x", LineEnds::Ascii);
/// assert_eq!(index.line_col(9.into(), ColumnUnit::Utf16), LineCol::new(1, 3));
/// assert_eq!(index.offset(LineCol::new(1, 2), ColumnUnit::Chars), Some(9.into()));
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex {
    /// Each line without its terminator. Never empty.
    lines: Vec<TextRange>,
    wide: Vec<WideChar>,
}

/// A character of several bytes, and where it starts in each unit, counted from the start of the text.
#[derive(Clone, Copy, Debug)]
struct WideChar {
    utf8: u32,
    utf16: u32,
    chars: u32,
    len: u8,
}

impl WideChar {
    fn start(self, unit: ColumnUnit) -> u32 {
        match unit {
            ColumnUnit::Utf8 => self.utf8,
            ColumnUnit::Utf16 => self.utf16,
            ColumnUnit::Chars => self.chars,
        }
    }

    fn end(self, unit: ColumnUnit) -> u32 {
        self.start(unit)
            + match unit {
                ColumnUnit::Utf8 => u32::from(self.len),
                ColumnUnit::Utf16 if self.len == 4 => 2,
                ColumnUnit::Utf16 | ColumnUnit::Chars => 1,
            }
    }
}

impl LineIndex {
    /// Indexes a text.
    pub fn new(text: &str, line_ends: LineEnds) -> Self {
        let text = text.as_bytes();
        let (mut lines, mut wide, mut start) = (Vec::with_capacity(text.len() / 32 + 1), Vec::new(), 0);
        let range = |start: usize, end: usize| TextRange::new((start as u32).into(), (end as u32).into());
        let (blocks, rest) = text.as_chunks::<BLOCK>();
        let mut last = [0; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        for (first, block) in (0..).step_by(BLOCK).zip(blocks.iter().chain([&last])) {
            let is_plain = !block.iter().fold(false, |any, &byte| any | (byte == b'\r') | !byte.is_ascii());
            let mut candidates = if is_plain {
                bits(block, |byte| byte == b'\n')
            } else {
                add_wide_chars(block, first, &mut wide);
                bits(block, |byte| (byte == b'\n') | (byte == b'\r') | (byte == SEPARATOR_LEAD))
            };
            while candidates != 0 {
                let at = first + candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let len = if is_plain { 1 } else { terminator_len(&text[at..], line_ends) };
                // The LF of a CRLF lies before the start of the next line.
                if len > 0 && start <= at {
                    lines.push(range(start, at));
                    start = at + len;
                }
            }
        }
        lines.push(range(start, text.len()));
        Self { lines, wide }
    }

    /// The number of lines, which is one more than the number of line ends. So `""` has one line, and `"a\n"`
    /// has two.
    pub fn line_count(&self) -> u32 {
        self.lines.len() as u32
    }

    /// The line that contains `offset`, counted from 0. An offset past the end is on the last line.
    pub fn line(&self, offset: TextSize) -> u32 {
        self.lines.partition_point(|line| line.start() <= offset) as u32 - 1
    }

    /// The byte range of a line, without its line end.
    #[inline]
    pub fn line_range(&self, line: u32) -> Option<TextRange> {
        self.lines.get(line as usize).copied()
    }

    /// The line and column of `offset`. An offset inside a character gives the start of that character, and
    /// an offset past the end gives the end of the text.
    pub fn line_col(&self, offset: TextSize, unit: ColumnUnit) -> LineCol {
        let line = self.line(offset);
        let start = self.to_units(self.lines[line as usize].start(), unit);
        LineCol::new(line, self.to_units(offset, unit) - start)
    }

    /// The offset of a line and column, or `None` if that is past the line's terminator or inside a
    /// character.
    pub fn offset(&self, position: LineCol, unit: ColumnUnit) -> Option<TextSize> {
        let start = self.to_units(self.line_range(position.line)?.start(), unit);
        let offset = self.from_units(start.checked_add(position.column)?, unit)?;
        (self.line(offset) == position.line).then_some(offset)
    }

    /// Like [`offset`](Self::offset), but tolerant, as editors expect. A column that is too large gives the
    /// end of the line, and a line that is too large gives the end of the text.
    pub fn clamped_offset(&self, position: LineCol, unit: ColumnUnit) -> TextSize {
        let Some(line) = self.line_range(position.line) else { return self.len() };
        let units = self.to_units(line.start(), unit).saturating_add(position.column);
        self.convert(units.min(self.to_units(line.end(), unit)), unit, ColumnUnit::Utf8).into()
    }

    /// Converts a byte offset to a count of `unit`s from the start of the text.
    pub fn to_units(&self, offset: TextSize, unit: ColumnUnit) -> u32 {
        self.convert(offset.min(self.len()).into(), ColumnUnit::Utf8, unit)
    }

    /// Converts a count of `unit`s from the start of the text to a byte offset. Returns `None` if that is
    /// past the end or inside a character.
    pub fn from_units(&self, units: u32, unit: ColumnUnit) -> Option<TextSize> {
        let offset = TextSize::new(self.convert(units, unit, ColumnUnit::Utf8));
        (offset <= self.len() && self.to_units(offset, unit) == units).then_some(offset)
    }

    fn len(&self) -> TextSize {
        self.lines[self.lines.len() - 1].end()
    }

    fn convert(&self, at: u32, from: ColumnUnit, to: ColumnUnit) -> u32 {
        match self.wide[..self.wide.partition_point(|wide| wide.start(from) < at)].last() {
            None => at,
            Some(wide) if at < wide.end(from) => wide.start(to),
            Some(wide) => wide.end(to).saturating_add(at - wide.end(from)),
        }
    }
}

const BLOCK: usize = 64;

/// The first byte of both U+2028 and U+2029.
const SEPARATOR_LEAD: u8 = 0xE2;

/// The length of the line end that `text` starts with, or 0.
fn terminator_len(text: &[u8], line_ends: LineEnds) -> usize {
    match text {
        [b'\r', b'\n', ..] => 2,
        [b'\n' | b'\r', ..] => 1,
        [SEPARATOR_LEAD, 0x80, 0xA8 | 0xA9, ..] if line_ends == LineEnds::JavaScript => 3,
        _ => 0,
    }
}

/// One bit for each byte that passes `test`. Lines are so short that a search for each costs far more.
#[inline(always)]
fn bits(block: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> u64 {
    // The compiler vectorises the tests, and the multiplication gathers eight answers into the top byte.
    let answers: [u8; BLOCK] = std::array::from_fn(|at| test(block[at]).into());
    let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    (0..).zip(answers.as_chunks().0).map(|(index, eight): (u32, _)| gather(eight) << (8 * index)).sum()
}

/// Adds the characters of several bytes that start in `block`, which lies at `first`.
#[inline(never)]
fn add_wide_chars(block: &[u8; BLOCK], first: usize, found: &mut Vec<WideChar>) {
    if block.is_ascii() {
        return;
    }
    for (at, lead) in block.iter().enumerate().filter(|(_, byte)| **byte >= 0xC0) {
        let utf8 = (first + at) as u32;
        let start =
            |unit| found.last().map_or(utf8, |last| last.end(unit) + utf8 - last.end(ColumnUnit::Utf8));
        let (utf16, chars) = (start(ColumnUnit::Utf16), start(ColumnUnit::Chars));
        found.push(WideChar { utf8, utf16, chars, len: lead.leading_ones() as u8 });
    }
}

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnUnit {
    /// Bytes, as in Python's `ast`.
    Utf8,
    /// UTF-16 code units, as in ECMA-426 and, by default, LSP.
    #[default]
    Utf16,
    /// Code points.
    Chars,
}

/// What ends a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineEnds {
    /// LF, CR and CRLF, as in Python and LSP.
    #[default]
    Ascii,
    /// LF, CR and CRLF, and also U+2028 and U+2029.
    JavaScript,
}

impl LineEnds {
    /// Returns `JavaScript` if the path has a JavaScript or TypeScript extension, and `Ascii` otherwise.
    pub fn for_path(path: &str) -> Self {
        match path.rsplit_once('.') {
            Some((_, "js" | "jsx" | "mjs" | "cjs" | "ts" | "tsx" | "mts" | "cts")) => Self::JavaScript,
            _ => Self::Ascii,
        }
    }
}

/// A line and a column, both counted from 0. To show a position to people, convert it to [`OneBased`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LineCol {
    line: u32,
    column: u32,
}

impl LineCol {
    /// A position counted from 0.
    #[inline]
    pub const fn new(line: u32, column: u32) -> Self {
        Self { line, column }
    }

    /// The line, from 0.
    #[inline]
    pub const fn line(self) -> u32 {
        self.line
    }

    /// The column, from 0.
    #[inline]
    pub const fn column(self) -> u32 {
        self.column
    }

    /// The same position counted from 1.
    pub const fn one_based(self) -> OneBased {
        OneBased(self)
    }
}

/// A line and a column, both counted from 1. It prints as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OneBased(LineCol);

impl OneBased {
    /// Creates a position counted from 1. Returns `None` if either number is 0.
    pub fn new(line: u32, column: u32) -> Option<Self> {
        Some(Self(LineCol::new(line.checked_sub(1)?, column.checked_sub(1)?)))
    }

    /// The line, from 1.
    pub const fn line(self) -> u32 {
        self.0.line.saturating_add(1)
    }

    /// The column, from 1.
    pub const fn column(self) -> u32 {
        self.0.column.saturating_add(1)
    }

    /// The same position counted from 0.
    pub const fn zero_based(self) -> LineCol {
        self.0
    }
}

impl fmt::Display for OneBased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line(), self.column())
    }
}

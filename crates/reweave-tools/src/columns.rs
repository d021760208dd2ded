//! How other programs count columns.

use reweave::{ColumnUnit, LineCol, Source, TextRange, TextSize};

/// A unit, and whether a byte order mark takes a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Columns {
    unit: ColumnUnit,
    counts_mark: bool,
}

impl Columns {
    /// Python's `ast`, and mypy.
    pub const BYTES: Self = Self { unit: ColumnUnit::Utf8, counts_mark: false };
    /// Python's parser, ruff, ty and pyrefly.
    pub const CHARS: Self = Self { unit: ColumnUnit::Chars, counts_mark: false };
    /// Source maps, pyright and Node.
    pub(crate) const UTF16: Self = Self { unit: ColumnUnit::Utf16, counts_mark: true };

    /// The offset of a position, which stops at its line's end. None if the text lacks that line.
    pub fn offset(self, text: &Source, position: LineCol) -> Option<TextSize> {
        let index = text.line_index().filter(|index| position.line() < index.line_count())?;
        let column = position.column().saturating_add(self.skipped(text, position.line()));
        Some(index.clamped_offset(LineCol::new(position.line(), column), self.unit))
    }

    /// The position of an offset. None if the source has no text.
    pub fn position(self, text: &Source, offset: TextSize) -> Option<LineCol> {
        let found = text.line_index()?.line_col(offset, self.unit);
        Some(LineCol::new(found.line(), found.column().saturating_sub(self.skipped(text, found.line()))))
    }

    /// A line, from column 0 to before its terminator.
    pub fn line(self, text: &Source, line: u32) -> Option<&str> {
        Some(&text.text()?[self.line_range(text, line)?])
    }

    pub(crate) fn line_range(self, text: &Source, line: u32) -> Option<TextRange> {
        let start = self.offset(text, LineCol::new(line, 0))?;
        Some(TextRange::new(start, text.line_index()?.line_range(line)?.end()))
    }

    /// The units before column 0.
    fn skipped(self, text: &Source, line: u32) -> u32 {
        let has_mark = || text.text().is_some_and(|text| text.starts_with('\u{feff}'));
        match self.unit {
            _ if line > 0 || self.counts_mark || !has_mark() => 0,
            ColumnUnit::Utf8 => 3,
            _ => 1,
        }
    }
}

//! How other programs count columns.

use reweave::{ColumnUnit, LineCol, Source, TextRange, TextSize};
use unicode_width::UnicodeWidthChar;

/// A unit, and whether a byte order mark takes a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Columns {
    unit: ColumnUnit,
    counts_mark: bool,
    /// Set if a character takes as many columns as it is wide.
    cells: Option<Cells>,
}

impl Columns {
    /// Python's `ast`, and mypy.
    pub const BYTES: Self = Self { unit: ColumnUnit::Utf8, counts_mark: false, cells: None };
    /// Python's parser, ruff, ty, pyrefly and rustc.
    pub const CHARS: Self = Self { unit: ColumnUnit::Chars, ..Self::BYTES };
    /// Source maps, pyright and Node.
    pub(crate) const UTF16: Self = Self { unit: ColumnUnit::Utf16, ..Self::BYTES }.with_mark(true);

    pub(crate) const fn cells(cells: Cells) -> Self {
        Self { cells: Some(cells), ..Self::CHARS }
    }

    pub(crate) const fn with_mark(self, counts_mark: bool) -> Self {
        Self { counts_mark, ..self }
    }

    pub(crate) fn is_utf16(self) -> bool {
        self.unit == ColumnUnit::Utf16
    }

    /// The offset of a position, which stops at its line's end. None if the text lacks that line.
    pub fn offset(self, text: &Source, position: LineCol) -> Option<TextSize> {
        if let Some(cells) = self.cells {
            let line = Self::CHARS.line_range(text, position.line())?;
            let offset = cells.offset(&text.text()?[line], position.column() as usize);
            return Some(line.start() + TextSize::new(offset as u32));
        }
        let index = text.line_index().filter(|index| position.line() < index.line_count())?;
        let column = position.column().saturating_add(self.skipped(text, position.line()));
        Some(index.clamped_offset(LineCol::new(position.line(), column), self.unit))
    }

    /// The position of an offset. None if the source has no text.
    pub fn position(self, text: &Source, offset: TextSize) -> Option<LineCol> {
        let found = text.line_index()?.line_col(offset, self.unit);
        let column = found.column().saturating_sub(self.skipped(text, found.line()));
        let Some(cells) = self.cells else { return Some(LineCol::new(found.line(), column)) };
        let before = Self::CHARS.line(text, found.line())?.chars().take(column as usize);
        Some(LineCol::new(found.line(), before.fold(0, |cell, it| cells.after(it, cell)) as u32))
    }

    /// A line, from column 0 to before its terminator.
    pub fn line(self, text: &Source, line: u32) -> Option<&str> {
        Some(&text.text()?[self.line_range(text, line)?])
    }

    /// The range of [`line`](Self::line).
    pub fn line_range(self, text: &Source, line: u32) -> Option<TextRange> {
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

/// How a tool counts the terminal cells that a line takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    /// CPython: a tab or a combining mark is one cell like any other.
    Python,
    /// rustc, ruff, ty and pyrefly: a tab is four cells.
    Snippet,
    /// gcc and clang: a tab goes on to a multiple of eight.
    Terminal,
}

impl Cells {
    /// The cell after a character that starts at `cell`.
    pub(crate) fn after(self, character: char, cell: usize) -> usize {
        let width = character.width().unwrap_or(1);
        match (self, character) {
            (Self::Python, _) => cell + width.max(1),
            (Self::Snippet, '\t') => cell + 4,
            (Self::Terminal, '\t') => (cell + 1).next_multiple_of(8),
            _ => cell + width,
        }
    }

    pub(crate) fn count(self, text: &str) -> usize {
        text.chars().fold(0, |cell, character| self.after(character, cell))
    }

    /// The offset in `text` of the character at a cell; past the last cell, its length.
    pub(crate) fn offset(self, text: &str, cell: usize) -> usize {
        let mut passed = 0;
        let is_there = |character| {
            passed = self.after(character, passed);
            passed > cell
        };
        text.find(is_there).unwrap_or(text.len())
    }

    /// `text` with spaces for its tabs.
    pub(crate) fn expand_tabs(self, text: &str) -> String {
        let (mut expanded, mut cell) = (String::new(), 0);
        for character in text.chars() {
            let next = self.after(character, cell);
            if character == '\t' {
                expanded += &" ".repeat(next - cell)
            } else {
                expanded.push(character)
            }
            cell = next;
        }
        expanded
    }
}

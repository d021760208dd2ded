use std::fmt;

use regex_lite::Captures;
use reweave::{LineCol, OneBased, Source, TextRange};

use crate::columns::Columns;

/// A position or range as most tools print it: all from 1, the end exclusive, parts left out at will.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) line: u32,
    pub(super) column: Option<u32>,
    /// A line and a column. There is none without `column`.
    pub(super) end: Option<(u32, u32)>,
}

impl Span {
    pub(super) fn line(line: u32) -> Self {
        Self { line, column: None, end: None }
    }

    /// From the groups `line`, `column`, `end_line` and `end_column`, of which only the first is needed.
    pub(super) fn captured(groups: &Captures<'_>) -> Option<Self> {
        let number = |name| groups.name(name)?.as_str().parse().ok();
        let line = number("line")?;
        let end = number("end_column").map(|column| (number("end_line").unwrap_or(line), column));
        Some(Self { line, column: number("column"), end })
    }

    pub(super) fn between(start: LineCol, end: LineCol) -> Self {
        let (start, end) = (start.one_based(), end.one_based());
        Self { line: start.line(), column: Some(start.column()), end: Some((end.line(), end.column())) }
    }

    pub(super) fn of(text: &Source, range: TextRange, columns: Columns) -> Option<Self> {
        Some(Self::between(columns.position(text, range.start())?, columns.position(text, range.end())?))
    }

    /// Only the parts that `model` has.
    pub(super) fn shaped_like(self, model: Self) -> Self {
        Self { line: self.line, column: model.column.and(self.column), end: model.end.and(self.end) }
    }

    pub(super) fn start(self) -> Option<LineCol> {
        Some(OneBased::new(self.line, self.column.unwrap_or(1))?.zero_based())
    }

    /// Its bytes in a text: an empty range, if it has no end.
    pub(super) fn range(self, text: &Source, columns: Columns) -> Option<TextRange> {
        let start = columns.offset(text, self.start()?)?;
        let Some((line, column)) = self.end else { return Some(TextRange::empty(start)) };
        let end = columns.offset(text, OneBased::new(line, column)?.zero_based()).unwrap_or(text.len());
        Some(TextRange::new(start, end.max(start)))
    }
}

/// The start: `line`, or `line:column`.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.line)?;
        self.column.map_or(Ok(()), |column| write!(f, ":{column}"))
    }
}

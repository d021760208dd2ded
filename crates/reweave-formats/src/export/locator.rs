//! Turns offsets that mostly rise into positions, without a search for each.

use reweave_map::{ColumnUnit, LineIndex, TextSize};

use crate::position::Position;

/// A [`LineIndex`] that remembers the line it was last asked about.
pub(super) struct Locator<'a> {
    index: &'a LineIndex,
    line: u32,
    /// The offsets at which this line and the next start. After the last line comes `u32::MAX`.
    start: u32,
    next: u32,
    /// The same two places in UTF-16 units.
    start_units: u32,
    next_units: u32,
    is_ascii: bool,
}

impl<'a> Locator<'a> {
    pub(super) fn new(index: &'a LineIndex) -> Self {
        let mut locator =
            Self { index, line: 0, start: 0, next: 0, start_units: 0, next_units: 0, is_ascii: true };
        locator.enter(0, 0, 0);
        locator
    }

    #[inline(always)]
    pub(super) fn position(&mut self, offset: u32) -> Position {
        if offset == self.next {
            self.enter(self.line + 1, self.next, self.next_units);
        } else if !(self.start..self.next).contains(&offset) {
            self.jump(offset);
        }
        let column = if self.is_ascii { offset - self.start } else { self.units(offset) - self.start_units };
        Position::new(self.line, column)
    }

    /// Where the line after that of the last position starts.
    pub(super) fn next_line_start(&self) -> u32 {
        self.next
    }

    /// Whether the line of the last position is all ASCII.
    pub(super) fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    fn jump(&mut self, offset: u32) {
        let line = self.index.line(offset.into());
        let start = self.index.line_range(line).map_or(0, |range| range.start().into());
        self.enter(line, start, self.units(start));
    }

    #[inline(always)]
    fn enter(&mut self, line: u32, start: u32, start_units: u32) {
        let next = self.index.line_range(line + 1).map(|range| u32::from(range.start()));
        let end =
            next.or_else(|| self.index.line_range(line).map(|range| range.end().into())).unwrap_or(start);
        let next_units = self.units(end);
        let is_ascii = next_units - start_units == end - start;
        *self = Self {
            index: self.index,
            line,
            start,
            next: next.unwrap_or(u32::MAX),
            start_units,
            next_units,
            is_ascii,
        };
    }

    #[inline]
    fn units(&self, offset: u32) -> u32 {
        self.index.to_units(TextSize::new(offset), ColumnUnit::Utf16)
    }
}

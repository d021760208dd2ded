//! Turns offsets that mostly rise into positions, without a search for each.

use std::ops::Range;

use reweave_map::{ColumnUnit, LineEnds, LineIndex, Source};

use crate::error::{Error, ErrorKind};
use crate::limits::MAX_COORDINATE;
use crate::position::Position;

/// A [`LineIndex`] that remembers the line it was last asked about.
pub(super) struct Locator<'a> {
    index: &'a LineIndex,
    line_ends: LineEnds,
    len: u32,
    line: u32,
    /// The offsets at which this line and the next start. After the last line comes `u32::MAX`.
    start: u32,
    next: u32,
    is_ascii: bool,
    /// A stretch of the text that is known to be ASCII, where columns are bytes.
    ascii: Range<u32>,
}

impl<'a> Locator<'a> {
    /// How far past a line to look for more ASCII, to save looking again for the lines after it.
    const LOOK_AHEAD: u32 = 4096;

    pub(super) fn new(text: &'a Source) -> Result<Self, Error> {
        let (len, line_ends) = (u32::from(text.len()), text.line_ends());
        if len > MAX_COORDINATE {
            let message =
                format!("`{}` has more than the {MAX_COORDINATE} bytes that a map can address", text.name());
            return Err(Error::new(ErrorKind::TooLarge, "", message));
        }
        let index = text.line_index().ok_or_else(|| Error::missing_text(text))?;
        let mut locator =
            Self { index, line_ends, len, line: 0, start: 0, next: 0, is_ascii: true, ascii: 0..0 };
        locator.enter(0);
        Ok(locator)
    }

    #[inline(always)]
    pub(super) fn position(&mut self, offset: u32) -> Position {
        if !(self.start..self.next).contains(&offset) {
            self.enter(if offset == self.next { self.line + 1 } else { self.index.line(offset.into()) });
        }
        let column = if self.is_ascii { offset - self.start } else { self.width(self.start..offset) };
        Position::new(self.line, column)
    }

    #[inline(always)]
    pub(super) fn skip_lines(&mut self, count: u32) {
        self.enter(self.line + count);
    }

    /// Where the line after the current one starts.
    pub(super) fn next_line_start(&self) -> u32 {
        self.next
    }

    /// Whether the current line is all ASCII.
    pub(super) fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    pub(super) fn line_ends(&self) -> LineEnds {
        self.line_ends
    }

    #[inline(always)]
    fn enter(&mut self, line: u32) {
        let start_of = |line| self.index.line_range(line).map_or(u32::MAX, |range| range.start().into());
        (self.line, self.start, self.next) = (line, start_of(line), start_of(line + 1));
        self.is_ascii = self.ascii.start <= self.start && self.next <= self.ascii.end || self.probe();
    }

    /// Finds out whether the current line is ASCII.
    #[inline(never)]
    fn probe(&mut self) -> bool {
        let stretches =
            [Self::LOOK_AHEAD, 0].map(|more| self.start..self.next.saturating_add(more).min(self.len));
        let found =
            stretches.into_iter().find(|stretch| self.width(stretch.clone()) as usize == stretch.len());
        found.map(|stretch| self.ascii = stretch).is_some()
    }

    /// The length of a range in UTF-16 units.
    #[inline(never)]
    fn width(&self, range: Range<u32>) -> u32 {
        let units = |offset: u32| self.index.to_units(offset.into(), ColumnUnit::Utf16);
        units(range.end) - units(range.start)
    }
}

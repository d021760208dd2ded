//! Lines and columns as ECMA-426 counts them.

use reweave_map::LineCol;

/// A line and column as source maps count them: both from 0, with the column in UTF-16 code units.
///
/// Positions sort in text order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Position {
    /// Makes a position from a line and a column that both count from 0.
    pub const fn new(line: u32, column: u32) -> Self {
        Self { line, column }
    }

    /// The line, from 0.
    pub const fn line(self) -> u32 {
        self.line
    }

    /// The column in UTF-16 code units, from 0.
    pub const fn column(self) -> u32 {
        self.column
    }

    /// Where this position lands when the start of its text is put at `base`.
    ///
    /// Only the first line moves sideways. Returns `None` on overflow.
    pub(crate) fn placed_at(self, base: Self) -> Option<Self> {
        match self.line {
            0 => Some(Self::new(base.line, base.column.checked_add(self.column)?)),
            line => Some(Self::new(base.line.checked_add(line)?, self.column)),
        }
    }

    /// The inverse of [`Self::placed_at`], for a `base` that is not after this position.
    pub(crate) fn relative_to(self, base: Self) -> Self {
        match self.line - base.line {
            0 => Self::new(0, self.column - base.column),
            line => Self::new(line, self.column),
        }
    }
}

/// The column must count UTF-16 code units.
impl From<LineCol> for Position {
    fn from(place: LineCol) -> Self {
        Self::new(place.line(), place.column())
    }
}

impl From<Position> for LineCol {
    fn from(position: Position) -> Self {
        Self::new(position.line, position.column)
    }
}

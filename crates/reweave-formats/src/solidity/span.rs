//! The triple `s:l:f`.

use std::fmt;
use std::str::FromStr;

use reweave_map::{ProvenanceMap, SourceSpan, TextRange, TextSize};

use crate::Error;

/// A range of bytes in one of the compiler's sources. As text it is `s:l:f`, the `src` of an AST node.
///
/// ```
/// use reweave_formats::solidity::Span;
///
/// let span: Span = "317:11:0".parse()?;
/// assert_eq!((span.source(), u32::from(span.range().end())), (0, 328));
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    source: u32,
    range: TextRange,
}

impl Span {
    /// The `range` in the source that the compiler gave the id `source`.
    pub fn new(source: u32, range: TextRange) -> Self {
        Self { source, range }
    }

    /// The id that the compiler gave the source.
    pub fn source(&self) -> u32 {
        self.source
    }

    /// The range, in UTF-8 bytes.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Where the span came from, if its source was generated and `map` is the map of that step.
    ///
    /// The answer is the hull of the span's origins; `None` if all of it is synthetic.
    pub fn origin(&self, map: &ProvenanceMap) -> Option<SourceSpan> {
        map.hull(self.range).map(|hull| hull.span())
    }

    /// `None` if any of the three is −1, which is how the compiler says "nowhere".
    pub(super) fn from_numbers([start, length, source]: [i64; 3]) -> Option<Self> {
        let start = TextSize::new(start.try_into().ok()?);
        let end = start.checked_add(TextSize::new(length.try_into().ok()?))?;
        Some(Self::new(source.try_into().ok()?, TextRange::new(start, end)))
    }

    pub(super) fn numbers(self) -> [i64; 3] {
        [self.range.start().into(), self.range.len().into(), self.source].map(|it: u32| it.into())
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, length, source] = self.numbers();
        write!(f, "{start}:{length}:{source}")
    }
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let invalid = |why: &str| Error::invalid("src", format!("{text:?} {why}"));
        let numbers: Option<Vec<_>> = text.split(':').map(number).collect();
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        Self::from_numbers(numbers.ok_or_else(|| invalid("is not start:length:source"))?)
            .ok_or_else(|| invalid("stands for no source"))
    }
}

/// Reads a decimal number from −1 up to the compiler's own limit.
pub(super) fn number(text: &str) -> Option<i64> {
    text.parse::<i32>().ok().filter(|&value| value >= -1 && !text.starts_with('+')).map(i64::from)
}

use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;

use reweave_map::TextRange;

/// Stands for "no index" in a flat table of numbers.
pub(crate) const NONE: u32 = u32::MAX;

/// A half-open range of bytes or of table entries. Unlike a `TextRange` it may be inverted, so that a
/// bad range reaches the commit, which reports it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    #[inline]
    pub(crate) const fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    #[inline]
    pub(crate) const fn at(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    #[inline]
    pub(crate) const fn of_indices(start: usize, end: usize) -> Self {
        Self::new(start as u32, end as u32)
    }

    /// Where `slice` lies in `text`. Any other string gets a span that is out of bounds.
    pub(crate) fn of_slice(text: &str, slice: &str) -> Self {
        let start = slice.as_ptr().addr().checked_sub(text.as_ptr().addr());
        match start.filter(|start| start + slice.len() <= text.len()) {
            Some(start) => Self::of_indices(start, start + slice.len()),
            None => Self::at(u32::MAX),
        }
    }

    /// Like `of_slice`, for a slice of either `text` or its `copy`.
    pub(crate) fn of_slice_of_either(text: &str, copy: Option<&str>, slice: &str) -> Self {
        let in_copy = copy.filter(|copy| copy.len() == text.len()).map(|copy| Self::of_slice(copy, slice));
        in_copy.filter(|span| span.start != u32::MAX).unwrap_or_else(|| Self::of_slice(text, slice))
    }

    /// The nearest to `range` that is in order and within a text of `len` bytes.
    pub(crate) fn clamped(range: Range<u32>, len: u32) -> Self {
        Self::new(range.start.min(len), range.end.max(range.start).min(len))
    }

    #[inline]
    pub(crate) fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub(crate) fn holds(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub(crate) fn cover(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The part of this that lies in `window`. It is empty if there is none.
    #[inline]
    pub(crate) fn clipped_to(self, window: Self) -> Self {
        let start = self.start.max(window.start);
        Self::new(start, self.end.min(window.end).max(start))
    }

    /// The spans that no other one holds. Their starts and their ends both rise.
    pub(crate) fn widest(spans: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut spans: Vec<Self> = spans.collect();
        spans.sort_by_key(|span| span.preorder());
        spans.dedup_by(|later, earlier| earlier.holds(*later));
        spans
    }

    /// The parts of this that lie in none of `others`, in order.
    pub(crate) fn without<I: Iterator<Item = Self>>(self, others: I) -> impl Iterator<Item = Self> + use<I> {
        let ends = Self::widest(others).into_iter().chain([Self::at(u32::MAX)]);
        let gaps = ends.scan(0, |at, next| Some(Self::new(std::mem::replace(at, next.end), next.start)));
        gaps.map(move |gap| gap.clipped_to(self)).filter(|gap| !gap.is_empty())
    }

    /// Takes the first of these entries of `table`.
    #[inline(always)]
    pub(crate) fn take_first<'a, T>(&mut self, table: &'a [T]) -> Option<&'a T> {
        let first = table[self.indices()].first()?;
        self.start += 1;
        Some(first)
    }

    pub(crate) fn shifted(self, by: u32) -> Self {
        Self::new(self.start.wrapping_add(by), self.end.wrapping_add(by))
    }

    #[inline]
    pub(crate) fn indices(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Sorts left before right and outer before inner.
    #[inline]
    pub(crate) fn preorder(self) -> (u32, Reverse<u32>) {
        (self.start, Reverse(self.end))
    }

    #[inline]
    pub(crate) fn text_range(self) -> TextRange {
        TextRange::new(self.start.into(), self.end.into())
    }
}

impl From<Range<u32>> for Span {
    #[inline]
    fn from(range: Range<u32>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<TextRange> for Span {
    #[inline]
    fn from(range: TextRange) -> Self {
        Self::new(range.start().into(), range.end().into())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

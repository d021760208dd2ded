use crate::Ranged;
use crate::span::Span;

/// A change to the text that some parts of a template write.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reshape {
    Indent(Indent),
    Dedent(Indent),
    Escape(Vec<(char, Box<str>)>),
}

/// The white space that [`Template::indented`](super::Template::indented) adds or
/// [`dedented`](super::Template::dedented) removes, and which lines to skip. A string converts to an
/// `Indent`.
#[derive(Clone, Debug, PartialEq)]
pub struct Indent {
    pub(crate) margin: String,
    pub(crate) hanging: bool,
    /// Sorted and disjoint.
    protected: Vec<Span>,
}

impl Indent {
    /// Adds or removes `margin` on every line.
    pub fn new(margin: impl Into<String>) -> Self {
        Self { margin: margin.into(), hanging: false, protected: Vec::new() }
    }

    /// Skips the first line. Use it for text that starts in the middle of a line.
    #[must_use]
    pub fn hanging(self) -> Self {
        Self { hanging: true, ..self }
    }

    /// Skips lines that start inside one of `ranges`, such as the lines of a multi-line string. To be
    /// precise, a line is skipped if the line break before it lies in one of the ranges.
    #[must_use]
    pub fn protect<M>(mut self, ranges: impl IntoIterator<Item = impl Ranged<M>>) -> Self {
        self.protected.extend(ranges.into_iter().map(|range| Span::from(range.byte_range())));
        self.protected.sort_unstable_by_key(|span| span.preorder());
        self.protected.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            *earlier = if overlaps { earlier.cover(*later) } else { *earlier };
            overlaps
        });
        self
    }

    pub(crate) fn protects(&self, range: Span) -> bool {
        let before = &self.protected[..self.protected.partition_point(|span| span.start <= range.start)];
        !range.is_empty() && before.last().is_some_and(|span| span.holds(range))
    }
}

impl From<&str> for Indent {
    fn from(margin: &str) -> Self {
        Self::new(margin)
    }
}

impl From<String> for Indent {
    fn from(margin: String) -> Self {
        Self::new(margin)
    }
}

use crate::Ranged;
use crate::span::Span;

/// A change to the text that some parts of a template write.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reshape {
    Indent(Indent),
    Dedent(Indent),
    Escape(Vec<(char, Box<str>)>),
}

/// The white space for [`Template::indented`](super::Template::indented) and
/// [`dedented`](super::Template::dedented), and the lines to leave alone. A string converts to one.
#[derive(Clone, Debug, PartialEq)]
pub struct Indent {
    pub(crate) margin: String,
    pub(crate) hanging: bool,
    /// Sorted and disjoint.
    protected: Vec<Span>,
}

impl Indent {
    /// Applies `margin` to every line.
    pub fn new(margin: impl Into<String>) -> Self {
        Self { margin: margin.into(), hanging: false, protected: Vec::new() }
    }

    /// Leaves the first line alone, for text that starts in the middle of one.
    #[must_use]
    pub fn hanging(self) -> Self {
        Self { hanging: true, ..self }
    }

    /// Leaves alone each line whose preceding line break lies in one of `ranges`, such as the lines of
    /// a multi-line string.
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

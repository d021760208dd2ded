//! Lookups from the output to the sources.

use std::fmt;

use crate::hull::Hull;
use crate::{ProvenanceMap, Segment, SourceId, SourceSpan, TextRange, TextSize};

impl ProvenanceMap {
    /// The origin of the output byte at `offset`.
    ///
    /// Copied text gives the same byte, and derived text the start of its anchor. Synthetic text gives
    /// the origin of the next mapped byte, or else the end of the last one: a preamble points at the
    /// first real statement, an epilogue at the end.
    pub fn to_source(&self, offset: TextSize) -> SourcePosition {
        self.to_source_biased(offset, Bias::Right)
    }

    /// The origin of a caret, which belongs to the byte on the side that `bias` names.
    pub fn to_source_biased(&self, offset: TextSize, bias: Bias) -> SourcePosition {
        let byte = match bias {
            Bias::Left => offset.checked_sub(1.into()),
            Bias::Right => Some(offset),
        };
        let own = byte.and_then(|byte| self.segment_at(byte));
        if let Some(found) = own.and_then(|segment| SourcePosition::within(segment, offset, bias)) {
            return found;
        }
        let mapped = self.mapped();
        let split = mapped.partition_point(|&index| self.table.runs[index as usize].end <= offset);
        let edge = |index: Option<&u32>, bias| {
            let segment = self.segment(*index? as usize);
            let at = if bias == Bias::Left { segment.output.end() } else { segment.output.start() };
            SourcePosition::within(segment, at, bias)
        };
        let (before, after) =
            (edge(mapped[..split].last(), Bias::Left), edge(mapped.get(split), Bias::Right));
        let nearest = if bias == Bias::Left { before.or(after) } else { after.or(before) };
        let (source, offset) =
            nearest.map_or((SourceId::FIRST, 0.into()), |found| (found.source, found.offset));
        let inferred =
            own.is_some_and(|own| own.is_inferred()) || nearest.is_some_and(|found| found.inferred);
        SourcePosition { source, offset, precision: Precision::Nearest, inferred }
    }

    /// The narrowest span that holds the origins of an output range, within the source of its first
    /// mapped byte; none if the range is empty or all synthetic. Use it to show things.
    ///
    /// A byte with sites that not all share counts as its next site, so the hull of `f(INLINED)` is the
    /// call, not everything from there to the inlined definition.
    pub fn hull(&self, range: TextRange) -> Option<SourceRange> {
        let hull = self.fold_hull(range);
        let precision = if self.exact(range).is_some() { Precision::Exact } else { Precision::Derived };
        Some(SourceRange { span: hull.span()?, precision, inferred: hull.is_inferred(), hull })
    }

    /// Like [`hull`](Self::hull), but total: where there is no hull, the empty span at
    /// [`to_source`](Self::to_source) of the range's start.
    pub fn range_to_source(&self, range: TextRange) -> SourceRange {
        self.hull(range).unwrap_or_else(|| {
            let found = self.to_source(range.start());
            let span = SourceSpan::new(found.source, TextRange::empty(found.offset));
            SourceRange { span, precision: found.precision, inferred: found.inferred, hull: Hull::default() }
        })
    }

    /// The source of an output range that lies inside one copied run. Use it to change things.
    ///
    /// An empty range may also touch such a run, unless it touches two that come from different places.
    pub fn exact(&self, range: TextRange) -> Option<SourceSpan> {
        let inside = |byte: Option<TextSize>| {
            let segment = self.segment_at(byte?)?;
            let copied = segment.origin.is_copied() && segment.output.contains_range(range);
            copied.then(|| segment.clipped(range).origin.span()).flatten()
        };
        match (inside(range.end().checked_sub(1.into())), inside(Some(range.start()))) {
            (Some(left), Some(right)) => (left == right).then_some(left),
            (None, None)
                if range.end() == 0.into() && self.output.is_empty() && self.sources[0].is_empty() =>
            {
                Some(SourceSpan::new(SourceId::FIRST, range))
            }
            (left, right) => left.or(right),
        }
    }
}

/// The side of a caret whose text it belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Bias {
    /// The byte before it, as for a cursor at the end of a word.
    Left,
    /// The byte after it.
    #[default]
    Right,
}

/// How good an answer is. It prints in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// The very same bytes.
    Exact,
    /// Text that stands for the other as a whole.
    Derived,
    /// There is no counterpart; this is the closest place that has one.
    Nearest,
}

impl Precision {
    /// `exact`, `derived` or `nearest`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Derived => "derived",
            Self::Nearest => "nearest",
        }
    }

    pub(crate) fn of(segment: Segment<'_>) -> Self {
        if segment.origin.is_copied() { Self::Exact } else { Self::Derived }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// A place in a source, as the answer to a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourcePosition {
    source: SourceId,
    offset: TextSize,
    precision: Precision,
    inferred: bool,
}

impl SourcePosition {
    /// The source that the place is in.
    pub fn source(&self) -> SourceId {
        self.source
    }

    /// The byte offset in that source.
    pub fn offset(&self) -> TextSize {
        self.offset
    }

    /// How good the answer is.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the answer rests on a comparison of texts, and not on a record of what a pass did. An exact
    /// answer then has the same bytes, but may be another occurrence of them.
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    fn within(segment: Segment<'_>, caret: TextSize, bias: Bias) -> Option<Self> {
        let span = segment.origin.span()?;
        let offset = match bias {
            Bias::Left if !segment.origin.is_copied() => span.range().end(),
            _ => segment.origin.offset(caret - segment.output.start())?,
        };
        Some(Self {
            source: span.source(),
            offset,
            precision: Precision::of(segment),
            inferred: segment.is_inferred(),
        })
    }
}

/// A range of a source, as the answer to a lookup.
#[derive(Clone)]
pub struct SourceRange {
    span: SourceSpan,
    precision: Precision,
    inferred: bool,
    hull: Hull,
}

impl SourceRange {
    /// The source and the range.
    pub fn span(&self) -> SourceSpan {
        self.span
    }

    /// How good the answer is: exact only inside one copied run.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the origin of any byte of the range was [inferred](SourcePosition::is_inferred).
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// The sites that all bytes of the output range share, outermost first.
    pub fn sites(&self) -> &[SourceSpan] {
        self.hull.sites()
    }
}

impl PartialEq for SourceRange {
    fn eq(&self, other: &Self) -> bool {
        (self.span, self.precision, self.inferred, self.sites())
            == (other.span, other.precision, other.inferred, other.sites())
    }
}

impl Eq for SourceRange {}

impl std::fmt::Debug for SourceRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("SourceRange");
        fields
            .field("span", &self.span)
            .field("precision", &self.precision)
            .field("inferred", &self.inferred)
            .field("sites", &self.sites())
            .finish()
    }
}

//! Lookups from the output to the sources.

use std::fmt;

use crate::hull::{Hull, add_segment};
use crate::{ProvenanceMap, Segment, SourceId, SourceSpan, TextRange, TextSize};

impl ProvenanceMap {
    /// Finds where the output byte at `offset` came from.
    ///
    /// - For copied text, the answer is the same byte in the source.
    /// - For derived text, it is the start of the anchor.
    /// - Synthetic text has no origin, so the answer is that of the next byte that has one. An added import
    ///   thus points at the first real statement. If no such byte follows, the answer is the end of the last
    ///   origin.
    pub fn to_source(&self, offset: TextSize) -> SourcePosition {
        self.to_source_biased(offset, Bias::Right)
    }

    /// Like [`to_source`](Self::to_source), for a cursor between two bytes. `bias` chooses which of the two
    /// to follow.
    pub fn to_source_biased(&self, offset: TextSize, bias: Bias) -> SourcePosition {
        self.follow(offset, bias).0
    }

    /// The position for a cursor, and the segment that gave it.
    #[inline(always)]
    fn follow(&self, offset: TextSize, bias: Bias) -> (SourcePosition, Option<Segment<'_>>) {
        let byte = match bias {
            Bias::Left => offset.checked_sub(1.into()),
            Bias::Right => Some(offset),
        };
        let own = byte.and_then(|byte| self.segment_at(byte));
        if let Some(found) = own.and_then(|segment| SourcePosition::within(segment, offset, bias)) {
            return (found, own);
        }
        let mapped = self.mapped();
        let split = mapped.partition_point(|&index| self.table.runs[index as usize].end <= offset);
        let edge = |index: Option<&u32>, bias| {
            let segment = self.segment(*index? as usize);
            let at = if bias == Bias::Left { segment.output.end() } else { segment.output.start() };
            Some((SourcePosition::within(segment, at, bias)?, segment))
        };
        let (before, after) =
            (edge(mapped[..split].last(), Bias::Left), edge(mapped.get(split), Bias::Right));
        let (nearest, segment) = if bias == Bias::Left { before.or(after) } else { after.or(before) }.unzip();
        let (source, offset) =
            nearest.map_or((SourceId::FIRST, 0.into()), |found| (found.source, found.offset));
        let inferred =
            own.is_some_and(|own| own.is_inferred()) || nearest.is_some_and(|found| found.inferred);
        (SourcePosition { source, offset, precision: Precision::Nearest, inferred }, segment)
    }

    /// Finds the smallest source span that contains the origins of all bytes in an output range. Use it to
    /// show a range, as in an error message.
    ///
    /// It returns `None` if the range is empty or all synthetic. If the bytes come from several sources, only
    /// the source of the first byte that has an origin counts.
    ///
    /// If only part of the range was inlined, that part maps to its call [site](Segment::sites). So the hull
    /// of `f(INLINED)` is the call, and does not stretch to where the inlined body is defined.
    pub fn hull(&self, range: TextRange) -> Option<SourceRange> {
        let hull = self.fold_hull(range);
        let precision = if self.exact(range).is_some() { Precision::Exact } else { Precision::Derived };
        Some(SourceRange { span: hull.span()?, precision, inferred: hull.is_inferred(), hull })
    }

    /// Like [`hull`](Self::hull), but always gives an answer. If there is no hull, it is the empty span at
    /// [`to_source`](Self::to_source) of the range's start, with the sites of the text there.
    pub fn range_to_source(&self, range: TextRange) -> SourceRange {
        self.hull(range).unwrap_or_else(|| {
            let ((found, segment), mut hull) = (self.follow(range.start(), Bias::Right), Hull::default());
            segment.into_iter().for_each(|segment| add_segment(&mut hull, segment));
            let span = SourceSpan::new(found.source, TextRange::empty(found.offset));
            SourceRange { span, precision: found.precision, inferred: found.inferred, hull }
        })
    }

    /// The source span of an output range, but only if the range lies within one copied segment. Use it when
    /// you are going to edit the source.
    ///
    /// An empty range may also be at the start or end of a copied segment. But if it is between two that come
    /// from different places, there is no answer.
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

/// Chooses which byte a cursor refers to, since a cursor sits between two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Bias {
    /// The byte before the cursor. Use this for a cursor at the end of a word.
    Left,
    /// The byte after the cursor.
    #[default]
    Right,
}

/// How precise the answer to a lookup is. It prints in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// The text is the same in the source and the output.
    Exact,
    /// The output was generated from the source text, but there is no byte-for-byte match.
    Derived,
    /// The text has no counterpart, so the answer is the closest position that has one.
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

/// A position in a source, returned by [`ProvenanceMap::to_source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourcePosition {
    source: SourceId,
    offset: TextSize,
    precision: Precision,
    inferred: bool,
}

impl SourcePosition {
    /// The source that the position is in.
    pub fn source(&self) -> SourceId {
        self.source
    }

    /// The byte offset in that source.
    pub fn offset(&self) -> TextSize {
        self.offset
    }

    /// How precise the answer is.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the answer is a guess, found by comparing texts, and not a record of an edit. An exact answer
    /// then has the same bytes, but may be a different occurrence of them.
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

/// A range of a source, returned by [`ProvenanceMap::hull`] and [`ProvenanceMap::range_to_source`].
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

    /// How precise the answer is. It is exact only if the output range lies within one copied segment.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the origin of any byte of the range was [inferred](SourcePosition::is_inferred).
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// The [sites](Segment::sites) that all bytes of the output range have in common, outermost first.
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

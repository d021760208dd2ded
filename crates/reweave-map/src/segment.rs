use std::fmt;
use std::sync::Arc;

use crate::{LabelsId, SourceSpan, TextRange, TextSize};

/// A range of the output whose bytes all have the same [`Origin`] and the same [`Labels`].
#[derive(Clone, Copy)]
pub struct Segment<'map> {
    pub(crate) output: TextRange,
    pub(crate) origin: Origin,
    pub(crate) labels_id: LabelsId,
    pub(crate) labels: &'map Labels,
}

impl<'map> Segment<'map> {
    /// The range of the output that the segment covers. It is never empty.
    #[inline]
    pub fn output(&self) -> TextRange {
        self.output
    }

    /// Where the bytes came from.
    #[inline]
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The pass that wrote the bytes, or `None` for the author's own text.
    pub fn pass(&self) -> Option<&'map str> {
        self.labels.pass()
    }

    /// The name that the author wrote, if this is a renamed identifier.
    #[inline]
    pub fn name(&self) -> Option<&'map str> {
        self.labels.name()
    }

    /// The places that this text was copied to, if an edit quoted it from elsewhere in the source.
    ///
    /// For an inlined function body, the origin is the function's definition and the site is the call. If
    /// inlined text is inlined again there are several sites, and the outermost comes first.
    pub fn sites(&self) -> &'map [SourceSpan] {
        self.labels.sites()
    }

    /// Whether the origin is a guess, found by comparing texts, and not a record of an edit.
    pub fn is_inferred(&self) -> bool {
        self.labels.is_inferred()
    }

    /// The pass, name, sites and inferred flag together.
    pub fn labels(&self) -> &'map Labels {
        self.labels
    }

    /// An id for the labels. Two segments of one map have the same id if they have the same labels.
    #[inline]
    pub fn labels_id(&self) -> LabelsId {
        self.labels_id
    }

    /// The part of this segment that lies in `output`, which must meet it.
    pub(crate) fn clipped(self, output: TextRange) -> Self {
        let output = self.output.intersect(output).unwrap_or(self.output);
        Self { output, origin: self.origin.slice(output - self.output.start()), ..self }
    }
}

impl PartialEq for Segment<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.output, self.origin, self.labels) == (other.output, other.origin, other.labels)
    }
}

impl Eq for Segment<'_> {}

impl fmt::Debug for Segment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.output)?;
        match self.origin {
            Origin::Copied(span) => write!(f, "copied from {span:?}")?,
            Origin::Derived(span) => write!(f, "derived from {span:?}")?,
            Origin::Synthetic => f.write_str("synthetic")?,
        }
        self.pass().map_or(Ok(()), |pass| write!(f, " by {pass}"))?;
        self.name().map_or(Ok(()), |name| write!(f, ", named {name}"))?;
        self.sites().iter().try_for_each(|site| write!(f, ", at {site:?}"))?;
        f.write_str(if self.is_inferred() { ", inferred" } else { "" })
    }
}

/// Where a piece of output came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The same bytes as this span of a source, so every offset maps exactly.
    Copied(SourceSpan),
    /// New text that a pass wrote for this span, which is called its *anchor*. Every byte maps to the whole
    /// anchor. An anchor is never empty.
    Derived(SourceSpan),
    /// New text that has no source, such as an added import.
    Synthetic,
}

impl Origin {
    /// The copied span or the anchor. It is `None` for synthetic text.
    #[inline]
    pub fn span(self) -> Option<SourceSpan> {
        match self {
            Self::Copied(span) | Self::Derived(span) => Some(span),
            Self::Synthetic => None,
        }
    }

    /// Whether this is [`Copied`](Self::Copied).
    #[inline]
    pub fn is_copied(self) -> bool {
        matches!(self, Self::Copied(_))
    }

    /// `copied`, `derived` or `synthetic`.
    pub fn kind_name(self) -> &'static str {
        match self {
            Self::Copied(_) => "copied",
            Self::Derived(_) => "derived",
            Self::Synthetic => "synthetic",
        }
    }

    /// Applies `change` to the span, and keeps the kind of origin.
    #[must_use]
    pub fn map_span(self, change: impl FnOnce(SourceSpan) -> SourceSpan) -> Self {
        match self {
            Self::Copied(span) => Self::Copied(change(span)),
            Self::Derived(span) => Self::Derived(change(span)),
            Self::Synthetic => Self::Synthetic,
        }
    }

    /// The origin of `part` of a text with this origin.
    pub(crate) fn slice(self, part: TextRange) -> Self {
        match self {
            Self::Copied(span) => Self::Copied(SourceSpan::new(span.source(), part + span.range().start())),
            other => other,
        }
    }

    /// The source offset that the byte `into` this text answers with.
    pub(crate) fn offset(self, into: TextSize) -> Option<TextSize> {
        self.slice(TextRange::empty(into)).span().map(|span| span.range().start())
    }
}

/// Extra facts about a segment: the pass that wrote it, its original name, its sites, and whether it was
/// inferred.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Labels {
    pass: Option<Arc<str>>,
    name: Option<Arc<str>>,
    /// Never `Some` of an empty list, so that equal labels compare equal.
    sites: Option<Arc<[SourceSpan]>>,
    inferred: bool,
}

impl Labels {
    /// No labels, as on the author's own text.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the pass that wrote the text.
    #[must_use]
    pub fn with_pass(self, pass: impl Into<Arc<str>>) -> Self {
        Self { pass: Some(pass.into()), ..self }
    }

    /// Sets the name that the author wrote.
    #[must_use]
    pub fn with_name(self, name: impl Into<Arc<str>>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the [sites](Segment::sites), outermost first.
    #[must_use]
    pub fn with_sites(self, sites: impl IntoIterator<Item = SourceSpan>) -> Self {
        let mut sites = sites.into_iter().peekable();
        Self { sites: sites.peek().is_some().then(|| sites.collect()), ..self }
    }

    /// Sets whether the origin is a guess, found by comparing texts.
    #[must_use]
    pub fn with_inferred(self, inferred: bool) -> Self {
        Self { inferred, ..self }
    }

    /// See [`Segment::pass`].
    pub fn pass(&self) -> Option<&str> {
        self.pass.as_deref()
    }

    /// See [`Segment::name`].
    #[inline]
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// See [`Segment::sites`].
    #[inline]
    pub fn sites(&self) -> &[SourceSpan] {
        self.sites.as_deref().unwrap_or_default()
    }

    /// See [`Segment::is_inferred`].
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    pub(crate) fn shared_sites(&self) -> Option<&Arc<[SourceSpan]>> {
        self.sites.as_ref()
    }

    pub(crate) fn without_name(&self) -> Self {
        Self { name: None, ..self.clone() }
    }

    /// These labels for text that stands for nothing: it has no name to restore and no site.
    pub(crate) fn for_synthetic(&self) -> Self {
        Self { pass: self.pass.clone(), name: None, sites: None, inferred: self.inferred }
    }
}

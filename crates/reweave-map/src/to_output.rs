//! Lookups from a source to the output.

use crate::source_index::Entry;
use crate::{Bias, Origin, Precision, ProvenanceMap, Segment, SourceId, SourceSpan, TextRange, TextSize};

impl ProvenanceMap {
    /// Finds where the source byte at `offset` went in the output.
    ///
    /// 1. If the byte was copied, the answer is its first copy. A copy that an edit recorded is preferred to
    ///    an inferred one.
    /// 2. If it was replaced, the answer is the start of the replacement. To be precise, that is the first
    ///    byte derived from the smallest anchor that contains it.
    /// 3. If it was deleted, the answer is that of the next source byte that has one.
    /// 4. If there is no such byte, the answer is the end of the last output from this source.
    pub fn to_output(&self, source: SourceId, offset: TextSize) -> OutputPosition {
        self.to_output_biased(source, offset, Bias::Right)
    }

    /// Like [`to_output`](Self::to_output), for a cursor between two bytes. `bias` chooses which of the two
    /// to follow.
    pub fn to_output_biased(&self, source: SourceId, offset: TextSize, bias: Bias) -> OutputPosition {
        let index = self.source_index(source);
        let answers = index.map_or(&[][..], |index| &index.answers);
        let answer = |entry: &Entry, bias| {
            let segment = self.segment(entry.run as usize);
            let caret = offset.clamp(entry.input.start(), entry.input.end());
            let holds = caret == offset
                && caret != if bias == Bias::Left { entry.input.start() } else { entry.input.end() };
            let precision = if holds { Precision::of(segment) } else { Precision::Nearest };
            OutputPosition {
                offset: caret_in(segment, caret, bias),
                precision,
                inferred: segment.is_inferred(),
            }
        };
        let before = answers[..answers.partition_point(|entry| entry.input.start() < offset)].last();
        let after = answers.get(answers.partition_point(|entry| entry.input.end() <= offset));
        match (before, after) {
            (Some(before), _) if bias == Bias::Left => answer(before, Bias::Left),
            (_, Some(after)) => answer(after, Bias::Right),
            _ => {
                let last = index.and_then(|index| index.last_run).or_else(|| self.mapped().last().copied());
                let last = last.map(|run| self.segment(run as usize));
                let (offset, inferred) =
                    last.map(|last| (last.output.end(), last.is_inferred())).unwrap_or_default();
                OutputPosition { offset, precision: Precision::Nearest, inferred }
            }
        }
    }

    /// Every output offset at which the source byte at `offset` is copied, in output order.
    pub fn copies_of(&self, source: SourceId, offset: TextSize) -> impl Iterator<Item = TextSize> {
        let byte = TextRange::new(offset, offset.checked_add(1.into()).unwrap_or(offset));
        let copies =
            self.segments_from(SourceSpan::new(source, byte)).filter(|found| found.origin.is_copied());
        copies.map(|copy| copy.output.start())
    }

    /// Finds where a source range went in the output.
    ///
    /// It yields one range for each stretch of consecutive output bytes whose origins lie within `span`, in
    /// output order. If the span was deleted, it yields nothing.
    pub fn outputs_of(&self, span: SourceSpan) -> impl Iterator<Item = TextRange> {
        let inside =
            move |found: &Segment<'_>| found.origin.span().is_some_and(|origin| span.contains(origin));
        let mut pieces = self.segments_from(span).filter(inside).map(|found| found.output).peekable();
        std::iter::from_fn(move || {
            let mut stretch = pieces.next()?;
            while let Some(next) = pieces.next_if(|next| next.start() == stretch.end()) {
                stretch = stretch.cover(next);
            }
            Some(stretch)
        })
    }

    /// The segments whose origins overlap `span`, in output order. Copied segments are cut to fit the span.
    /// The anchor of a derived segment may extend beyond it.
    pub fn segments_from(&self, span: SourceSpan) -> impl Iterator<Item = Segment<'_>> {
        let runs = self.source_index(span.source()).map(|index| index.runs_meeting(span.range()));
        runs.into_iter().flatten().map(move |run| {
            let segment = self.segment(run as usize);
            let Origin::Copied(copied) = segment.origin else { return segment };
            let kept = copied.range().intersect(span.range()).unwrap_or(copied.range());
            segment.clipped(kept - copied.range().start() + segment.output.start())
        })
    }
}

/// The output offset in `segment` that stands for a source caret within its origin.
fn caret_in(segment: Segment<'_>, caret: TextSize, bias: Bias) -> TextSize {
    match (segment.origin, bias) {
        (Origin::Copied(span), _) => segment.output.start() + (caret - span.range().start()),
        (_, Bias::Left) => segment.output.end(),
        (_, Bias::Right) => segment.output.start(),
    }
}

/// A position in the output, returned by [`ProvenanceMap::to_output`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputPosition {
    offset: TextSize,
    precision: Precision,
    inferred: bool,
}

impl OutputPosition {
    /// The byte offset in the output.
    pub fn offset(&self) -> TextSize {
        self.offset
    }

    /// How precise the answer is.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the answer was [inferred](crate::SourcePosition::is_inferred).
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }
}

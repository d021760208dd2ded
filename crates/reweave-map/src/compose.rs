//! Joins the maps of two steps into one.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::builder::BuilderInternals;
use crate::mark::MarkInternals;
use crate::{
    Labels, LabelsId, MapBuilder, MapError, Mark, Origin, ProvenanceMap, Segment, Source, SourceId,
    SourceSpan, TextRange,
};

/// Two small maps can multiply: each copy in the second repeats the segments of the first.
const MAX_GROWTH: usize = 1 << 24;

impl ProvenanceMap {
    /// The map of this step followed by `next`, which read this map's output.
    ///
    /// A byte that `next` copied resolves through this map. An anchor of `next` becomes the hull of its
    /// origins here, or synthetic if it has none. Other sources of `next` stay as they are, after this
    /// map's own.
    ///
    /// # Errors
    ///
    /// [`MapError::DoNotMeet`] if no source of `next` has this output's length and digest. Among
    /// several that have, the one with the output's name is taken, else the first.
    pub fn compose(&self, next: &Self) -> Result<Self, MapError> {
        let candidates =
            (0..).zip(next.sources()).filter(|(_, source)| source.has_same_content(&self.output));
        let best = candidates.min_by_key(|(_, source)| source.name() != self.output.name());
        self.compose_at(next, SourceId::new(best.map_or(u32::MAX, |(index, _)| index)))
    }

    /// Like [`compose`](Self::compose), naming the source of `next` that is this map's output.
    ///
    /// # Errors
    ///
    /// [`MapError::DoNotMeet`] if that source has another length or digest, and [`MapError::TooLarge`]
    /// if the result would have over 16 million segments and sites more than the two maps.
    pub fn compose_at(&self, next: &Self, joint: SourceId) -> Result<Self, MapError> {
        if !next.sources.get(joint.index()).is_some_and(|source| source.has_same_content(&self.output)) {
            return Err(MapError::DoNotMeet { output: self.output.name().to_owned() });
        }
        let mut composer = Composer::new(self, next, joint);
        let copies = next.segments().filter(|segment| segment.origin.is_copied());
        let ranges = copies.filter_map(|copy| copy.origin.span()).filter(|span| span.source() == joint);
        composer
            .spend(ranges.map(|span| self.indices_in(span.range()).len()).fold(0, usize::saturating_add))?;
        for segment in next.segments() {
            composer.resolve(segment)?;
        }
        for mark in self.marks() {
            composer.carry(mark)?;
        }
        for mark in next.marks() {
            let resolved = mark.map_spans(|span| composer.resolve_span(span));
            composer.builder.add_mark(resolved);
        }
        let scopes = self.composed_scopes(next, joint, &composer.renumbered)?;
        composer.builder.finish(next.output.clone())?.with_scopes(scopes)
    }
}

struct Composer<'map> {
    first: &'map ProvenanceMap,
    next: &'map ProvenanceMap,
    joint: SourceId,
    /// The new number of each source of `next`.
    renumbered: Vec<SourceId>,
    /// By the labels in `first` and in `next`, and the kind of the text's origin.
    copied_labels: FxHashMap<(LabelsId, LabelsId, Discriminant<Origin>), LabelsId>,
    budget: usize,
    builder: MapBuilder,
}

impl<'map> Composer<'map> {
    fn new(first: &'map ProvenanceMap, next: &'map ProvenanceMap, joint: SourceId) -> Self {
        let size = first.segments().len() + next.segments().len();
        let mut builder = MapBuilder::with_capacity(size);
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let known: FxHashMap<&Source, SourceId> =
            first.sources().iter().map(|source| (source, builder.add_source(source.clone()))).collect();
        let renumber = |(index, source): (usize, &Source)| match known.get(source) {
            _ if index == joint.index() => SourceId::FIRST,
            Some(&id) => id,
            None => builder.add_source(source.clone()),
        };
        let renumbered = next.sources().iter().enumerate().map(renumber).collect();
        let budget = MAX_GROWTH + 2 * size;
        Self { first, next, joint, renumbered, copied_labels: FxHashMap::default(), budget, builder }
    }

    fn resolve(&mut self, segment: Segment<'_>) -> Result<(), MapError> {
        self.spend(segment.sites().len())?;
        let (origin, labels) = match segment.origin {
            Origin::Copied(span) if span.source() == self.joint => return self.copy(segment, span.range()),
            Origin::Derived(span) if span.source() == self.joint => self.derive(segment, span.range()),
            other => (
                other.map_span(|span| self.renumber(span)),
                self.quoted_like(segment, segment.labels.clone(), &[]),
            ),
        };
        self.spend(labels.sites().len())?;
        let labels = self.builder.add_labels(labels);
        self.builder.push(segment.output.len(), origin, labels);
        Ok(())
    }

    fn copy(&mut self, segment: Segment<'_>, range: TextRange) -> Result<(), MapError> {
        for piece in self.first.segments_in(range) {
            let key = (piece.labels_id, segment.labels_id, discriminant(&piece.origin));
            let labels = match self.copied_labels.get(&key) {
                Some(&labels) => labels,
                None => {
                    let labels = self.labels_of_copy(segment, piece);
                    self.spend(labels.sites().len())?;
                    *self.copied_labels.entry(key).or_insert(self.builder.add_labels(labels))
                }
            };
            self.builder.push(piece.output.len(), piece.origin, labels);
        }
        Ok(())
    }

    fn labels_of_copy(&self, segment: Segment<'_>, piece: Segment<'_>) -> Labels {
        let mut labels = piece.labels.clone().with_inferred(piece.is_inferred() || segment.is_inferred());
        // A foreign map can name a token that it copied, and an inferred copy names the step that found it.
        if let Some(name) = segment.name().filter(|_| piece.name().is_none() && piece.origin.is_copied()) {
            labels = labels.with_name(name);
        }
        if let Some(pass) = segment.pass().filter(|_| piece.pass().is_none()) {
            labels = labels.with_pass(pass);
        }
        if piece.origin == Origin::Synthetic {
            labels
        } else {
            self.quoted_like(segment, labels, piece.sites())
        }
    }

    fn derive(&self, segment: Segment<'_>, anchor: TextRange) -> (Origin, Labels) {
        let hull = self.first.fold_hull(anchor);
        let Some(span) = hull.span() else { return (Origin::Synthetic, segment.labels.for_synthetic()) };
        let labels = match segment.name().map(|name| self.original_name(name, anchor, span)) {
            Some(Some(name)) => segment.labels.clone().with_name(name),
            Some(None) => segment.labels.without_name(),
            None => segment.labels.clone(),
        };
        (Origin::Derived(span), self.quoted_like(segment, labels, hull.sites()))
    }

    /// What is renamed twice keeps the name that the author wrote, and a name that a pass made up is dropped.
    fn original_name<'a>(&'a self, name: &'a str, anchor: TextRange, hull: SourceSpan) -> Option<&'a str> {
        let earlier = self.first.segment_at(anchor.start())?;
        let spelling = self.first.output.text().and_then(|text| text.get(Range::<usize>::from(anchor)));
        let is_made_up = !earlier.origin.is_copied() && earlier.pass().is_some() && spelling == Some(name);
        earlier.name().filter(|_| earlier.origin.span() == Some(hull)).or((!is_made_up).then_some(name))
    }

    /// `labels` with the resolved sites of `segment` outside the `inner` ones.
    fn quoted_like(&self, segment: Segment<'_>, labels: Labels, inner: &[SourceSpan]) -> Labels {
        let outer = segment.sites().iter().filter_map(|&site| self.resolve_span(site));
        labels.with_sites(outer.chain(inner.iter().copied()))
    }

    fn resolve_span(&self, span: SourceSpan) -> Option<SourceSpan> {
        if span.source() == self.joint {
            self.first.fold_hull(span.range()).span()
        } else {
            Some(self.renumber(span))
        }
    }

    fn renumber(&self, span: SourceSpan) -> SourceSpan {
        SourceSpan::new(self.renumbered[span.source().index()], span.range())
    }

    /// Puts a mark of the first map on each stretch that its text became. Synthetic text in between,
    /// such as the gaps that a foreign map leaves, does not end a stretch.
    fn carry(&mut self, mark: &Mark) -> Result<(), MapError> {
        let (next, marked) = (self.next, SourceSpan::new(self.joint, mark.output()));
        let stretches: Vec<TextRange> = next.outputs_of(marked).collect();
        self.spend(stretches.len())?;
        let bridged = |a: &TextRange, b: &TextRange| {
            let mut between = next.segments_in(TextRange::new(a.end(), b.start()));
            between.all(|gap| {
                gap.origin == Origin::Synthetic
                    || gap.sites().first().is_some_and(|site| marked.contains(*site))
            })
        };
        for group in stretches.chunk_by(bridged) {
            let output = group[0].cover(group[group.len() - 1]);
            let sites: Vec<_> =
                next.fold_hull(output).sites().iter().filter_map(|&site| self.resolve_span(site)).collect();
            self.builder.add_mark(mark.moved(output, &sites));
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), MapError> {
        let left = self.budget.checked_sub(work);
        self.budget =
            left.ok_or_else(|| MapError::TooLarge { limit: "16 million added segments and sites".into() })?;
        Ok(())
    }
}

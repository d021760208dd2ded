//! Joins the maps of two steps into one.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::builder::BuilderInternals;
use crate::mark::MarkInternals;
use crate::sites::{Landing, original_name};
use crate::{
    Labels, LabelsId, MapBuilder, MapError, Mark, Origin, ProvenanceMap, Segment, Source, SourceId,
    SourceSpan, TextRange,
};

/// Two small maps can multiply: each copy in the second repeats the segments of the first.
const MAX_GROWTH: usize = 1 << 24;

impl ProvenanceMap {
    /// Joins this map with the map of the next step, which took this map's output as its input. The result
    /// leads from the output of `next` to this map's sources.
    ///
    /// Text that `next` copied keeps the origin that it has in this map. Text that `next` derived from a
    /// range is now derived from that range's [hull](Self::hull), or is synthetic if the range has none. If
    /// `next` has other sources, they are kept, and listed after this map's sources.
    ///
    /// The input of `next` is recognised by its length and digest. If several sources match, the one with the
    /// same name as this map's output is used, or else the first.
    ///
    /// # Errors
    ///
    /// [`MapError::DoNotMeet`] if no source of `next` matches this map's output.
    pub fn compose(&self, next: &Self) -> Result<Self, MapError> {
        let candidates =
            (0..).zip(next.sources()).filter(|(_, source)| source.has_same_content(&self.output));
        let best = candidates.min_by_key(|(_, source)| source.name() != self.output.name());
        self.compose_at(next, SourceId::new(best.map_or(u32::MAX, |(index, _)| index)))
    }

    /// Like [`compose`](Self::compose), but `joint` says which source of `next` is this map's output.
    ///
    /// # Errors
    ///
    /// [`MapError::DoNotMeet`] if that source has a different length or digest. [`MapError::TooLarge`] if
    /// composing would add more than 16 million segments and sites to those of the two maps.
    pub fn compose_at(&self, next: &Self, joint: SourceId) -> Result<Self, MapError> {
        next.composed_after(&[(joint, self)])
    }

    /// The map of this step after several `earlier` ones, each of which wrote one of its sources.
    pub(crate) fn composed_after(&self, earlier: &[(SourceId, &Self)]) -> Result<Self, MapError> {
        let mut composer = Composer::new(self, earlier)?;
        let copies = self.segments().filter(|segment| segment.origin.is_copied());
        let repeated = copies.filter_map(|copy| copy.origin.span()).filter_map(|span| {
            Some(composer.inputs[span.source().index()].earlier?.indices_in(span.range()).len())
        });
        composer.spend(repeated.fold(0, usize::saturating_add))?;
        for segment in self.segments() {
            composer.resolve(segment)?;
        }
        for &(joint, map) in earlier {
            map.marks().try_for_each(|mark| composer.carry(joint, mark))?;
            for &directive in map.includes() {
                composer.builder.add_include(composer.input(joint).renumber(directive));
            }
        }
        for &directive in self.includes() {
            composer.resolve_span(directive).into_iter().for_each(|it| composer.builder.add_include(it));
        }
        for mark in self.marks() {
            let resolved = mark.map_spans(|span| composer.resolve_span(span));
            composer.builder.add_mark(resolved);
        }
        let scopes = self.composed_scopes(&composer.inputs)?;
        let parts = composer.inputs.iter().filter_map(|input| input.earlier).chain([self]);
        Ok(composer.builder.finish(self.output.clone())?.with_scopes(scopes)?.with_scopes_error_of(parts))
    }
}

/// What becomes of one source of the later map.
#[derive(Clone, Default)]
pub(crate) struct Input<'map> {
    /// The map of the step that wrote it, if there is one.
    pub(crate) earlier: Option<&'map ProvenanceMap>,
    /// The new number of each source of `earlier`, or else of this source alone.
    pub(crate) numbers: Vec<u32>,
}

impl Input<'_> {
    /// A span in a source of `earlier`, in the composed map's numbering.
    pub(crate) fn renumber(&self, span: SourceSpan) -> SourceSpan {
        SourceSpan::new(SourceId::new(self.numbers[span.source().index()]), span.range())
    }

    /// Where a range of this source came from.
    fn resolve(&self, range: TextRange) -> Option<SourceSpan> {
        let span = match self.earlier {
            Some(earlier) => earlier.fold_hull(range).span()?,
            None => SourceSpan::new(SourceId::FIRST, range),
        };
        Some(self.renumber(span))
    }
}

struct Composer<'map> {
    next: &'map ProvenanceMap,
    /// One for each source of `next`.
    inputs: Vec<Input<'map>>,
    /// By the joint, the labels in its earlier map and in `next`, and the kind of the text's origin.
    copied_labels: FxHashMap<(SourceId, LabelsId, LabelsId, Discriminant<Origin>), LabelsId>,
    budget: usize,
    builder: MapBuilder,
}

impl<'map> Composer<'map> {
    fn new(next: &'map ProvenanceMap, earlier: &[(SourceId, &'map ProvenanceMap)]) -> Result<Self, MapError> {
        let size = next.segments().len() + earlier.iter().map(|(_, map)| map.segments().len()).sum::<usize>();
        let mut builder = MapBuilder::with_capacity(size);
        let mut inputs = vec![Input::default(); next.sources().len()];
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let mut known: FxHashMap<&Source, u32> = FxHashMap::default();
        // A source is merged with its equal in another map, and never with one in its own.
        let mut number = |known: &FxHashMap<&Source, u32>, source: &Source| {
            known.get(source).copied().unwrap_or_else(|| builder.add_source(source.clone()).index() as u32)
        };
        for &(joint, map) in earlier {
            if !next.sources.get(joint.index()).is_some_and(|source| source.has_same_content(&map.output)) {
                return Err(MapError::DoNotMeet { output: map.output.name().to_owned() });
            }
            let numbers: Vec<_> = map.sources().iter().map(|source| number(&known, source)).collect();
            known.extend(map.sources().iter().zip(numbers.iter().copied()));
            inputs[joint.index()] = Input { earlier: Some(map), numbers };
        }
        for (input, source) in inputs.iter_mut().zip(next.sources()).filter(|(it, _)| it.earlier.is_none()) {
            input.numbers.push(number(&known, source));
        }
        let budget = MAX_GROWTH + 2 * size;
        Ok(Self { next, inputs, copied_labels: FxHashMap::default(), budget, builder })
    }

    fn resolve(&mut self, segment: Segment<'_>) -> Result<(), MapError> {
        let landing = &self.landing(segment.sites())?;
        let earlier = segment.origin.span().and_then(|span| self.input(span.source()).earlier);
        let (origin, labels) = match (segment.origin, earlier) {
            (Origin::Copied(span), Some(earlier)) => return self.copy(segment, span, earlier, landing),
            (Origin::Derived(span), Some(earlier)) => self.derive(segment, span, earlier, landing),
            (kept, _) => (
                kept.map_span(|span| self.resolve_span(span).unwrap_or(span)),
                segment.labels.clone().with_sites(landing.around(&[])),
            ),
        };
        self.spend(labels.sites().len())?;
        let labels = self.builder.add_labels(labels);
        self.builder.push(segment.output.len(), origin, labels);
        Ok(())
    }

    fn copy(
        &mut self,
        segment: Segment<'_>,
        span: SourceSpan,
        earlier: &ProvenanceMap,
        landing: &Landing,
    ) -> Result<(), MapError> {
        let joint = span.source();
        for piece in earlier.segments_in(span.range()) {
            let key = (joint, piece.labels_id, segment.labels_id, discriminant(&piece.origin));
            let labels = match self.copied_labels.get(&key) {
                Some(&labels) => labels,
                None => {
                    let labels = self.labels_of_copy(segment, piece, self.input(joint), landing);
                    self.spend(labels.sites().len())?;
                    *self.copied_labels.entry(key).or_insert(self.builder.add_labels(labels))
                }
            };
            let origin = piece.origin.map_span(|span| self.input(joint).renumber(span));
            self.builder.push(piece.output.len(), origin, labels);
        }
        Ok(())
    }

    fn labels_of_copy(
        &self,
        segment: Segment<'_>,
        piece: Segment<'_>,
        input: &Input<'_>,
        landing: &Landing,
    ) -> Labels {
        let mut labels = piece.labels.clone().with_inferred(piece.is_inferred() || segment.is_inferred());
        // A foreign map can name a token that it copied, and an inferred copy names the step that found it.
        if let Some(name) = segment.name().filter(|_| piece.name().is_none() && piece.origin.is_copied()) {
            labels = labels.with_name(name);
        }
        if let Some(pass) = segment.pass().filter(|_| piece.pass().is_none()) {
            labels = labels.with_pass(pass);
        }
        let sites = piece.sites().iter().map(|&site| input.renumber(site));
        match piece.origin {
            Origin::Synthetic => labels.with_sites(sites),
            _ => labels.with_sites(landing.around(sites)),
        }
    }

    fn derive(
        &self,
        segment: Segment<'_>,
        anchor: SourceSpan,
        earlier: &ProvenanceMap,
        landing: &Landing,
    ) -> (Origin, Labels) {
        let (hull, input) = (earlier.fold_hull(anchor.range()), self.input(anchor.source()));
        let Some(span) = hull.span() else { return (Origin::Synthetic, segment.labels.for_synthetic()) };
        let labels = match segment.name().map(|name| name_through(earlier, name, anchor.range(), span)) {
            Some(Some(name)) => segment.labels.clone().with_name(name),
            Some(None) => segment.labels.without_name(),
            None => segment.labels.clone(),
        };
        let labels = labels.with_inferred(segment.is_inferred() || hull.is_inferred());
        let sites = hull.sites().iter().map(|&site| input.renumber(site));
        (Origin::Derived(input.renumber(span)), labels.with_sites(landing.around(sites)))
    }

    /// Resolves the sites of some text of `next`.
    fn landing(&mut self, sites: &[SourceSpan]) -> Result<Landing, MapError> {
        let mut landing = Landing::default();
        for &site in sites {
            let input = self.input(site.source());
            let hull = input.earlier.map(|earlier| earlier.fold_hull(site.range())).unwrap_or_default();
            let earlier: Vec<_> = hull.sites().iter().map(|&site| input.renumber(site)).collect();
            if let Some(place) = input.resolve(site.range()) {
                landing.enter(place, &earlier);
            }
            self.spend(1 + earlier.len())?;
        }
        Ok(landing)
    }

    fn resolve_span(&self, span: SourceSpan) -> Option<SourceSpan> {
        self.input(span.source()).resolve(span.range())
    }

    fn input(&self, source: SourceId) -> &Input<'map> {
        &self.inputs[source.index()]
    }

    /// Puts a mark of an earlier map on each stretch that its text became. Synthetic text in between,
    /// such as the gaps that a foreign map leaves, does not end a stretch.
    fn carry(&mut self, joint: SourceId, mark: &Mark) -> Result<(), MapError> {
        let (next, marked) = (self.next, SourceSpan::new(joint, mark.output()));
        let mark = mark.map_spans(|span| Some(self.input(joint).renumber(span)));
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
            let landing = self.landing(next.fold_hull(output).sites())?;
            self.builder.add_mark(mark.moved(output, &landing));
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

/// The name of text that stands for `anchor` of the output of `map`, and is said to be renamed from `name`.
fn name_through<'a>(
    map: &'a ProvenanceMap,
    name: &'a str,
    anchor: TextRange,
    hull: SourceSpan,
) -> Option<&'a str> {
    let earlier = map.segment_at(anchor.start())?;
    let spelling = map.output.text().and_then(|text| text.get(Range::<usize>::from(anchor)));
    original_name(Some(name), hull, earlier.origin, earlier.labels, |name| spelling == Some(name))
}

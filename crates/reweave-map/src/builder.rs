use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::map::{Run, Table};
use crate::{
    Labels, MapError, Mark, Origin, ProvenanceMap, Source, SourceId, SourceSpan, TextRange, TextSize,
};

/// Builds a [`ProvenanceMap`] from segments, in output order. You need it to read a map format of your own.
/// Passes never need it.
///
/// Empty segments are dropped, and a segment that continues the previous one is merged with it. So equal maps
/// always have equal segments. Errors are reported by [`finish`](Self::finish).
#[derive(Debug)]
pub struct MapBuilder {
    sources: Vec<Source>,
    labels: IndexSet<Labels, FxBuildHasher>,
    runs: Vec<Run>,
    marks: Vec<Mark>,
    includes: Vec<SourceSpan>,
    len: TextSize,
    fault: Option<MapError>,
}

/// Identifies a set of [`Labels`] within one builder and its map. The default value means no labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LabelsId(pub(crate) u32);

impl LabelsId {
    /// The id as a small number, which you can use to index a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl MapBuilder {
    /// Starts an empty map.
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    /// Starts an empty map with room for `segments` segments.
    pub fn with_capacity(segments: usize) -> Self {
        let (labels, runs) = (IndexSet::from_iter([Labels::new()]), Vec::with_capacity(segments));
        Self {
            sources: Vec::new(),
            labels,
            runs,
            marks: Vec::new(),
            includes: Vec::new(),
            len: 0.into(),
            fault: None,
        }
    }

    /// Adds a source and returns its id. Sources are numbered in the order in which they are added.
    pub fn add_source(&mut self, source: Source) -> SourceId {
        self.sources.push(source);
        SourceId::new(self.sources.len() as u32 - 1)
    }

    /// Registers labels for use in [`push`](Self::push). If they have sites, add the sites' sources first.
    pub fn add_labels(&mut self, labels: Labels) -> LabelsId {
        if !labels.sites().iter().all(|site| self.holds(*site)) {
            self.refuse(TextRange::empty(self.len), "a site lies outside its source");
        }
        LabelsId(self.labels.insert_full(labels).0 as u32)
    }

    /// Records that a site is a directive that [includes](ProvenanceMap::includes) a file. Its source must be
    /// added already.
    pub fn add_include(&mut self, directive: SourceSpan) {
        if !self.holds(directive) {
            self.refuse(TextRange::empty(self.len), "an include lies outside its source");
        }
        self.includes.push(directive);
    }

    /// Appends a segment of `len` output bytes.
    #[inline]
    pub fn push(&mut self, len: TextSize, origin: Origin, labels: LabelsId) {
        let Some(end) = self.len.checked_add(len) else {
            return self.refuse(TextRange::empty(self.len), "the output passes 4 GiB");
        };
        if end == self.len {
            return;
        }
        if let Some(reason) = self.fault_of(len, origin, labels) {
            return self.refuse(TextRange::new(self.len, end), reason);
        }
        self.len = end;
        if let Some(last) = self.runs.last_mut().filter(|last| last.labels == labels)
            && let Some(origin) = joined(last.origin, origin)
        {
            *last = Run { end, origin, labels };
        } else {
            self.runs.push(Run { end, origin, labels });
        }
    }

    /// The length of the output so far.
    pub fn output_len(&self) -> TextSize {
        self.len
    }

    /// Finishes the map. This does not check that copied text equals its source; use
    /// [`ProvenanceMap::verify`] for that.
    ///
    /// # Errors
    ///
    /// - No source was added.
    /// - A span lies outside its source.
    /// - A copied segment and its span have different lengths.
    /// - A derived segment has an empty anchor.
    /// - The segments do not add up to the length of `output`.
    pub fn finish(mut self, output: Source) -> Result<ProvenanceMap, MapError> {
        if self.len != output.len() {
            let gap = TextRange::empty(self.len).cover_offset(output.len());
            self.refuse(gap, "the segments and the output differ in length");
        }
        let fits = |mark: &&Mark| {
            let mut spans = mark.labels().sites().iter().copied().chain(mark.span());
            mark.output().end() <= self.len && spans.all(|span| self.holds(span))
        };
        if let Some(stray) = self.marks.iter().find(|mark| !fits(mark)) {
            self.refuse(stray.output(), "a mark lies outside the texts");
        }
        if let Some(fault) = self.fault.or(self.sources.is_empty().then_some(MapError::NoSources)) {
            return Err(fault);
        }
        self.marks.sort_by_key(|mark| (mark.output().start(), Reverse(mark.output().end())));
        self.includes.sort_by_key(crate::chain::order);
        self.includes.dedup();
        let table = Table { runs: self.runs, labels: self.labels.into_iter().collect(), ..Table::default() };
        Ok(ProvenanceMap {
            output,
            sources: self.sources.into(),
            marks: self.marks.into(),
            includes: self.includes.into(),
            scopes: None,
            table: Arc::new(table),
        })
    }

    #[inline]
    fn fault_of(&self, len: TextSize, origin: Origin, labels: LabelsId) -> Option<&'static str> {
        match origin {
            _ if labels.index() >= self.labels.len() => Some("its labels belong to another map"),
            Origin::Copied(span) | Origin::Derived(span) if !self.holds(span) => {
                Some("it lies outside its source")
            }
            Origin::Copied(span) if span.range().len() != len => Some("it is copied, but changes length"),
            Origin::Derived(span) if span.range().is_empty() => Some("its anchor is empty"),
            _ => None,
        }
    }

    #[inline]
    fn holds(&self, span: SourceSpan) -> bool {
        self.sources.get(span.source().index()).is_some_and(|source| span.range().end() <= source.len())
    }

    #[cold]
    fn refuse(&mut self, output: TextRange, reason: &'static str) {
        self.fault.get_or_insert(MapError::BadSegment { output, reason: reason.into() });
    }
}

impl Default for MapBuilder {
    fn default() -> Self {
        Self::new()
    }
}

/// The origin of two neighbours as one segment, if the second continues the first.
#[inline]
fn joined(first: Origin, second: Origin) -> Option<Origin> {
    match (first, second) {
        (Origin::Copied(a), Origin::Copied(b)) => (a.source() == b.source()
            && a.range().end() == b.range().start())
        .then(|| Origin::Copied(SourceSpan::new(a.source(), a.range().cover(b.range())))),
        _ => (first == second).then_some(first),
    }
}

/// Adds what map files do not hold.
pub trait BuilderInternals {
    /// Adds a mark.
    fn add_mark(&mut self, mark: Mark);
}

impl BuilderInternals for MapBuilder {
    fn add_mark(&mut self, mark: Mark) {
        self.marks.push(mark);
    }
}

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;

use crate::hull::HullTree;
use crate::scopes::LazyScopes;
use crate::source_index::SourceIndex;
use crate::{
    Labels, LabelsId, MapError, Mark, Origin, Segment, Source, SourceId, SourceSpan, TextRange, TextSize,
};

/// Tells you where each byte of an output came from, and where each byte of a source went.
///
/// | question | method |
/// | --- | --- |
/// | Where did this output come from? | [`to_source`](Self::to_source), [`hull`](Self::hull), [`segments_in`](Self::segments_in) |
/// | Where did this source go? | [`to_output`](Self::to_output), [`copies_of`](Self::copies_of), [`outputs_of`](Self::outputs_of) |
/// | How do I apply an edit of the output to the source? | [`write_back`](Self::write_back) |
/// | How do I join this map with that of a later step? | [`compose`](Self::compose) |
///
/// Looking up a position always gives an answer, takes logarithmic time, and reports how
/// [precise](crate::Precision) the answer is. Cloning is O(1). `Debug` prints a table of the segments.
#[derive(Clone)]
pub struct ProvenanceMap {
    pub(crate) output: Source,
    /// Never empty.
    pub(crate) sources: Arc<[Source]>,
    pub(crate) marks: Arc<[Mark]>,
    /// Sorted.
    pub(crate) includes: Arc<[SourceSpan]>,
    pub(crate) scopes: Option<Arc<LazyScopes>>,
    pub(crate) table: Arc<Table>,
}

/// The segments, and the indexes that lookups build on first use.
#[derive(Default)]
pub(crate) struct Table {
    /// Each run starts where the last one ends, and no two neighbours could be one.
    pub(crate) runs: Vec<Run>,
    pub(crate) labels: Vec<Labels>,
    pub(crate) mapped: OnceLock<Vec<u32>>,
    pub(crate) hulls: OnceLock<HullTree>,
    pub(crate) by_source: OnceLock<Vec<SourceIndex>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) end: TextSize,
    pub(crate) origin: Origin,
    pub(crate) labels: LabelsId,
}

impl ProvenanceMap {
    /// The map of an unchanged text: every byte maps to itself.
    pub fn identity(source: Source) -> Self {
        let origin = Origin::Copied(SourceSpan::new(SourceId::FIRST, TextRange::up_to(source.len())));
        let run = Run { end: source.len(), origin, labels: LabelsId::default() };
        let runs = if source.is_empty() { Vec::new() } else { vec![run] };
        let table = Arc::new(Table { runs, labels: vec![Labels::new()], ..Table::default() });
        Self {
            output: source.clone(),
            sources: Arc::new([source]),
            marks: Arc::default(),
            includes: Arc::default(),
            scopes: None,
            table,
        }
    }

    /// The generated text.
    pub fn output(&self) -> &Source {
        &self.output
    }

    /// The texts that the output came from. There is at least one.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The source with this id.
    ///
    /// # Panics
    ///
    /// If the map has no such source, which means that `id` belongs to another map.
    pub fn source(&self, id: SourceId) -> &Source {
        &self.sources[id.index()]
    }

    /// The text of a span, or `None` if the map lacks the text of that source.
    pub fn source_text(&self, span: SourceSpan) -> Option<&str> {
        self.sources.get(span.source().index())?.text()?.get(std::ops::Range::<usize>::from(span.range()))
    }

    /// Renames the output. The new name also decides what [ends a line](crate::LineEnds::for_path) in it.
    #[must_use]
    pub fn with_output_name(self, name: impl Into<Arc<str>>) -> Self {
        Self { output: self.output.renamed(name), ..self }
    }

    /// Replaces the output, in order to add or remove its text.
    ///
    /// # Errors
    ///
    /// [`MapError::Stale`] if its length or digest differs from what the map was made for.
    pub fn with_output(mut self, output: Source) -> Result<Self, MapError> {
        self.output = checked_replacement(&self.output, output)?;
        Ok(self)
    }

    /// Replaces each source, in order to rename it or to add or remove its text.
    ///
    /// # Errors
    ///
    /// [`MapError::Stale`] if a length or digest differs from what the map was made for.
    pub fn with_sources(
        mut self,
        mut replace: impl FnMut(SourceId, &Source) -> Source,
    ) -> Result<Self, MapError> {
        let numbered = (0..).map(SourceId::new).zip(self.sources.iter());
        self.sources =
            numbered.map(|(id, old)| checked_replacement(old, replace(id, old))).collect::<Result<_, _>>()?;
        Ok(self)
    }

    /// Records `pass` as the writer of all generated text that has no pass yet. Other tools' maps name no
    /// passes.
    #[must_use]
    pub fn attributed_to(self, pass: &str) -> Self {
        let (pass, mut labels) = (Arc::<str>::from(pass), IndexSet::<Labels>::from([Labels::new()]));
        let relabel = |run: &Run| {
            let mut own = self.table.labels[run.labels.index()].clone();
            if own.pass().is_none() && !run.origin.is_copied() {
                own = own.with_pass(pass.clone());
            }
            Run { labels: LabelsId(labels.insert_full(own).0 as u32), ..*run }
        };
        let runs = self.table.runs.iter().map(relabel).collect();
        Self {
            table: Arc::new(Table { runs, labels: labels.into_iter().collect(), ..Table::default() }),
            ..self
        }
    }

    /// All segments, in output order.
    #[inline]
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment<'_>> + DoubleEndedIterator + Clone {
        (0..self.table.runs.len()).map(|index| self.segment(index))
    }

    /// The segment that contains the output byte at `offset`, or `None` if `offset` is at or past the end.
    pub fn segment_at(&self, offset: TextSize) -> Option<Segment<'_>> {
        let index = self.index_at(offset);
        (index < self.table.runs.len()).then(|| self.segment(index))
    }

    /// The segments that overlap an output range, in order. The first and the last are cut to fit the range.
    pub fn segments_in(
        &self,
        range: TextRange,
    ) -> impl ExactSizeIterator<Item = Segment<'_>> + DoubleEndedIterator {
        self.indices_in(range).map(move |index| self.segment(index).clipped(range))
    }

    /// All marks, in output order. A mark comes before the marks inside it.
    pub fn marks(&self) -> impl ExactSizeIterator<Item = &Mark> + DoubleEndedIterator + Clone {
        self.marks.iter()
    }

    /// The marks whose data is a `T`, in the same order.
    pub fn marks_of<T: Any>(&self) -> impl Iterator<Item = (&Mark, &T)> {
        self.marks.iter().filter_map(|mark| Some((mark, mark.data()?)))
    }

    /// Checks the map against the texts that it contains. No segment may start or end inside a character, and
    /// every copied segment must have the same bytes as its source range.
    ///
    /// # Errors
    ///
    /// [`MapError::BadSegment`] for the first segment that fails.
    pub fn verify(&self) -> Result<(), MapError> {
        for segment in self.segments() {
            let bad =
                |reason: &str| Err(MapError::BadSegment { output: segment.output, reason: reason.into() });
            let written =
                self.output.text().map(|text| text.get(std::ops::Range::<usize>::from(segment.output)));
            let at_hand = |span: &SourceSpan| self.source(span.source()).text().is_some();
            let read = segment.origin.span().filter(at_hand).map(|span| self.source_text(span));
            match (written, read) {
                (Some(None), _) | (_, Some(None)) => return bad("it starts or ends inside a character"),
                (Some(written), Some(read)) if segment.origin.is_copied() && written != read => {
                    return bad("it is copied, but differs from its source");
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn segment(&self, index: usize) -> Segment<'_> {
        let Table { runs, labels, .. } = &*self.table;
        let run = runs[index];
        let start = index.checked_sub(1).map_or(TextSize::new(0), |before| runs[before].end);
        let output = TextRange::new(start, run.end);
        Segment { output, origin: run.origin, labels_id: run.labels, labels: &labels[run.labels.index()] }
    }

    /// The index of the run that holds `offset`, or the number of runs.
    pub(crate) fn index_at(&self, offset: TextSize) -> usize {
        self.table.runs.partition_point(|run| run.end <= offset)
    }

    pub(crate) fn indices_in(&self, range: TextRange) -> std::ops::Range<usize> {
        if range.is_empty() {
            return 0..0;
        }
        let last = self.index_at(range.end() - TextSize::new(1));
        self.index_at(range.start())..self.table.runs.len().min(last + 1)
    }

    /// The indices of the runs that are not synthetic.
    pub(crate) fn mapped(&self) -> &[u32] {
        self.table.mapped.get_or_init(|| {
            let numbered = (0..).zip(&self.table.runs);
            numbered.filter(|(_, run)| run.origin != Origin::Synthetic).map(|(index, _)| index).collect()
        })
    }
}

fn checked_replacement(old: &Source, new: Source) -> Result<Source, MapError> {
    if old.has_same_content(&new) { Ok(new) } else { Err(MapError::Stale { name: new.name().to_owned() }) }
}

/// Maps are equal if their sources, segments, includes, scopes and output contents are. Marks hold opaque data and
/// are not compared.
impl PartialEq for ProvenanceMap {
    fn eq(&self, other: &Self) -> bool {
        self.sources == other.sources
            && (self.output.len(), self.output.digest()) == (other.output.len(), other.output.digest())
            && self.segments().eq(other.segments())
            && self.includes == other.includes
            && self.scopes() == other.scopes()
    }
}

impl Eq for ProvenanceMap {}

impl fmt::Debug for ProvenanceMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for segment in self.segments() {
            write!(f, "{segment:?}")?;
            match self.output.text().and_then(|text| text.get(std::ops::Range::<usize>::from(segment.output)))
            {
                Some(text) => writeln!(f, ": {text:?}")?,
                None => writeln!(f)?,
            }
        }
        Ok(())
    }
}

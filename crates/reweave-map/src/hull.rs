//! The narrowest source span that holds the origins of some output, as a fold over its segments.

use std::ops::Range;
use std::sync::Arc;

use crate::{Labels, ProvenanceMap, Segment, SourceSpan, TextRange};

/// The hull of the bytes folded so far.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    span: Option<SourceSpan>,
    /// The sites that all the bytes share are the first `shared` of these.
    sites: Option<Arc<[SourceSpan]>>,
    shared: usize,
    /// Whether bytes of another source than the first one's were left out.
    partial: bool,
    inferred: bool,
}

/// The hull of a block of segments, kept so that a wide range need not visit them all.
#[derive(Clone, Debug, Default)]
pub struct HullSummary(Hull);

impl Hull {
    /// Folds in mapped bytes that come after those so far.
    #[inline]
    pub fn add(&mut self, span: SourceSpan, labels: &Labels) {
        self.join(span, labels.shared_sites(), labels.sites().len(), labels.is_inferred());
    }

    /// Folds in a whole block, unless it left bytes out: those may count here, so the caller must
    /// add the block's parts instead.
    #[must_use]
    pub fn add_summary(&mut self, HullSummary(block): &HullSummary) -> bool {
        if let Some(span) = block.span.filter(|_| !block.partial) {
            self.join(span, block.sites.as_ref(), block.shared, block.inferred);
        }
        !block.partial
    }

    /// Keeps this hull for [`add_summary`](Self::add_summary).
    pub fn into_summary(self) -> HullSummary {
        HullSummary(self)
    }

    /// None if every byte was synthetic.
    #[inline]
    pub fn span(&self) -> Option<SourceSpan> {
        self.span
    }

    /// The sites that all the bytes share.
    #[inline]
    pub fn sites(&self) -> &[SourceSpan] {
        self.sites.as_deref().map_or(&[], |sites| &sites[..self.shared])
    }

    /// Whether the origin of any of the bytes was found by a diff.
    #[inline]
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    #[inline]
    fn join(&mut self, span: SourceSpan, sites: Option<&Arc<[SourceSpan]>>, count: usize, inferred: bool) {
        let Some(own) = self.span else {
            return *self =
                Self { span: Some(span), sites: sites.cloned(), shared: count, partial: false, inferred };
        };
        let theirs = sites.map_or(&[][..], |sites| &sites[..count]);
        let shared = self.sites().iter().zip(theirs).take_while(|(a, b)| a == b).count();
        // Bytes with a site that not all share count as that site, so an inlined body does not stretch
        // the hull to where it was defined.
        let (a, b) = (*self.sites().get(shared).unwrap_or(&own), *theirs.get(shared).unwrap_or(&span));
        if a.source() == b.source() {
            self.span = Some(SourceSpan::new(a.source(), a.range().cover(b.range())));
            self.shared = shared;
            self.inferred |= inferred;
        } else {
            self.partial = true;
        }
    }
}

const FAN_OUT: usize = 16;

/// Summaries of a map's runs: level 0 of every 16 runs, level 1 of every 16 of those, and so on.
#[derive(Default)]
pub(crate) struct HullTree {
    levels: Vec<Vec<HullSummary>>,
}

impl ProvenanceMap {
    pub(crate) fn fold_hull(&self, range: TextRange) -> Hull {
        let (mut hull, runs) = (Hull::default(), self.indices_in(range));
        if runs.len() <= 2 * FAN_OUT {
            runs.for_each(|index| add_segment(&mut hull, self.segment(index).clipped(range)));
        } else {
            let tree = self.table.hulls.get_or_init(|| HullTree::new(self));
            add_segment(&mut hull, self.segment(runs.start).clipped(range));
            tree.fold(self, runs.start + 1..runs.end - 1, &mut hull);
            add_segment(&mut hull, self.segment(runs.end - 1).clipped(range));
        }
        hull
    }
}

impl HullTree {
    fn new(map: &ProvenanceMap) -> Self {
        let (mut tree, mut width) = (Self::default(), FAN_OUT);
        while width <= map.table.runs.len() {
            let summary = |block: usize| {
                let mut hull = Hull::default();
                tree.fold(map, block * width..(block + 1) * width, &mut hull);
                hull.into_summary()
            };
            let level = (0..map.table.runs.len() / width).map(summary).collect();
            tree.levels.push(level);
            width *= FAN_OUT;
        }
        tree
    }

    fn fold(&self, map: &ProvenanceMap, mut runs: Range<usize>, hull: &mut Hull) {
        while !runs.is_empty() {
            let widest_first = self.levels.iter().enumerate().rev();
            let taken = widest_first
                .map(|(height, level)| (FAN_OUT.pow(height as u32 + 1), level))
                .filter(|&(width, _)| runs.start.is_multiple_of(width) && width <= runs.len())
                .find(|&(width, level)| hull.add_summary(&level[runs.start / width]));
            if taken.is_none() {
                add_segment(hull, map.segment(runs.start));
            }
            runs.start += taken.map_or(1, |(width, _)| width);
        }
    }
}

pub(crate) fn add_segment(hull: &mut Hull, segment: Segment<'_>) {
    if let Some(span) = segment.origin.span() {
        hull.add(span, segment.labels);
    }
}

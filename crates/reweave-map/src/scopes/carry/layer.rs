//! The ranges over one text, indexed by position.

use super::Coordinate;
use crate::scopes::GeneratedRange;

pub(super) struct Layer<P> {
    pub(super) ranges: Vec<GeneratedRange<P>>,
    /// Each position where a range starts or ends, with the innermost range from there on.
    edges: Vec<(P, Option<usize>)>,
    /// Each position where a binding changes, in order.
    changes: Vec<P>,
}

impl<P: Coordinate> Layer<P> {
    pub(super) fn new(ranges: Vec<GeneratedRange<P>>) -> Self {
        let mut edges = Vec::new();
        let mut open = None;
        for index in 0..=ranges.len() {
            let next = ranges.get(index);
            while let Some(done) = open.filter(|_| open != next.and_then(|range| range.parent)) {
                open = ranges[done].parent;
                edges.push((ranges[done].end, open));
            }
            open = Some(index);
            edges.extend(next.map(|range| (range.start, open)));
        }
        let changes = change_points(&ranges);
        Self { ranges, edges, changes }
    }

    pub(super) fn size(&self) -> usize {
        self.ranges.iter().map(|range| 1 + range.bindings.len()).sum::<usize>() + self.changes.len()
    }

    /// The innermost range that holds `position`.
    pub(super) fn range_at(&self, position: P) -> Option<usize> {
        self.edges[..self.edges.partition_point(|&(edge, _)| edge <= position)].last()?.1
    }

    /// The first position after `position` where a range or a binding starts or ends.
    pub(super) fn next_stop(&self, position: P) -> Option<P> {
        let edge = self.edges.get(self.edges.partition_point(|&(edge, _)| edge <= position));
        let change = self.changes.get(self.changes_until(position));
        edge.map(|&(edge, _)| edge).into_iter().chain(change.copied()).min()
    }

    /// How many changes of a binding lie at or before `position`.
    pub(super) fn changes_until(&self, position: P) -> usize {
        self.changes.partition_point(|&change| change <= position)
    }

    /// `innermost` and the ranges around it, outwards.
    pub(super) fn around(&self, innermost: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(innermost, |&index| self.ranges[index].parent)
    }
}

/// The positions where a binding of one of `ranges` changes, in order.
pub(super) fn change_points<P: Coordinate>(ranges: &[GeneratedRange<P>]) -> Vec<P> {
    let bindings = ranges.iter().flat_map(|range| &range.bindings);
    let mut points: Vec<_> = bindings.flat_map(|binding| &binding.changes).map(|&(from, _)| from).collect();
    points.sort_unstable();
    points
}

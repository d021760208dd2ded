use crate::Edits;
use crate::edits::Site;
use crate::span::Span;

/// Where the edits of the phase start and end.
pub(super) struct Others {
    /// Edited and quoted ranges, and bare offsets as empty ones, in preorder.
    ranges: Vec<Span>,
    /// Their starts and ends, sorted.
    edges: Vec<u32>,
}

impl Others {
    pub(super) fn new(edits: &Edits) -> Self {
        let mut ranges = Vec::new();
        for (edit, record) in edits.standing() {
            ranges.extend(record.has_range().then_some(record.range));
            ranges.extend(edits.quotes_of(edit));
            ranges.extend(edits.placement(edit).map(|placement| match placement.site {
                Site::Side { range, .. } => range,
                bare => Span::at(edits.offset_of(bare)),
            }));
        }
        ranges.retain(|range| range.start <= range.end);
        ranges.sort_unstable_by_key(|range| range.preorder());
        let mut edges: Vec<u32> = ranges.iter().flat_map(|range| [range.start, range.end]).collect();
        edges.sort_unstable();
        Self { ranges, edges }
    }

    /// A number that is the same for all text between two neighbouring edges.
    pub(super) fn zone_of(&self, range: Span) -> usize {
        self.edges.partition_point(|&edge| edge <= range.start)
    }

    fn has(&self, range: Span) -> bool {
        self.ranges.binary_search_by_key(&range.preorder(), |range| range.preorder()).is_ok()
    }

    /// Whether an edit on `range` would have the same range as another, or an edge of one inside it.
    pub(super) fn clash_with(&self, range: Span) -> bool {
        let next_edge = self.edges.get(self.zone_of(range));
        !range.is_empty() && (self.has(range) || next_edge.is_some_and(|&edge| edge < range.end))
    }

    /// Whether quotes of parts of `whole` that start and end at `cuts` would cross or miss an edit in it.
    pub(super) fn are_cut_by(&self, cuts: impl Iterator<Item = u32>, whole: Span) -> bool {
        let mut cuts: Vec<u32> = cuts.filter(|&cut| whole.start < cut && cut < whole.end).collect();
        cuts.sort_unstable();
        let is_cut = |range: &Span| match range.is_empty() {
            true => cuts.binary_search(&range.start).is_ok(),
            false => {
                cuts.get(cuts.partition_point(|&cut| cut <= range.start)).is_some_and(|&cut| cut < range.end)
            }
        };
        let first = self.ranges.partition_point(|range| range.preorder() <= whole.preorder());
        !cuts.is_empty()
            && self.ranges[first..].iter().take_while(|range| range.start < whole.end).any(is_cut)
    }
}

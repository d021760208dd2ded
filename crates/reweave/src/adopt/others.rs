use crate::EditId;
use crate::Edits;
use crate::edits::RawPlace;
use crate::span::Span;

/// Where the edits of the phase start and end.
pub(super) struct Others {
    /// Edited and quoted ranges, and bare offsets as empty ones, in preorder; each with an edit that has it.
    ranges: Vec<(Span, EditId)>,
    /// Their starts and ends, sorted.
    edges: Vec<u32>,
}

impl Others {
    pub(super) fn new(edits: &Edits) -> Self {
        let mut ranges = Vec::new();
        for (edit, record) in edits.standing() {
            let place = edits.placement(edit).map(|placement| match placement.place {
                RawPlace::Side { range, .. } => range,
                bare => Span::at(edits.offset_of(bare)),
            });
            let all = edits.quotes_of(edit).chain(place).chain(record.has_range().then_some(record.range));
            ranges.extend(all.filter(|range| range.start <= range.end).map(|range| (range, edit)));
        }
        ranges.sort_unstable_by_key(|&(range, edit)| (range.preorder(), edit));
        ranges.dedup_by_key(|(range, _)| *range);
        let mut edges: Vec<u32> = ranges.iter().flat_map(|(range, _)| [range.start, range.end]).collect();
        edges.sort_unstable();
        Self { ranges, edges }
    }

    /// Those that start in `whole` and are not `whole` or around it.
    pub(super) fn inside(&self, whole: Span) -> &[(Span, EditId)] {
        let rest =
            &self.ranges[self.ranges.partition_point(|(range, _)| range.preorder() <= whole.preorder())..];
        &rest[..rest.partition_point(|(range, _)| range.start < whole.end)]
    }

    /// Whether an edit on `range` would have the same range as another, or an edge of one inside it.
    pub(super) fn clash_with(&self, range: Span) -> bool {
        let next_edge = self.edges.get(self.edges.partition_point(|&edge| edge <= range.start));
        let is_taken =
            self.ranges.binary_search_by_key(&range.preorder(), |(range, _)| range.preorder()).is_ok();
        !range.is_empty() && (is_taken || next_edge.is_some_and(|&edge| edge < range.end))
    }

    /// Whether quotes of parts of `whole` that start and end at `cuts` would cross or miss an edit in it.
    pub(super) fn are_cut_by(&self, cuts: impl Iterator<Item = u32>, whole: Span) -> bool {
        let mut cuts: Vec<u32> = cuts.filter(|&cut| whole.start < cut && cut < whole.end).collect();
        cuts.sort_unstable();
        self.inside(whole).iter().any(|(range, _)| {
            let next = cuts.get(cuts.partition_point(|&cut| cut <= range.start));
            next.is_some_and(|&cut| cut < range.end)
                || range.is_empty() && cuts.binary_search(&range.start).is_ok()
        })
    }
}

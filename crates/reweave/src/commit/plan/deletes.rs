//! Deletes that cross are one delete.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Layer, Rank};
use crate::edits::Depth;
use crate::span::Span;

/// Deletes that are linked by crossing.
struct Group {
    union: Span,
    members: Vec<usize>,
    /// The ends of those members that a later delete can still cross.
    open_ends: BinaryHeap<Reverse<u32>>,
}

/// Grows each delete to the union of all that it is linked to. `layers` are in preorder; returns whether
/// any changed.
pub(super) fn join_crossing(layers: &mut [Layer]) -> bool {
    // The open groups nest: all open ends of one come before those of the group below it.
    let (mut open, mut closed) = (Vec::<Group>::new(), Vec::new());
    for (index, range) in layers
        .iter()
        .enumerate()
        .filter(|(_, layer)| layer.rank == Rank::Delete)
        .map(|(at, layer)| (at, layer.range))
    {
        while let Some(top) = open.last_mut().filter(|top| top.first_end() <= range.start) {
            top.open_ends.pop();
            closed
                .extend(open.pop_if(|top| top.open_ends.is_empty()).filter(|group| group.members.len() > 1));
        }
        let mut group = Group { union: range, members: vec![index], open_ends: [Reverse(range.end)].into() };
        while let Some(crossed) = open.pop_if(|top| top.first_end() < range.end) {
            group = group.merged(crossed);
        }
        open.push(group);
    }
    closed.extend(open.into_iter().filter(|group| group.members.len() > 1));
    for group in &closed {
        for &member in &group.members {
            (layers[member].range, layers[member].depth) = (group.union, Depth::OUTERMOST);
        }
    }
    !closed.is_empty()
}

impl Group {
    fn first_end(&self) -> u32 {
        self.open_ends.peek().map_or(0, |end| end.0)
    }

    fn merged(self, other: Self) -> Self {
        let (mut large, small) =
            if self.members.len() >= other.members.len() { (self, other) } else { (other, self) };
        large.union = large.union.cover(small.union);
        large.members.extend(small.members);
        small.open_ends.into_iter().for_each(|end| large.open_ends.push(end));
        large
    }
}

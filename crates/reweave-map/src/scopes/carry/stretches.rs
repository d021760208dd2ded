//! Joins neighbouring parts that lie in the same node.

use std::ops::Range;

use super::{Budget, Coordinate, World};
use crate::scopes::{FrameType, GeneratedRange, ScopesError};

/// Consecutive parts within one node, with the unmapped text between them. It becomes a range.
pub(super) struct Stretch {
    pub(super) node: usize,
    pub(super) parts: Range<usize>,
    parent: Option<usize>,
    /// The innermost of the step's own ranges in which this one's variables are to be looked up.
    pub(super) own_range: Option<usize>,
}

/// The stretches, in pre-order.
pub(super) fn sweep<P: Coordinate>(
    world: &World<'_, P>,
    budget: &mut Budget,
) -> Result<Vec<Stretch>, ScopesError> {
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut is_open = vec![false; world.nodes.len()];
    let mut entered = Vec::new();
    for index in 0..=world.parts.len() {
        let mut kept = world.placed.get(index).copied().flatten();
        while let Some(node) = kept.filter(|&node| !is_open[node]) {
            entered.push(node);
            kept = world.nodes[node].parent;
        }
        budget.spend(entered.len())?;
        while let Some(done) = open.pop_if(|top| Some(stretches[*top].node) != kept) {
            stretches[done].parts.end = index;
            is_open[stretches[done].node] = false;
        }
        for node in entered.drain(..).rev() {
            let parent = open.last().copied();
            let own_range = parent.and_then(|parent| stretches[parent].own_range);
            open.push(stretches.len());
            stretches.push(Stretch { node, parts: index..index, parent, own_range });
            is_open[node] = true;
        }
        // Two tools rarely agree on where a function starts, so go by the deepest range that its text is in.
        if let Some(&top) = open.last() {
            stretches[top].own_range = stretches[top].own_range.max(world.parts[index].own_range);
        }
    }
    Ok(stretches)
}

impl Stretch {
    /// The range that the stretch becomes, still without bindings.
    pub(super) fn range<P: Coordinate>(&self, world: &World<'_, P>) -> GeneratedRange<P> {
        let earlier = world.input_range(self.node);
        let extent = world.parts[self.parts.start].start..world.parts[self.parts.end - 1].end;
        let (frame_type, call_site) = match world.nodes[self.node].inlined_at {
            None => (earlier.frame_type, earlier.call_site),
            Some(site) => {
                let is_authors = earlier.frame_type == FrameType::Original && earlier.definition.is_some();
                (FrameType::None, world.step.locate(site).filter(|_| is_authors))
            }
        };
        let (parent, definition) = (self.parent, earlier.definition);
        GeneratedRange { parent, definition, frame_type, call_site, ..GeneratedRange::new(extent) }
    }
}

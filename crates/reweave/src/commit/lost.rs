//! Nothing may vanish unless an edit drops it on purpose.

use super::arrivals::{Bound, Slot};
use super::layers::Rank;
use super::measure::Reach;
use super::walk::Side;
use super::{Fault, Faults, Plan};
use crate::Operation;
use crate::span::NONE;

/// An edit that does not reach the output must lie under an overwrite or delete that is nearer to it than
/// any layer that shows.
pub(super) fn check_edits(plan: &Plan<'_>, reach: &Reach) -> Result<(), Faults> {
    let Plan { edits, tree, .. } = plan;
    let on_ranges = (0..)
        .zip(&tree.layers)
        .filter(|(_, layer)| layer.rank != Rank::Place && edits.record(layer.edit).op != Operation::Delete);
    let inserts =
        plan.places.in_order.iter().filter(|bound| edits.record(bound.edit).op == Operation::Insert);
    let mut missing = on_ranges
        .filter(|(_, layer)| !reach.is_live(layer.edit))
        .map(|(index, layer)| (layer.edit, plan.layer_around(index)))
        .chain(
            inserts
                .filter(|bound| !reach.is_live(bound.edit))
                .map(|bound| (bound.edit, plan.layer_around_slot(bound.slot))),
        )
        .filter(|&(edit, _)| !edits.record(edit).optional)
        .peekable();
    if missing.peek().is_none() {
        return Ok(());
    }
    // For each layer, the layer that loses whatever is missing beneath it, or `NONE`.
    let mut losers: Vec<u32> = Vec::with_capacity(tree.layers.len());
    for (index, layer) in (0..).zip(&tree.layers) {
        losers.push(match layer.rank {
            Rank::Overwrite | Rank::Delete => NONE,
            _ if reach.shows(index) => index,
            _ => losers.get(plan.layer_around(index) as usize).copied().unwrap_or(NONE),
        });
    }
    let loser_of = |around: u32| losers.get(around as usize).filter(|&&loser| loser != NONE);
    let lost = |(edit, around)| Some(Fault::LostEdit { edit, around: tree.layer(*loser_of(around)?).edit });
    Faults::check(missing.filter_map(lost).collect())
}

/// An insert dies with its place, but hoisted and prepended text is needed elsewhere.
pub(super) fn check_destinations(plan: &Plan<'_>, reach: &Reach, chosen: &[Bound]) -> Result<(), Faults> {
    let is_stranded = |bound: &&Bound| {
        plan.edits.record(bound.edit).op != Operation::Insert && !reach.has_entered(bound.edit, Side::There)
    };
    let valid = |layer: u32| (layer != NONE).then_some(layer);
    let fault = |stranded: &Bound| {
        let mut outwards = std::iter::successors(valid(plan.layer_around_slot(stranded.slot)), |&layer| {
            valid(plan.layer_around(layer))
        });
        let around = outwards.find(|&layer| reach.shows(layer)).map(|layer| plan.tree.layer(layer).edit);
        Fault::LostDestination { edit: stranded.edit, around }
    };
    Faults::check(chosen.iter().filter(is_stranded).map(fault).collect())
}

impl Plan<'_> {
    /// The next layer outwards, or `NONE`.
    fn layer_around(&self, layer: u32) -> u32 {
        let node = self.tree.node(self.tree.layer(layer).node);
        if layer > node.layers.start { layer - 1 } else { self.innermost_layer(node.parent) }
    }

    fn layer_around_slot(&self, slot: Slot) -> u32 {
        match slot {
            Slot::Offset(offset) => self.innermost_layer(self.tree.around(offset)),
            Slot::Before { layer } | Slot::After { layer } => self.layer_around(layer),
        }
    }

    fn innermost_layer(&self, node: u32) -> u32 {
        self.tree.nodes.get(node as usize).map_or(NONE, |node| node.layers.end - 1)
    }
}

//! Edited ranges must nest or lie apart. Of the layers that throw one range away at one depth, all must be equal.

use crate::EditId;
use crate::commit::plan::{Layer, Plan};
use crate::commit::{Fault, Faults};

/// `layers` are in preorder, and the latest comes first among peers.
pub(in crate::commit) fn check(plan: &Plan<'_>, layers: &[Layer]) -> Result<(), Faults> {
    let mut faults = Vec::new();
    for peers in layers.chunk_by(Layer::is_peer_of).filter(|peers| peers[0].rank.is_exclusive()) {
        let mut edits = peers.iter().rev().map(|peer| plan.tangled[peer.tangled].edit);
        let Some(first) = edits.next() else { continue };
        let rivals = edits.filter(|&second| !plan.edits.mean_the_same(first, second));
        faults.extend(rivals.map(|second| Fault::Conflict { first, second }));
    }
    find_crossings(plan, layers, &mut faults);
    Faults::check(faults)
}

/// Where two ranges cross, the sweep goes on without the one that was edited later.
fn find_crossings(plan: &Plan<'_>, layers: &[Layer], faults: &mut Vec<Fault>) {
    let edit_of = |layer: &Layer| plan.tangled[layer.tangled].edit;
    let issued_as = |edit| plan.edits.issued_as(edit);
    let earliest = |stack: &[Layer]| {
        stack.iter().map(edit_of).min_by_key(|&edit| issued_as(edit)).expect("a range has a layer")
    };
    // The ranges around the sweep, each with the earliest of its edits once that was asked for.
    let mut open: Vec<(&[Layer], Option<EditId>)> = Vec::new();
    'ranges: for stack in layers.chunk_by(|a, b| a.range == b.range) {
        let (second_range, mut own) = (stack[0].range, None);
        while let Some((outer, other)) =
            open.last_mut().filter(|(outer, _)| outer[0].range.end < second_range.end)
        {
            let first_range = outer[0].range;
            if second_range.start < first_range.end {
                let overlap = |first, second| Fault::Overlap { first, first_range, second, second_range };
                let other = *other.get_or_insert_with(|| earliest(outer));
                let own = *own.get_or_insert_with(|| earliest(stack));
                if issued_as(other) <= issued_as(own) {
                    faults.extend(stack.iter().map(|layer| overlap(other, edit_of(layer))));
                    continue 'ranges;
                }
                faults.extend(outer.iter().map(|layer| overlap(edit_of(layer), own)));
            }
            open.pop();
        }
        open.push((stack, own));
    }
}

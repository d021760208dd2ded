//! Nothing may vanish unless an edit drops it on purpose.

use std::cell::LazyCell;

use crate::commit::plan::{Arriving, LayerId, Plan, Rank, Reach, Side, Slot};
use crate::commit::{Fault, Faults};
use crate::{EditId, Operation};

/// An edit that does not reach the output must lie under an overwrite or a delete that is nearer to it than
/// any layer that shows.
pub(in crate::commit) fn check_edits(plan: &Plan<'_>, reach: &Reach) -> Result<(), Faults> {
    let missing_tangled = plan.all().filter(|&(id, _)| !reach.is_live(id)).filter_map(|(_, tangled)| {
        let around = match tangled.op {
            Operation::Insert => plan.layer_around_slot(tangled.slot?),
            _ => plan.tree.layer_around(tangled.layer?),
        };
        Some((tangled.edit, around))
    });
    let missing_loose = reach.missed_loose(plan);
    let missing_loose =
        missing_loose.map(|loose| (loose.edit, plan.tree.innermost_layer(plan.tree.holder_of(loose.range))));
    let losers =
        LazyCell::new(|| nearest_shown(plan, reach, |rank| matches!(rank, Rank::Overwrite | Rank::Delete)));
    let lost = missing_tangled.chain(missing_loose).filter_map(|(edit, around)| {
        let record = plan.edits.record(edit);
        (record.op != Operation::Delete && !record.optional).then_some(())?;
        Some(Fault::LostEdit { edit, around: losers[around?.index()]? })
    });
    Faults::check(lost.collect())
}

/// An insert dies with its place, but hoisted and prepended text is needed elsewhere.
pub(in crate::commit) fn check_destinations(
    plan: &Plan<'_>,
    reach: &Reach,
    chosen: &[Arriving],
) -> Result<(), Faults> {
    let takers = LazyCell::new(|| nearest_shown(plan, reach, |_| false));
    let stranded =
        chosen.iter().filter(|it| it.op != Operation::Insert && !reach.has_entered(it.tangled, Side::There));
    let fault = |stranded: &Arriving| {
        let around = plan.layer_around_slot(stranded.slot).and_then(|layer| takers[layer.index()]);
        Fault::LostDestination { edit: stranded.edit, around }
    };
    Faults::check(stranded.map(fault).collect())
}

/// For each layer, the edit of the nearest layer that shows, going outwards from itself until one `shields` it.
fn nearest_shown(plan: &Plan<'_>, reach: &Reach, shields: impl Fn(Rank) -> bool) -> Vec<Option<EditId>> {
    let mut nearest: Vec<Option<EditId>> = Vec::with_capacity(plan.tree.layers.len());
    for (id, layer) in (0..).map(LayerId::new).zip(&plan.tree.layers) {
        nearest.push(match plan.tree.layer_around(id) {
            _ if shields(layer.rank) => None,
            _ if reach.shows(id) => Some(plan.tangled[layer.tangled].edit),
            around => around.and_then(|around| nearest[around.index()]),
        });
    }
    nearest
}

impl Plan<'_> {
    fn layer_around_slot(&self, slot: Slot) -> Option<LayerId> {
        match slot {
            Slot::Offset(offset) => self.tree.innermost_layer(self.tree.around(offset)),
            Slot::Before(layer) | Slot::After(layer) => self.tree.layer_around(layer),
        }
    }
}

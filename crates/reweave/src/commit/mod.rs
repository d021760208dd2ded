//! Turns the edits of a phase into the next rope.
//!
//! A commit first makes a checked [`Plan`], so that the code which writes never thinks about overlap:
//!
//! 1. `bounds` checks every range, and `deletes` joins those that cross.
//! 2. `layers` sorts the edits into a tree of ranges, each with a stack of layers; `quotes` checks the
//!    quotes against it.
//! 3. `measure` follows the quotes without writing anything. It finds cycles, the size of the result,
//!    and which edits reach the output; `lost` checks the others.
//! 4. `arrivals` orders what comes to each place, after `keys` has thinned it out.
//! 5. `render` walks the plan as `measure` did (both through `walk`), and `weaver` builds the rope,
//!    resolving each origin through the old one.
//!
//! Edits that lie apart need no plan, and `flat` hands them to the weaver directly.
//!
//! No step recurses on the machine stack, and none changes the buffer.

mod arrivals;
mod bounds;
mod budget;
mod deletes;
mod explain;
mod flat;
pub(crate) mod key_marks;
mod keys;
mod layers;
mod lost;
mod marks;
mod measure;
mod new_tags;
mod quotes;
mod render;
mod reshape;
mod sort;
mod walk;
mod weaver;

use self::arrivals::{Arrivals, Places};
use self::budget::Budget;
pub(crate) use self::explain::{Fault, Faults};
pub(crate) use self::keys::WrittenKeys;
use self::layers::LayerTree;
use self::marks::MarkEdges;
use self::measure::Measure;
use self::render::Renderer;
use self::walk::Frame;
pub(crate) use self::weaver::Outcome;
use self::weaver::Weaver;
use crate::buffer::Woven;
use crate::{Edits, Limits};

/// The edits of a phase, arranged for walking.
struct Plan<'a> {
    woven: &'a Woven,
    edits: &'a Edits,
    tree: LayerTree,
    places: Places,
    /// At first only the inserts, which decide what is live; then everything that is written.
    arrivals: Arrivals,
}

pub(crate) fn commit(woven: &Woven, edits: &Edits, limits: Limits) -> Result<Outcome, Faults> {
    let budget = Budget::new(woven, edits, limits)?;
    if let Some(outcome) = flat::commit(woven, edits, limits, budget.clone()) {
        return Ok(outcome);
    }
    bounds::check(woven, edits)?;
    let mut tree = LayerTree::new(edits)?;
    let twins = std::mem::take(&mut tree.twins);
    plan_and_write(woven, edits, limits, tree, budget).map_err(|faults| faults.with_twins(&twins))
}

fn plan_and_write(
    woven: &Woven,
    edits: &Edits,
    limits: Limits,
    tree: LayerTree,
    mut budget: Budget,
) -> Result<Outcome, Faults> {
    quotes::check(edits, &tree, &mut budget)?;
    let places = Places::new(woven, edits, &tree);
    let arrivals = Arrivals::of_inserts(edits, &places);
    let mut plan = Plan { woven, edits, tree, places, arrivals };

    let reach = Measure::liveness(&plan, &mut budget)?;
    lost::check_edits(&plan, &reach)?;
    let mut literals = edits.arena.text.clone();
    let (chosen, new_keys) = keys::first_of_each(&plan, &reach, &mut literals, &mut budget)?;
    plan.arrivals = Arrivals::of_chosen(edits, &chosen, &mut literals);
    let reach = if plan.places.is_empty() { reach } else { Measure::output(&plan, &mut budget)? };
    lost::check_destinations(&plan, &reach, &chosen)?;
    budget.afford(reach.output)?;

    let mut weaver = Weaver::new(woven, edits, limits);
    let marks = MarkEdges::new(&plan, &mut weaver, &mut budget)?;
    let instances =
        Renderer::new(&plan, &marks, &mut literals, &mut budget).run(Frame::whole_text(), &mut weaver)?;
    let marks = key_marks::bundled(marks.resolve(&plan, instances, &mut weaver));
    Ok(weaver.finish(&literals, marks, new_keys)?)
}

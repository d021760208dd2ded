//! Every range that an edit or a mark names must be a range of the text.

use std::collections::BTreeSet;

use crate::commit::plan::Plan;
use crate::commit::{Fault, Faults};
use crate::template::Part;

/// An edit with a bad range is never loose, so only the tangled ones are looked at.
pub(in crate::commit) fn check(plan: &Plan<'_>) -> Result<(), Faults> {
    let (edits, mut cursor) = (plan.edits, plan.woven.rope.cursor());
    let mut is_bad = |range| !plan.woven.is_valid(&mut cursor, range);
    let of_other_texts = edits.trees.iter().filter(|(_, tree)| plan.woven.flat().digest() != Some(*tree));
    let foreign: BTreeSet<_> = edits.foreign.iter().chain(of_other_texts.map(|(edit, _)| edit)).collect();
    let foreign = foreign.into_iter().filter(|&&edit| !edits.record(edit).withdrawn);
    let mut faults: Vec<Fault> = foreign.map(|&edit| Fault::ForeignNode { edit }).collect();
    for tangled in &plan.tangled {
        let (edit, home) = (tangled.edit, tangled.home);
        let place = tangled.placement.map(|placement| edits.range_of(edits.placements[placement].place));
        let named = tangled.parts(edits).filter_map(|part| edits.arena.range_named_by(part));
        let bad = [home].into_iter().chain(place).chain(named).find(|&range| is_bad(range));
        let takes_nothing = (edits.record(edit).has_range() && home.is_empty()).then_some(home);
        faults.extend(bad.or(takes_nothing).map(|range| Fault::BadRange { edit, range }));
        faults.extend(tangled.parts(edits).filter_map(|part| match part {
            Part::Include { extra } => {
                edits.arena.refusal(extra).map(|_| Fault::BadInclude { edit, included: extra })
            }
            _ => None,
        }));
    }
    let marks = edits.marks.iter().filter(|mark| is_bad(mark.range));
    faults.extend(marks.map(|mark| Fault::BadMark { pass: mark.pass, range: mark.range }));
    Faults::check(faults)
}

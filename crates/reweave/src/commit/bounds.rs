//! Every range must be in order, within the text and between characters.

use super::{Fault, Faults};
use crate::buffer::Woven;
use crate::edits::Site;
use crate::span::Span;
use crate::template::{Anchor, Part};
use crate::{Edits, Operation};

pub(super) fn check(woven: &Woven, edits: &Edits) -> Result<(), Faults> {
    let foreign = edits.foreign.iter().filter(|&&edit| !edits.record(edit).withdrawn);
    let mut faults: Vec<Fault> = foreign.map(|&edit| Fault::ForeignNode { edit }).collect();
    let mut cursor = woven.rope.cursor();
    let mut is_valid = |range| woven.is_valid(&mut cursor, range);
    for (edit, record) in edits.standing() {
        let own = record.has_range().then_some(record.range);
        let place = edits.placement(edit).map(|placement| match placement.site {
            Site::Side { range, .. } => range,
            bare => Span::at(edits.offset_of(bare)),
        });
        let named = edits.parts_of(edit).filter_map(|part| match part {
            Part::Quote(range) => Some(range),
            Part::Literal { style, .. } => match edits.arena.style(style).anchor {
                Anchor::Range(range) => Some(range),
                Anchor::Home => None,
            },
            _ => None,
        });
        let hoists_nothing = own.filter(|range| record.op == Operation::Hoist && range.is_empty());
        if let Some(range) =
            own.into_iter().chain(place).chain(named).find(|&range| !is_valid(range)).or(hoists_nothing)
        {
            faults.push(Fault::BadRange { edit, range });
        }
    }
    let marks = edits.marks.iter().filter(|mark| !is_valid(mark.range));
    faults.extend(marks.map(|mark| Fault::BadMark { pass: mark.pass, range: mark.range }));
    Faults::check(faults)
}

//! Every range must be in order, within the text and between characters.

use super::Fault;
use crate::buffer::Woven;
use crate::edits::Site;
use crate::span::Span;
use crate::template::{Anchor, Part};
use crate::{Edits, Operation};

pub(super) fn check(woven: &Woven, edits: &Edits) -> Result<(), Fault> {
    if let Some(&edit) = edits.foreign.iter().find(|&&edit| !edits.record(edit).withdrawn) {
        return Err(Fault::ForeignNode { edit });
    }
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
            return Err(Fault::BadRange { edit, range });
        }
    }
    match edits.marks.iter().find(|mark| !is_valid(mark.range)) {
        Some(mark) => Err(Fault::BadMark { pass: mark.pass, range: mark.range }),
        None => Ok(()),
    }
}

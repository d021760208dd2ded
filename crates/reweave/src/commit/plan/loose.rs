//! Finds the edits that need no planning.
//!
//! An edit is *loose* if it writes only literal text and quotes of its own range, and if nothing else starts or
//! ends inside its range or stacks on it. It may lie in other edits and in their quotes. To the plan it is then
//! part of the old text: whatever copies that text applies the edit on the way.

use std::cell::Cell;
use std::ops::Range;

use super::needs::NeedUse;
use super::sort::sort_by_offset;
use super::{Plan, Slot, Tangled};
use crate::edits::{RawPlace, Record};
use crate::rope::Cursor;
use crate::span::Span;
use crate::template::Part;
use crate::woven::Woven;
use crate::{EditId, Edits};

/// A longer template may multiply the text, so it is measured before it is written.
const MAX_PARTS: usize = 64;

/// How far a search looks on from where the last one ended, before it bisects.
const NEARBY: usize = 16;

#[derive(Clone, Copy)]
pub(in crate::commit) struct Loose {
    pub(in crate::commit) range: Span,
    pub(in crate::commit) edit: EditId,
}

pub(in crate::commit) struct LooseEdits {
    /// In the order of the text. They lie apart.
    pub(in crate::commit) all: Vec<Loose>,
    last_found: Cell<usize>,
}

/// Parts the edits into those that are loose as far as they show themselves, the tangled ones, and the uses of needs.
pub(super) fn sift(woven: &Woven, edits: &Edits) -> (LooseEdits, Vec<EditId>, Vec<NeedUse>) {
    let (mut all, mut tangled, mut uses) = (Vec::with_capacity(edits.records.len()), Vec::new(), Vec::new());
    let (mut cursor, mut owner, mut end, mut lie_apart) = (woven.rope.cursor(), EditId(0), 0, true);
    for (edit, record) in edits.standing() {
        if record.is_need {
            uses.extend(record.placement.map(|need| NeedUse { owner, edit, need }));
            continue;
        }
        owner = edit;
        if is_self_contained(record, edits, woven, &mut cursor) {
            (lie_apart, end) = (lie_apart & (end <= record.range.start), record.range.end);
            all.push(Loose { range: record.range, edit });
        } else {
            tangled.push(edit);
        }
    }
    if !lie_apart {
        sort_by_offset(&mut all, |loose| loose.range.start);
        keep_innermost(&mut all, &mut tangled);
        sort_by_offset(&mut tangled, |edit| edit.0);
    }
    (LooseEdits { all, last_found: Cell::new(0) }, tangled, uses)
}

#[inline(always)]
fn is_self_contained(record: &Record, edits: &Edits, woven: &Woven, cursor: &mut Cursor<'_>) -> bool {
    let (range, parts) = (record.range, &edits.arena.parts[record.here.indices()]);
    record.placement.is_none()
        && !record.is_stand_in
        && parts.len() <= MAX_PARTS
        && woven.is_valid(cursor, range)
        && parts.iter().all(|&part| match part {
            Part::Literal { style: None, .. } => true,
            Part::Literal { .. } => {
                edits.arena.range_named_by(part).is_none_or(|it| woven.is_valid(cursor, it))
            }
            Part::Quote(quote) => quote == range || range.holds(quote) && woven.is_valid(cursor, quote),
            _ => false,
        })
}

/// Takes out each edit that another one starts in. Of those that start together, the shortest stays.
fn keep_innermost(sorted: &mut Vec<Loose>, tangled: &mut Vec<EditId>) {
    sorted.dedup_by(|next, kept| {
        let meet = next.range.start < kept.range.end;
        if meet {
            if !next.range.holds(kept.range) {
                std::mem::swap(next, kept);
            }
            tangled.push(next.edit);
        }
        meet
    });
}

impl LooseEdits {
    /// The positions in `all` of the edits in `range`, which cuts none of them.
    #[inline]
    pub(in crate::commit) fn within(&self, range: Span) -> Range<usize> {
        self.count_ending_by(range.start)..self.count_ending_by(range.end)
    }

    #[inline]
    fn count_ending_by(&self, offset: u32) -> usize {
        let has_ended = |loose: &Loose| loose.range.end <= offset;
        let (before, rest) = self.all.split_at(self.last_found.get().saturating_sub(1));
        let near = before
            .last()
            .is_none_or(has_ended)
            .then(|| rest.iter().take(NEARBY).position(|it| !has_ended(it)));
        let count = match near.flatten() {
            Some(passed) => before.len() + passed,
            None if self.all.last().is_none_or(has_ended) => return self.all.len(),
            None => self.all.partition_point(has_ended),
        };
        self.last_found.set(count);
        count
    }

    /// Notes the edits that `range` starts or ends in. If it `stacks`, so is an edit on that very range.
    #[inline]
    fn note_touched(&self, range: Span, stacks: bool, touched: &mut Vec<usize>) {
        for offset in [range.start, range.end] {
            let index = self.count_ending_by(offset);
            let is_touched = |loose: &Loose| loose.range.start < offset || stacks && loose.range == range;
            if self.all.get(index).is_some_and(is_touched) {
                touched.push(index);
            }
        }
    }
}

impl Plan<'_> {
    /// Moves the loose edits that a tangled edit or a mark reaches into to the tangled ones. Those reach into
    /// nothing further, since they are self-contained.
    pub(super) fn tangle_what_is_touched(&mut self) {
        let (edits, loose, mut touched) = (self.edits, &mut self.loose, Vec::new());
        for tangled in &self.tangled {
            loose.note_touched(tangled.home, true, &mut touched);
            let quotes = tangled.quotes(edits).filter(|&quote| quote != tangled.home);
            quotes.for_each(|quote| loose.note_touched(quote, false, &mut touched));
            if let Some(Slot::Offset(offset)) = tangled.slot {
                loose.note_touched(Span::at(offset), false, &mut touched);
            } else if let Some(RawPlace::Side { range, .. }) =
                tangled.placement.map(|it| edits.placements[it].place)
            {
                loose.note_touched(range, true, &mut touched);
            }
        }
        let marks = self.woven.marks.iter().map(|mark| mark.output().into());
        marks
            .chain(edits.marks.iter().map(|mark| mark.range))
            .for_each(|it| loose.note_touched(it, true, &mut touched));
        if touched.is_empty() {
            return;
        }
        for index in touched {
            let (range, edit) = (std::mem::take(&mut loose.all[index].range), loose.all[index].edit);
            self.tangled.extend((!range.is_empty()).then(|| Tangled::of_edit(edits, edit)));
        }
        loose.all.retain(|loose| !loose.range.is_empty());
        loose.last_found.set(0);
        self.tangled.sort_by_key(|tangled| if tangled.is_need { EditId(u32::MAX) } else { tangled.edit });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Limits, Need, Source, TrackedBuffer, template};

    /// The numbers of the tangled edits, when `more` are added to five that lie apart.
    fn tangled(more: impl Fn(&mut Edits)) -> Vec<u32> {
        let mut buffer = TrackedBuffer::new(Source::new("in", "x".repeat(50)));
        let edits = buffer.edit("p");
        edits.rename(40..44, "name");
        edits.wrap(0..4, "(", ")");
        edits.replace(10..14, template![12..14, 10..12]);
        edits.delete(20..24);
        edits.replace(30..34, "y");
        more(edits);
        let plan = Plan::new(&buffer.woven, &buffer.pending, Limits::new(), &[]).ok().unwrap();
        plan.tangled.iter().map(|tangled| tangled.edit.0).collect()
    }

    #[test]
    fn edits_stay_loose_beside_and_inside_tangled_ones() {
        assert_eq!(tangled(|_| {}), []);
        assert_eq!(tangled(|e| _ = e.wrap(0..50, "[", "]")), [5]);
        assert_eq!(tangled(|e| _ = e.hoist(10..34, 44)), [5]);
        assert_eq!(tangled(|e| _ = e.append(30..34)), [5]);
        assert_eq!(tangled(|e| _ = e.replace(45..46, Need::new("k", "k"))), [6]);
        assert_eq!(tangled(|e| e.mark(0..24, ())), []);
    }

    #[test]
    fn an_edit_is_tangled_by_what_starts_in_it_or_stacks_on_it() {
        assert_eq!(tangled(|e| _ = e.replace(0..1, "z")), [1]);
        assert_eq!(tangled(|e| _ = e.wrap(30..34, "(", ")")), [4, 5]);
        assert_eq!(tangled(|e| _ = e.delete(18..22)), [3, 5]);
        assert_eq!(tangled(|e| _ = e.insert(2, "z")), [1, 5]);
        assert_eq!(tangled(|e| _ = e.insert_after(40..44, "z")), [0, 5]);
        assert_eq!(tangled(|e| e.mark(12..30, ())), [2]);
    }
}

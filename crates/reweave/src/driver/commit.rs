//! Turns what a splicer has collected into edits, and commits them with those that the buffer has pending.
//!
//! Which edits clash, and which of them gives way, is the engine's to say.

use super::absorb::Operands;
use super::change::{Change, Issued, Kind};
use super::drops::{self, Drop};
use super::{Rules, Splicer, echoes};
use crate::buffer::Precedence;
use crate::{Diagnostic, EditError, EditId, TrackedBuffer};

impl Splicer {
    /// Commits to `buffer`, which has the splicer's text, and gives the buffer as it was. What is left out
    /// is added to `reports`.
    pub(crate) fn commit_to(
        &self,
        buffer: &mut TrackedBuffer,
        reports: &mut Vec<Diagnostic>,
    ) -> Result<TrackedBuffer, EditError> {
        let (changes, rules) = (self.changes_in_turn(), &self.rules);
        let absorbs = rules.absorbs_inserts && changes.iter().any(|change| change.is_plain_insert());
        let operands = if absorbs { operands(buffer, &changes) } else { Operands::default() };
        self.surroundings.issue_preamble(buffer);
        let issued = issue(buffer, changes, &operands, rules);
        let mut drops = echoes::settle(buffer, &issued, rules);
        self.surroundings.merge_with_needs(&mut buffer.pending);
        self.surroundings.issue_epilogue(buffer, rules);

        let mut rejections = Vec::new();
        let before = buffer.advance_past_faults(Precedence::Leftmost, &mut rejections);
        drops.extend(rejections.into_iter().map(Drop::from));
        reports.extend(drops::report(drops, before.as_ref().unwrap_or(buffer), &issued, rules));
        before
    }

    pub(crate) fn edit_count(&self) -> usize {
        self.changes.len() + self.surroundings.required.len() + self.surroundings.epilogue.len()
    }

    fn changes_in_turn(&self) -> Vec<&Change> {
        let stands = |&(index, change): &(usize, &Change)| {
            self.withdrawn.get(&(change.pass.clone(), change.range)).is_none_or(|&given| index >= given)
        };
        let mut changes: Vec<_> = self.changes.iter().enumerate().filter(stands).collect();
        changes.sort_by_cached_key(|&(index, change)| change.turn(index, &self.rules));
        changes.into_iter().map(|(_, change)| change).collect()
    }
}

fn issue<'a>(
    buffer: &mut TrackedBuffer,
    changes: impl IntoIterator<Item = &'a Change>,
    operands: &Operands,
    rules: &Rules,
) -> Issued<'a> {
    let issue = |change: &'a Change| {
        let place = change.is_plain_insert().then(|| operands.place_at(change.range.start)).flatten();
        (change.issue(buffer, place, rules), change)
    };
    Issued {
        changes: changes.into_iter().map(issue).collect(),
        end: EditId::new(buffer.pending.records.len()),
    }
}

/// The operands that can take in inserts. Those of an edit that is dropped cannot, so it takes a trial.
fn operands(buffer: &TrackedBuffer, changes: &[&Change]) -> Operands {
    let mut buffer = buffer.clone();
    let issued = issue(&mut buffer, changes.iter().copied(), &Operands::default(), &Rules::default());
    let Some((before, _)) = trial(&buffer) else { return Operands::default() };
    let mut operands = Operands::of(&before.pending);
    for (edit, change) in issued.changes {
        if matches!(change.kind, Kind::StandIn(_)) && !before.pending.record(edit).withdrawn {
            operands.add(change.range, false);
        }
    }
    operands
}

/// A copy of the buffer before and after its commit, unless that passes a limit.
pub(super) fn trial(buffer: &TrackedBuffer) -> Option<(TrackedBuffer, TrackedBuffer)> {
    let mut after = buffer.clone();
    Some((after.advance_past_faults(Precedence::Leftmost, &mut Vec::new()).ok()?, after))
}

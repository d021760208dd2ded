//! Commits what the sweep has kept, dropping what the engine still refuses: an edit of text that a
//! reprinted statement changes, or a quote that reaches into another edit.
//!
//! The engine names one fault at a time. To keep that linear, each outermost edit is tried alone with
//! those inside it, and only a few times.

use std::ops::Range;

use super::change::Change;
use super::verdicts::{Clash, Verdict};
use crate::{Diagnostic, EditError, EditErrorKind, TrackedBuffer};

/// How many changes are dropped one by one from a group, before all that might be to blame are.
const MAX_TRIES: usize = 16;

/// `base` has the preamble and the epilogue pending.
pub(super) fn settle(
    base: &TrackedBuffer,
    changes: &[Change],
    verdicts: &mut [Verdict],
) -> Result<TrackedBuffer, EditError> {
    let (mut trials, all) = (Trials { changes, verdicts }, 0..changes.len());
    if let Ok(buffer) = trials.commit(base, all.clone()) {
        return Ok(buffer);
    }
    // Every error looks at the map. Laid out now, it is shared by the clones.
    base.map();
    let mut bare = base.clone();
    bare.discard_edits();
    for group in trials.groups() {
        if trials.thin_out(&bare, group.clone()).is_err_and(|refusal| refusal.culprit.is_some()) {
            let (first, range) = (group.start, changes[group.start].range);
            trials.drop_where(
                group,
                |change| change.range != range,
                &Verdict::Clashes(Clash::Crowded, first),
            );
        }
    }
    let thinned = trials.thin_out(base, all.clone()).or_else(|refusal| {
        if refusal.culprit.is_none() {
            return Err(refusal);
        }
        let reaches_out = |change: &Change| change.quotes().any(|quote| !change.range.holds(quote));
        let verdict = Verdict::Refused(Box::new(Diagnostic::error(
            "it quotes text outside its range, and too many such edits clash",
        )));
        trials.drop_where(all.clone(), reaches_out, &verdict);
        trials.thin_out(base, all)
    });
    thinned.map_err(|refusal| refusal.error)
}

struct Trials<'a> {
    changes: &'a [Change],
    verdicts: &'a mut [Verdict],
}

struct Refusal {
    error: EditError,
    /// The last in turn of the changes involved; none if dropping one is no remedy.
    culprit: Option<usize>,
}

impl Trials<'_> {
    fn kept(&self, among: Range<usize>) -> impl Iterator<Item = usize> {
        among.filter(|&index| self.verdicts[index].is_kept())
    }

    /// Each outermost change, with those inside it.
    fn groups(&self) -> Vec<Range<usize>> {
        let (mut groups, mut end) = (Vec::<Range<usize>>::new(), 0);
        for index in self.kept(0..self.changes.len()) {
            let range = self.changes[index].range;
            match groups.last_mut().filter(|_| range.start < end) {
                Some(group) => group.end = index + 1,
                None => groups.push(index..index + 1),
            }
            end = end.max(range.end);
        }
        groups
    }

    fn commit(&self, base: &TrackedBuffer, among: Range<usize>) -> Result<TrackedBuffer, Refusal> {
        let (mut buffer, own) = (base.clone(), base.pending.records.len() as u32);
        let issued: Vec<_> =
            self.kept(among).map(|index| (self.changes[index].issue(&mut buffer), index)).collect();
        let Err(error) = buffer.commit() else { return Ok(buffer) };
        let latest = error
            .edits()
            .iter()
            .max()
            .filter(|edit| edit.0 >= own && error.kind() != EditErrorKind::TooLarge);
        let culprit = latest.and_then(|latest| issued.get(issued.partition_point(|(last, _)| last < latest)));
        Err(Refusal { culprit: culprit.map(|&(_, index)| index), error })
    }

    fn thin_out(&mut self, base: &TrackedBuffer, among: Range<usize>) -> Result<TrackedBuffer, Refusal> {
        for _ in 0..MAX_TRIES {
            match self.commit(base, among.clone()) {
                Err(Refusal { error, culprit: Some(culprit) }) => {
                    self.verdicts[culprit] = Verdict::Refused(Box::new(error.diagnostic().clone()));
                }
                outcome => return outcome,
            }
        }
        self.commit(base, among)
    }

    fn drop_where(&mut self, among: Range<usize>, is_suspect: impl Fn(&Change) -> bool, verdict: &Verdict) {
        for index in among {
            if self.verdicts[index].is_kept() && is_suspect(&self.changes[index]) {
                self.verdicts[index] = verdict.clone();
            }
        }
    }
}

//! Any two texts have a bracket or a `self` in common. This drops the matches that rest on no more than that.

use super::align::Run;
use super::blocks::Evidence;
use super::tokens::{Tokens, word_number};

/// So many signs in a row are no chance.
const MANY_SIGNS: u32 = 8;

pub(super) fn drop_strays(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>, evidence: Evidence) {
    let words = |run: Run| {
        old.keys[run.old as usize..run.old_end() as usize].iter().filter_map(|&key| word_number(key))
    };
    if evidence == Evidence::Word {
        return runs.retain(|&run| {
            words(run).next().is_some() || run.len >= MANY_SIGNS.min(old.len().max(new.len()))
        });
    }
    let mut counts = Vec::<u32>::new();
    for word in words(Run { old: 0, new: 0, len: old.len() }) {
        counts.resize(counts.len().max(word + 1), 0);
        counts[word] += 1;
    }
    let is_sure = |run: Run| {
        run.len >= MANY_SIGNS || words(run).enumerate().any(|(nth, word)| nth > 0 || counts[word] == 1)
    };
    // The two ends of the texts are sure matches too.
    let (first, last) = (Run { old: 0, new: 0, len: 0 }, Run { old: old.len(), new: new.len(), len: 0 });
    let all: Vec<Run> = [first].into_iter().chain(runs.drain(..)).chain([last]).collect();
    for chain in all.chunk_by(|&left, &right| are_in_step(left, right, old, new)) {
        let words_in_all = chain.iter().flat_map(|&run| words(run)).take(2).count();
        if words_in_all == 2 || chain.iter().any(|&run| run.len == 0 || is_sure(run)) {
            runs.extend(chain.iter().filter(|run| run.len > 0));
        }
    }
}

/// Whether what lies between two runs is an ordinary small change: text was only added or only removed,
/// or at most one word became another.
fn are_in_step(left: Run, right: Run, old: &Tokens<'_>, new: &Tokens<'_>) -> bool {
    let words = |keys: &[u32]| keys.iter().filter(|&&key| word_number(key).is_some()).take(2).count();
    let Some(was) = old.keys.get(left.old_end() as usize..right.old as usize) else { return false };
    let is = &new.keys[left.new_end() as usize..right.new as usize];
    let is_small = |keys: &[u32]| keys.len() <= MANY_SIGNS as usize && words(keys) <= 1;
    was.is_empty() || is.is_empty() || is_small(was) && is_small(is)
}

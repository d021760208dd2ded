//! Any two texts have a bracket or a `self` in common. This drops the matches that rest on no more than that.

use super::align::Run;
use super::blocks::Evidence;
use super::tokens::{Tokens, word_number};

/// So many tokens in a row are no chance.
const MANY: u32 = 8;

pub(super) fn drop_strays(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>, evidence: Evidence) {
    let words_in = |run: Run| count_words(&old.keys[run.old as usize..run.old_end() as usize]);
    if evidence == Evidence::Word {
        return runs.retain(|&run| words_in(run) > 0 || run.len >= MANY.min(old.len().max(new.len())));
    }
    let has_unique =
        |run: Run| (0..run.len).any(|at| old.is_unique(run.old + at) && new.is_unique(run.new + at));
    // Two empty runs stand for the ends of the texts, which match for sure.
    let is_sure = |&run: &Run| run.len == 0 || run.len >= MANY || has_unique(run);
    let (first, last) = (Run { old: 0, new: 0, len: 0 }, Run { old: old.len(), new: new.len(), len: 0 });
    let all: Vec<Run> = [first].into_iter().chain(runs.drain(..)).chain([last]).collect();
    for chain in all.chunk_by(|&left, &right| are_in_step(left, right, old, new)) {
        if chain.iter().map(|&run| words_in(run)).sum::<usize>() >= 2 || chain.iter().any(is_sure) {
            runs.extend(chain.iter().filter(|run| run.len > 0));
        }
    }
}

/// Whether what lies between two runs is a small, ordinary change: a few tokens were only added or only
/// removed, a few words were renamed, or one word and a few signs became another.
fn are_in_step(left: Run, right: Run, old: &Tokens<'_>, new: &Tokens<'_>) -> bool {
    let Some(was) = old.keys.get(left.old_end() as usize..right.old as usize) else { return false };
    let is = &new.keys[left.new_end() as usize..right.new as usize];
    if was.len().max(is.len()) > MANY as usize {
        return false;
    }
    let words = [was, is].map(count_words);
    was.is_empty() || is.is_empty() || words == [was.len(); 2] || words[0].max(words[1]) <= 1
}

fn count_words(keys: &[u32]) -> usize {
    keys.iter().filter(|&&key| word_number(key).is_some()).count()
}

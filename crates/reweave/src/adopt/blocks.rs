//! Follows text that was moved or repeated, which a diff in order misses or takes for its look-alike.
//!
//! Only words count here, since formatters add and drop signs. Each new word goes to the longest run of
//! equal words that holds it. The diff's own runs come first, and keep every word that nothing longer wants.

use std::cmp::Reverse;

use super::align::Run;
use super::tokens::Tokens;
use super::words::{Candidates, Occurrences, Words};
use crate::span::{NONE, Span};

/// Inside a run of this many words no better one is looked for; at its ends it still is.
const SETTLED: u32 = 32;
/// Two runs are in step if at most this many words were replaced between them.
const MOST_REPLACED: u32 = 3;
/// How many words the border between two runs may move.
const REACH: u32 = 64;
/// The words that may be compared at once, and those that each new word adds to them.
const FREE_STEPS: u64 = 1 << 16;
const STEPS_PER_WORD: u64 = 256;

/// What it takes to call text out of order a copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// Between two files, where a few words can agree by chance.
    Phrase,
    /// Between an edit's text and its range, from which it was most likely spelled out.
    Word,
}

/// Changes `partners`, which has for each new token its old one or `NONE`.
pub(super) fn follow(partners: &mut [u32], old: &Tokens<'_>, new: &Tokens<'_>, evidence: Evidence) {
    let mut blocks = Blocks::new(partners, Words::new(old), Words::new(new));
    if blocks.lengths.iter().all(|&len| len == blocks.new.len()) {
        return;
    }
    let in_order = blocks.partners.clone();
    let occurrences = Occurrences::new(&blocks.old);
    blocks.find_long_runs(&occurrences, if evidence == Evidence::Word { 2 } else { 4 });
    blocks.find_short_runs(&occurrences, evidence);
    blocks.settle_borders(&in_order);
    blocks.write_tokens(&in_order, partners);
}

struct Blocks<'a> {
    old: Words<'a>,
    new: Words<'a>,
    /// For each new word its old one, or `NONE`.
    partners: Vec<u32>,
    /// For each new word, the length of the run that gave it its partner.
    lengths: Vec<u32>,
    /// For each old word, how many new ones have it as their partner.
    takers: Vec<u32>,
    spent: u64,
}

impl<'a> Blocks<'a> {
    fn new(token_partners: &[u32], old: Words<'a>, new: Words<'a>) -> Self {
        let partners = new.partners_among(&old, token_partners);
        let (mut lengths, mut takers) = (Vec::with_capacity(partners.len()), vec![0; old.len() as usize]);
        for run in partners.chunk_by(|&a, &b| follows(a, b)) {
            let len = if run[0] == NONE { 0 } else { run.len() as u32 };
            lengths.resize(lengths.len() + run.len(), len);
            run[..len as usize].iter().for_each(|&word| takers[word as usize] += 1);
        }
        Self { old, new, partners, lengths, takers, spent: 0 }
    }

    /// Takes every run that wins at least `least` words from shorter ones.
    fn find_long_runs(&mut self, occurrences: &Occurrences, least: u32) {
        let (mut expected, in_step) = (0, self.lengths_in_step());
        for word in 0..self.new.len() {
            let (len, is_inside) = (self.lengths[word as usize], self.joins(word) && self.joins(word + 1));
            if (len < SETTLED || !is_inside)
                && let Some(run) = self.best_run(word, occurrences.near(self.new.key(word), expected))
                && run.len > len
            {
                let won = self.weaker_than(run.len, run, word);
                // A formatter that respells a number can make a line the very image of another line.
                let is_look_alike = || {
                    in_step[won.indices()].iter().any(|&len| len >= run.len)
                        && !self.pairs_leftovers(run.part(won))
                };
                if won.len() >= least && !is_look_alike() {
                    self.take(run, won);
                }
            }
            if self.lengths[word as usize] >= least {
                expected = self.partners[word as usize] + 1;
            }
        }
    }

    /// For each new word with a partner, the length of its run if that may go on across replaced words.
    fn lengths_in_step(&self) -> Vec<u32> {
        let pairs: Vec<(u32, u32)> =
            self.partners.iter().copied().zip(0..).filter(|&(old, _)| old != NONE).collect();
        let mut lengths = vec![0; self.partners.len()];
        for chain in pairs.chunk_by(|a, b| (b.0 - a.0).min(b.1 - a.1) <= 1 + MOST_REPLACED) {
            chain.iter().for_each(|&(_, new)| lengths[new as usize] = chain.len() as u32);
        }
        lengths
    }

    /// Whether `run` gives a new word without a partner an old word without one.
    fn pairs_leftovers(&self, run: Run) -> bool {
        let mut pairs = (run.old as usize..).zip(run.new as usize..run.new_end() as usize);
        pairs.any(|(old, new)| self.takers[old] == 0 && self.partners[new] == NONE)
    }

    /// Finds partners for the words that are left, now that it is known which old words are.
    fn find_short_runs(&mut self, occurrences: &Occurrences, evidence: Evidence) {
        let mut expected = 0;
        for word in 0..self.new.len() {
            if self.partners[word as usize] == NONE {
                let candidates = occurrences.near(self.new.key(word), expected);
                if let Some(run) = self.best_run(word, candidates) {
                    let won = self.weaker_than(1, run, word);
                    if self.is_convincing(run.part(won), candidates, evidence) {
                        self.take(run, won);
                    }
                }
            }
            expected = self.partners[word as usize].checked_add(1).unwrap_or(expected);
        }
    }

    fn is_convincing(&self, run: Run, candidates: Candidates<'_>, evidence: Evidence) -> bool {
        let is_free = |word: u32| self.takers[word as usize] == 0;
        let (is_repeat, signs) = (!(run.old..run.old_end()).any(is_free), self.signs_shared_by(run));
        match evidence {
            // A keyword that turns up again is more likely the pass's own than a repeat.
            Evidence::Word => {
                !(is_repeat
                    && run.len == 1
                    && self.old.joins_operands(run.old)
                    && self.new.stands_apart(run.new))
            }
            Evidence::Phrase if is_repeat => run.len >= 2 && run.len + signs >= 5,
            Evidence::Phrase => {
                let free = candidates.all().filter(|&word| is_free(word)).count();
                let is_unique = || candidates.all().count() == 1 && self.new.is_unique(run.new);
                free == 1 && (run.len >= 2 || signs >= 2 || is_unique())
            }
        }
    }

    /// The longest run through `word`. Of equal ones: one not yet taken, the one among more of the same
    /// signs, the last before the place expected, or else the first after it.
    fn best_run(&mut self, word: u32, candidates: Candidates<'_>) -> Option<Run> {
        if self.spent > FREE_STEPS + STEPS_PER_WORD * u64::from(word) {
            return None;
        }
        let (mut best, mut spent) = (None, 0);
        for old in candidates.all().filter(|&old| old != self.partners[word as usize]) {
            let before = self.equal_before(old, word, u32::MAX);
            let len = before + self.equal_from(old, word, u32::MAX);
            let run = Run { old: old - before, new: word - before, len };
            let rank = (len, self.takers[old as usize] == 0, self.signs_shared_by(run));
            spent += u64::from(len + rank.2);
            if best.is_none_or(|(_, best)| rank > best) {
                best = Some((run, rank));
            }
        }
        self.spent += spent;
        best.map(|(run, _)| run)
    }

    /// The words of `run` around `word` whose own runs are shorter than `len`.
    fn weaker_than(&self, len: u32, run: Run, word: u32) -> Span {
        let wins = |&word: &u32| self.lengths[word as usize] < len;
        let (before, after) =
            ((run.new..word).rev().take_while(wins).count(), (word..run.new_end()).take_while(wins).count());
        Span::new(word - before as u32, word + after as u32)
    }

    fn take(&mut self, run: Run, won: Span) {
        for (word, old) in won.indices().zip(run.part(won).old..) {
            let before = std::mem::replace(&mut self.partners[word], old);
            self.takers.get_mut(before as usize).into_iter().for_each(|takers| *takers -= 1);
            self.takers[old as usize] += 1;
            self.lengths[word] = run.len;
        }
    }

    /// Methods all start with `def`, so the run of one reaches into the next. Where two runs meet and both
    /// could have the words there, this parts them at the best boundary.
    fn settle_borders(&mut self, in_order: &[u32]) {
        for word in 1..self.new.len() {
            let pair = word as usize - 1..word as usize + 1;
            let (left, right) = (self.partners[pair.start], self.partners[pair.start + 1]);
            if left == NONE || right == NONE || follows(left, right) || in_order[pair] == [left, right] {
                continue;
            }
            let left_len = 1 + (1..word).rev().take(REACH as usize).take_while(|&at| self.joins(at)).count();
            let right_len = 1 + (word + 1..).take(REACH as usize).take_while(|&at| self.joins(at)).count();
            let back = self.equal_before(right, word, left_len as u32);
            let on = self.equal_from(left + 1, word, right_len as u32);
            let rank = |&at: &u32| (self.new.boundary_before(at), Reverse(at.abs_diff(word)));
            let border = (word - back..=word + on).max_by_key(rank).unwrap_or(word);
            (border..word).for_each(|at| self.partners[at as usize] = right - (word - at));
            (word..border).for_each(|at| self.partners[at as usize] = left + 1 + (at - word));
        }
    }

    /// Gives each word that left the order its partner, and with it the equal signs on both sides.
    fn write_tokens(&self, in_order: &[u32], tokens: &mut [u32]) {
        let has_moved = |word: u32| self.partners.get(word as usize) != in_order.get(word as usize);
        let partner = |word: u32| self.partners.get(word as usize).copied().filter(|&old| old != NONE);
        for word in (0..=self.new.len()).filter(|&word| has_moved(word) || has_moved(word.wrapping_sub(1))) {
            let signs = self.new.signs_before(word);
            let left =
                partner(word.wrapping_sub(1)).map_or(Span::default(), |old| self.old.signs_before(old + 1));
            let right = partner(word).map_or(Span::default(), |old| self.old.signs_before(old));
            let (mut left_end, mut right_start) =
                (signs.start + self.same_start(left, signs), signs.end - self.same_end(right, signs));
            if right_start < left_end {
                let border = (right_start..=left_end).max_by_key(|&token| self.new.tokens.boundary(token));
                (left_end, right_start) = border.map_or((left_end, left_end), |border| (border, border));
            }
            (signs.start..left_end).for_each(|at| tokens[at as usize] = left.start + (at - signs.start));
            (right_start..signs.end).for_each(|at| tokens[at as usize] = right.end - (signs.end - at));
            if partner(word).is_some() {
                tokens[signs.end as usize] = right.end;
            }
        }
    }

    /// Whether `word` is in one run with the word before it.
    fn joins(&self, word: u32) -> bool {
        (1..self.new.len()).contains(&word)
            && follows(self.partners[word as usize - 1], self.partners[word as usize])
    }

    fn equal_from(&self, old: u32, new: u32, most: u32) -> u32 {
        let pairs = self.old.keys[old as usize..].iter().zip(&self.new.keys[new as usize..]);
        pairs.take(most as usize).take_while(|(a, b)| a == b).count() as u32
    }

    fn equal_before(&self, old: u32, new: u32, most: u32) -> u32 {
        let pairs =
            self.old.keys[..old as usize].iter().rev().zip(self.new.keys[..new as usize].iter().rev());
        pairs.take(most as usize).take_while(|(a, b)| a == b).count() as u32
    }

    /// The equal signs before a run, after it, and after its first few words.
    fn signs_shared_by(&self, run: Run) -> u32 {
        let gaps = |word: u32| (self.old.signs_before(run.old + word), self.new.signs_before(run.new + word));
        let after =
            (1..run.len.min(4)).chain([run.len]).map(gaps).map(|(old, new)| self.same_start(old, new));
        self.same_end(gaps(0).0, gaps(0).1) + after.sum::<u32>()
    }

    fn same_start(&self, old: Span, new: Span) -> u32 {
        let pairs = self.old.tokens.keys[old.indices()].iter().zip(&self.new.tokens.keys[new.indices()]);
        pairs.take_while(|(a, b)| a == b).count() as u32
    }

    fn same_end(&self, old: Span, new: Span) -> u32 {
        let (old, new) = (&self.old.tokens.keys[old.indices()], &self.new.tokens.keys[new.indices()]);
        old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count() as u32
    }
}

/// Whether two partners in a row belong to one run.
pub(super) fn follows(left: u32, right: u32) -> bool {
    left != NONE && left + 1 == right
}

//! Finds text that changed places, such as sorted imports, among what the diff left over.

use super::align::Run;
use super::tokens::{Tokens, word_number};
use crate::span::Span;

/// A move shorter than this counts only if its word occurs nowhere else.
const CONVINCING: u32 = 3;

/// Adds a run around each word that is left over once on each side, and sorts all by their new places.
pub(super) fn add_moves(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>, words: usize) {
    let mut old = Leftovers::new(old, runs.iter().map(|run| Span::new(run.old, run.old_end())), words);
    let mut new = Leftovers::new(new, runs.iter().map(|run| Span::new(run.new, run.new_end())), words);
    for word in 0..words {
        let (from, to) = (old.words[word], new.words[word]);
        let matches = |a: u32, b: u32| old.key(a).is_some() && old.key(a) == new.key(b);
        if from.left_over != 1 || to.left_over != 1 || !matches(from.at, to.at) {
            continue;
        }
        let before =
            (1..=from.at.min(to.at)).take_while(|by| matches(from.at - by, to.at - by)).count() as u32;
        let after = (0..).take_while(|by| matches(from.at + by, to.at + by)).count() as u32;
        let run = Run { old: from.at - before, new: to.at - before, len: before + after };
        if run.len >= CONVINCING || (from.in_all, to.in_all) == (1, 1) {
            old.is_left[run.old as usize..run.old_end() as usize].fill(false);
            new.is_left[run.new as usize..run.new_end() as usize].fill(false);
            runs.push(run);
        }
    }
    runs.sort_by_key(|run| run.new);
}

struct Leftovers<'a> {
    keys: &'a [u32],
    is_left: Vec<bool>,
    words: Vec<Occurrences>,
}

#[derive(Clone, Copy, Default)]
struct Occurrences {
    in_all: u32,
    left_over: u32,
    /// The last that is left over.
    at: u32,
}

impl<'a> Leftovers<'a> {
    fn new(tokens: &'a Tokens<'_>, matched: impl Iterator<Item = Span>, words: usize) -> Self {
        let is_left = tokens.left_over(matched);
        let mut words = vec![Occurrences::default(); words];
        for (at, &key) in tokens.keys.iter().enumerate() {
            let Some(word) = word_number(key).map(|word| &mut words[word]) else { continue };
            word.in_all += 1;
            if is_left[at] {
                (word.left_over, word.at) = (word.left_over + 1, at as u32);
            }
        }
        Self { keys: &tokens.keys, is_left, words }
    }

    fn key(&self, token: u32) -> Option<u32> {
        self.keys.get(token as usize).copied().filter(|_| self.is_left[token as usize])
    }
}

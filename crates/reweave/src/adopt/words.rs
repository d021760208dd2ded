//! The words among the tokens of a text, and where each one occurs.

use super::tokens::{Boundary, Tokens, word_number};
use crate::span::{NONE, Span};

/// How many occurrences of a word are tried, on each side of where it is expected.
const CANDIDATES: usize = 6;

pub(super) struct Words<'a> {
    pub(super) tokens: &'a Tokens<'a>,
    /// Their numbers in the vocabulary.
    pub(super) keys: Vec<u32>,
    /// Their indexes among the tokens.
    places: Vec<u32>,
}

impl<'a> Words<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>) -> Self {
        let room = || Vec::with_capacity(tokens.keys.len());
        let mut words = (room(), room());
        words.extend(
            tokens.keys.iter().zip(0..).filter_map(|(&key, at)| Some((word_number(key)? as u32, at))),
        );
        Self { tokens, keys: words.0, places: words.1 }
    }

    pub(super) fn len(&self) -> u32 {
        self.keys.len() as u32
    }

    pub(super) fn key(&self, word: u32) -> u32 {
        self.keys[word as usize]
    }

    pub(super) fn is_unique(&self, word: u32) -> bool {
        self.tokens.is_unique(self.places[word as usize])
    }

    /// Turns the partners of tokens, which rise, into those of words.
    pub(super) fn partners_among(&self, old: &Self, token_partners: &[u32]) -> Vec<u32> {
        let mut old_places = old.places.iter().zip(0..);
        let mut word_at =
            |token| old_places.find(|&(&place, _)| place == token).map_or(NONE, |(_, word)| word);
        let partners = self.places.iter().map(|&place| token_partners[place as usize]);
        partners.map(|token| if token == NONE { NONE } else { word_at(token) }).collect()
    }

    /// The tokens between `word`, which may be one past the last, and the word before it.
    pub(super) fn signs_before(&self, word: u32) -> Span {
        let start = word.checked_sub(1).map_or(0, |before| self.places[before as usize] + 1);
        Span::new(start, self.places.get(word as usize).copied().unwrap_or(self.tokens.len()))
    }

    /// The best boundary between `word` and the word before it.
    pub(super) fn boundary_before(&self, word: u32) -> Option<Boundary> {
        let signs = self.signs_before(word);
        (signs.start..=signs.end).map(|token| self.tokens.boundary(token)).max().flatten()
    }

    /// Whether there is white space between `word` and the tokens on both sides of it.
    pub(super) fn stands_apart(&self, word: u32) -> bool {
        let token = self.places[word as usize];
        let is_spaced = |at| (1..self.tokens.len()).contains(&at) && !self.tokens.around(at, at).is_empty();
        is_spaced(token) && is_spaced(token + 1)
    }

    /// Whether `word` stands apart between two operands, as the `if` of `(a) if b` does.
    pub(super) fn joins_operands(&self, word: u32) -> bool {
        let token = self.places[word as usize] as usize;
        // A key that is no character is a word.
        let is_operand = |token: usize, signs: &str| {
            char::from_u32(self.tokens.keys[token]).is_none_or(|sign| signs.contains(sign))
        };
        self.stands_apart(word) && is_operand(token - 1, ")]}\"") && is_operand(token + 1, "([{\"")
    }
}

pub(super) struct Occurrences {
    /// For each key, where its words start in `words`.
    starts: Vec<u32>,
    words: Vec<u32>,
}

impl Occurrences {
    pub(super) fn new(text: &Words<'_>) -> Self {
        let mut starts = vec![0; text.keys.iter().max().map_or(0, |&last| last as usize + 2)];
        text.keys.iter().for_each(|&key| starts[key as usize] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut words = vec![0; text.keys.len()];
        for word in (0..text.len()).rev() {
            let start = &mut starts[text.key(word) as usize];
            *start -= 1;
            words[*start as usize] = word;
        }
        Self { starts, words }
    }

    /// The words with this key that are nearest to `expected`.
    pub(super) fn near(&self, key: u32, expected: u32) -> Candidates<'_> {
        let ends = self.starts.get(key as usize..key as usize + 2);
        let all = ends.map_or(&[][..], |ends| &self.words[ends[0] as usize..ends[1] as usize]);
        let (before, after) = all.split_at(all.partition_point(|&word| word < expected));
        let before = &before[before.len().saturating_sub(CANDIDATES)..];
        Candidates { before, after: &after[..after.len().min(CANDIDATES)] }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    before: &'a [u32],
    after: &'a [u32],
}

impl Candidates<'_> {
    /// Those before the place expected and then those after it, each the nearest first.
    pub(super) fn all(self) -> impl Iterator<Item = u32> {
        self.before.iter().rev().chain(self.after).copied()
    }
}

//! Tokens of no language in particular: words, and single signs. White space takes no part in the diff.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::pieces::has_break;
use crate::span::Span;
use crate::words::is_word_char;

/// The keys below this are the signs, by their code points.
const FIRST_WORD: u32 = char::MAX as u32 + 1;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    /// Equal for tokens that match.
    pub(super) keys: Vec<u32>,
    pub(super) spans: Vec<Span>,
    /// How often each word of the vocabulary occurs, once that is asked.
    counts: OnceCell<Vec<u32>>,
}

/// The start of a line. It is the greater the less it is indented, and then the more blank lines it follows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Boundary {
    indent: Reverse<usize>,
    breaks: usize,
}

/// Numbers the words of both texts as they come, so that nothing depends on a machine's hashes.
#[derive(Default)]
pub(super) struct Vocabulary<'a>(FxHashMap<&'a str, u32>);

impl<'a> Vocabulary<'a> {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn read(&mut self, text: &'a str) -> Tokens<'a> {
        let room = 8 + text.len() / 4;
        let mut tokens = Tokens {
            text,
            keys: Vec::with_capacity(room),
            spans: Vec::with_capacity(room),
            counts: OnceCell::new(),
        };
        let mut end = 0;
        while let Some(first) = text[end..].chars().next() {
            let (start, word) = (end, word_len(text, end));
            end += word.max(first.len_utf8());
            let key = if word > 0 {
                let unused = FIRST_WORD + self.0.len() as u32;
                *self.0.entry(&text[start..end]).or_insert(unused)
            } else if first.is_whitespace() {
                continue;
            } else {
                // Formatters and printers swap the two quotes.
                u32::from(if first == '\'' { '"' } else { first })
            };
            tokens.keys.push(key);
            tokens.spans.push(Span::of_indices(start, end));
        }
        tokens
    }
}

/// The length of the word at `start`, or 0. A number such as `.5e-3` is one word: printers respell those.
fn word_len(text: &str, start: usize) -> usize {
    let rest = &text[start..];
    let is_number = match rest.as_bytes() {
        [b'.', b'0'..=b'9', ..] => !text[..start].ends_with(|last| is_word_char(last) || nesting(last) < 0),
        bytes => bytes[0].is_ascii_digit(),
    };
    // In `pair.0.name` the dot starts a name, but not in `1.e5`.
    let starts_name = |at: usize| {
        rest[at..].chars().take(2).take_while(|&next| next.is_alphabetic() || next == '_').count() == 2
    };
    let is_in_number = |at: usize, sign| match sign {
        '.' => !starts_name(at + 1),
        _ => matches!(sign, '+' | '-') && rest[..at].ends_with(['e', 'E']),
    };
    let mut characters = rest.char_indices();
    let after = characters.find(|&(at, next)| !(is_word_char(next) || is_number && is_in_number(at, next)));
    after.map_or(rest.len(), |(at, _)| at)
}

/// The number of a word in the vocabulary; none for a sign.
pub(super) fn word_number(key: u32) -> Option<usize> {
    key.checked_sub(FIRST_WORD).map(|number| number as usize)
}

/// 1 for an opening bracket, -1 for a closing one, else 0.
pub(super) fn nesting(sign: char) -> i64 {
    i64::from(matches!(sign, '(' | '[' | '{')) - i64::from(matches!(sign, ')' | ']' | '}'))
}

impl Tokens<'_> {
    /// For each token, whether it is in none of `matched`.
    pub(super) fn left_over(&self, matched: impl Iterator<Item = Span>) -> Vec<bool> {
        let mut is_left_over = vec![true; self.keys.len()];
        matched.for_each(|run| is_left_over[run.indices()].fill(false));
        is_left_over
    }

    pub(super) fn len(&self) -> u32 {
        self.keys.len() as u32
    }

    /// All text after the token before `first` and before token `end`.
    pub(super) fn around(&self, first: u32, end: u32) -> Span {
        let start = first.checked_sub(1).map_or(0, |before| self.spans[before as usize].end);
        Span::new(start, self.spans.get(end as usize).map_or(self.text.len() as u32, |span| span.start))
    }

    /// Whether `token` is a word that occurs nowhere else in this text.
    pub(super) fn is_unique(&self, token: u32) -> bool {
        let counts = self.counts.get_or_init(|| {
            let words = || self.keys.iter().filter_map(|&key| word_number(key));
            let mut counts = vec![0; words().max().map_or(0, |last| last + 1)];
            words().for_each(|word| counts[word] += 1);
            counts
        });
        word_number(self.keys[token as usize]).is_some_and(|word| counts[word] == 1)
    }

    /// Whether a line starts at `token`, or the text starts or ends there.
    pub(super) fn starts_line(&self, token: u32) -> bool {
        token == 0 || token == self.len() || has_break(self.text_of(self.around(token, token)))
    }

    /// How likely a construct is to start at `token`; none if no line does.
    pub(super) fn boundary(&self, token: u32) -> Option<Boundary> {
        if token == 0 || token == self.len() {
            return Some(Boundary { indent: Reverse(0), breaks: usize::MAX });
        }
        let (lines, indent) = self.text_of(self.around(token, token)).rsplit_once(['\n', '\r'])?;
        let closes = char::from_u32(self.keys[token as usize]).is_some_and(|sign| nesting(sign) < 0);
        (!closes).then(|| Boundary { indent: Reverse(indent.len()), breaks: lines.matches('\n').count() })
    }

    pub(super) fn text_of(&self, span: Span) -> &str {
        &self.text[span.indices()]
    }
}

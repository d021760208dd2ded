//! Tells whether a new text already has the change that an edit of the old text would make.
//!
//! A diff alone cannot tell: in `f(k)` and `f(Box(k))` it may pair either bracket. So the diff only says
//! where to look, and the edit's text and the old text then compete for the better fit with what surrounds them.

use rustc_hash::FxHashSet;

use super::align::{Run, align};
use super::pieces::has_break;
use super::slide::slide;
use super::tokens::{Tokens, Vocabulary, nesting};
use crate::span::Span;
use crate::words::is_word_char;

/// How many tokens on each side of an edit count as its surroundings.
const REACH: u32 = 8;

/// An old and a new text, to be asked about edits of the old.
pub(crate) struct Comparison<'a> {
    old: Tokens<'a>,
    new: Tokens<'a>,
    /// They rise in both texts.
    runs: Vec<Run>,
}

/// What the new text has in the place of one replacement.
pub(crate) struct Echo {
    /// Whether it has the replacement's own text. None if that has the same tokens as the old text.
    pub(crate) is_made: Option<bool>,
    /// Whether it has something of its own there that applying the replacement would double or garble.
    pub(crate) is_in_the_way: bool,
    /// If it is in the way or changes the replaced text: the old bytes there, and the new bytes for them.
    pub(crate) change: Option<(Span, Span)>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(old: &'a str, new: &'a str) -> Self {
        let mut vocabulary = Vocabulary::default();
        let (old, new) = (vocabulary.read(old), vocabulary.read(new));
        let mut runs = align(&old.keys, &new.keys);
        slide(&mut runs, &old, &new);
        Self { old, new, runs }
    }

    /// Looks for the replacement of `range`, a valid range of the old text, by `text`.
    pub(crate) fn echo_of(&self, range: Span, text: &str) -> Echo {
        let (tokens, bytes) = self.whole_tokens(range);
        let kept = |start, end| self.old.text_of(Span::new(start, end));
        let text = [kept(bytes.start, range.start), text, kept(range.end, bytes.end)].concat();
        let written = Vocabulary::default().read(&text);
        let (was, is) = (words(&self.old, tokens), words(&written, Span::new(0, written.len())));
        let gap = self.gap(tokens);
        let best_fit = |words: &[&str], is_evidence: &dyn Fn(Span) -> bool| {
            let found = self.occurrences(words, gap).filter(|&found| is_evidence(found));
            found.map(|found| (self.fit(tokens, found), words.len())).max()
        };
        let is_written = |found: Span| found == gap || (found.start..found.end).any(|new| self.is_added(new));
        let image = self.image(tokens, gap, 2 * (was.len() + is.len()) as u32 + REACH);
        let is_in_the_way = image.is_some_and(|image| {
            let printed = words(&self.new, image);
            let is_laid_out_anew =
                printed != was && !has_break(self.old.text_of(bytes)) && self.has_line_start(image);
            goes_the_same_way(&was, &is, &printed) || !range.is_empty() && is_laid_out_anew
        });
        let is_changed = is_in_the_way || !range.is_empty() && !was.is_empty() && !self.is_one_run(tokens);
        Echo {
            is_made: (was != is).then(|| best_fit(&is, &is_written) > best_fit(&was, &|_| true)),
            is_in_the_way,
            change: image.filter(|_| is_changed).map(|image| (ink(&self.old, tokens), ink(&self.new, image))),
        }
    }

    /// The old tokens in `range` and the words that touch it, and `range` grown to hold them.
    fn whole_tokens(&self, range: Span) -> (Span, Span) {
        let spans = &self.old.spans;
        let touch = |span: &Span| u32::from(self.old.text_of(*span).starts_with(is_word_char));
        let first = spans.partition_point(|span| span.end + touch(span) <= range.start);
        let end = spans.partition_point(|span| span.start < range.end + touch(span));
        let tokens = Span::of_indices(first, end);
        (tokens, if tokens.is_empty() { range } else { range.cover(ink(&self.old, tokens)) })
    }

    /// The new tokens between the nearest matches outside `tokens`.
    fn gap(&self, tokens: Span) -> Span {
        let before = self.runs[..self.runs.partition_point(|run| run.old < tokens.start)].last();
        let after = self.runs.get(self.runs.partition_point(|run| run.old_end() <= tokens.end));
        Span::new(
            before.map_or(0, |run| run.new + run.len.min(tokens.start - run.old)),
            after.map_or(self.new.len(), |run| run.new + tokens.end.saturating_sub(run.old)),
        )
    }

    /// The part of `gap` that stands for `tokens`, without the lines that were added before and after. None if
    /// the gap is empty or has more than `limit` tokens.
    fn image(&self, tokens: Span, gap: Span, limit: u32) -> Option<Span> {
        let gap = Some(gap).filter(|gap| (1..=limit).contains(&gap.len()))?;
        let is_kept = |old: u32| !tokens.is_empty() && self.is_one_run(Span::new(old, old + 1));
        let is_first_on_line = starts_line(&self.old, tokens.start);
        let mut matches = (gap.start..gap.end).filter(|&new| !self.is_added(new));
        let first = matches.next().unwrap_or(if is_first_on_line { gap.end - 1 } else { gap.start });
        let last = matches.next_back().unwrap_or(first);
        let starts = |new: &u32| starts_line(&self.new, *new);
        let start = (gap.start..=first).rfind(starts).filter(|_| is_first_on_line || is_kept(tokens.start));
        let ends_cleanly = starts_line(&self.old, tokens.end) || is_kept(tokens.end.saturating_sub(1));
        let end = (last + 1..gap.end).find(starts).filter(|_| ends_cleanly);
        Some(Span::new(start.unwrap_or(gap.start), end.unwrap_or(gap.end)))
    }

    fn has_line_start(&self, new: Span) -> bool {
        (new.start + 1..new.end).any(|new| starts_line(&self.new, new))
    }

    /// Where the new text has `words`, at least partly in `gap` and near one of its ends.
    fn occurrences(&self, words: &[&str], gap: Span) -> impl Iterator<Item = Span> {
        let len = words.len() as u32;
        let overlap = len.min(gap.len()).min(1);
        let near = |start: u32| start.saturating_sub(REACH)..=start + REACH;
        let starts = near(gap.start).chain(near(gap.end.saturating_sub(len)));
        starts.map(move |start| Span::new(start, start + len)).filter(move |found| {
            (found.start + overlap <= gap.end
                && gap.start + overlap <= found.end
                && found.end <= self.new.len())
                && (found.start..).zip(words).all(|(new, expected)| word(&self.new, new) == *expected)
        })
    }

    /// How many of the tokens around `old` are also around `new`. Beyond its ends a text is all alike.
    fn fit(&self, old: Span, new: Span) -> usize {
        let agree = |old: u32, new: u32| self.old.keys.get(old as usize) == self.new.keys.get(new as usize);
        let before =
            (1..=REACH).take_while(|&by| agree(old.start.wrapping_sub(by), new.start.wrapping_sub(by)));
        before.count() + (0..REACH).take_while(|by| agree(old.end + by, new.end + by)).count()
    }

    fn is_added(&self, new: u32) -> bool {
        self.runs.get(self.runs.partition_point(|run| run.new_end() <= new)).is_none_or(|run| new < run.new)
    }

    fn is_one_run(&self, old: Span) -> bool {
        let run = self.runs.get(self.runs.partition_point(|run| run.old_end() <= old.start));
        run.is_some_and(|run| Span::new(run.old, run.old_end()).holds(old))
    }
}

/// Whether `printed` has all the words that `is` adds to `was`, or stops short on the way from one to the other.
fn goes_the_same_way(was: &[&str], is: &[&str], printed: &[&str]) -> bool {
    let mut added: FxHashSet<_> = is.iter().filter(|token| token.starts_with(is_word_char)).collect();
    was.iter().for_each(|token| _ = added.remove(token));
    let adds_words = !added.is_empty();
    printed.iter().for_each(|token| _ = added.remove(token));
    // Half of a pair of brackets belongs to its other half.
    let adds_a_whole = printed.len() > was.len() && depth(&printed.concat()) == depth(&was.concat());
    adds_words && added.is_empty() || adds_a_whole && (is.starts_with(printed) || is.ends_with(printed))
}

fn starts_line(tokens: &Tokens<'_>, token: u32) -> bool {
    has_break(tokens.text_of(tokens.around(token, token)))
}

fn words<'a>(tokens: &'a Tokens<'_>, within: Span) -> Vec<&'a str> {
    (within.start..within.end).map(|token| word(tokens, token)).collect()
}

/// How many more brackets `text` opens than it closes.
pub(crate) fn depth(text: &str) -> i64 {
    text.chars().map(nesting).sum()
}

/// The text of a token, with one kind of quote for both.
fn word<'a>(tokens: &'a Tokens<'_>, token: u32) -> &'a str {
    Some(tokens.text_of(tokens.spans[token as usize])).filter(|&word| word != "'").unwrap_or("\"")
}

/// The bytes from the first of some tokens to the last.
fn ink(tokens: &Tokens<'_>, within: Span) -> Span {
    match &tokens.spans[within.indices()] {
        [] => Span::at(tokens.around(within.start, within.end).start),
        spans => spans[0].cover(spans[spans.len() - 1]),
    }
}

//! Turns matched tokens into pieces of text, and pairs up what lies between them.

use super::align::{Run, align};
use super::blocks::{self, Evidence};
use super::moves::add_moves;
use super::slide::slide;
use super::strays::drop_strays;
use super::tokens::{Tokens, Vocabulary, nesting};
use crate::span::{NONE, Span};

/// The most tokens beside moved text that new text can stand for.
const LINE: usize = 32;

/// Two texts, and the tokens that they share.
#[derive(Clone)]
pub(super) struct Diff<'a> {
    old: Tokens<'a>,
    new: Tokens<'a>,
    words: usize,
    /// In the order of the new text.
    runs: Vec<Run>,
}

/// A stretch of the new text, perhaps empty, and the old text in whose place it stands.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Empty where text was added; none where that was beside moved text, which leaves it no place.
    pub(super) old: Option<Span>,
    pub(super) new: Span,
    pub(super) change: Change,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    None,
    /// Other white space between the same tokens.
    Layout,
    /// The other kind of quote.
    Quote,
    /// Other tokens, or the white space beside them.
    Content,
    /// Other tokens beside moved text. They stand for old ones beside it, but not in their place.
    Beside,
}

impl Piece {
    pub(super) fn is_same(self) -> bool {
        self.change == Change::None
    }
}

impl<'a> Diff<'a> {
    pub(super) fn new(old: &'a str, new: &'a str) -> Self {
        let mut vocabulary = Vocabulary::default();
        let (old, new) = (vocabulary.read(old), vocabulary.read(new));
        let mut runs = align(&old.keys, &new.keys);
        slide(&mut runs, &old, &new);
        Self { old, new, words: vocabulary.len(), runs }
    }

    pub(super) fn with_moves(mut self) -> Self {
        add_moves(&mut self.runs, &self.old, &self.new, self.words);
        self
    }

    /// Follows moved and repeated text, and gives up the matches that may be chance.
    pub(super) fn in_any_order(mut self, evidence: Evidence) -> Self {
        let mut partners = vec![NONE; self.new.keys.len()];
        for run in &self.runs {
            (run.new..run.new_end()).zip(run.old..).for_each(|(new, old)| partners[new as usize] = old);
        }
        blocks::follow(&mut partners, &self.old, &self.new, evidence);
        self.runs.clear();
        let mut new = 0;
        for run in partners.chunk_by(|&left, &right| blocks::follows(left, right)) {
            self.runs.extend((run[0] != NONE).then(|| Run { old: run[0], new, len: run.len() as u32 }));
            new += run.len() as u32;
        }
        drop_strays(&mut self.runs, &self.old, &self.new, evidence);
        self
    }

    /// The pieces of the runs alone, without what lies between them. Equal text in a row is one piece.
    pub(super) fn matches(&self) -> Vec<Piece> {
        let mut pieces = Vec::<Piece>::new();
        let mut add = |piece: Piece| match (pieces.last_mut(), piece.old) {
            (Some(Piece { old: Some(old), new, change: Change::None }), Some(next))
                if piece.is_same() && (old.end, new.end) == (next.start, piece.new.start) =>
            {
                (old.end, new.end) = (next.end, piece.new.end);
            }
            _ => pieces.push(piece),
        };
        self.runs.iter().for_each(|&run| self.run(run, &mut add));
        pieces
    }

    /// The pieces cover the new text in order. Without moves, they cover the old text in order too.
    pub(super) fn for_each_piece(&self, mut visit: impl FnMut(Piece)) {
        let mut old_starts: Vec<u32> = self.runs.iter().map(|run| run.old).collect();
        old_starts.sort_unstable();
        let (mut old_at, mut new_at, mut left_over) = (0, 0, None);
        for run in self.runs.iter().chain([&Run { old: self.old.len(), new: self.new.len(), len: 0 }]) {
            let next_in_old = old_starts.get(old_starts.partition_point(|&start| start < old_at));
            let follows = next_in_old.copied().unwrap_or(self.old.len()) == run.old;
            let (old, new) = (Span::new(old_at, run.old), Span::new(new_at, run.new));
            if follows {
                self.gap(old, new, &mut visit);
            } else {
                let matched = self.runs.iter().map(|run| Span::new(run.old, run.old_end()));
                self.jump(old, new, left_over.get_or_insert_with(|| self.old.left_over(matched)), &mut visit);
            }
            self.run(*run, &mut visit);
            (old_at, new_at) = (run.old_end(), run.new_end());
        }
    }

    fn run(&self, run: Run, visit: &mut impl FnMut(Piece)) {
        for (old, new) in (run.old..run.old_end()).zip(run.new..) {
            if old > run.old {
                self.pair(self.old.around(old, old), self.new.around(new, new), Change::Layout, visit);
            }
            self.pair(self.old.spans[old as usize], self.new.spans[new as usize], Change::Quote, visit);
        }
    }

    /// Visits what lies between two runs that are not neighbours in the old text: there the first ends at
    /// `old.start`, and the second starts at `old.end`. New tokens that share a line with one of the runs
    /// stand for the old tokens that are left over on its line.
    fn jump(&self, old: Span, new: Span, left_over: &[bool], visit: &mut impl FnMut(Piece)) {
        let is_left = |&token: &u32| left_over[token as usize];
        let after = (old.start..self.old.len()).take_while(|&at| !self.old.starts_line(at)).take(LINE);
        let before = (0..old.end).rev().take_while(|&at| !self.old.starts_line(at + 1)).take(LINE);
        let after = after.take_while(is_left).last().map(|last| Span::new(old.start, last + 1));
        let before = before.take_while(is_left).last().map(|first| Span::new(first, old.end));
        let beside = after
            .filter(|_| !self.new.starts_line(new.start))
            .or(before.filter(|_| !self.new.starts_line(new.end)));
        let [first, ink, last] = thirds(&self.new, new);
        let beside = beside.filter(|_| !ink.is_empty()).map(|tokens| thirds(&self.old, tokens)[1]);
        for (old, new) in [(None, first), (beside, ink), (None, last)] {
            visit(Piece { old, new, change: Change::Beside });
        }
    }

    /// Visits the unmatched tokens between two runs, with the white space around them.
    fn gap(&self, old_tokens: Span, new_tokens: Span, visit: &mut impl FnMut(Piece)) {
        let mut new = thirds(&self.new, new_tokens);
        let mut old = thirds(&self.old, old_tokens);
        // White space that is alone in its gap pairs with the side that it is more like.
        let is_like_last = |alone: &str, first: &str, last: &str| {
            alone != first && (alone == last || has_break(alone) == has_break(last))
        };
        let (old_text, new_text) =
            (old.map(|part| self.old.text_of(part)), new.map(|part| self.new.text_of(part)));
        match (old_tokens.is_empty(), new_tokens.is_empty()) {
            (true, true) => return self.pair(old[0], new[0], Change::Layout, visit),
            (true, false) if is_like_last(old_text[0], new_text[0], new_text[2]) => old = all_last(old),
            (false, true) if is_like_last(new_text[0], old_text[0], old_text[2]) => new = all_last(new),
            // A bracket that closes right after the last token does not stand for a comment further on.
            (false, false)
                if new[0].is_empty()
                    && !old[0].is_empty()
                    && new_text[1].chars().all(|sign| nesting(sign) < 0) =>
            {
                self.pair(Span::at(old[0].start), new[1], Change::Content, visit);
                new = [Span::at(new[1].end), Span::at(new[1].end), new[2]];
            }
            _ => {}
        }
        old.into_iter().zip(new).for_each(|(old, new)| self.pair(old, new, Change::Content, visit));
    }

    fn pair(&self, old: Span, new: Span, change: Change, visit: &mut impl FnMut(Piece)) {
        let is_same = self.old.text_of(old) == self.new.text_of(new);
        if !(is_same && new.is_empty()) {
            visit(Piece { old: Some(old), new, change: if is_same { Change::None } else { change } });
        }
    }
}

/// The white space before some tokens, the tokens, and the white space after them.
fn thirds(tokens: &Tokens<'_>, within: Span) -> [Span; 3] {
    let (all, spans) = (tokens.around(within.start, within.end), &tokens.spans[within.indices()]);
    let ink = spans.first().zip(spans.last()).map_or(Span::at(all.end), |(first, last)| first.cover(*last));
    [Span::new(all.start, ink.start), ink, Span::new(ink.end, all.end)]
}

fn all_last([space, ..]: [Span; 3]) -> [Span; 3] {
    [Span::at(space.start), Span::at(space.start), space]
}

pub(super) fn has_break(space: &str) -> bool {
    space.contains(['\n', '\r'])
}

//! Finds the author's words in the literal text of an edit. The edit still quotes nothing: each word stays a
//! literal, which is marked as a copy of its anchor.

use rustc_hash::FxHashMap;

use super::blocks::Evidence;
use super::pieces::{Diff, Piece};
use crate::EditId;
use crate::Edits;
use crate::span::Span;
use crate::template::{Anchor, Extra, Name, Part, Style};
use crate::woven::Woven;

/// Many edits can stand for one long range, and each reads it. Together they may read this many times the
/// text and the literals, and so many bytes more.
const READINGS: usize = 16;
const FREE_BYTES: usize = 1 << 22;

/// Splits the literals of the `inferring` edits into what is copied and what is not.
pub(super) fn infer(woven: &Woven, edits: &mut Edits, inferring: &[EditId]) {
    if inferring.is_empty() {
        return;
    }
    let twins = twins_of(edits, inferring);
    let allowance = FREE_BYTES + READINGS * (woven.len() as usize + edits.arena.text.len());
    let mut splitter = Splitter { woven, allowance };
    for &edit in inferring {
        let (home, halves) = (edits.home(edit), edits.halves(edit));
        let halves = halves.map(|parts| splitter.split(edits, parts, home));
        edits.set_halves(edit, halves);
    }
    twins.into_iter().for_each(|(twin, edit)| edits.set_halves(twin, edits.halves(edit)));
}

/// Equal edits count once, and must go on being equal. This pairs each with the one that infers.
fn twins_of(edits: &Edits, inferring: &[EditId]) -> Vec<(EditId, EditId)> {
    let by_home: FxHashMap<Span, EditId> = inferring.iter().map(|&edit| (edits.home(edit), edit)).collect();
    let pairs = edits.standing().filter_map(|(twin, _)| Some((twin, *by_home.get(&edits.home(twin))?)));
    pairs.filter(|&(twin, edit)| twin != edit && edits.mean_the_same(twin, edit)).collect()
}

struct Splitter<'a> {
    woven: &'a Woven,
    allowance: usize,
}

impl Splitter<'_> {
    /// Writes `parts` again at the end of the arena, and returns where.
    fn split(&mut self, edits: &mut Edits, parts: Span, home: Span) -> Span {
        let (arena, mut next) = (&mut edits.arena, parts.start as usize);
        let first = arena.parts.len();
        while next < parts.end as usize {
            let (part, count) = join_literals(&arena.parts[next..parts.end as usize]);
            next += count;
            let Part::Literal { text, style } = part else {
                arena.parts.push(part);
                continue;
            };
            let found = self.find(&arena.text[text.indices()], arena.style(style), home);
            found.for_each_in(Span::new(0, text.len()), |bytes, own| {
                let style = own.map(|own| arena.add_extra(Extra::Style(own))).or(style);
                arena.parts.push(Part::Literal { text: bytes.shifted(text.start), style });
            });
        }
        Span::of_indices(first, arena.parts.len())
    }

    fn find(&mut self, text: &str, style: &Style, home: Span) -> Matches {
        let anchor = if let Anchor::Range(anchor) = style.anchor { anchor } else { home };
        // A name is the pass's own word on what the text is. A bad range is left for the commit to report.
        let is_open = style.name == Name::None && self.woven.is_valid(&mut self.woven.rope.cursor(), anchor);
        if !is_open || anchor.is_empty() || anchor.len() as usize > self.allowance {
            return Matches::default();
        }
        self.allowance -= anchor.len() as usize;
        Matches::new(Diff::new(&self.woven.text_of(anchor), text), anchor.start)
    }
}

/// The first part, with the plain literals after it if it is one, and how many parts that is.
fn join_literals(parts: &[Part]) -> (Part, usize) {
    let Part::Literal { mut text, style: None } = parts[0] else { return (parts[0], 1) };
    let mut count = 1;
    while let Some(&Part::Literal { text: next, style: None }) = parts.get(count) {
        (text, count) = (text.cover(next), count + 1);
    }
    (Part::Literal { text, style: None }, count)
}

/// The pieces of a new text that were found in an old one.
#[derive(Default)]
pub(super) struct Matches {
    pieces: Vec<Piece>,
    /// Where the old text starts in the text of the phase.
    start: u32,
}

impl Matches {
    pub(super) fn new(diff: Diff<'_>, start: u32) -> Self {
        Self { pieces: diff.in_any_order(Evidence::Word).matches(), start }
    }

    /// Visits all of `within` in order: what was found with its style, and the rest with none.
    pub(super) fn for_each_in(&self, within: Span, mut visit: impl FnMut(Span, Option<Style>)) {
        let pieces = &self.pieces[self.pieces.partition_point(|piece| piece.new.end <= within.start)..];
        let mut done = within.start;
        for piece in pieces.iter().take_while(|piece| piece.new.start < within.end) {
            let new = Span::new(piece.new.start.max(within.start), piece.new.end.min(within.end));
            let Some(old) = piece.old.filter(|_| !new.is_empty()) else { continue };
            let anchor = match old {
                _ if piece.is_same() => new.shifted(old.start.wrapping_sub(piece.new.start)),
                // Space that was added between two tokens stands for nothing.
                _ if old.is_empty() => Span::default(),
                _ => old,
            };
            if done < new.start {
                visit(Span::new(done, new.start), None);
            }
            let anchor = Anchor::Range(anchor.shifted(self.start));
            visit(new, Some(Style { anchor, is_inferred: true, is_copy: piece.is_same(), ..Style::PLAIN }));
            done = new.end;
        }
        if done < within.end {
            visit(Span::new(done, within.end), None);
        }
    }
}

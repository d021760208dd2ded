//! Adopts new text for one range, beside the other edits of its phase.
//!
//! Those may be issued later, so the diff waits for the commit. The adopting edit then quotes the old text,
//! and each difference becomes a small edit of its own. These nest with other passes' edits by the
//! engine's ordinary rules, so a clash is an ordinary error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::{self, Matches};
use super::others::Others;
use super::pairs;
use super::pieces::{Change, Diff, Piece, has_break};
use crate::commit::Fault;
use crate::edits::{EditId, PassId};
use crate::rope::{self, RopeBuilder};
use crate::span::Span;
use crate::template::{Anchor, Part, Style};
use crate::woven::Woven;
use crate::{Edits, Literal, Template, TrackedBuffer, template};

/// The buffer with its adopting edits spelled out, and the faults of those that cannot be.
pub(crate) fn expand(buffer: &TrackedBuffer) -> (TrackedBuffer, Vec<Fault>) {
    let (issued, mut next, mut faults) = (&buffer.pending, buffer.clone(), Vec::new());
    next.pending.adopting.clear();
    let standing = || issued.adopting.iter().filter(|adoption| !issued.record(adoption.edit).withdrawn);
    let inferring: Vec<EditId> = standing().filter(|it| !it.quotes).map(|adoption| adoption.edit).collect();
    literals::infer(&buffer.woven, &mut next.pending, &inferring);
    if !standing().any(|adoption| adoption.quotes) {
        return (next, faults);
    }
    let mut expansion =
        Expansion { edits: &mut next.pending, made: Default::default(), others: Others::new(issued) };
    let (mut adopted, mut seen) = (Vec::new(), FxHashSet::default());
    for adoption in standing().filter(|adoption| adoption.quotes) {
        let (edit, record) = (adoption.edit, issued.record(adoption.edit));
        let (range, new) = (record.range, literal_text(issued, edit));
        // A bad range is left for the commit to report.
        let Some(old) = buffer.text().get(range.indices()) else { continue };
        if seen.insert((range, new)) {
            faults.extend(expansion.spell_out(edit, adoption.infers, old, new).err());
            adopted.push((range, record.pass));
        } else {
            expansion.edits.records[edit].withdrawn = true;
        }
    }
    flag_inferred(&mut next.woven, adopted, issued);
    (next, faults)
}

/// Flags the text of the ranges, each with its pass. Whatever quotes it then takes the flag along.
fn flag_inferred(woven: &mut Woven, mut ranges: Vec<(Span, PassId)>, edits: &Edits) {
    ranges.sort_by_key(|(range, _)| range.preorder());
    ranges.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
    let (mut cursor, mut rope) = (woven.rope.cursor(), RopeBuilder::default());
    let (mut flagged, mut done) = (FxHashMap::default(), 0);
    for (range, pass) in ranges {
        cursor.visit(Span::new(done, range.start), &mut rope);
        cursor.visit(range, &mut |mut piece: rope::Piece| {
            piece.tag = *flagged.entry((piece.tag, pass)).or_insert_with(|| {
                let mut tag = woven.tags.get(piece.tag).clone();
                let pass = tag.labels.pass().unwrap_or(&edits.passes[pass]);
                tag.labels = tag.labels.clone().with_pass(pass).with_inferred(true);
                woven.tags.push(tag)
            });
            rope.push(piece);
        });
        done = range.end;
    }
    cursor.visit(Span::new(done, woven.len()), &mut rope);
    woven.unflagged = Some(std::mem::replace(&mut woven.rope, rope.finish()));
}

/// Spells out the adopting edits among `edits`.
struct Expansion<'a> {
    edits: &'a mut Edits,
    /// The small edits so far and their owners: two printers that add the same comma add it once.
    made: FxHashMap<(Span, Box<str>), EditId>,
    others: Others,
}

impl Expansion<'_> {
    fn spell_out(&mut self, edit: EditId, infers: bool, old: &str, new: &str) -> Result<(), Fault> {
        let range = self.edits.record(edit).range;
        let diff = Diff::new(old, new);
        let mut stretches = stretches_of(&diff.clone().with_moves(), range.start);
        let cuts = stretches.iter().flat_map(|stretch| [stretch.old.start, stretch.old.end]);
        if self.others.are_cut_by(cuts, range) {
            stretches = stretches_of(&diff, range.start);
        }
        let matches = if infers { Matches::new(diff, range.start) } else { Matches::default() };
        let (texts, mut template) = (Texts { range, old, new, matches }, Template::new());
        self.keep_pairs(edit, &mut stretches, &texts)?;
        for stretch in stretches {
            let mut after = Template::new();
            for piece in stretch.changes.into_iter().map(|piece| texts.narrowed(piece)) {
                // An insert at the very edge of a quote would lie outside it.
                match piece.old {
                    Some(old) if old == Span::at(stretch.old.start) => {
                        _ = template.push(texts.literal(piece))
                    }
                    Some(old) if old != Span::at(stretch.old.end) => self.add_small(edit, old, piece, &texts),
                    _ => _ = after.push(texts.literal(piece)),
                }
            }
            template.push((!stretch.old.is_empty()).then(|| stretch.old.text_range())).push(after);
        }
        self.edits.rewrite_innermost(edit, &template);
        Ok(())
    }

    fn keep_pairs(
        &mut self,
        owner: EditId,
        stretches: &mut [Stretch],
        texts: &Texts<'_>,
    ) -> Result<(), Fault> {
        let mut changes: Vec<&mut Piece> =
            stretches.iter_mut().flat_map(|stretch| &mut stretch.changes).collect();
        let others = self.others.inside(texts.range);
        for range in pairs::take_parentheses(&mut changes, others, texts) {
            self.edits.replace_for(owner, range, &template!["(", range.text_range(), ")"], false);
        }
        match pairs::find_split(&changes, others, texts)
            .or_else(|| pairs::find_glued(&changes, others, texts))
        {
            Some((first_range, (second_range, second))) => {
                Err(Fault::Overlap { first: owner, first_range, second, second_range })
            }
            None => Ok(()),
        }
    }

    fn add_small(&mut self, owner: EditId, old: Span, piece: Piece, texts: &Texts<'_>) {
        let (was, text) = (texts.old_of(old), texts.new_of(&piece));
        // Line breaks and indentation may have meaning, so they give way only to what discards them.
        let is_spacing = piece.change == Change::Layout && !has_break(was) && !has_break(text);
        let gives_way = is_spacing && old != texts.range && self.others.clash_with(old);
        if gives_way || *self.made.entry((old, text.into())).or_insert(owner) != owner {
            return;
        }
        let optional = piece.change != Change::Content || text.trim().is_empty();
        self.edits.replace_for(owner, old, &texts.literal(piece), optional);
    }
}

fn literal_text(edits: &Edits, edit: EditId) -> &str {
    match edits.parts_of(edit).next() {
        Some(Part::Literal { text, .. }) => &edits.arena.text[text.indices()],
        _ => "",
    }
}

/// Old text that stays in one piece, and the changes in it and after it. There are several only if text
/// has moved.
struct Stretch {
    old: Span,
    changes: Vec<Piece>,
}

fn stretches_of(diff: &Diff<'_>, start: u32) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let (mut last, mut is_closed) = (Stretch { old: Span::at(start), changes: Vec::new() }, false);
    diff.for_each_piece(|piece| {
        let in_place = piece.old.filter(|_| piece.change != Change::Beside);
        let piece = Piece { old: in_place.map(|old| old.shifted(start)), ..piece };
        match piece.old {
            Some(old) if !is_closed && old.start == last.old.end => last.old.end = old.end,
            Some(old) => stretches.push(std::mem::replace(&mut last, Stretch { old, changes: Vec::new() })),
            None => {}
        }
        is_closed = piece.old.is_none();
        last.changes.extend((!piece.is_same()).then_some(piece));
    });
    stretches.push(last);
    stretches
}

pub(super) struct Texts<'a> {
    range: Span,
    old: &'a str,
    pub(super) new: &'a str,
    matches: Matches,
}

impl Texts<'_> {
    pub(super) fn new_of(&self, piece: &Piece) -> &str {
        &self.new[piece.new.indices()]
    }

    pub(super) fn old_of(&self, span: Span) -> &str {
        &self.old[(span.start - self.range.start) as usize..(span.end - self.range.start) as usize]
    }

    /// Leaves the line breaks and indentation that both sides share, where other edits may start or end.
    fn narrowed(&self, piece: Piece) -> Piece {
        let Some(old) = piece.old else { return piece };
        let (was, is) = (self.old_of(old).as_bytes(), self.new_of(&piece).as_bytes());
        let is_shared = |(a, b): &(&u8, &u8)| a == b && matches!(a, b' ' | b'\t' | b'\n');
        let head = was.iter().zip(is).take_while(is_shared).count();
        let tail = was[head..].iter().rev().zip(is[head..].iter().rev()).take_while(is_shared).count();
        let narrow = |span: Span| Span::new(span.start + head as u32, span.end - tail as u32);
        Piece { old: Some(narrow(old)), new: narrow(piece.new), ..piece }
    }

    /// Added tokens stand for the whole range, as any edit's text does, and added white space for nothing.
    fn literal(&self, piece: Piece) -> Template {
        let text = self.new_of(&piece);
        let added = if text.trim().is_empty() { Span::default() } else { self.range };
        let anchor = piece.old.filter(|old| !old.is_empty()).unwrap_or(added);
        let (mut template, derived) = (
            Template::new(),
            Style { anchor: Anchor::Range(anchor), is_inferred: anchor != self.range, ..Style::PLAIN },
        );
        self.matches.for_each_in(piece.new, |part, found| {
            template.push(Literal {
                text: self.new[part.indices()].into(),
                style: found.unwrap_or(derived.clone()),
            });
        });
        template
    }
}

//! The commonest commit: edits that lie apart, and quote only from their own ranges. It is one sweep
//! over the text. Anything else, faults included, is left to the plan.

use super::render::{Run, Sink};
use super::sort::rising_order;
use super::{Budget, Outcome, Weaver};
use crate::buffer::Woven;
use crate::edits::Record;
use crate::span::{NONE, Span};
use crate::template::{Anchor, Part};
use crate::{Edits, Limits};

/// With an edit in every so many bytes, copying the text costs less than the edits do.
const DENSE: usize = 512;

const FETCHED_AT_ONCE: usize = 64;

pub(super) fn commit(woven: &Woven, edits: &Edits, limits: Limits, budget: Budget) -> Option<Outcome> {
    let has_marks = !(edits.marks.is_empty() && woven.marks.is_empty());
    if has_marks || !(edits.placements.is_empty() && edits.foreign.is_empty()) {
        return None;
    }
    let weaver = Weaver::new(woven, edits, limits);
    match woven.flat_text().filter(|old| old.len() / DENSE <= edits.records.len()) {
        Some(old) => {
            let new = String::with_capacity(old.len() + edits.arena.text.len());
            let flat = Spliced { old, literals: &edits.arena.text, new };
            Sweep { edits, budget, weaver: weaver.in_bulk(), flat }.run()
        }
        None => {
            let edited = edits.records.iter().map(|record| record.range).reduce(Span::cover)?;
            Sweep { edits, budget, weaver: weaver.narrowed_to(edited), flat: RopeOnly }.run()
        }
    }
}

/// Edits that were issued out of order lie scattered in memory. Read in a loop that does nothing else, they
/// reach the cache side by side instead of one after another.
fn fetch(edits: &Edits, batch: &[u32]) {
    let (parts, literals) = (&edits.arena.parts, edits.arena.text.as_bytes());
    for &edit in batch {
        if let Some(Part::Literal { text, .. }) = parts.get(edits.record(edit).here.start as usize) {
            std::hint::black_box(literals.get(text.start as usize).copied());
        }
    }
}

/// What a sweep does about the text in one piece.
trait Flat {
    /// Weaves a range that ends within the old text, or refuses one that is inverted or splits a character.
    fn copy(&mut self, range: Span, weaver: &mut Weaver<'_>) -> Option<()>;

    fn literal(&mut self, text: Span);

    /// Whether it can take another quote.
    fn has_room(&self) -> bool;

    fn finish(self) -> Option<String>;
}

/// Leaves it until someone asks, so that a few edits in a long text stay cheap.
struct RopeOnly;

impl Flat for RopeOnly {
    #[inline(always)]
    fn copy(&mut self, range: Span, weaver: &mut Weaver<'_>) -> Option<()> {
        // Each end is checked while the cursor is there.
        (range.start <= range.end && weaver.is_edge(range.start)).then_some(())?;
        weaver.copy(range);
        weaver.is_edge(range.end).then_some(())
    }

    fn literal(&mut self, _text: Span) {}

    fn has_room(&self) -> bool {
        true
    }

    fn finish(self) -> Option<String> {
        None
    }
}

/// Writes it along with the rope, while its bytes are in the cache.
struct Spliced<'a> {
    old: &'a str,
    literals: &'a str,
    new: String,
}

impl Flat for Spliced<'_> {
    #[inline(always)]
    fn copy(&mut self, range: Span, weaver: &mut Weaver<'_>) -> Option<()> {
        self.new.push_str(self.old.get(range.indices())?);
        weaver.copy(range);
        Some(())
    }

    #[inline(always)]
    fn literal(&mut self, text: Span) {
        self.new.push_str(&self.literals[text.indices()]);
    }

    /// Quotes can multiply the text. If they do, the plan measures it before any more is written.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.new.len() <= 2 * self.old.len() + self.literals.len()
    }

    fn finish(mut self) -> Option<String> {
        self.new.shrink_to(self.new.len() + self.new.len() / 4);
        Some(self.new)
    }
}

struct Sweep<'a, F> {
    edits: &'a Edits,
    budget: Budget,
    weaver: Weaver<'a>,
    flat: F,
}

impl<'a, F: Flat> Sweep<'a, F> {
    fn run(self) -> Option<Outcome> {
        let records = &self.edits.records;
        if records.is_sorted_by_key(|record| record.range.start) {
            return self.over(records.iter());
        }
        let order = rising_order(records.iter().map(|record| record.range.start), self.weaver.window().end);
        let (edits, order) = (self.edits, Vec::from_iter(order));
        let batches = order.chunks(FETCHED_AT_ONCE).inspect(|batch| fetch(edits, batch));
        self.over(batches.flatten().map(|&edit| edits.record(edit)))
    }

    #[inline(never)]
    fn over(mut self, in_order: impl Iterator<Item = &'a Record>) -> Option<Outcome> {
        let (Span { start: mut at, end }, parts) = (self.weaver.window(), &self.edits.arena.parts[..]);
        for record in in_order.filter(|record| !record.withdrawn) {
            // The copies on both sides check that the range ends between characters.
            (record.range.start < record.range.end && record.range.end <= end).then_some(())?;
            self.copy(Span::new(at, record.range.start))?;
            for &part in &parts[record.here.indices()] {
                self.write(record, part)?;
            }
            at = record.range.end;
        }
        self.copy(Span::new(at, end))?;
        let outcome = self.weaver.finish(&self.edits.arena.text, Vec::new(), Vec::new()).ok()?;
        Some(outcome.with_text(self.flat.finish()))
    }

    #[inline(always)]
    fn copy(&mut self, range: Span) -> Option<()> {
        self.flat.copy(range, &mut self.weaver)
    }

    #[inline(always)]
    fn write(&mut self, &Record { range: home, pass, .. }: &Record, part: Part) -> Option<()> {
        match part {
            Part::Literal { text, style } => {
                self.flat.literal(text);
                if style != NONE || !self.weaver.try_plain_literal(text, home, pass) {
                    self.write_styled(text, home, pass, style)?;
                }
            }
            Part::Quote(range) if home.holds(range) && self.flat.has_room() => {
                self.copy(range)?;
                self.weaver.check_growth().ok()?;
            }
            _ => return None,
        }
        Some(())
    }

    #[inline(never)]
    fn write_styled(&mut self, text: Span, anchor: Span, pass: u32, style: u32) -> Option<()> {
        (self.edits.arena.style(style).anchor == Anchor::Home && self.weaver.is_valid(anchor))
            .then_some(())?;
        self.weaver.push(Run::Literal { text, anchor, pass, style, sites: 0 }, "", &mut self.budget).ok()
    }
}

#[cfg(test)]
mod tests {
    use reweave_map::Source;

    use super::*;
    use crate::{TrackedBuffer, template};

    /// Whether the sweep takes the edits of a text of `len` bytes, and if so whether it writes the text.
    fn sweep(len: usize, edit: impl Fn(&mut Edits)) -> Option<bool> {
        let mut buffer = TrackedBuffer::new(Source::new("in", "x".repeat(len)));
        edit(buffer.edit("p"));
        let TrackedBuffer { mut woven, pending, limits, .. } = buffer;
        commit(&woven, &pending, limits, Budget::new(&woven, &pending, limits).ok()?)?.apply_to(&mut woven);
        Some(woven.flat_text().is_some())
    }

    #[test]
    fn edits_that_lie_apart_need_no_plan_and_write_the_text_if_they_are_dense() {
        let apart = |edits: &mut Edits| {
            edits.rename(4..5, "name");
            edits.wrap(2..4, "(", ")");
            edits.replace(0..1, "y");
            edits.delete(6..8);
        };
        assert_eq!(
            [sweep(8, apart), sweep(4 * DENSE, apart), sweep(5 * DENSE, apart)],
            [true, true, false].map(Some)
        );
    }

    #[test]
    fn quotes_that_multiply_the_text_are_left_to_the_plan() {
        let copies = |count| sweep(8, |edits| _ = edits.replace(0..8, template![vec![0..8; count], "!"]));
        assert_eq!([copies(3), copies(4)], [Some(true), None]);
    }
}

//! The commonest commit: edits that lie apart, and quote only from their own ranges. It is one sweep
//! over the text. Anything else, faults included, is left to the plan.

use super::render::{Run, Sink};
use super::{Budget, Outcome, Weaver};
use crate::buffer::Woven;
use crate::edits::Record;
use crate::span::{NONE, Span};
use crate::template::{Anchor, Part};
use crate::{Edits, Limits};

const BATCH: usize = 128;

pub(super) fn commit(woven: &Woven, edits: &Edits, limits: Limits, budget: Budget) -> Option<Outcome> {
    if !(edits.placements.is_empty() && edits.marks.is_empty() && woven.marks.is_empty())
        || edits.foreign.is_some()
    {
        return None;
    }
    let sweep = Sweep { woven, edits, budget, weaver: Weaver::new(woven, edits, limits) };
    if edits.records.is_sorted_by_key(|record| record.range.start) {
        return sweep.run(edits.records.iter());
    }
    let mut order: Vec<u64> =
        (0..).zip(&edits.records).map(|(edit, record)| u64::from(record.range.start) << 32 | edit).collect();
    order.sort_unstable();
    sweep.run(order.chunks(BATCH).flat_map(|keys| {
        let records = keys.iter().map(|&key| edits.record(key as u32));
        warm_cache(edits, records.clone());
        records
    }))
}

/// Edits that were issued out of order lie scattered in memory. Reading a batch of them in one tight loop
/// lets the cache misses overlap, where the sweep would wait for each in turn.
fn warm_cache<'a>(edits: &Edits, records: impl Iterator<Item = &'a Record>) {
    let first_parts = records.filter_map(|record| edits.arena.parts.get(record.here.start as usize));
    std::hint::black_box(first_parts.filter(|part| matches!(part, Part::Close)).count());
}

struct Sweep<'a> {
    woven: &'a Woven,
    edits: &'a Edits,
    budget: Budget,
    weaver: Weaver<'a>,
}

impl<'a> Sweep<'a> {
    fn run(mut self, in_order: impl Iterator<Item = &'a Record>) -> Option<Outcome> {
        let mut at = 0;
        for record in in_order.filter(|record| !record.withdrawn) {
            self.require(record.range, Span::new(at, self.woven.len()))?;
            self.weaver.copy(Span::new(at, record.range.start));
            for &part in &self.edits.arena.parts[record.here.indices()] {
                self.write(record, part)?;
            }
            at = record.range.end;
        }
        self.weaver.copy(Span::new(at, self.woven.len()));
        self.weaver.check_size().ok()?;
        Some(self.weaver.finish(&self.edits.arena.text, Vec::new(), Vec::new()))
    }

    #[inline(always)]
    fn write(&mut self, &Record { range: home, pass, .. }: &Record, part: Part) -> Option<()> {
        match part {
            Part::Literal { text, style: NONE } if self.weaver.try_plain_literal(text, home, pass) => {}
            Part::Literal { text, style } => {
                self.write_styled(Run::Literal { text, anchor: home, pass, style, sites: 0 }, style)?
            }
            Part::Quote(range) => {
                self.require(range, home)?;
                self.weaver.copy(range);
                self.weaver.check_size().ok()?;
            }
            _ => return None,
        }
        Some(())
    }

    #[inline(never)]
    fn write_styled(&mut self, literal: Run, style: u32) -> Option<()> {
        (self.edits.arena.style(style).anchor == Anchor::Home).then_some(())?;
        self.weaver.push(literal, "", &mut self.budget).ok()
    }

    #[inline(always)]
    fn require(&mut self, range: Span, within: Span) -> Option<()> {
        (within.holds(range) && self.weaver.is_valid(range)).then_some(())
    }
}

//! One sweep that finds all clashes which ranges alone show. The engine stops at the first fault, so
//! asking it about each would take quadratic time.

use super::change::{Change, Kind};
use super::verdicts::{Clash, Verdict};
use crate::span::Span;

/// A verdict for each of `changes`, which are in turn.
pub(super) fn judge(changes: &[Change], text: &str) -> Vec<Verdict> {
    let mut sweep = Sweep { changes, open: Vec::new() };
    let is_sound = |change: &Change| {
        let cause = if let Kind::Hoist { cause, .. } = change.kind { Some(cause) } else { None };
        change.quotes().chain(cause).chain([change.range]).all(|range| text.get(range.indices()).is_some())
    };
    let judge = |(index, change)| if is_sound(change) { sweep.judge(index) } else { Verdict::BadRange };
    changes.iter().enumerate().map(judge).collect()
}

struct Sweep<'a> {
    changes: &'a [Change],
    /// The edited ranges around the sweep, outermost first.
    open: Vec<Open>,
}

struct Open {
    range: Span,
    first: usize,
    /// The one change on this range that does not just wrap it.
    core: Option<usize>,
    quotes: Quotes,
}

impl Sweep<'_> {
    fn judge(&mut self, index: usize) -> Verdict {
        let change = &self.changes[index];
        while self.open.pop_if(|open| open.range.end <= change.range.start).is_some() {}
        let verdict = self.open.last().map_or(Verdict::Kept, |open| self.inside(open, change));
        if verdict.is_kept() && !change.range.is_empty() {
            if self.open.last().is_none_or(|open| open.range != change.range) {
                self.open.push(Open {
                    range: change.range,
                    first: index,
                    core: None,
                    quotes: Quotes::default(),
                });
            }
            if let Some(open) = self.open.last_mut().filter(|_| !change.wraps()) {
                (open.core, open.quotes) = (Some(index), Quotes::of(change));
            }
        }
        verdict
    }

    fn inside(&self, open: &Open, change: &Change) -> Verdict {
        if !open.range.holds(change.range) {
            return Verdict::Clashes(Clash::Crosses, open.first);
        }
        let Some(core) = open.core else { return Verdict::Kept };
        match self.changes[core].kind {
            _ if open.range == change.range => match change {
                _ if change.wraps() => Verdict::Kept,
                _ if change.does_the_same_as(&self.changes[core]) => Verdict::Repeated,
                _ => Verdict::Clashes(Clash::SameRange, core),
            },
            Kind::Text(_) => Verdict::Covered(core),
            Kind::Template(_) if open.quotes.are_crossed_by(change.range) => {
                Verdict::Clashes(Clash::Crosses, core)
            }
            Kind::Template(_) if !open.quotes.hold(change.range) => Verdict::Clashes(Clash::NotQuoted, core),
            _ => Verdict::Kept,
        }
    }
}

/// A template's widest quotes: their starts and their ends both rise.
#[derive(Default)]
struct Quotes(Vec<Span>);

impl Quotes {
    fn of(change: &Change) -> Self {
        let mut quotes: Vec<Span> = change.quotes().filter(|quote| !quote.is_empty()).collect();
        quotes.sort_unstable_by_key(|quote| quote.preorder());
        quotes.dedup_by(|later, earlier| earlier.holds(*later));
        Self(quotes)
    }

    /// An insert is held only strictly inside.
    fn hold(&self, range: Span) -> bool {
        let slack = u32::from(range.is_empty());
        let before = &self.0[..self.0.partition_point(|quote| quote.start + slack <= range.start)];
        before.last().is_some_and(|quote| range.end + slack <= quote.end)
    }

    fn are_crossed_by(&self, range: Span) -> bool {
        let next = self.0.get(self.0.partition_point(|quote| quote.end <= range.start));
        !self.hold(range) && next.is_some_and(|quote| quote.start < range.end && !range.is_empty())
    }
}

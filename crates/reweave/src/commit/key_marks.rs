//! The hidden marks on the text of keyed prepends, by which a later phase finds the helper that it needs.
//!
//! A commit pays for each mark that it carries. So where there are many, neighbours are bundled into trees, and
//! a commit opens only the bundles that it touches.

use std::sync::Arc;

use reweave_map::__private::MarkInternals;
use reweave_map::{Labels, Mark, TextSize};
use rustc_hash::FxHashMap;

use super::Plan;
use crate::span::Span;
use crate::template::Part;

/// So many are carried as they are.
const FEW: usize = 16;

/// Bundles are dropped recursively.
const MAX_HEIGHT: u8 = 32;

enum KeyText {
    One(Arc<str>),
    /// The halves lie where they did when the bundle started at `start`.
    Bundle {
        start: u32,
        height: u8,
        halves: [Mark; 2],
    },
}

pub(crate) fn is_key_mark(mark: &Mark) -> bool {
    mark.data::<KeyText>().is_some()
}

/// A mark for a key, which has yet to be moved to its text.
pub(super) fn of_key(key: Arc<str>) -> Mark {
    hidden(Span::default(), KeyText::One(key))
}

/// Where the text of each key ends. A text that was quoted twice has two marks; the first copy will do.
pub(super) fn ends(marks: &[Mark]) -> FxHashMap<Arc<str>, u32> {
    let mut ends = FxHashMap::default();
    for mark in unbundled(marks, |_| true) {
        if let Some(KeyText::One(key)) = mark.data() {
            let end = u32::from(mark.output().end());
            ends.entry(key.clone()).and_modify(|known| *known = end.min(*known)).or_insert(end);
        }
    }
    ends
}

/// All marks of the old text. The bundles among them will be copied whole, and once.
pub(super) fn to_carry<'a>(plan: &'a Plan<'_>) -> impl Iterator<Item = Mark> + 'a {
    let mut touched = None;
    unbundled(&plan.woven.marks, move |range| {
        let touched = touched.get_or_insert_with(|| touched_ranges(plan));
        let before = &touched[..touched.partition_point(|touched| touched.start <= range.end)];
        before.last().is_some_and(|last| last.end >= range.start)
    })
}

/// Sorted by their starts, each stretched to the furthest end so far.
fn touched_ranges(plan: &Plan<'_>) -> Vec<Span> {
    let parts = plan.edits.arena.parts.iter();
    let quotes = parts.filter_map(|part| if let Part::Quote(range) = part { Some(*range) } else { None });
    let places = plan.places.in_order.iter().map(|bound| Span::at(bound.offset));
    let mut ranges: Vec<Span> =
        plan.tree.nodes.iter().map(|node| node.range).chain(quotes).chain(places).collect();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.iter_mut().fold(0, |reach, range| {
        range.end = range.end.max(reach);
        range.end
    });
    ranges
}

/// The marks, with each bundle replaced by its halves for as long as `opens` accepts its range.
pub(crate) fn unbundled(marks: &[Mark], mut opens: impl FnMut(Span) -> bool) -> impl Iterator<Item = Mark> {
    let (mut marks, mut waiting) = (marks.iter(), Vec::new());
    std::iter::from_fn(move || {
        loop {
            let mark: Mark = waiting.pop().or_else(|| marks.next().cloned())?;
            match mark.data() {
                Some(KeyText::Bundle { start, halves, .. }) if opens(mark.output().into()) => {
                    let moved = |half: &Mark| {
                        half.moved(half.output() - TextSize::new(*start) + mark.output().start(), &[])
                    };
                    waiting.extend(halves.iter().rev().map(moved));
                }
                _ => return Some(mark),
            }
        }
    })
}

/// The same marks, with few that belong to keys. The lowest bundles are joined first, so the trees stay low.
pub(super) fn bundled(marks: Vec<Mark>) -> Vec<Mark> {
    if marks.iter().filter(|mark| is_key_mark(mark)).count() <= FEW {
        return marks;
    }
    let (mut keys, mut marks): (Vec<Mark>, Vec<Mark>) = marks.into_iter().partition(is_key_mark);
    for height in 1..=MAX_HEIGHT {
        let mut rest = std::mem::take(&mut keys).into_iter().peekable();
        while let Some(first) = rest.next() {
            keys.push(match rest.next_if(|second| height_of(&first).max(height_of(second)) < height) {
                Some(second) => bundle([first, second]),
                None => first,
            });
        }
        if keys.len() <= FEW {
            break;
        }
    }
    marks.extend(keys);
    marks
}

fn bundle(halves: [Mark; 2]) -> Mark {
    let range = Span::from(halves[0].output().cover(halves[1].output()));
    let height = 1 + height_of(&halves[0]).max(height_of(&halves[1]));
    hidden(range, KeyText::Bundle { start: range.start, height, halves })
}

fn height_of(mark: &Mark) -> u8 {
    if let Some(KeyText::Bundle { height, .. }) = mark.data() { *height } else { 0 }
}

fn hidden(range: Span, data: KeyText) -> Mark {
    Mark::new(range.text_range(), None, Labels::new(), Arc::new(data))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_keys_make_few_low_bundles_that_open_only_where_asked() {
        let key = |at: u32| of_key(at.to_string().into()).moved(Span::new(at, at + 1).text_range(), &[]);
        let marks = (0..1024).fold(Vec::new(), |marks, at| bundled([marks, vec![key(at)]].concat()));
        assert!(marks.len() <= FEW && marks.iter().all(|mark| height_of(mark) <= 10));
        let opened = unbundled(&marks, |range| range.holds(Span::new(500, 501))).count();
        assert!((marks.len() + 3..=marks.len() + 10).contains(&opened), "{opened}");
        assert_eq!((ends(&marks).len(), ends(&marks)["500"]), (1024, 501));
    }
}

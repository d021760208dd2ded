//! A map's runs, arranged by where they come from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{ProvenanceMap, SourceId, TextRange, TextSize};

/// The runs that come from one source.
#[derive(Default)]
pub(crate) struct SourceIndex {
    /// Sorted by start.
    entries: Vec<Entry>,
    /// Read as a binary search tree over `entries`: the greatest end in the subtree at each middle.
    reach: Vec<TextSize>,
    /// Disjoint and sorted: for each stretch of the source that has an output, the run that answers.
    pub(crate) answers: Vec<Entry>,
    /// The last of the runs in output order.
    pub(crate) last_run: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) input: TextRange,
    pub(crate) run: u32,
}

impl ProvenanceMap {
    pub(crate) fn source_index(&self, source: SourceId) -> Option<&SourceIndex> {
        let build = || {
            let mut entries = vec![Vec::new(); self.sources.len()];
            for (run, span) in
                (0..).zip(&self.table.runs).filter_map(|(at, run)| Some((at, run.origin.span()?)))
            {
                entries[span.source().index()].push(Entry { input: span.range(), run });
            }
            entries.into_iter().map(|entries| SourceIndex::new(self, entries)).collect()
        };
        self.table.by_source.get_or_init(build).get(source.index())
    }
}

impl SourceIndex {
    fn new(map: &ProvenanceMap, mut entries: Vec<Entry>) -> Self {
        let last_run = entries.last().map(|entry| entry.run);
        entries.sort_by_key(|entry| entry.input.start());
        let mut reach = vec![TextSize::new(0); entries.len()];
        fill_reach(&entries, &mut reach);
        Self { answers: answers(map, &entries), entries, reach, last_run }
    }

    /// The runs whose input shares a byte with `range`, in output order.
    pub(crate) fn runs_meeting(&self, range: TextRange) -> Vec<u32> {
        let mut runs = Vec::new();
        if !range.is_empty() {
            collect_meeting(&self.entries, &self.reach, range, &mut runs);
        }
        runs.sort_unstable();
        runs
    }
}

fn fill_reach(entries: &[Entry], reach: &mut [TextSize]) -> TextSize {
    let middle = entries.len() / 2;
    let Some(entry) = entries.get(middle) else { return 0.into() };
    let left = fill_reach(&entries[..middle], &mut reach[..middle]);
    let right = fill_reach(&entries[middle + 1..], &mut reach[middle + 1..]);
    reach[middle] = entry.input.end().max(left).max(right);
    reach[middle]
}

fn collect_meeting(entries: &[Entry], reach: &[TextSize], range: TextRange, runs: &mut Vec<u32>) {
    let middle = entries.len() / 2;
    let Some(entry) = entries.get(middle).filter(|_| reach[middle] > range.start()) else { return };
    collect_meeting(&entries[..middle], &reach[..middle], range, runs);
    if entry.input.start() < range.end() {
        runs.extend((entry.input.end() > range.start()).then_some(entry.run));
        collect_meeting(&entries[middle + 1..], &reach[middle + 1..], range, runs);
    }
}

/// Sweeps the source, keeping the best run for each byte: the first recorded copy, else the first inferred
/// one, else the first run derived from the narrowest anchor.
fn answers(map: &ProvenanceMap, entries: &[Entry]) -> Vec<Entry> {
    let (mut answers, mut open) = (Vec::new(), BinaryHeap::new());
    let (mut ahead, mut at) = (entries.iter().peekable(), TextSize::new(0));
    loop {
        while let Some(entry) = ahead.next_if(|entry| entry.input.start() <= at) {
            let segment = map.segment(entry.run as usize);
            let rank = if segment.origin.is_copied() {
                (0.into(), segment.is_inferred())
            } else {
                (entry.input.len(), false)
            };
            open.push(Reverse((rank, entry.run, entry.input.end())));
        }
        while open.peek().is_some_and(|&Reverse((_, _, end))| end <= at) {
            open.pop();
        }
        let next_start = ahead.peek().map(|entry| entry.input.start());
        at = match (open.peek(), next_start) {
            (Some(&Reverse((_, run, end))), _) => {
                let until = next_start.map_or(end, |next| next.min(end));
                answers.push(Entry { input: TextRange::new(at, until), run });
                until
            }
            (None, Some(next)) => next,
            (None, None) => return answers,
        };
    }
}

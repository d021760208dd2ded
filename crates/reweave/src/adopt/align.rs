//! Finds the tokens that two texts share, in order, with bounded work.
//!
//! Myers' diff is exact but quadratic, so it only ever sees small regions. A large one is cut at words that
//! occur once on each side; one without such words is crossed a window at a time.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use similar::algorithms::{DiffHook, myers};

use super::tokens::word_number;
use crate::span::{NONE, Span};

/// The most tokens, of both sides together, that are diffed at once.
const SMALL: u32 = 1024;
/// The same in a region that cannot be cut.
const WINDOW: u32 = 256;
/// The steps that may be taken at once, and those that each token passed adds to them.
const FREE_STEPS: u64 = 1 << 22;
const STEPS_PER_TOKEN: u64 = 48;
/// What a search for anchors counts as, for each token.
const STEPS_TO_CUT: u64 = 4;

/// `len` tokens that match, from `old` and from `new` on.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) old: u32,
    pub(super) new: u32,
    pub(super) len: u32,
}

impl Run {
    pub(super) fn old_end(self) -> u32 {
        self.old + self.len
    }

    pub(super) fn new_end(self) -> u32 {
        self.new + self.len
    }

    /// The part of it that lies at `new`.
    pub(super) fn part(self, new: Span) -> Self {
        Self { old: self.old + (new.start - self.new), new: new.start, len: new.len() }
    }
}

#[derive(Clone, Copy)]
struct Region {
    old: Span,
    new: Span,
}

impl Region {
    fn size(self) -> u32 {
        self.old.len() + self.new.len()
    }

    fn from(self, old: u32, new: u32) -> Self {
        Self { old: Span::new(old, self.old.end), new: Span::new(new, self.new.end) }
    }

    fn until(self, old: u32, new: u32) -> Self {
        Self { old: Span::new(self.old.start, old), new: Span::new(self.new.start, new) }
    }

    /// Its first `size` tokens or so, taken from each side in proportion.
    fn head(self, size: u32) -> Self {
        let end = |side: Span| {
            let share = (u64::from(side.len()) * u64::from(size)).div_ceil(self.size().into());
            side.start + side.len().min(share as u32)
        };
        self.until(end(self.old), end(self.new))
    }
}

enum Task {
    Cut(Region),
    Cross(Region),
    Keep(Run),
}

pub(super) fn align(old: &[u32], new: &[u32]) -> Vec<Run> {
    let whole = Region { old: Span::of_indices(0, old.len()), new: Span::of_indices(0, new.len()) };
    let mut aligner = Aligner { old, new, runs: Vec::new(), tasks: vec![Task::Cut(whole)], spent: 0 };
    while let Some(task) = aligner.tasks.pop() {
        match task {
            Task::Cut(region) => aligner.cut(region),
            Task::Cross(region) => aligner.cross(region),
            Task::Keep(run) => aligner.keep(run),
        }
    }
    aligner.runs
}

struct Aligner<'a> {
    old: &'a [u32],
    new: &'a [u32],
    runs: Vec<Run>,
    /// The leftmost is last.
    tasks: Vec<Task>,
    spent: u64,
}

impl Aligner<'_> {
    fn cut(&mut self, region: Region) {
        let region = self.trim(region);
        if region.size() <= SMALL || region.old.is_empty() || region.new.is_empty() {
            return self.diff(region).into_iter().for_each(|run| self.keep(run));
        }
        let mut anchors = self.anchors::<4>(region);
        if anchors.is_empty() {
            anchors = self.anchors::<1>(region);
        }
        if anchors.is_empty() {
            return self.tasks.push(Task::Cross(region));
        }
        let mut rest = region;
        for (old, new) in anchors.into_iter().rev() {
            self.tasks.extend([Task::Cut(rest.from(old + 1, new + 1)), Task::Keep(Run { old, new, len: 1 })]);
            rest = rest.until(old, new);
        }
        self.tasks.push(Task::Cut(rest));
    }

    /// Keeps what the two sides start and end with, and returns the rest.
    fn trim(&mut self, region: Region) -> Region {
        let (old, new) = (&self.old[region.old.indices()], &self.new[region.new.indices()]);
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        let head = Run { old: region.old.start, new: region.new.start, len: head as u32 };
        let tail =
            Run { old: region.old.end - tail as u32, new: region.new.end - tail as u32, len: tail as u32 };
        self.keep(head);
        self.tasks.push(Task::Keep(tail));
        region.from(head.old_end(), head.new_end()).until(tail.old, tail.new)
    }

    /// Diffs one window and trusts its first half: near its end, a token's partner may lie outside.
    fn cross(&mut self, region: Region) {
        if region.size() <= WINDOW || region.old.is_empty() || region.new.is_empty() {
            return self.diff(region).into_iter().for_each(|run| self.keep(run));
        }
        let (half, mut rest) = (region.head(WINDOW / 2), region);
        let runs = self.diff(region.head(WINDOW));
        for run in runs.into_iter().take_while(|run| run.old + run.new < half.old.end + half.new.end) {
            self.keep(run);
            rest = region.from(run.old_end(), run.new_end());
        }
        if region.size() - rest.size() < WINDOW / 4 {
            rest = region.from(rest.old.start.max(half.old.end), rest.new.start.max(half.new.end));
        }
        self.tasks.push(Task::Cross(rest));
    }

    fn diff(&mut self, region: Region) -> Vec<Run> {
        let mut found = Matches(Vec::new());
        if !region.old.is_empty() && !region.new.is_empty() && self.may_work_at(region) {
            let (old, new) = (region.old.indices(), region.new.indices());
            let Ok(()) = myers::diff_deadline_raw(&mut found, self.old, old, self.new, new, None);
            let distance = u64::from(region.size() - 2 * found.0.iter().map(|run| run.len).sum::<u32>());
            self.spent += u64::from(region.size()) + distance * distance / 2;
        }
        found.0
    }

    /// The first words of the sequences of `N` words that occur once on each side, as many as keep their
    /// order. Signs are left out, since formatters add and drop them.
    fn anchors<const N: usize>(&mut self, region: Region) -> Vec<(u32, u32)> {
        if !self.may_work_at(region) {
            return Vec::new();
        }
        self.spent += STEPS_TO_CUT * u64::from(region.size());
        const MANY: u32 = NONE - 1;
        let note = |place: &mut u32, at| *place = if *place == NONE { at } else { MANY };
        let mut places: FxHashMap<[u32; N], [u32; 2]> = FxHashMap::default();
        for_each_phrase(self.old, region.old, |phrase, at| {
            note(&mut places.entry(phrase).or_insert([NONE; 2])[0], at)
        });
        for_each_phrase(self.new, region.new, |phrase, at| {
            places.get_mut(&phrase).into_iter().for_each(|both| note(&mut both[1], at));
        });
        let mut unique: Vec<(u32, u32)> =
            places.into_values().filter(|&[old, new]| old < MANY && new < MANY).map(Into::into).collect();
        unique.sort_unstable();
        longest_rising(&unique)
    }

    /// The allowance grows along the texts, so that a hopeless stretch does not starve the rest.
    fn may_work_at(&self, region: Region) -> bool {
        let passed = u64::from(region.old.start) + u64::from(region.new.start);
        let for_cutting = 3 * STEPS_TO_CUT * (self.old.len() + self.new.len()) as u64;
        self.spent < FREE_STEPS + for_cutting + STEPS_PER_TOKEN * passed
    }

    fn keep(&mut self, run: Run) {
        match self.runs.last_mut().filter(|last| (last.old_end(), last.new_end()) == (run.old, run.new)) {
            Some(last) => last.len += run.len,
            None => self.runs.extend((run.len > 0).then_some(run)),
        }
    }
}

fn for_each_phrase<const N: usize>(keys: &[u32], within: Span, mut visit: impl FnMut([u32; N], u32)) {
    let words: Vec<u32> =
        (within.start..within.end).filter(|&at| word_number(keys[at as usize]).is_some()).collect();
    for phrase in words.windows(N) {
        visit(std::array::from_fn(|word| keys[phrase[word] as usize]), phrase[0]);
    }
}

/// The most pairs whose second numbers rise, as their first ones do.
fn longest_rising(pairs: &[(u32, u32)]) -> Vec<(u32, u32)> {
    // For each length, the pair that ends the lowest sequence of that length.
    let (mut ends, mut before) = (Vec::<usize>::new(), Vec::with_capacity(pairs.len()));
    for (index, pair) in pairs.iter().enumerate() {
        let len = ends.partition_point(|&end| pairs[end].1 < pair.1);
        before.push(ends[..len].last().copied());
        match ends.get_mut(len) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut rising: Vec<(u32, u32)> = backwards.map(|index| pairs[index]).collect();
    rising.reverse();
    rising
}

struct Matches(Vec<Run>);

impl DiffHook for Matches {
    type Error = Infallible;

    fn equal(&mut self, old: usize, new: usize, len: usize) -> Result<(), Infallible> {
        self.0.push(Run { old: old as u32, new: new as u32, len: len as u32 });
        Ok(())
    }
}

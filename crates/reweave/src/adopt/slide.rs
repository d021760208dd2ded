//! When `import a` is removed before `import b`, a diff may as well remove `a import`; and of `((` it may
//! remove either. This moves such a gap to where it takes brackets in pairs, and starts and ends most like
//! a whole construct.

use super::align::Run;
use super::tokens::{Tokens, nesting};
use crate::span::{NONE, Span};

/// How many tokens a gap may move.
const REACH: u32 = 64;
/// The longest gap whose brackets are looked at.
const SHORT: u32 = 8;

pub(super) fn slide(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>) {
    if runs.first().is_none_or(|first| (first.old, first.new) != (0, 0)) {
        runs.insert(0, Run { old: 0, new: 0, len: 0 });
    }
    if runs.last().is_none_or(|last| (last.old_end(), last.new_end()) != (old.len(), new.len())) {
        runs.push(Run { old: old.len(), new: new.len(), len: 0 });
    }
    join_gaps(runs, old, new);
    let mut old = Side::new(old, runs.iter().map(|run| Span::new(run.old, run.old_end())));
    let mut new = Side::new(new, runs.iter().map(|run| Span::new(run.new, run.new_end())));
    for index in 1..runs.len() {
        let (left, right) = (runs[index - 1], runs[index]);
        let shift = match (left.old_end() == right.old, left.new_end() == right.new) {
            (true, false) => new.shift(Span::new(left.new_end(), right.new), left.len, right.len),
            (false, true) => old.shift(Span::new(left.old_end(), right.old), left.len, right.len),
            _ => continue,
        };
        runs[index - 1].len = left.len.wrapping_add_signed(shift);
        runs[index] = Run {
            old: right.old.wrapping_add_signed(shift),
            new: right.new.wrapping_add_signed(shift),
            len: right.len.wrapping_add_signed(-shift),
        };
    }
    runs.retain(|run| run.len > 0);
}

/// Of `a / b # or / b`, a diff may keep the second `/ b`. A short run between two gaps of one text joins a
/// neighbour if its tokens are there too, so that one gap is left.
fn join_gaps(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>) {
    let mut joined = Vec::<Run>::with_capacity(runs.len());
    for mut right in runs.drain(..) {
        while let [.., left, middle] = &mut joined[..]
            && middle.len <= REACH
        {
            let (tokens, [after_left, at, before_right]) = match middle.len {
                len if left.new_end() + len == right.new => {
                    (old, [left.old_end(), middle.old, right.old - len])
                }
                len if left.old_end() + len == right.old => {
                    (new, [left.new_end(), middle.new, right.new - len])
                }
                _ => break,
            };
            let keys = |start: u32| &tokens.keys[Span::new(start, start + middle.len).indices()];
            if tokens.starts_line(at) && tokens.starts_line(at + middle.len) {
                break;
            } else if keys(after_left) == keys(at) {
                left.len += middle.len;
            } else if keys(before_right) == keys(at) {
                right = Run {
                    old: right.old - middle.len,
                    new: right.new - middle.len,
                    len: right.len + middle.len,
                };
            } else {
                break;
            }
            joined.pop();
        }
        joined.push(right);
    }
    *runs = joined;
}

struct Side<'a> {
    tokens: &'a Tokens<'a>,
    is_left_over: Vec<bool>,
    /// For a bracket, the other of its pair; else `NONE`.
    partners: Vec<u32>,
}

impl<'a> Side<'a> {
    fn new(tokens: &'a Tokens<'a>, matched: impl Iterator<Item = Span>) -> Self {
        let (mut partners, mut open) = (vec![NONE; tokens.keys.len()], Vec::new());
        for (token, &key) in (0..).zip(&tokens.keys) {
            let step = char::from_u32(key).map_or(0, nesting);
            if step > 0 {
                open.push(token);
            } else if let Some(partner) = open.pop_if(|_| step < 0) {
                (partners[token as usize], partners[partner as usize]) = (partner, token);
            }
        }
        Self { tokens, is_left_over: tokens.left_over(matched), partners }
    }

    /// Moves a gap to its best place, and returns by how much.
    fn shift(&mut self, gap: Span, room_left: u32, room_right: u32) -> i32 {
        let Span { start, end } = gap;
        let same = |a: u32, b: u32| self.tokens.keys[a as usize] == self.tokens.keys[b as usize];
        let left = (1..=room_left.min(REACH)).take_while(|by| same(start - by, end - by)).count() as i32;
        let right = (0..room_right.min(REACH)).take_while(|by| same(start + by, end + by)).count() as i32;
        self.is_left_over[gap.indices()].fill(false);
        let score = |&shift: &i32| {
            let gap = gap.shifted(shift.cast_unsigned());
            // A line break at one end alone is no reason to take a word from its neighbours.
            let ends = [self.strength(gap.start), self.strength(gap.end)];
            let strength = if ends.contains(&0) { ends[0].max(ends[1]).min(1) } else { ends[0] + ends[1] };
            (-self.split_pairs(gap), strength, -shift.abs())
        };
        let best = (-left..=right).max_by_key(score).unwrap_or(0);
        self.is_left_over[gap.shifted(best.cast_unsigned()).indices()].fill(true);
        best
    }

    fn split_pairs(&self, gap: Span) -> i32 {
        let stays = |&&partner: &&u32| {
            partner != NONE
                && !self.is_left_over[partner as usize]
                && !(gap.start..gap.end).contains(&partner)
        };
        if gap.len() <= SHORT { self.partners[gap.indices()].iter().filter(stays).count() as i32 } else { 0 }
    }

    /// How much of a boundary there is before a token.
    fn strength(&self, token: u32) -> u32 {
        match self.tokens.text_of(self.tokens.around(token, token)) {
            _ if self.tokens.starts_line(token) => 3,
            "" => 0,
            _ => 1,
        }
    }
}

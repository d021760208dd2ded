//! When `import a` is removed before `import b`, a diff may as well remove `a import`. This moves such
//! a gap to where it starts and ends most like a whole construct.

use super::align::Run;
use super::pieces::has_break;
use super::tokens::Tokens;

/// How many tokens a gap may move.
const REACH: u32 = 64;

pub(super) fn slide(runs: &mut Vec<Run>, old: &Tokens<'_>, new: &Tokens<'_>) {
    if runs.first().is_none_or(|first| (first.old, first.new) != (0, 0)) {
        runs.insert(0, Run { old: 0, new: 0, len: 0 });
    }
    if runs.last().is_none_or(|last| (last.old_end(), last.new_end()) != (old.len(), new.len())) {
        runs.push(Run { old: old.len(), new: new.len(), len: 0 });
    }
    for index in 1..runs.len() {
        let (left, right) = (runs[index - 1], runs[index]);
        let shift = match (left.old_end() == right.old, left.new_end() == right.new) {
            (true, false) => best_shift(new, left.new_end(), right.new, left.len, right.len),
            (false, true) => best_shift(old, left.old_end(), right.old, left.len, right.len),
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

fn best_shift(tokens: &Tokens<'_>, start: u32, end: u32, room_left: u32, room_right: u32) -> i32 {
    let same = |a: u32, b: u32| tokens.keys[a as usize] == tokens.keys[b as usize];
    let left = (1..=room_left.min(REACH)).take_while(|by| same(start - by, end - by)).count() as i32;
    let right = (0..room_right.min(REACH)).take_while(|by| same(start + by, end + by)).count() as i32;
    let score = |shift: i32| {
        let edges = [start, end].map(|edge| strength(tokens, edge.wrapping_add_signed(shift)));
        (edges[0] + edges[1], -shift.abs())
    };
    (-left..=right).max_by_key(|&shift| score(shift)).unwrap_or(0)
}

/// How much of a boundary there is before a token.
fn strength(tokens: &Tokens<'_>, token: u32) -> u32 {
    match tokens.text_of(tokens.around(token, token)) {
        space if token == 0 || token == tokens.len() || has_break(space) => 3,
        "" => 0,
        _ => 1,
    }
}

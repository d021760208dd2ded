//! Brackets and quotes that a printer changes come in pairs, and another edit must get both or neither.

use rustc_hash::FxHashMap;

use super::pieces::{Change, Piece};
use super::range::Texts;
use super::tokens::nesting;
use crate::EditId;
use crate::span::Span;
use crate::words::is_word_char;

/// Takes out of `changes` the parentheses that were added around exactly one of `others`, and returns those
/// ranges. As two inserts they would fall outside a quote of the range; as a wrapper they go with it.
pub(super) fn take_parentheses(
    changes: &mut [&mut Piece],
    others: &[(Span, EditId)],
    texts: &Texts<'_>,
) -> Vec<Span> {
    let by_offset = added_tokens(changes, texts);
    let mut wrapped = Vec::new();
    for &(range, _) in others.iter().rev().filter(|(range, _)| !range.is_empty()) {
        let (Some(&open), Some(&close)) = (by_offset.get(&range.start), by_offset.get(&range.end)) else {
            continue;
        };
        let opening = texts.new_of(changes[open]);
        // After a name, a parenthesis would start a call.
        let only_groups = opening.starts_with('(') && opening.bytes().all(|byte| byte == b'(');
        if only_groups && texts.new_of(changes[close]).starts_with(')') {
            changes[open].new.end -= 1;
            changes[close].new.start += 1;
            wrapped.push(range);
        }
    }
    wrapped
}

/// The changes that only add tokens, by their offsets.
fn added_tokens(changes: &[&mut Piece], texts: &Texts<'_>) -> FxHashMap<u32, usize> {
    let added =
        |piece: &Piece| piece.old.filter(|old| old.is_empty() && !texts.new_of(piece).trim().is_empty());
    changes.iter().enumerate().filter_map(|(index, piece)| Some((added(piece)?.start, index))).collect()
}

/// A word that was added right against one of `others`, as a string's prefix is, and that one. The word is
/// part of what the range stands for, but would be written outside it.
pub(super) fn find_glued(
    changes: &[&mut Piece],
    others: &[(Span, EditId)],
    texts: &Texts<'_>,
) -> Option<(Span, (Span, EditId))> {
    let by_offset = added_tokens(changes, texts);
    let added_at = |offset: u32| by_offset.get(&offset).map(|&index| changes[index].new.indices());
    let is_ink = |character: char| !character.is_whitespace();
    others.iter().filter(|(range, _)| !range.is_empty()).find_map(|&(range, edit)| {
        let before = added_at(range.start).map(|new| texts.new.split_at(new.end));
        let after = added_at(range.end).map(|new| texts.new.split_at(new.start));
        let glued = [
            before
                .filter(|(added, rest)| added.ends_with(is_word_char) && rest.starts_with(is_ink))
                .map(|_| range.start),
            after
                .filter(|(rest, added)| added.starts_with(is_word_char) && rest.ends_with(is_ink))
                .map(|_| range.end),
        ];
        Some((Span::at(glued[0].or(glued[1])?), (range, edit)))
    })
}

/// A change that is half of a pair, and the one of `others` that holds it without the other half.
pub(super) fn find_split(
    changes: &[&mut Piece],
    others: &[(Span, EditId)],
    texts: &Texts<'_>,
) -> Option<(Span, (Span, EditId))> {
    let depth = |text: &str| text.chars().map(nesting).sum::<i64>();
    let mut halves: Vec<(Span, Sum)> = (changes.iter())
        .filter_map(|piece| {
            let (old, is_quote) = (piece.old?, piece.change == Change::Quote);
            Some((old, (depth(texts.new_of(piece)) - depth(texts.old_of(old)), is_quote)))
        })
        .filter(|&(_, sum)| sum != Sum::default())
        .collect();
    halves.sort_by_key(|(old, _)| (old.start, old.end));
    let mut sums = vec![Sum::default()];
    for (_, (depth, is_quote)) in &halves {
        let (deep, odd) = sums[sums.len() - 1];
        sums.push((deep + depth, odd ^ is_quote));
    }
    others.iter().find_map(|&(range, edit)| {
        // What is inserted at an edge of the range lies outside it.
        let first = halves.partition_point(|(old, _)| old.end <= range.start);
        let end = halves.partition_point(|(old, _)| old.start < range.end);
        (first < end && sums[first] != sums[end]).then(|| (halves[first].0, (range, edit)))
    })
}

/// How much deeper the brackets get, and whether an odd number of quotes changes.
type Sum = (i64, bool);

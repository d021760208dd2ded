//! Arranges scopes and ranges from several maps or passes into trees.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use super::{GeneratedRange, OriginalScope};

/// Sorts `scopes` into pre-order and finds their parents, whatever parents they had.
///
/// Also returns the new index of each. Equal scopes from different `batches` become one, as when two maps
/// describe one source; a scope that crosses an earlier one is dropped.
pub(super) fn arrange<P: Copy + Ord + Hash>(
    scopes: Vec<(Batch, OriginalScope<P>)>,
) -> (Vec<OriginalScope<P>>, Vec<Option<usize>>) {
    let mut new_indices = vec![None; scopes.len()];
    let mut order: Vec<_> = scopes.into_iter().enumerate().collect();
    order.sort_by_key(|(_, (_, scope))| (scope.location(), Reverse(scope.end)));

    let mut arranged: Vec<OriginalScope<P>> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut placed: HashMap<OriginalScope<P>, (Batch, usize)> = HashMap::new();
    for (old_index, (batch, mut scope)) in order {
        scope.parent = None;
        if let Some(&(_, index)) = placed.get(&scope).filter(|(other, _)| *other != batch) {
            new_indices[old_index] = Some(index);
            continue;
        }
        let is_over = |outer: &OriginalScope<P>| outer.source != scope.source || outer.end <= scope.start;
        while open.pop_if(|top| is_over(&arranged[*top])).is_some() {}
        let parent = open.last().copied();
        if parent.is_some_and(|parent| arranged[parent].end < scope.end) {
            continue;
        }
        placed.insert(scope.clone(), (batch, arranged.len()));
        new_indices[old_index] = Some(arranged.len());
        open.push(arranged.len());
        arranged.push(OriginalScope { parent, ..scope });
    }
    (arranged, new_indices)
}

/// Tells apart the maps that scopes came from.
pub(super) type Batch = usize;

/// Puts each of `extra` among `ranges`, around those that it covers. Whatever crosses is cut short.
pub(super) fn insert_ranges<P: Copy + Ord>(
    ranges: Vec<GeneratedRange<P>>,
    mut extra: Vec<GeneratedRange<P>>,
) -> Vec<GeneratedRange<P>> {
    if extra.is_empty() {
        return ranges;
    }
    extra.extend(ranges);
    let mut ranges = extra;
    ranges.sort_by_key(|range| (range.start, Reverse(range.end)));
    let mut open: Vec<(usize, P)> = Vec::new();
    for (index, range) in ranges.iter_mut().enumerate() {
        while open.pop_if(|(_, end)| *end <= range.start).is_some() {}
        range.parent = open.last().map(|&(parent, _)| parent);
        if let Some(&(_, limit)) = open.last() {
            range.move_with(|position| position.min(limit));
        }
        open.push((index, range.end));
    }
    ranges
}

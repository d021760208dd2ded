//! Arranges original scopes from several maps or passes into trees.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use super::OriginalScope;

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

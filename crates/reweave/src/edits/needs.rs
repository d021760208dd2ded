//! Records the needs of edits.
//!
//! Each need becomes one placement, however many edits and other needs have it. Each use by an edit is a record
//! of its own, right after that edit.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{EditId, Edits, Operation, Placement, PlacementId, RawPlace, Record};
use crate::Need;

#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    /// Holding each need keeps its address from being used again.
    by_address: FxHashMap<usize, (PlacementId, Need)>,
    /// Passes often build an equal need anew for every edit.
    by_key: FxHashMap<Arc<str>, PlacementId>,
}

impl Needs {
    pub(super) fn clear(&mut self) {
        self.by_address.clear();
        self.by_key.clear();
    }
}

impl Edits {
    /// The needs that an edit has itself.
    pub(crate) fn needs_of(&self, edit: EditId) -> impl Iterator<Item = PlacementId> {
        let uses = self.records[edit.index() + 1..].iter().take_while(|record| record.is_need);
        uses.filter_map(|record| record.placement)
    }

    /// Gives the last edit the needs that its templates named.
    pub(super) fn add_named_needs(&mut self) {
        let mut needs = std::mem::take(&mut self.arena.needs);
        needs.drain(..).for_each(|need| self.add_need(&need));
        self.arena.needs = needs;
    }

    /// Gives the last edit a need.
    pub(super) fn add_need(&mut self, need: &Need) {
        let known = self.needs.by_address.get(&need.address()).map(|known| known.0);
        let placement = Some(known.unwrap_or_else(|| self.place_with_its_needs(need)));
        self.records.push(Record { is_need: true, placement, ..self.blank_record(Operation::Prepend) });
    }

    /// Whether two lists of needs would write the same.
    pub(super) fn are_same_needs(&self, a: &[PlacementId], b: &[PlacementId]) -> bool {
        let (mut waiting, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = waiting.pop() {
            if a.len() != b.len() {
                return false;
            }
            for (&a, &b) in a.iter().zip(b).filter(|&(a, b)| a != b && seen.insert((*a, *b))) {
                let (a, b) = (&self.placements[a], &self.placements[b]);
                if !self.write_the_same(a, b) {
                    return false;
                }
                waiting.push((&a.needs, &b.needs));
            }
        }
        true
    }

    /// A need's own needs get their placements before it does.
    fn place_with_its_needs(&mut self, root: &Need) -> PlacementId {
        let mut placed: FxHashMap<usize, PlacementId> = FxHashMap::default();
        let mut waiting: SmallVec<[&Need; 4]> = smallvec![root];
        loop {
            let known = |need: &Need| {
                let address = need.address();
                self.needs
                    .by_address
                    .get(&address)
                    .map(|known| known.0)
                    .or_else(|| placed.get(&address).copied())
            };
            let (need, count) = (waiting[waiting.len() - 1], waiting.len());
            if known(need).is_none() {
                waiting.extend(need.0.template.needs.iter().filter(|inner| known(inner).is_none()));
                if waiting.len() > count {
                    continue;
                }
                let placement =
                    self.place_need(need, need.0.template.needs.iter().filter_map(known).collect());
                if count == 1 {
                    return placement;
                }
                placed.insert(need.address(), placement);
            }
            waiting.pop();
        }
    }

    fn place_need(&mut self, need: &Need, needs: Box<[PlacementId]>) -> PlacementId {
        let (contents, size) = (&need.0, self.arena.size());
        let place = contents.offset.map_or(RawPlace::Preamble, |offset| RawPlace::Offset(offset.into()));
        let there = self.arena.append_parts(&contents.template);
        let new = Placement { place, there, key: contents.key.clone(), list: contents.list.clone(), needs };
        if let Some(&known) = new.key.as_ref().and_then(|key| self.needs.by_key.get(key))
            && self.placements[known].needs == new.needs
            && self.write_the_same(&self.placements[known], &new)
        {
            self.arena.truncate(size);
            return known;
        }
        let id = PlacementId::new(self.placements.len());
        self.needs.by_key.extend(new.key.clone().map(|key| (key, id)));
        self.needs.by_address.insert(need.address(), (id, need.clone()));
        self.placements.push(new);
        id
    }
}

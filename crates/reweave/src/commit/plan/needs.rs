//! Needs are planned once each, however many edits have them, and written for the edits that reach the output.

use super::{Plan, Reach, Slot, Tangled, TangledId};
use crate::Operation;
use crate::commit::Excess;
use crate::edits::{EditId, PlacementId, RawPlace};
use crate::span::Span;

/// The record `edit` says that the edit `owner` has a need.
#[derive(Clone, Copy)]
pub(super) struct NeedUse {
    pub(super) owner: EditId,
    pub(super) edit: EditId,
    pub(super) need: PlacementId,
}

pub(super) struct Needs {
    /// As they were issued.
    uses: Vec<NeedUse>,
    /// For each placement that is a need in use, its place among the last `count` tangled edits.
    positions: Vec<Option<u32>>,
    count: usize,
}

impl Needs {
    pub(super) fn new(uses: Vec<NeedUse>) -> Self {
        Self { uses, positions: Vec::new(), count: 0 }
    }
}

impl Plan<'_> {
    /// Adds to the tangled edits the needs that are in use, directly or not. Each comes after its own needs.
    pub(super) fn add_needs(&mut self) {
        let (edits, mut waiting) = (self.edits, Vec::new());
        let mut first_uses = vec![None; if self.needs.uses.is_empty() { 0 } else { edits.placements.len() }];
        for &NeedUse { edit, need, .. } in &self.needs.uses {
            waiting.push(need);
            while let Some(need) = waiting.pop() {
                if first_uses[need.index()].is_none() {
                    first_uses[need.index()] = Some(edit);
                    waiting.extend(&edits.placements[need].needs);
                }
            }
        }
        for (need, first_use) in (0..).map(PlacementId::new).zip(first_uses) {
            self.needs.positions.push(first_use.map(|_| self.needs.count as u32));
            if let Some(edit) = first_use {
                let (home, there) =
                    (edits.range_of(edits.placements[need].place), edits.placements[need].there);
                let (placement, of_use) = (Some(need), Tangled::of_edit(edits, edit));
                self.tangled.push(Tangled { is_need: true, home, there, placement, ..of_use });
                self.needs.count += 1;
            }
        }
    }

    fn need(&self, need: PlacementId) -> TangledId {
        let position = self.needs.positions[need.index()].expect("all needs in use were added");
        TangledId::new(self.tangled.len() - self.needs.count + position as usize)
    }

    /// Gives a slot to all that writes at a bare offset. Preamble text goes no earlier than the end of each key
    /// of an earlier phase that it needs, directly or not.
    pub(super) fn place_bare_offsets(&mut self) {
        let (edits, first_need) = (self.edits, self.tangled.len() - self.needs.count);
        let mut floors: Vec<u32> = Vec::with_capacity(self.needs.count);
        for id in (first_need..self.tangled.len()).chain(0..first_need).map(TangledId::new) {
            let Tangled { edit, op, is_need, placement: Some(placement), .. } = self.tangled[id] else {
                continue;
            };
            let placement = &edits.placements[placement];
            let floor_of = |need: PlacementId| {
                let key = edits.placements[need].key.as_ref();
                let written = key.and_then(|key| self.known_keys.end_of_prepend(key));
                written.unwrap_or_else(|| floors[self.need(need).index() - first_need])
            };
            let floor = match placement.place {
                _ if is_need => placement.needs.iter().copied().map(floor_of).max(),
                place if op == Operation::Prepend || place == RawPlace::Preamble => {
                    edits.needs_of(edit).map(floor_of).max()
                }
                _ => None,
            };
            floors.extend(is_need.then_some(floor.unwrap_or(0)));
            if !matches!(placement.place, RawPlace::Side { .. }) {
                self.tangled[id].slot =
                    Some(Slot::Offset(edits.offset_of(placement.place).max(floor.unwrap_or(0))));
            }
        }
    }

    /// The needs of the live edits, in the order in which they are written, each with the use that it is written
    /// for. A keyed need is listed once, and any other once for each edit.
    pub(super) fn live_needs(&self, reach: &Reach) -> Result<Vec<(TangledId, NeedUse)>, Excess> {
        let (placements, mut live) = (&self.edits.placements, Vec::new());
        // For each need: the last edit that it was listed for, and whether listing it again can add anything.
        let mut listed: Vec<Option<(EditId, bool)>> = vec![None; self.needs.positions.len()];
        let mut waiting: Vec<(PlacementId, Span)> = Vec::new();
        let all_needs_of = |need: PlacementId| (need, Span::of_indices(0, placements[need].needs.len()));
        let is_live = reach.live_edits(self);
        for &found in self.needs.uses.iter().filter(|found| is_live(found.owner)) {
            let is_due = |state: Option<(EditId, bool)>| {
                state.is_none_or(|(owner, repeats)| repeats && owner != found.owner)
            };
            waiting.extend(is_due(listed[found.need.index()]).then(|| all_needs_of(found.need)));
            while let Some((need, left)) = waiting.last_mut() {
                self.budget.spend(1)?;
                let (need, placement) = (*need, &placements[*need]);
                if let Some(inner) = left.take_first(&placement.needs) {
                    waiting.extend(is_due(listed[inner.index()]).then(|| all_needs_of(*inner)));
                    continue;
                }
                let repeats = |inner: &PlacementId| listed[inner.index()].is_some_and(|(_, repeats)| repeats);
                listed[need.index()] =
                    Some((found.owner, placement.key.is_none() || placement.needs.iter().any(repeats)));
                live.push((self.need(need), found));
                waiting.pop();
            }
        }
        Ok(live)
    }

    /// The first use of each need, paired with each later one.
    pub(super) fn later_uses_of_needs(&self) -> impl Iterator<Item = (EditId, EditId)> {
        let with_first =
            self.needs.uses.iter().map(|found| (self.tangled[self.need(found.need)].edit, found));
        let is_of_it =
            |first: EditId, found: &NeedUse| self.edits.record(first).placement == Some(found.need);
        with_first
            .filter(move |&(first, it)| first != it.edit && is_of_it(first, it))
            .map(|(first, it)| (first, it.edit))
    }
}

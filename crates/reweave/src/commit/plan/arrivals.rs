//! The places that edits write at, and what arrives at each, in order.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{LayerId, Plan, Reach, Tangled, TangledId};
use crate::commit::Excess;
use crate::edits::{Placement, RawPlace};
use crate::index::index_type;
use crate::span::Span;
use crate::template::store;
use crate::woven::KeyText;
use crate::{EditId, List, Operation};

/// The order of the texts at one place.
const TURNS: [Operation; 4] = [Operation::Prepend, Operation::Hoist, Operation::Insert, Operation::Append];

/// A place: a bare offset, or a side of a `Place` layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::commit) enum Slot {
    Offset(u32),
    Before(LayerId),
    After(LayerId),
}

index_type!(SlotId for (Slot, Span));

/// A text on its way to a place.
#[derive(Clone, Copy)]
pub(in crate::commit) struct Arriving {
    pub(in crate::commit) tangled: TangledId,
    /// For a need, the use that it is written for.
    pub(in crate::commit) edit: EditId,
    pub(in crate::commit) op: Operation,
    pub(in crate::commit) slot: Slot,
    /// If later phases will look for it: its own text, and that together with the rest of its list.
    pub(super) remembered_as: Option<[KeyText; 2]>,
    /// The edit that a pass made, which is `edit` unless this is a need.
    owner: EditId,
}

#[derive(Default)]
pub(super) struct Arrivals {
    /// Sorted, so the bare offsets come first. Each has its stretch of `items`.
    pub(super) slots: Vec<(Slot, Span)>,
    pub(super) items: Vec<Arrival>,
}

#[derive(Clone, Copy)]
pub(in crate::commit) enum Arrival {
    Template {
        tangled: TangledId,
        edit: EditId,
    },
    /// The punctuation of a list, or the lead of the preamble.
    Synthetic {
        edit: EditId,
        text: Span,
    },
    KeyStart(KeyText),
    KeyEnd,
}

impl Arrivals {
    /// Has every slot that some edit writes at, but only the inserts in them.
    pub(super) fn of_inserts(plan: &Plan<'_>) -> Self {
        let mut placed: Vec<(Slot, TangledId)> =
            plan.all().filter_map(|(id, it)| Some((it.slot?, id))).collect();
        placed.sort();
        let mut arrivals = Self::default();
        for here in placed.chunk_by(|a, b| a.0 == b.0) {
            let start = arrivals.items.len();
            let inserts = here.iter().filter(|&&(_, id)| plan.tangled[id].op == Operation::Insert);
            arrivals.items.extend(
                inserts.map(|&(_, id)| Arrival::Template { tangled: id, edit: plan.tangled[id].edit }),
            );
            arrivals.slots.push((here[0].0, Span::of_indices(start, arrivals.items.len())));
        }
        arrivals
    }

    pub(super) fn find(&self, slot: Slot) -> Option<SlotId> {
        self.slots.binary_search_by_key(&slot, |entry| entry.0).ok().map(SlotId::new)
    }

    /// The first bare offset at or after `offset`, or some slot after all of those. There may be no such slot.
    #[inline]
    pub(super) fn first_from(&self, offset: u32) -> SlotId {
        SlotId::new(self.slots.partition_point(|entry| entry.0 < Slot::Offset(offset)))
    }
}

impl<'a> Plan<'a> {
    /// All live text that goes to a place, from the start of the text to its end. At one offset the turns hold,
    /// hoists go inner before outer and left before right, and the rest as issued, each after its needs.
    pub(super) fn arriving_in_order(&self, reach: &Reach) -> Result<Vec<Arriving>, Excess> {
        let needs = self.live_needs(reach)?.into_iter().map(|(id, found)| (id, found.edit, found.owner));
        let others = self.all().filter(|&(id, it)| !it.is_need && reach.is_live(id));
        let arriving = |(tangled, edit, owner)| {
            let Tangled { op, slot, .. } = self.tangled[tangled];
            Some(Arriving { tangled, edit, op, slot: slot?, remembered_as: None, owner })
        };
        let mut all: Vec<Arriving> =
            needs.chain(others.map(|(id, it)| (id, it.edit, it.edit))).filter_map(arriving).collect();
        all.sort_by_key(|it| {
            let offset = match it.slot {
                Slot::Offset(offset) => offset,
                Slot::Before(layer) => self.tree.layers[layer].range.start,
                Slot::After(layer) => self.tree.layers[layer].range.end,
            };
            let hoisted =
                if it.op == Operation::Hoist { self.tangled[it.tangled].home } else { Span::default() };
            (offset, TURNS.iter().position(|&op| op == it.op), hoisted.end, Reverse(hoisted.start), it.owner)
        });
        Ok(all)
    }

    /// Puts `chosen`, which is in order, in the slots, instead of what was there.
    pub(super) fn fill_slots(&mut self, chosen: &[Arriving]) {
        let mut chosen = chosen.to_vec();
        chosen.sort_by_key(|it| it.slot);
        self.arrivals.items.clear();
        let mut by_slot = chosen.chunk_by(|a, b| a.slot == b.slot).peekable();
        for id in (0..self.arrivals.slots.len()).map(SlotId::new) {
            let (slot, start) = (self.arrivals.slots[id].0, self.arrivals.items.len());
            self.fill(by_slot.next_if(|here| here[0].slot == slot).unwrap_or_default());
            self.arrivals.slots[id].1 = Span::of_indices(start, self.arrivals.items.len());
        }
    }

    /// The items of equal lists are written together, where the first of them would be.
    fn fill(&mut self, here: &[Arriving]) {
        let preamble = &self.edits.preamble;
        let is_preamble = |it: &&Arriving| {
            it.slot == Slot::Offset(preamble.offset) && self.placement(it).place == RawPlace::Preamble
        };
        if let Some(first) = here.iter().find(is_preamble) {
            self.add_synthetic(first.edit, &preamble.lead);
        }
        let mut lists: FxHashMap<&List, Vec<Arriving>> = FxHashMap::default();
        for (list, &item) in here.iter().filter_map(|it| Some((self.placement(it).list.as_ref()?, it))) {
            lists.entry(list).or_default().push(item);
        }
        for it in here {
            match &self.placement(it).list {
                None => self.add_template(it),
                Some(list) => lists.remove(list).into_iter().for_each(|items| self.add_list(list, &items)),
            }
        }
    }

    fn add_list(&mut self, List(signs): &List, items: &[Arriving]) {
        let remembered = items.iter().filter_map(|item| item.remembered_as);
        self.arrivals.items.extend(remembered.clone().map(|[_, with_list]| Arrival::KeyStart(with_list)));
        for (index, item) in items.iter().enumerate() {
            self.add_synthetic(item.edit, if index == 0 { &signs.open } else { &signs.separator });
            self.add_template(item);
        }
        self.add_synthetic(items[0].edit, &signs.close);
        self.arrivals.items.extend(remembered.map(|_| Arrival::KeyEnd));
    }

    fn add_template(&mut self, &Arriving { tangled, edit, remembered_as, .. }: &Arriving) {
        let items = &mut self.arrivals.items;
        items.extend(remembered_as.map(|[own, _]| Arrival::KeyStart(own)));
        items.push(Arrival::Template { tangled, edit });
        items.extend(remembered_as.map(|_| Arrival::KeyEnd));
    }

    fn add_synthetic(&mut self, edit: EditId, text: &str) {
        if !text.is_empty() {
            self.arrivals.items.push(Arrival::Synthetic { edit, text: store(self.literals.to_mut(), text) });
        }
    }

    pub(super) fn placement(&self, arriving: &Arriving) -> &'a Placement {
        &self.edits.placements
            [self.tangled[arriving.tangled].placement.expect("what has a slot has a placement")]
    }
}

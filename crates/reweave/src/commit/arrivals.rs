//! The places that edits write at, and what arrives at each, in order.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::keys;
use super::layers::LayerTree;
use crate::buffer::Woven;
use crate::edits::{Placement, Site};
use crate::span::Span;
use crate::{Edits, List, Operation};

/// A place: a bare offset, or a side of a `Place` layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Offset(u32),
    Before { layer: u32 },
    After { layer: u32 },
}

pub(super) struct Places {
    /// The edits that write at a place, in the order in which keys are settled and places are filled.
    pub(super) in_order: Vec<Bound>,
}

/// An edit and where it is bound.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) edit: u32,
    pub(super) slot: Slot,
    pub(super) offset: u32,
}

impl Places {
    pub(super) fn new(woven: &Woven, edits: &Edits, tree: &LayerTree) -> Self {
        let floors = keys::earliest_offsets(woven, edits);
        let bind = |(index, placement): (usize, &Placement)| {
            let offset =
                edits.offset_of(placement.site).max(floors.get(&placement.edit).copied().unwrap_or(0));
            let slot = match placement.site {
                Site::Side { after: false, .. } => Slot::Before { layer: tree.place_layer[index] },
                Site::Side { after: true, .. } => Slot::After { layer: tree.place_layer[index] },
                Site::Offset(_) | Site::Preamble => Slot::Offset(offset),
            };
            Bound { edit: placement.edit, slot, offset }
        };
        let counted =
            edits.placements.iter().enumerate().filter(|(_, placement)| tree.counts(edits, placement.edit));
        let mut in_order: Vec<Bound> = counted.map(bind).collect();
        in_order.sort_by_cached_key(|bound| {
            let (record, owner) =
                (edits.record(bound.edit), edits.placement(bound.edit).map(|placement| placement.owner));
            let turn = [Operation::Prepend, Operation::Hoist, Operation::Insert]
                .iter()
                .position(|&op| op == record.op);
            let inner_first = (record.range.end, Reverse(record.range.start));
            (bound.offset, turn.unwrap_or(3) as u8, inner_first, owner, owner == Some(bound.edit), bound.edit)
        });
        Self { in_order }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.in_order.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Arrivals {
    /// Sorted, so the bare offsets come first. Each has its stretch of `items`.
    pub(super) slots: Vec<(Slot, Span)>,
    pub(super) items: Vec<Arrival>,
}

#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Template {
        edit: u32,
    },
    /// The punctuation of a list, or the lead of the preamble.
    Synthetic {
        edit: u32,
        text: Span,
    },
    /// Around the text of a keyed prepend, which later phases may need to find.
    KeyStart {
        edit: u32,
    },
    KeyEnd,
}

impl Arrivals {
    pub(super) fn of_inserts(edits: &Edits, places: &Places) -> Self {
        let inserts = places.in_order.iter().filter(|bound| edits.record(bound.edit).op == Operation::Insert);
        Self::by_slot(inserts.copied().collect(), |items, here| {
            items.extend(here.iter().map(|bound| Arrival::Template { edit: bound.edit }));
        })
    }

    pub(super) fn of_chosen(edits: &Edits, chosen: &[Bound], literals: &mut String) -> Self {
        Self::by_slot(chosen.to_vec(), |items, here| {
            let mut writer = SlotWriter { edits, items, literals };
            let is_preamble = |bound: &&Bound| {
                bound.offset == edits.preamble.offset
                    && edits.placement(bound.edit).is_some_and(|placement| placement.site == Site::Preamble)
            };
            if let Some(first) = here.iter().find(is_preamble) {
                writer.synthetic(first.edit, &edits.preamble.lead);
            }
            let list_of = |bound: &Bound| edits.placement(bound.edit)?.list.as_ref();
            let mut lists: FxHashMap<&List, Vec<u32>> = FxHashMap::default();
            for (list, edit) in here.iter().filter_map(|bound| Some((list_of(bound)?, bound.edit))) {
                lists.entry(list).or_default().push(edit);
            }
            for bound in here {
                match list_of(bound) {
                    None => writer.group(None, &[bound.edit]),
                    Some(list) => {
                        lists.remove(list).into_iter().for_each(|all| writer.group(Some(list), &all))
                    }
                }
            }
        })
    }

    fn by_slot(mut bound: Vec<Bound>, mut fill: impl FnMut(&mut Vec<Arrival>, &[Bound])) -> Self {
        bound.sort_by_key(|bound| bound.slot);
        let mut arrivals = Self::default();
        for here in bound.chunk_by(|a, b| a.slot == b.slot) {
            let start = arrivals.items.len();
            fill(&mut arrivals.items, here);
            arrivals.slots.push((here[0].slot, Span::of_indices(start, arrivals.items.len())));
        }
        arrivals
    }

    /// The items that arrive at a slot.
    pub(super) fn at(&self, slot: Slot) -> Span {
        self.slots
            .binary_search_by_key(&slot, |entry| entry.0)
            .map_or(Span::default(), |index| self.slots[index].1)
    }

    /// The index in `slots` of the first bare offset at or after `offset`, or of something later.
    #[inline]
    pub(super) fn first_from(&self, offset: u32) -> u32 {
        self.slots.partition_point(|entry| entry.0 < Slot::Offset(offset)) as u32
    }
}

struct SlotWriter<'a> {
    edits: &'a Edits,
    items: &'a mut Vec<Arrival>,
    literals: &'a mut String,
}

impl SlotWriter<'_> {
    fn group(&mut self, list: Option<&List>, members: &[u32]) {
        let (edits, list) = (self.edits, list.map(|list| &list.0));
        let keyed = members.iter().copied().filter(|&edit| keys::prepend_key(edits, edit).is_some());
        self.items.extend(keyed.clone().map(|edit| Arrival::KeyStart { edit }));
        for (index, &edit) in members.iter().enumerate() {
            self.synthetic(
                edit,
                list.map_or("", |list| if index == 0 { &list.open } else { &list.separator }),
            );
            self.items.push(Arrival::Template { edit });
        }
        self.synthetic(members[0], list.map_or("", |list| &list.close));
        self.items.extend(keyed.map(|_| Arrival::KeyEnd));
    }

    fn synthetic(&mut self, edit: u32, text: &str) {
        if !text.is_empty() {
            self.items.push(Arrival::Synthetic { edit, text: super::render::store(self.literals, text) });
        }
    }
}

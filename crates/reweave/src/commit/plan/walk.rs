//! What the output consists of, step by step. Callers keep the stack of frames, on the heap.
//!
//! A quote's *site* is decided here: text that an edit quotes from outside its own range has that range as a site.
//! `write::tags` then resolves the site through the old rope.

use super::arrivals::SlotId;
use super::{Arrival, LayerId, NodeId, Plan, Rank, Slot, TangledId};
use crate::EditId;
use crate::span::Span;
use crate::template::Part;

/// The half of an edit: what it writes in place of its range, or at its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::commit) enum Side {
    Here,
    There,
}

/// Something that is being written, and how far that has got.
#[derive(Clone, Copy)]
pub(in crate::commit) enum Frame {
    WholeText {
        stage: u8,
    },
    Stretch(Stretch),
    /// `edit` is the one in whose name it is written.
    Template {
        tangled: TangledId,
        edit: EditId,
        side: Side,
        parts: Span,
    },
    /// A `Place` layer: what arrives before it, the layers beneath, and what arrives after it.
    Sides {
        layer: LayerId,
        stage: u8,
    },
    Arrivals {
        slot: SlotId,
        items: Span,
    },
}

/// A range of the text with the edits inside it applied.
#[derive(Clone, Copy)]
pub(in crate::commit) struct Stretch {
    pub(in crate::commit) range: Span,
    pub(in crate::commit) at: u32,
    /// The node whose layers this lies beneath. A quote and the whole text have none.
    pub(in crate::commit) beneath: Option<NodeId>,
    /// Where it is quoted, if that is outside its own place; else empty.
    pub(in crate::commit) site: Span,
    next_node: NodeId,
    next_slot: SlotId,
}

pub(in crate::commit) enum Step {
    /// Old text, with the loose edits in it.
    Copy(Span),
    /// Any part but a quote.
    Part {
        tangled: TangledId,
        edit: EditId,
        part: Part,
    },
    /// Any arrival but a template.
    Arrival(Arrival),
    Enter(Frame),
}

impl Frame {
    pub(in crate::commit) const WHOLE_TEXT: Self = Self::WholeText { stage: 0 };
}

impl Plan<'_> {
    /// The next step of `frame`, or none when it is done.
    #[inline(always)]
    pub(in crate::commit) fn advance(&self, frame: &mut Frame) -> Option<Step> {
        match frame {
            Frame::Stretch(stretch) => self.advance_stretch(stretch),
            &mut Frame::Template { tangled, edit, ref mut parts, .. } => {
                Some(match *parts.take_first(&self.edits.arena.parts)? {
                    Part::Quote(range) => self.quote(tangled, range),
                    part => Step::Part { tangled, edit, part },
                })
            }
            Frame::Arrivals { items, .. } => Some(match *items.take_first(&self.arrivals.items)? {
                Arrival::Template { tangled, edit } => Step::Enter(self.template(tangled, edit, Side::There)),
                other => Step::Arrival(other),
            }),
            Frame::Sides { layer, stage } => {
                self.between([Slot::Before(*layer), Slot::After(*layer)], stage, || self.beneath(*layer))
            }
            Frame::WholeText { stage } => {
                let all = Span::new(0, self.woven.len());
                let whole = || self.stretch(all, NodeId::new(0), None, Span::default());
                // An empty text has only one place.
                (!all.is_empty() || *stage == 0)
                    .then(|| self.between([0, all.end].map(Slot::Offset), stage, whole))?
            }
        }
    }

    /// In three stages: what arrives at the first slot, `middle`, and what arrives at the second.
    fn between(&self, slots: [Slot; 2], stage: &mut u8, middle: impl FnOnce() -> Step) -> Option<Step> {
        loop {
            let slot = match std::mem::replace(stage, *stage + 1) {
                0 => slots[0],
                1 => return Some(middle()),
                2 => slots[1],
                _ => return None,
            };
            if let Some(slot) = self.arrivals.find(slot) {
                return Some(Step::Enter(Frame::Arrivals { slot, items: self.arrivals.slots[slot].1 }));
            }
        }
    }

    #[inline(always)]
    fn advance_stretch(&self, stretch: &mut Stretch) -> Option<Step> {
        let Stretch { range, at, next_slot, .. } = *stretch;
        if at >= range.end {
            return None;
        }
        let mut until = range.end;
        if let Some(&(Slot::Offset(offset), items)) = self.arrivals.slots.get(next_slot.index()) {
            if offset == at {
                stretch.next_slot = SlotId::new(next_slot.index() + 1);
                return Some(Step::Enter(Frame::Arrivals { slot: next_slot, items }));
            }
            until = until.min(offset);
        }
        if let Some(node) = self.tree.nodes.get(stretch.next_node.index()) {
            if node.range.start == at {
                (stretch.at, stretch.next_node) = (node.range.end, node.after);
                if until < node.range.end {
                    stretch.next_slot = self.arrivals.first_from(node.range.end);
                }
                return Some(Step::Enter(self.layer(LayerId::new(node.layers.start as usize))));
            }
            until = until.min(node.range.start);
        }
        stretch.at = until;
        Some(Step::Copy(Span::new(at, until)))
    }

    #[inline(always)]
    pub(super) fn template(&self, tangled: TangledId, edit: EditId, side: Side) -> Frame {
        let parts = if side == Side::Here { self.tangled[tangled].here } else { self.tangled[tangled].there };
        Frame::Template { tangled, edit, side, parts }
    }

    /// An edit's quote of its own range shows the layers beneath it. Any other quote shows them all,
    /// except that one from elsewhere passes over a stand-in.
    #[inline]
    fn quote(&self, tangled: TangledId, range: Span) -> Step {
        let tangled = &self.tangled[tangled];
        if let Some(layer) = tangled.layer.filter(|_| range == tangled.home) {
            return self.beneath(layer);
        }
        let site = if tangled.home.holds(range) { Span::default() } else { tangled.home };
        if !tangled.home.holds(range)
            && let Some(stand_in) = self.tree.stand_in_on(range)
        {
            return self.beneath(stand_in);
        }
        self.stretch(range, self.tree.first_within(range), None, site)
    }

    #[inline(always)]
    fn layer(&self, layer: LayerId) -> Frame {
        match self.tree.layers[layer] {
            found if found.rank == Rank::Place => Frame::Sides { layer, stage: 0 },
            found => self.template(found.tangled, self.tangled[found.tangled].edit, Side::Here),
        }
    }

    #[inline]
    fn beneath(&self, layer: LayerId) -> Step {
        let id = self.tree.layers[layer].node;
        match &self.tree.nodes[id] {
            node if layer.index() + 1 < node.layers.end as usize => {
                Step::Enter(self.layer(LayerId::new(layer.index() + 1)))
            }
            node => self.stretch(node.range, NodeId::new(id.index() + 1), Some(id), Span::default()),
        }
    }

    /// What arrives at the very start or end of a stretch is outside it.
    #[inline]
    fn stretch(&self, range: Span, next_node: NodeId, beneath: Option<NodeId>, site: Span) -> Step {
        let next_slot = self.arrivals.first_from(range.start + 1);
        Step::Enter(Frame::Stretch(Stretch { range, at: range.start, beneath, site, next_node, next_slot }))
    }
}

//! What the output consists of, step by step. Callers keep the stack of frames, on the heap.

use super::Plan;
use super::arrivals::{Arrival, Slot};
use super::layers::Rank;
use crate::span::{NONE, Span};
use crate::template::Part;

/// The half of an edit: what it writes in place of its range, or at its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Here,
    There,
}

/// Something that is being written, and how far that has got.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    WholeText {
        stage: u8,
    },
    Stretch(Stretch),
    Template {
        edit: u32,
        side: Side,
        parts: Span,
    },
    /// A `Place` layer: what arrives before it, the layers beneath, and what arrives after it.
    Sides {
        layer: u32,
        stage: u8,
    },
    Arrivals {
        items: Span,
    },
}

/// A range of the text with the edits inside it applied.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) range: Span,
    pub(super) at: u32,
    /// The node whose layers this lies beneath, or `NONE` for a quote or the whole text.
    pub(super) beneath: u32,
    /// Where it is quoted, if that is outside its own place; else empty.
    pub(super) site: Span,
    next_node: u32,
    next_slot: u32,
}

pub(super) enum Step {
    Copy(Span),
    /// Any part but a quote.
    Part {
        edit: u32,
        part: Part,
    },
    /// Any arrival but a template.
    Arrival(Arrival),
    Enter(Frame),
}

impl Frame {
    pub(super) fn whole_text() -> Self {
        Self::WholeText { stage: 0 }
    }
}

impl Plan<'_> {
    /// The next step of `frame`, or none when it is done.
    #[inline(always)]
    pub(super) fn advance(&self, frame: &mut Frame) -> Option<Step> {
        match frame {
            Frame::Stretch(stretch) => self.advance_stretch(stretch),
            Frame::Template { edit, parts, .. } => Some(match *take_first(parts, &self.edits.arena.parts)? {
                Part::Quote(range) => Step::Enter(self.quote(*edit, range)),
                part => Step::Part { edit: *edit, part },
            }),
            Frame::Arrivals { items } => Some(match *take_first(items, &self.arrivals.items)? {
                Arrival::Template { edit } => Step::Enter(self.template(edit, Side::There)),
                other => Step::Arrival(other),
            }),
            Frame::Sides { layer, stage } => Some(Step::Enter(match next_stage(stage) {
                0 => self.arriving_at(Slot::Before { layer: *layer }),
                1 => self.beneath(*layer),
                2 => self.arriving_at(Slot::After { layer: *layer }),
                _ => return None,
            })),
            Frame::WholeText { stage } => Some(Step::Enter(match (next_stage(stage), self.woven.len()) {
                (0, _) => self.arriving_at(Slot::Offset(0)),
                (1, len) => self.stretch(Span::new(0, len), 0, NONE, Span::default()),
                (2, len @ 1..) => self.arriving_at(Slot::Offset(len)),
                _ => return None,
            })),
        }
    }

    #[inline(always)]
    fn advance_stretch(&self, stretch: &mut Stretch) -> Option<Step> {
        let Stretch { range, at, .. } = *stretch;
        if at >= range.end {
            return None;
        }
        let mut until = range.end;
        if let Some(&(Slot::Offset(offset), items)) = self.arrivals.slots.get(stretch.next_slot as usize) {
            if offset == at {
                stretch.next_slot += 1;
                return Some(Step::Enter(Frame::Arrivals { items }));
            }
            until = until.min(offset);
        }
        if let Some(node) = self.tree.nodes.get(stretch.next_node as usize) {
            if node.range.start == at {
                (stretch.at, stretch.next_node) = (node.range.end, node.after);
                if until < node.range.end {
                    stretch.next_slot = self.arrivals.first_from(node.range.end);
                }
                return Some(Step::Enter(self.layer(node.layers.start)));
            }
            until = until.min(node.range.start);
        }
        stretch.at = until;
        Some(Step::Copy(Span::new(at, until)))
    }

    #[inline(always)]
    pub(super) fn template(&self, edit: u32, side: Side) -> Frame {
        let parts = match side {
            Side::Here => self.edits.record(edit).here,
            Side::There => self.edits.placement(edit).map_or(Span::default(), |placement| placement.there),
        };
        Frame::Template { edit, side, parts }
    }

    #[inline]
    fn quote(&self, edit: u32, range: Span) -> Frame {
        let (own_layer, home) = (self.tree.own_layer[edit as usize], self.edits.home(edit));
        if own_layer != NONE && range == home {
            return self.beneath(own_layer);
        }
        let site = if home.holds(range) { Span::default() } else { home };
        self.stretch(range, self.tree.first_within(range), NONE, site)
    }

    #[inline(always)]
    fn layer(&self, layer: u32) -> Frame {
        match self.tree.layer(layer) {
            found if found.rank == Rank::Place => Frame::Sides { layer, stage: 0 },
            found => self.template(found.edit, Side::Here),
        }
    }

    #[inline]
    fn beneath(&self, layer: u32) -> Frame {
        let index = self.tree.layer(layer).node;
        let node = self.tree.node(index);
        if layer + 1 < node.layers.end {
            self.layer(layer + 1)
        } else {
            self.stretch(node.range, index + 1, index, Span::default())
        }
    }

    /// What arrives at the very start or end of a stretch is outside it.
    #[inline]
    fn stretch(&self, range: Span, next_node: u32, beneath: u32, site: Span) -> Frame {
        let next_slot = self.arrivals.first_from(range.start + 1);
        Frame::Stretch(Stretch { range, at: range.start, beneath, site, next_node, next_slot })
    }

    fn arriving_at(&self, slot: Slot) -> Frame {
        Frame::Arrivals { items: self.arrivals.at(slot) }
    }
}

#[inline(always)]
fn take_first<'a, T>(left: &mut Span, table: &'a [T]) -> Option<&'a T> {
    let first = table[left.indices()].first()?;
    left.start += 1;
    Some(first)
}

fn next_stage(stage: &mut u8) -> u8 {
    std::mem::replace(stage, *stage + 1)
}

//! Finds the operand that an insert at the edge of a quote belongs to.

use rustc_hash::FxHashMap;

use crate::span::Span;
use crate::{Edits, Place};

/// The narrowest quoted range that starts at each offset, and the narrowest that ends there.
#[derive(Default)]
pub(super) struct Operands {
    starting: FxHashMap<u32, Span>,
    ending: FxHashMap<u32, Span>,
}

impl Operands {
    /// The quotes that `edits` have of their own text. An insert at the very end of an edit stays outside it.
    pub(super) fn of(edits: &Edits) -> Self {
        let mut operands = Self::default();
        for (edit, record) in edits.standing().filter(|(_, record)| record.has_range()) {
            for quote in edits.quotes_of(edit).filter(|&quote| record.range.holds(quote)) {
                operands.add(quote, quote.end < record.range.end);
            }
        }
        operands
    }

    pub(super) fn add(&mut self, operand: Span, takes_its_end: bool) {
        let keep_narrowest = |by_offset: &mut FxHashMap<u32, Span>, offset| {
            let known = by_offset.entry(offset).or_insert(operand);
            *known = if known.holds(operand) { operand } else { *known };
        };
        if !operand.is_empty() {
            keep_narrowest(&mut self.starting, operand.start);
            if takes_its_end {
                keep_narrowest(&mut self.ending, operand.end);
            }
        }
    }

    /// The side of an operand that is at `offset`. Its start is inside the operand's wrappers, and its end outside.
    pub(super) fn place_at(&self, offset: u32) -> Option<Place> {
        let before = self.starting.get(&offset).map(|operand| Place::before(operand.text_range()));
        let after = || self.ending.get(&offset).map(|operand| Place::after(operand.text_range()));
        before.map(|place| place.with_depth(1)).or_else(after)
    }
}

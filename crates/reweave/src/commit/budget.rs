//! The work that a commit may do. It counts steps, not time, so every machine refuses alike.
//!
//! A commit gets an allowance for each thing that passes issued, and [`Limits::with_expansion`] on top. Planning
//! and writing [spend](Budget::spend) from it as they go, and a measured plan must be [affordable](Budget::afford)
//! before any of it is written.

use std::cell::Cell;

use super::Excess;
use crate::woven::Woven;
use crate::{Edits, Limits};

/// Steps that each edit, part, mark and key may take without counting as expansion.
const STEPS_PER_ITEM: u64 = 32;

/// What writing something will take.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) bytes: u64,
    pub(super) steps: u64,
}

impl Cost {
    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        Self { bytes: self.bytes.saturating_add(other.bytes), steps: self.steps.saturating_add(other.steps) }
    }
}

pub(super) struct Budget {
    steps: Cell<u64>,
    pub(super) limits: Limits,
}

impl Budget {
    pub(super) fn new(woven: &Woven, edits: &Edits, limits: Limits) -> Result<Self, Excess> {
        let carried = edits.marks.len() + woven.marks.len() + woven.keys.stretch_count();
        let items = edits.records.len() + edits.arena.parts.len() + carried;
        // Spans into the arena have 32 bits, and reshaping adds to it.
        if edits.arena.text.len().max(items) > 1 << 31 {
            return Err(Excess::Text);
        }
        Ok(Self { steps: limits.expansion.saturating_add(STEPS_PER_ITEM * items as u64).into(), limits })
    }

    #[inline]
    pub(super) fn spend(&self, steps: usize) -> Result<(), Excess> {
        self.steps.set(self.steps.get().checked_sub(steps as u64).ok_or(Excess::Work)?);
        Ok(())
    }

    /// Refuses now what would run out of budget later.
    #[inline]
    pub(super) fn afford(&self, cost: Cost) -> Result<(), Excess> {
        if cost.bytes > u64::from(self.limits.text_len) {
            Err(Excess::Text)
        } else if cost.steps > self.steps.get() {
            Err(Excess::Work)
        } else {
            Ok(())
        }
    }
}

use super::Fault;
use crate::buffer::Woven;
use crate::{Edits, Limits};

/// Steps that each edit, part and mark may take without counting as expansion.
const STEPS_PER_ITEM: u64 = 32;

/// What writing something will take.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) bytes: u64,
    pub(super) steps: u64,
}

impl Cost {
    #[inline]
    pub(super) fn add(&mut self, other: Self) {
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.steps = self.steps.saturating_add(other.steps);
    }
}

/// The work that a commit may still do. It counts steps, not time, so every machine refuses alike.
#[derive(Clone)]
pub(super) struct Budget {
    steps: u64,
    limits: Limits,
}

impl Budget {
    pub(super) fn new(woven: &Woven, edits: &Edits, limits: Limits) -> Result<Self, Fault> {
        let items = edits.records.len() + edits.arena.parts.len() + edits.marks.len() + woven.marks.len();
        let budget = Self { steps: limits.expansion.saturating_add(STEPS_PER_ITEM * items as u64), limits };
        // Spans into the arena have 32 bits, and reshaping adds to it.
        if edits.arena.text.len().max(items) > 1 << 31 {
            return Err(Fault::TextTooLong);
        }
        Ok(budget)
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps = self.steps.checked_sub(steps as u64).ok_or(Fault::TooMuchWork)?;
        Ok(())
    }

    /// Refuses now what would run out of budget later.
    #[inline]
    pub(super) fn afford(&self, cost: Cost) -> Result<(), Fault> {
        if cost.bytes > u64::from(self.limits.text_len) {
            Err(Fault::TextTooLong)
        } else if cost.steps > self.steps {
            Err(Fault::TooMuchWork)
        } else {
            Ok(())
        }
    }
}

//! Turns the edits of a phase into the next rope.
//!
//! Most edits are *loose*: no other edit, quote, place or mark reaches into them. They need no planning, and
//! are applied wherever the text around them is copied. Only the rest, the *tangled* edits, are arranged and
//! checked against each other, so a commit costs by what is tangled.
//!
//! - [`plan`] sorts the edits, and works out what is written where.
//! - [`check`] holds the rules that edits can break. The plan calls each as soon as it knows enough.
//! - [`write`](mod@write) walks the finished plan, and builds the rope.
//!
//! Two files serve all three steps:
//!
//! - [`budget`] counts their work against [`Limits`], so that quotes of quotes are refused, not waited for.
//! - [`fault`] lists every reason for a refusal, as data. `buffer::explain` turns one into a message.
//!
//! The page of each step says which of its files holds which rule. No step recurses on the machine stack, and
//! none changes the old text: the caller applies the [`Outcome`].

mod budget;
mod check;
mod fault;
mod plan;
mod write;

pub(crate) use self::fault::{Excess, Fault, Faults, KeyClash};
use self::plan::Plan;
pub(crate) use self::write::Outcome;
use crate::woven::Woven;
use crate::{Edits, Limits};

/// A refusal has all the faults that were found by the first check to find any.
pub(crate) fn commit(woven: &Woven, edits: &Edits, limits: Limits) -> Result<Outcome, Faults> {
    let mut deleted_keys = Vec::new();
    loop {
        let mut plan = Plan::new(woven, edits, limits, &deleted_keys)?;
        let outcome = write::write(&plan)?;
        // If these very edits delete the text of a key that they also need, it must be written again.
        plan.keys.relied_on.retain(|&text| !outcome.keeps_key(text));
        if plan.keys.relied_on.is_empty() {
            return Ok(outcome);
        }
        deleted_keys.append(&mut plan.keys.relied_on);
    }
}

//! Marks the ranges that [substitutions](crate::Template::substituting) fill.
//!
//! Each such range gets one edit of its own, a *hole*: the innermost wrapper of the range, which writes nothing.
//! So the commit checks it against the other edits, and the renderer comes to it and can write the argument.

use super::{Depth, EditId, Edits, Operation, Record};
use crate::quote;
use crate::template::{Extra, Part};

impl Edits {
    /// Adds the holes that are missing. They come last, so they take no id from an edit of a pass.
    pub(crate) fn add_holes(&mut self) {
        if !self.arena.extras.iter().any(|extra| matches!(extra, Extra::Substitution(_))) {
            return;
        }
        let mut new = Vec::new();
        let halves = (0..)
            .map(EditId)
            .zip(&self.records)
            .flat_map(|(edit, it)| self.halves(edit).map(|half| (half, it.pass)));
        // A need of a need has no record.
        let placed = self.placements.iter().map(|placement| (placement.there, self.pass));
        for (parts, pass) in Vec::from_iter(halves.chain(placed)) {
            for &part in &self.arena.parts[parts.indices()] {
                if let Part::Open { extra } = part
                    && let Extra::Substitution(uses) = &self.arena.extras[extra]
                {
                    let unseen = uses.iter().filter(|&&range| self.holes.insert(range));
                    new.extend(unseen.map(|&range| (range, pass)));
                }
            }
        }
        for (range, pass) in new {
            let here = self.write(&quote(range.start..range.end).within(Extra::Hole));
            let (depth, blank) = (Some(Depth::INNERMOST), self.blank_record(Operation::Replace));
            self.records.push(Record { range, depth, here, pass, ..blank });
        }
    }
}

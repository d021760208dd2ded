//! Lays the scopes of several outputs end to end.

use std::hash::Hash;

use super::forest::{Batch, arrange};
use super::{GeneratedRange, OriginalScope, Scopes, ScopesError};

/// Collects the scopes of texts that follow each other in one output, as the sections of an index map do.
#[derive(Debug)]
pub struct Merger<P> {
    originals: Vec<(Batch, OriginalScope<P>)>,
    ranges: Vec<GeneratedRange<P>>,
    /// The start of each text, with the index of its first range.
    texts: Vec<(P, usize)>,
}

impl<P> Default for Merger<P> {
    fn default() -> Self {
        Self { originals: Vec::new(), ranges: Vec::new(), texts: Vec::new() }
    }
}

impl<P: Copy + Ord + Hash> Merger<P> {
    /// Adds the scopes of a text that begins at `start`, where `place` puts its positions.
    pub fn append(&mut self, scopes: &Scopes<P>, new_sources: &[u32], start: P, place: impl Fn(P) -> P) {
        let (first_scope, first_range) = (self.originals.len(), self.ranges.len());
        let batch = self.texts.len();
        self.texts.push((start, first_range));
        self.originals.extend(scopes.originals.iter().map(|scope| (batch, scope.renumbered(new_sources))));
        self.ranges.extend(scopes.ranges.iter().cloned().map(|mut range| {
            range.move_with(&place);
            range.parent = range.parent.map(|index| index + first_range);
            range.definition = range.definition.map(|index| index + first_scope);
            range.call_site = range.call_site.map(|site| site.renumbered(new_sources));
            range
        }));
    }

    /// The scopes of the whole output. A range that runs into the next text is cut short.
    pub fn finish(mut self) -> Result<Scopes<P>, ScopesError> {
        for (&(_, first), &(limit, end)) in self.texts.iter().zip(self.texts.iter().skip(1)) {
            self.ranges[first..end].iter_mut().for_each(|range| range.move_with(|it| it.min(limit)));
        }
        let (originals, new_indices) = arrange(self.originals);
        for range in &mut self.ranges {
            range.redefine(range.definition.and_then(|index| new_indices[index]));
        }
        Scopes::new(originals, self.ranges)
    }
}

//! Lookups in both directions, and the indexes that make them quick.

use std::sync::OnceLock;

use super::SourceMap;
use super::grid::{Found, Grid};
use crate::mappings::{Mapping, Original};
use crate::position::Position;

impl SourceMap {
    /// The origin of a generated position, or `None` if it has none.
    ///
    /// As the standard says, this uses the last mapping at or before the position, even if that is on an
    /// earlier line.
    #[inline]
    pub fn lookup(&self, generated: Position) -> Option<Original> {
        self.mapping_at(generated)?.original_at(generated)
    }

    /// The mapping that applies at a generated position.
    ///
    /// If several mappings start at the same position, the first applies at that position and the last to the
    /// text after it.
    #[inline]
    pub fn mapping_at(&self, generated: Position) -> Option<Mapping> {
        let end = match self.grid().find(generated) {
            Found::After(count) => count,
            Found::Among(_) => return self.crowded_mapping_at(generated),
        };
        self.mappings[..end].last().copied()
    }

    fn crowded_mapping_at(&self, generated: Position) -> Option<Mapping> {
        let end = self.count_up_to(generated);
        let last = self.mappings[..end].last()?;
        if last.generated == generated { self.group_before(end).first().copied() } else { Some(*last) }
    }

    /// Like [`Self::mapping_at`], but if several mappings start at the same position, returns them all.
    pub fn mappings_at(
        &self,
        generated: Position,
    ) -> impl ExactSizeIterator<Item = Mapping> + DoubleEndedIterator + Clone {
        self.group_before(self.count_up_to(generated)).iter().copied()
    }

    /// Finds the generated positions for a position in a source, in generated order.
    ///
    /// It uses the mappings whose origin is that position, and the range mappings that cover it. If there are
    /// none, it uses the mappings of the nearest earlier position on the same line.
    pub fn generated_positions(&self, source: u32, original: Position) -> Vec<Position> {
        let mut found = self.exact_generated_positions(source, original);
        if found.is_empty() {
            let (before, _) = self.origins_around(source, original);
            if let Some(before) = before.filter(|before| before.line == original.line) {
                found = self.exact_generated_positions(source, before);
            }
        }
        found
    }

    /// The nearest places in a source that start a mapping: at or before `original`, and after it.
    pub(crate) fn origins_around(
        &self,
        source: u32,
        original: Position,
    ) -> (Option<Position>, Option<Position>) {
        let origins = self.origins_in(source);
        let (before, after) = origins.split_at(origins.partition_point(|origin| origin.start <= original));
        (before.last().map(|origin| origin.start), after.first().map(|origin| origin.start))
    }

    pub(crate) fn exact_generated_positions(&self, source: u32, original: Position) -> Vec<Position> {
        let origins = self.origins_in(source);
        let before = &origins[..origins.partition_point(|origin| origin.start <= original)];
        let mut found: Vec<_> = (before.iter().rev())
            .take_while(|origin| origin.start == original || origin.reach > original)
            .filter(|origin| {
                origin.start == original || self.original_end(origin.mapping as usize) > original
            })
            .filter_map(|origin| {
                original.relative_to(origin.start).placed_at(self.mappings[origin.mapping as usize].generated)
            })
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// How many mappings start at or before `generated`.
    #[inline]
    pub(super) fn count_up_to(&self, generated: Position) -> usize {
        match self.grid().find(generated) {
            Found::After(count) => count,
            Found::Among(range) => {
                range.start + self.mappings[range].partition_point(|mapping| mapping.generated <= generated)
            }
        }
    }

    #[inline]
    fn grid(&self) -> &Grid {
        self.indexes.grid.get_or_init(|| Grid::new(&self.mappings))
    }

    /// The last mappings before index `end` that share a position.
    #[inline]
    fn group_before(&self, end: usize) -> &[Mapping] {
        match &self.mappings[..end] {
            all @ [.., other, last] if other.generated == last.generated => {
                &all[all.partition_point(|mapping| mapping.generated < last.generated)..]
            }
            all => &all[end.saturating_sub(1)..],
        }
    }

    /// Where the source text that a mapping covers ends. A point covers none, and a last range has no end.
    pub(super) fn original_end(&self, index: usize) -> Position {
        let mapping = &self.mappings[index];
        let next = self.mappings.get(index + 1).map_or(END, |next| next.generated);
        mapping.original_at(next).map_or(END, |end| end.position())
    }

    fn origins_in(&self, source: u32) -> &[Origin] {
        let origins = self.indexes.origins.get_or_init(|| self.sorted_origins());
        let start = origins.partition_point(|origin| origin.source < source);
        &origins[start..origins.partition_point(|origin| origin.source <= source)]
    }

    fn sorted_origins(&self) -> Vec<Origin> {
        let origin = |(index, mapping): (usize, &Mapping)| {
            let original = mapping.original()?;
            let reach = self.original_end(index);
            Some(Origin {
                source: original.source(),
                start: original.position(),
                mapping: index as u32,
                reach,
            })
        };
        let mut origins: Vec<_> = self.mappings.iter().enumerate().filter_map(origin).collect();
        origins.sort_by_key(|origin| (origin.source, origin.start));
        for index in 1..origins.len() {
            if origins[index].source == origins[index - 1].source {
                origins[index].reach = origins[index].reach.max(origins[index - 1].reach);
            }
        }
        origins
    }
}

const END: Position = Position::new(u32::MAX, u32::MAX);

/// Each is built by the first lookup that needs it, so that a map that is only converted pays for neither.
#[derive(Clone, Debug, Default)]
pub(super) struct Indexes {
    grid: OnceLock<Grid>,
    origins: OnceLock<Vec<Origin>>,
}

/// A mapping, filed under its origin.
#[derive(Clone, Copy, Debug)]
struct Origin {
    source: u32,
    start: Position,
    mapping: u32,
    /// The furthest end of this and all earlier ranges in the source: a backward search stops below it.
    reach: Position,
}

//! Carries scopes through the composition of two map files.

use std::collections::HashMap;

use reweave_map::__private::{Coordinate, Piece, Span, Step, renamed_to};
use reweave_map::{ColumnUnit, LineCol, Source};

use super::sections::scopes_error;
use super::{Location, Scopes};
use crate::{Error, Mapping, Position, SourceMap};

/// What becomes of one source of the later map.
pub(crate) struct Input<'a> {
    /// The map of the step that wrote it, if there is one.
    pub(crate) earlier: Option<&'a SourceMap>,
    /// The new index of each source of `earlier`, or else of this source alone.
    pub(crate) numbers: Vec<u32>,
}

/// A map, and the maps that it meets.
pub(crate) struct Joint<'a> {
    pub(crate) later: &'a SourceMap,
    /// One for each source of `later`.
    pub(crate) inputs: &'a [Input<'a>],
    /// The text that `later` generated. Without it, and without scopes of its own, there is no telling
    /// what it renamed a variable to.
    pub(crate) generated: Option<&'a Source>,
}

impl<'a> Joint<'a> {
    /// The scopes of the composed map.
    pub(crate) fn scopes(&self) -> Result<Option<Scopes>, Error> {
        let own = self.later.scopes();
        let inputs: Vec<_> =
            self.inputs.iter().map(|it| Some((it.earlier?.scopes()?, &it.numbers[..]))).collect();
        if own.is_none() && inputs.iter().all(Option::is_none) {
            return Ok(None);
        }
        let origin = |span| self.origin(span);
        let step = Step { pieces: self.pieces(), inputs, own, calls: HashMap::new(), origin: &origin };
        Ok(Some(step.carry().map_err(scopes_error)?).filter(|scopes| !scopes.is_empty()))
    }

    fn pieces(&self) -> Vec<Piece<'a, Position>> {
        let mappings = self.later.mapping_list();
        let piece = |(index, mapping): (usize, &Mapping)| {
            let (start, original) = (mapping.generated(), mapping.original()?);
            let next = mappings.get(index + 1).map_or_else(|| self.end_after(mapping), Mapping::generated);
            Some(Piece {
                start,
                end: self
                    .end_of_line(start)
                    .filter(|_| !mapping.is_range())
                    .map_or(next, |end| end.min(next)),
                origin: Span::at(Location::new(original.source(), original.position())),
                is_copy: mapping.is_range(),
                sites: Vec::new(),
                rename: original.name().and_then(|name| self.rename(self.later.name(name)?, start)),
            })
        };
        mappings.iter().enumerate().filter_map(piece).collect()
    }

    /// The last mapping has no end. A point reaches to that of its line, and a range over all that it can.
    fn end_after(&self, last: &Mapping) -> Position {
        let earlier = last.original().and_then(|original| self.inputs[original.source() as usize].earlier);
        let ranges = earlier.and_then(SourceMap::scopes).map_or(&[][..], Scopes::ranges);
        let lines =
            ranges.iter().map(|range| range.end().line).max().filter(|_| last.is_range()).unwrap_or(0);
        Position::new(last.generated().line.saturating_add(lines).saturating_add(1), 0)
    }

    /// The end of the generated line, if its text is known and goes on after `position`.
    fn end_of_line(&self, position: Position) -> Option<Position> {
        let lines = self.generated?.line_index()?;
        let end = lines.line_col(lines.line_range(position.line)?.end(), ColumnUnit::Utf16);
        Some(end.into()).filter(|&end| position < end)
    }

    fn rename(&self, old: &'a str, at: Position) -> Option<(&'a str, Option<&'a str>)> {
        let Some((text, lines)) = self.generated.and_then(|it| it.text().zip(it.line_index())) else {
            return Some((old, None));
        };
        let offset = lines.offset(LineCol::new(at.line, at.column), ColumnUnit::Utf16)?;
        Some((old, Some(renamed_to(text, offset.into())?)))
    }

    fn origin(&self, span: Span<Position>) -> Option<Span<Position>> {
        let input = self.inputs.get(span.source as usize)?;
        let traced = match input.earlier {
            None => Span { source: 0, ..span },
            Some(earlier) if span.start == span.end => {
                earlier.lookup(span.start).map(|it| Span::at(Location::new(it.source(), it.position())))?
            }
            Some(earlier) => hull(earlier, span)?,
        };
        Some(Span { source: input.numbers[traced.source as usize], ..traced })
    }
}

/// From the origin of a span's first mapped text to that of its last, within one source.
fn hull(earlier: &SourceMap, span: Span<Position>) -> Option<Span<Position>> {
    /// How far in from either end to look for a mapping that will do.
    const REACH: usize = 64;
    let mappings = earlier.mapping_list();
    let first = mappings.partition_point(|it| it.generated() <= span.start).saturating_sub(1);
    let inside = &mappings[first..mappings.partition_point(|it| it.generated() < span.end)];
    let start = inside.iter().take(REACH).find_map(|it| it.original_at(it.generated().max(span.start)))?;
    let end_of = |(from_end, mapping): (usize, &Mapping)| {
        let original = mapping.original().filter(|it| it.source() == start.source())?;
        let until = inside.get(inside.len() - from_end).map_or(span.end, Mapping::generated);
        Some(original.position().advanced(mapping.generated(), until))
    };
    let end = inside.iter().rev().take(REACH).enumerate().find_map(end_of)?;
    (start.position() <= end).then_some(Span { source: start.source(), start: start.position(), end })
}

impl Coordinate for Position {
    fn advanced(self, from: Self, to: Self) -> Self {
        to.relative_to(from).placed_at(self).unwrap_or(Self::new(u32::MAX, u32::MAX))
    }
}

//! Lookups in a map file, in whatever terms its texts allow.

use reweave_map::{ColumnUnit, LineCol, Precision, ProvenanceMap, Source, SourceId, TextSize};

use super::MapFile;
use crate::error::Error;
use crate::position::Position;
use crate::source_map::BOM;

/// A place to look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// A byte offset.
    Offset(TextSize),
    /// A line and a column, in the unit that the lookup is given.
    LineCol(LineCol),
}

/// What a lookup in a [`MapFile`] found. Whatever is unknown is `None`: all of it, if the place has no match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer<'a> {
    source: Option<SourceId>,
    offset: Option<TextSize>,
    line_col: Option<LineCol>,
    precision: Option<Precision>,
    name: Option<&'a str>,
    inferred: bool,
}

impl<'a> Answer<'a> {
    /// The source that the place is in. An answer in the output has none.
    pub fn source(&self) -> Option<SourceId> {
        self.source
    }

    /// The byte offset.
    pub fn offset(&self) -> Option<TextSize> {
        self.offset
    }

    /// The line and column, in the unit that was asked for.
    pub fn line_col(&self) -> Option<LineCol> {
        self.line_col
    }

    /// How good the answer is.
    pub fn precision(&self) -> Option<Precision> {
        self.precision
    }

    /// Whether the answer was [inferred](reweave_map::SourcePosition::is_inferred). Only an exact map says so.
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// The name that the author wrote there, if the map has it.
    pub fn name(&self) -> Option<&'a str> {
        self.name
    }

    fn at_offset(text: &Source, offset: TextSize, unit: ColumnUnit, precision: Precision) -> Self {
        let line_col = text.line_index().map(|lines| lines.line_col(offset, unit));
        Self { offset: Some(offset), line_col, precision: Some(precision), ..Self::default() }
    }

    fn at_position(
        text: &Source,
        position: Position,
        unit: ColumnUnit,
        precision: Precision,
    ) -> Result<Self, Error> {
        let lines = text.line_index();
        let offset = lines.and_then(|lines| lines.offset(position.into(), ColumnUnit::Utf16));
        let line_col = match lines {
            _ if unit == ColumnUnit::Utf16 => Some(position.into()),
            Some(lines) => offset.map(|offset| lines.line_col(offset, unit)),
            None => return Err(needed_for_columns(text)),
        };
        Ok(Self { offset, line_col, precision: Some(precision), ..Self::default() })
    }
}

impl MapFile {
    /// Where a place in the output came from. Columns, given and returned, count `unit`s.
    ///
    /// An [exact](Self::is_exact) map always has an answer. A foreign one answers as the standard does.
    ///
    /// # Errors
    ///
    /// If the place lies outside the output, or a text is needed to convert it and is not at hand.
    pub fn to_source(&self, query: Query, unit: ColumnUnit) -> Result<Answer<'_>, Error> {
        let Some((map, offset)) = self.exact_offset(&self.output, query, unit)? else {
            return self.standard_origin(self.position_of(query, unit)?, unit);
        };
        let found = map.to_source(offset);
        let mut answer =
            Answer::at_offset(map.source(found.source()), found.offset(), unit, found.precision());
        if answer.line_col.is_none() && unit == ColumnUnit::Utf16 {
            answer.line_col = self.line_col_by_mappings(offset, found.precision());
        }
        let name = map.segment_at(offset).and_then(|segment| segment.name());
        Ok(Answer { source: Some(found.source()), name, inferred: found.is_inferred(), ..answer })
    }

    /// Where a place in a source went: its first copy, or the nearest thing to it.
    ///
    /// # Errors
    ///
    /// As [`Self::to_source`].
    pub fn to_output(&self, source: SourceId, query: Query, unit: ColumnUnit) -> Result<Answer<'_>, Error> {
        let text = self.source(source)?;
        let Some((map, offset)) = self.exact_offset(text, query, unit)? else {
            let source = source.index() as u32;
            let query = match query {
                Query::Offset(offset) => {
                    Query::Offset(offset.checked_sub(self.uncounted(source)).unwrap_or_default())
                }
                place => place,
            };
            return self.standard_output(source, position_in(self.counted_text(source), query, unit)?, unit);
        };
        let found = map.to_output(source, offset);
        let name = map.segment_at(found.offset()).filter(|_| found.precision() != Precision::Nearest);
        let answer = Answer::at_offset(&self.output, found.offset(), unit, found.precision());
        Ok(Answer { name: name.and_then(|segment| segment.name()), inferred: found.is_inferred(), ..answer })
    }

    /// A place in the output as the standard part of the map counts it, for queries about scopes.
    ///
    /// # Errors
    ///
    /// As [`Self::to_source`].
    pub fn position_of(&self, query: Query, unit: ColumnUnit) -> Result<Position, Error> {
        match query {
            Query::LineCol(place) if self.is_for_wasm() => Ok(place.into()),
            Query::Offset(_) if self.is_for_wasm() => {
                Ok(Position::new(0, offset_in(&self.output, query, unit)?.into()))
            }
            _ => position_in(&self.output, query, unit),
        }
    }

    /// The bytes at the start of a source that the standard mappings do not count.
    fn uncounted(&self, source: u32) -> TextSize {
        self.without_boms.get(&source).map_or(0.into(), |_| TextSize::of(BOM))
    }

    /// The byte map and the offset, if `x_reweave` can answer for this place.
    fn exact_offset(
        &self,
        text: &Source,
        query: Query,
        unit: ColumnUnit,
    ) -> Result<Option<(&ProvenanceMap, TextSize)>, Error> {
        match &self.exact {
            Some(exact) if text.text().is_some() || matches!(query, Query::Offset(_)) => {
                Ok(Some((&exact.map, offset_in(text, query, unit)?)))
            }
            _ => Ok(None),
        }
    }

    /// The origin of an output offset, when its source is not at hand to count lines in.
    fn line_col_by_mappings(&self, offset: TextSize, precision: Precision) -> Option<LineCol> {
        let generated = self.output.line_index()?.line_col(offset, ColumnUnit::Utf16).into();
        let mapping = self.standard.mapping_at(generated).filter(|_| precision != Precision::Nearest)?;
        Some(mapping.with_range(precision == Precision::Exact).original_at(generated)?.position().into())
    }

    fn standard_origin(&self, generated: Position, unit: ColumnUnit) -> Result<Answer<'_>, Error> {
        let Some(original) = self.standard.lookup(generated) else { return Ok(Answer::default()) };
        let source = SourceId::new(original.source());
        let answer = Answer::at_position(
            self.counted_text(original.source()),
            original.position(),
            unit,
            self.precision_at(generated),
        )?;
        Ok(Answer {
            source: Some(source),
            offset: answer.offset.map(|offset| offset + self.uncounted(original.source())),
            name: original.name().and_then(|name| self.standard.name(name)),
            ..answer
        })
    }

    fn standard_output(
        &self,
        source: u32,
        original: Position,
        unit: ColumnUnit,
    ) -> Result<Answer<'_>, Error> {
        let first_at = |place| self.standard.exact_generated_positions(source, place).first().copied();
        let (generated, precision) = if let Some(generated) = first_at(original) {
            (generated, self.precision_at(generated))
        } else {
            let (before, after) = self.standard.origins_around(source, original);
            let nearest = before.filter(|before| before.line == original.line).or(after).or(before);
            let Some(generated) = nearest.and_then(first_at) else { return Ok(Answer::default()) };
            (generated, Precision::Nearest)
        };
        let name = self.standard.lookup(generated).and_then(|original| self.standard.name(original.name()?));
        if self.is_for_wasm() {
            let answer = Answer::at_position(&self.output, generated, ColumnUnit::Utf16, precision)?;
            return Ok(Answer { name, offset: Some(generated.column.into()), ..answer });
        }
        Ok(Answer { name, ..Answer::at_position(&self.output, generated, unit, precision)? })
    }

    /// How good the standard's answer for a generated position is.
    fn precision_at(&self, generated: Position) -> Precision {
        let is_copied = || {
            let offset = self.output.line_index()?.offset(generated.into(), ColumnUnit::Utf16)?;
            Some(self.provenance().ok()?.segment_at(offset)?.origin().is_copied())
        };
        match self.standard.mapping_at(generated) {
            Some(mapping) if mapping.is_range() && is_copied() != Some(false) => Precision::Exact,
            Some(mapping) if mapping.generated() == generated && is_copied() == Some(true) => {
                Precision::Exact
            }
            Some(mapping) if mapping.is_range() || mapping.generated().line == generated.line => {
                Precision::Derived
            }
            _ => Precision::Nearest,
        }
    }
}

fn offset_in(text: &Source, query: Query, unit: ColumnUnit) -> Result<TextSize, Error> {
    let name = text.name();
    let fault = match query {
        Query::Offset(offset) if offset > text.len() => {
            format!("offset {offset:?} is past the end of `{name}`, which has {:?} bytes", text.len())
        }
        Query::Offset(offset) if text.text().is_some_and(|text| !text.is_char_boundary(offset.into())) => {
            format!("offset {offset:?} is inside a character of `{name}`")
        }
        Query::Offset(offset) => return Ok(offset),
        Query::LineCol(place) => {
            let lines = text.line_index().ok_or_else(|| needed_for_columns(text))?;
            let shown = place.one_based();
            match (lines.offset(place, unit), lines.line_range(place.line())) {
                (Some(offset), _) => return Ok(offset),
                (None, None) => {
                    format!("{shown} is past the end of `{name}`, which ends on line {}", lines.line_count())
                }
                (None, Some(line)) => match lines.line_col(line.end(), unit) {
                    end if end < place => {
                        format!("{shown} is past the end of its line in `{name}`, at {}", end.one_based())
                    }
                    _ => format!("{shown} is inside a character of `{name}`"),
                },
            }
        }
    };
    Err(Error::invalid("", fault))
}

fn position_in(text: &Source, query: Query, unit: ColumnUnit) -> Result<Position, Error> {
    match (query, text.line_index()) {
        (Query::LineCol(place), _) if unit == ColumnUnit::Utf16 => Ok(place.into()),
        (_, Some(lines)) => Ok(lines.line_col(offset_in(text, query, unit)?, ColumnUnit::Utf16).into()),
        (Query::Offset(_), None) => {
            Err(Error::missing_text(text).with_note("a line and column need no text"))
        }
        (Query::LineCol(_), None) => Err(needed_for_columns(text)),
    }
}

fn needed_for_columns(text: &Source) -> Error {
    Error::missing_text(text).with_note("UTF-16 columns need no text")
}

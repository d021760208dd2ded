//! Converts scopes between byte offsets and lines and columns.

use reweave_map::__private::ScopesInternals;
use reweave_map::scopes as bytes;
use reweave_map::{ColumnUnit, ProvenanceMap, TextSize};

use super::sections::scopes_error;
use super::{Location, Scopes};
use crate::{Error, Position};

/// The scopes of `map` in lines and columns. Those of a source whose text is not at hand are left out.
pub(crate) fn export(map: &ProvenanceMap) -> Result<Option<Scopes>, Error> {
    let Some(scopes) = map.scopes() else { return Ok(None) };
    let lines = map.output().line_index().ok_or_else(|| Error::missing_text(map.output()))?;
    let in_output = |offset| Position::from(lines.line_col(offset, ColumnUnit::Utf16));
    let in_source = |it: bytes::Location| {
        let lines = map.sources().get(it.source() as usize)?.line_index()?;
        Some(Location::new(it.source(), lines.line_col(it.position(), ColumnUnit::Utf16).into()))
    };
    scopes.converted(in_output, in_source).map(Some).map_err(scopes_error)
}

/// `map` with `scopes`, in bytes. Real maps point a little past the ends of lines, so positions are clamped.
pub(crate) fn import(map: ProvenanceMap, scopes: Option<&Scopes>) -> Result<ProvenanceMap, Error> {
    let Some(scopes) = scopes else { return Ok(map) };
    let lines = map.output().line_index().ok_or_else(|| Error::missing_text(map.output()))?;
    let in_output = |it: Position| -> TextSize { lines.clamped_offset(it.into(), ColumnUnit::Utf16) };
    let in_source = |it: Location| {
        let lines = map.sources().get(it.source() as usize)?.line_index()?;
        Some(bytes::Location::new(it.source(), lines.clamped_offset(it.position().into(), ColumnUnit::Utf16)))
    };
    let scopes = scopes.converted(in_output, in_source).map_err(scopes_error)?;
    Ok(map.with_scopes(scopes)?)
}

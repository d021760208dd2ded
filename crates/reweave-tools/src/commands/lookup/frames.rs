//! What `lookup --frames` shows: the author's call stack and variables at a position.

use std::fmt;

use anyhow::{Context, Result};
use reweave_formats::{MapFile, Query, scopes};
use reweave_map::{ColumnUnit, LineCol, SourceId};
use serde::Serialize;

use crate::terminal::printable;

/// The frames at `place` in the output, innermost first.
pub(crate) fn at(file: &MapFile, place: Query, unit: ColumnUnit) -> Result<Vec<Frame<'_>>> {
    let origin = file.to_source(place, unit)?;
    let frames = file.source_map().frames(file.position_of(place, unit)?);
    let show = |(depth, frame): (usize, &scopes::Frame<'_>)| match frame.location().filter(|_| depth > 0) {
        Some(call) => call_site(file, call, unit).map(Some),
        None => Ok(origin.source().zip(origin.line_col())),
    };
    frames
        .iter()
        .enumerate()
        .map(|(depth, frame)| Ok(Frame::new(file, frame, show((depth, frame))?)))
        .collect()
}

fn call_site(file: &MapFile, call: scopes::Location, unit: ColumnUnit) -> Result<(SourceId, LineCol)> {
    let (id, place) = (SourceId::new(call.source()), call.position().into());
    if unit == ColumnUnit::Utf16 {
        return Ok((id, place));
    }
    let source = &file.sources()[id.index()];
    let lines = source.line_index();
    let lines = lines.with_context(|| {
        format!("the text of `{}` is needed to count its columns", printable(source.name()))
    })?;
    Ok((id, lines.line_col(lines.clamped_offset(place, ColumnUnit::Utf16), unit)))
}

#[derive(Serialize)]
pub(crate) struct Frame<'a> {
    name: Option<&'a str>,
    source: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
    inlined: bool,
    hidden: bool,
    variables: Vec<Variable<'a>>,
    #[serde(skip)]
    is_function: bool,
}

#[derive(Serialize)]
struct Variable<'a> {
    name: &'a str,
    expression: Option<&'a str>,
    /// The kind of the scope that declares it.
    scope: Option<&'a str>,
}

impl<'a> Frame<'a> {
    fn new(file: &'a MapFile, frame: &scopes::Frame<'a>, place: Option<(SourceId, LineCol)>) -> Self {
        let position = place.map(|(_, place)| place.one_based());
        let variable = |it: scopes::Variable<'a>| Variable {
            name: it.name(),
            expression: it.expression(),
            scope: it.scope().kind(),
        };
        Self {
            name: frame.name(),
            source: place
                .map(|(source, _)| file.sources()[source.index()].name())
                .filter(|name| !name.is_empty()),
            line: position.map(|position| position.line()),
            column: position.map(|position| position.column()),
            inlined: frame.is_inlined(),
            hidden: frame.is_hidden(),
            variables: frame.variables().map(variable).collect(),
            is_function: frame.function().is_some(),
        }
    }
}

impl fmt::Display for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nameless = if self.is_function { "<anonymous>" } else { "<top level>" };
        write!(f, "  at {}", printable(self.name.unwrap_or(nameless)))?;
        if let Some((line, column)) = self.line.zip(self.column) {
            write!(f, " ({}:{line}:{column})", printable(self.source.unwrap_or("<unnamed>")))?;
        }
        f.write_str(if self.inlined { " inlined" } else { "" })?;
        f.write_str(if self.hidden { " hidden" } else { "" })?;
        self.variables.iter().try_for_each(|Variable { name, expression, .. }| match expression {
            Some(expression) => write!(f, "\n    {} = {}", printable(name), printable(expression)),
            None => write!(f, "\n    {} is unavailable", printable(name)),
        })
    }
}

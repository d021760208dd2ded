//! Finds the JSON documents in a stream, and moves the positions in their records.

use std::rc::Rc;

use anyhow::Result;
use serde::Serialize;
use serde_json::ser::PrettyFormatter;
use serde_json::{Deserializer, Serializer, Value};

use super::{Filter, Found, Generated, Line, Maps, Span, formats, urls};
use crate::columns::Columns;

/// Past this, a document is passed on as text.
const MAX_DOCUMENT_BYTES: usize = 100_000_000;

/// If `line` starts a report in JSON, writes that and returns true.
pub(super) fn remap_document(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    if !line.text.starts_with(['[', '{']) || line.text.len() > MAX_DOCUMENT_BYTES {
        return Ok(false);
    }
    let (text, more_lines) = gather(filter, line)?;
    let mut values = Deserializer::from_str(&text).into_iter::<Value>();
    let Some(Ok(mut document)) = values.next() else { return Ok(false) };
    let before = document.clone();
    formats::remap_json(&mut document, filter.maps, filter.format);
    if document == before {
        filter.keep(line)?;
        filter.keep_next(more_lines)?;
        return Ok(true);
    }
    let mut written = Vec::new();
    match text.lines().nth(1) {
        None => serde_json::to_writer(&mut written, &document)?,
        Some(second) => {
            let indent = &second.as_bytes()[..second.len() - second.trim_start().len()];
            document.serialize(&mut Serializer::with_formatter(
                &mut written,
                PrettyFormatter::with_indent(indent),
            ))?;
        }
    }
    filter.skip(more_lines);
    // With standard error merged in, a summary can follow on the last line.
    filter.replace(line, Some(String::from_utf8(written)? + &text[values.byte_offset()..]))?;
    Ok(true)
}

/// The text of a document that is printed with indentation, and how many lines it has after the first.
fn gather(filter: &mut Filter<'_>, first: &Line) -> Result<(String, usize)> {
    let (mut text, mut count) = (first.text.clone(), 0);
    while first.text.trim_end().len() == 1
        && text.len() <= MAX_DOCUMENT_BYTES
        && let Some(line) = filter.peek(count)?
        && line.starts_with([' ', '\t', ']', '}'])
    {
        text.extend(["\n", line]);
        count += 1;
        if line.starts_with([']', '}']) {
            break;
        }
    }
    Ok((text, count))
}

/// The records of a report: the items of a list, or the value itself when they come one a line.
pub(super) fn records(value: &mut Value) -> &mut [Value] {
    match value {
        Value::Array(items) => items,
        other => std::slice::from_mut(other),
    }
}

/// The items of the list at a JSON pointer.
pub(super) fn list<'a>(value: &'a mut Value, pointer: &str) -> &'a mut [Value] {
    value.pointer_mut(pointer).and_then(Value::as_array_mut).map_or(&mut [], |items| items)
}

/// Where a tool's records keep a position, as JSON pointers, and how it counts.
pub(super) struct Layout {
    pub(super) path: &'static str,
    pub(super) message: &'static str,
    /// The line, the column, and the same for the exclusive end.
    pub(super) numbers: [&'static str; 4],
    /// What it calls the first line and the first column.
    pub(super) first: (i64, i64),
    pub(super) columns: Columns,
}

impl Layout {
    /// Moves a record to its source, if it has one.
    pub(super) fn remap(&self, record: &mut Value, maps: &mut Maps) -> Option<(Found, Rc<Generated>)> {
        let (span, file) = (self.read(record)?, self.file(record, maps)?);
        let found = file.locate(span, self.columns)?;
        self.write(record, &found, &file);
        Some((found, file))
    }

    pub(super) fn file(&self, record: &Value, maps: &mut Maps) -> Option<Rc<Generated>> {
        maps.file(&urls::to_path(record.pointer(self.path)?.as_str()?))
    }

    pub(super) fn read(&self, record: &Value) -> Option<Span> {
        let number = |index: usize| {
            let from_one =
                record.pointer(self.numbers[index])?.as_i64()?.checked_add(1 - self.base(index))?;
            u32::try_from(from_one).ok().filter(|&number| number > 0)
        };
        let (line, column) = (number(0)?, number(1));
        Some(Span { line, column, end: column.and(number(3)).map(|end| (number(2).unwrap_or(line), end)) })
    }

    pub(super) fn write(&self, record: &mut Value, found: &Found, file: &Generated) {
        if let Some(Value::String(path)) = record.pointer_mut(self.path) {
            *path = urls::spelled_like(path, found.path());
        }
        if let Some(Value::String(message)) = record.pointer_mut(self.message) {
            *message = file.with_source_lines(message).into_owned();
        }
        let Span { line, column, end } = found.span;
        let numbers = [Some(line), column, Some(end.map_or(line, |end| end.0)), end.map(|end| end.1)];
        for (index, number) in numbers.into_iter().enumerate() {
            if let Some(field) = record.pointer_mut(self.numbers[index]).filter(|field| field.is_number()) {
                // What is unknown becomes one less than the first, as mypy has it.
                *field = (i64::from(number.unwrap_or(0)) - 1 + self.base(index)).into();
            }
        }
    }

    /// Moves the edits of a fix, and returns whether all have the very same text in `source`.
    pub(super) fn remap_edits(&self, edits: &mut [Value], file: &Generated, source: &str) -> bool {
        edits.iter_mut().all(|edit| {
            let found = self.read(edit).and_then(|span| file.locate_edit(span, self.columns));
            found.filter(|found| found.path() == source).map(|found| self.write(edit, &found, file)).is_some()
        })
    }

    fn base(&self, index: usize) -> i64 {
        if index.is_multiple_of(2) { self.first.0 } else { self.first.1 }
    }
}

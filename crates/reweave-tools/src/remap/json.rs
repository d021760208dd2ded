//! Finds the JSON reports in a stream, and moves the positions in their records.

use std::collections::HashSet;
use std::io::Result;
use std::rc::Rc;

use serde::Serialize;
use serde_json::ser::PrettyFormatter;
use serde_json::{Deserializer, Serializer, Value};

use super::lines::MAX_PIECE_BYTES;
use super::{Filter, Found, Generated, Line, Maps, Span, formats, paths, strings};
use crate::columns::Columns;

/// Past this, a report is passed on as text.
const MAX_REPORT_BYTES: usize = 100_000_000;

/// If `line` starts a report in which something moves, writes that and returns true.
pub(super) fn remap_report(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    if !line.text.starts_with(['[', '{']) {
        return Ok(false);
    }
    // Only a document whose head is a report's is held in memory.
    let (head, _) = gather(filter, line, MAX_PIECE_BYTES / 2)?;
    if !formats::is_report(&head) {
        warn_of_positions(&head, filter.maps);
        return Ok(false);
    }
    let (text, more_lines) = gather(filter, line, MAX_REPORT_BYTES)?;
    if text.len() > MAX_REPORT_BYTES {
        let limit = MAX_REPORT_BYTES / 1_000_000;
        filter.maps.warn(format!("a report is larger than the limit of {limit} MB, and is left as it is"));
        return Ok(false);
    }
    let mut values = Deserializer::from_str(&text).into_iter::<Value>();
    let Some(Ok(mut document)) = values.next() else {
        warn_of_positions(&head, filter.maps);
        return Ok(false);
    };
    let before = document.clone();
    formats::remap_json(&mut document, filter.maps);
    if document == before {
        return Ok(false);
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
    // With standard error merged in, a summary can follow on the last line.
    let mut written = String::from_utf8_lossy(&written).into_owned() + &text[values.byte_offset()..];
    if line.is_cut
        && let Some(last) = more_lines.checked_sub(1)
    {
        written.extend(filter.peek_line(last)?.filter(|last| !last.ending().is_empty()).map(|_| '\n'));
    }
    filter.skip(more_lines);
    filter.replace(line, Some(written)).map(|()| true)
}

/// The text of a document, until it passes `limit`, and how many lines or pieces it has after the first.
fn gather(filter: &mut Filter<'_, '_>, first: &Line, limit: usize) -> Result<(String, usize)> {
    let (mut text, mut count, mut is_cut) = (first.text.clone(), 0, first.is_cut);
    let mut is_open = first.text.trim_end().len() == 1;
    while (is_cut || is_open)
        && text.len() <= limit
        && let Some(line) = filter.peek_line(count)?
        && (is_cut || line.text.starts_with([' ', '\t', ']', '}']))
    {
        text.extend([if is_cut { "" } else { "\n" }, &line.text]);
        is_open &= is_cut || !line.text.starts_with([']', '}']);
        (count, is_cut) = (count + 1, line.is_cut);
    }
    Ok((text, count))
}

/// Warns if a document that cannot be rewritten has line numbers, and names a generated file.
fn warn_of_positions(text: &str, maps: &mut Maps<'_>) {
    let has_line = strings::literals(text).any(|key| {
        let value = text[key.end..].trim_start().strip_prefix(':').unwrap_or_default().trim_start();
        value.starts_with(|it: char| it.is_ascii_digit())
            && ["line", "Line", "\"row\""].iter().any(|word| text[key.clone()].contains(word))
    });
    let mut seen = HashSet::new();
    for quoted in strings::literals(if has_line { text } else { "" }).map(|literal| &text[literal]) {
        if quoted.contains('.')
            && seen.insert(quoted)
            && let Ok(name) = serde_json::from_str::<String>(quoted)
            && maps.file_if_path(&name).is_some()
        {
            maps.warn(format!("positions in {name} are in JSON of no known form, and are left as they are"));
        }
    }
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
#[derive(Clone, Copy)]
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
    pub(super) fn remap(&self, record: &mut Value, maps: &mut Maps<'_>) -> Option<(Found, Rc<Generated>)> {
        let (span, file) = (self.read(record)?, self.file(record, maps)?);
        let found = maps.finding(&file, span, self.columns)?;
        self.write(record, &found, &file);
        Some((found, file))
    }

    pub(super) fn file(&self, record: &Value, maps: &mut Maps<'_>) -> Option<Rc<Generated>> {
        maps.file(record.pointer(self.path)?.as_str()?)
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
            *path = paths::spelled_like(path, found.path());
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

//! ruff: `m.py:2:16: F821 Undefined name`, and its own JSON. Columns count characters from 1.

use std::io::Result;

use serde_json::Value;

use super::{JsonReader, Tool, containing, positioned};
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Filter, Line, Maps, Span, excerpt, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["ruff"],
    about: "Full, concise, grouped, pylint, json, json-lines, and its formats for CI",
    columns: Columns::CHARS,
    text: &[positioned(": ", remap_line), containing(" from line ", excerpt::remap_title)],
    json: &[JsonReader { cues: &["\"end_location\""], read: remap_json }],
};

const LAYOUT: Layout = Layout {
    path: "/filename",
    message: "/message",
    numbers: ["/location/row", "/location/column", "/end_location/row", "/end_location/column"],
    first: (1, 1),
    columns: Columns::CHARS,
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let concise = pattern!(
        r"^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>([A-Z]+\d+|[a-z]+(-[a-z]+)+:|SyntaxError:) .*)$"
    );
    filter.replace_match(line, concise, Columns::CHARS, |found, _, message| format!("{found}: {message}"))
}

fn remap_json(document: &mut Value, maps: &mut Maps<'_>) {
    for record in json::records(document) {
        let Some((found, file)) = LAYOUT.remap(record, maps) else { continue };
        if let Some(row) = record.get_mut("noqa_row")
            && let Some(line) = row.as_u64().and_then(|line| line.try_into().ok())
        {
            *row = file
                .locate(Span::line(line), Columns::CHARS)
                .map_or(found.span.line, |it| it.span.line)
                .into();
        }
        if !LAYOUT.remap_edits(json::list(record, "/fix/edits"), &file, found.path()) {
            record["fix"] = Value::Null;
        }
    }
}

//! pyrefly: `ERROR m.py:2:16-28: message` or `m.py:7:3-8:7`. Columns count characters from 1.

use std::io::Result;

use serde_json::Value;

use super::{JsonReader, Tool, positioned};
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Filter, Line, Maps, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["pyrefly"],
    about: "Full-text, min-text, json, and its formats for CI",
    columns: Columns::CHARS,
    text: &[positioned(": ", remap_line)],
    json: &[JsonReader { cues: &["\"stop_column\""], read: remap_json }],
};

const LAYOUT: Layout = Layout {
    path: "/path",
    message: "/description",
    numbers: ["/line", "/column", "/stop_line", "/stop_column"],
    first: (1, 1),
    columns: Columns::CHARS,
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let short = pattern!(concat!(
        r"^(?<level>ERROR| ?WARN| ?INFO) (?<path>.+?):(?<line>\d+):(?<column>\d+)",
        r"(-((?<end_line>\d+):)?(?<end_column>\d+))?: (?<message>.*)$"
    ));
    filter.replace_match(line, short, Columns::CHARS, |found, groups, message| {
        let end = match found.span.end {
            Some((line, column)) if line == found.span.line => format!("-{column}"),
            Some((line, column)) => format!("-{line}:{column}"),
            None => String::new(),
        };
        format!("{} {found}{end}: {message}", &groups["level"])
    })
}

fn remap_json(document: &mut Value, maps: &mut Maps<'_>) {
    for record in json::list(document, "/errors").iter_mut().filter(|it| it.get("stop_column").is_some()) {
        LAYOUT.remap(record, maps);
    }
}

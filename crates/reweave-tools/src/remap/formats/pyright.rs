//! pyright and basedpyright: `  /abs/m.py:2:17 - error: message`. Columns count UTF-16 units, from 1 in
//! text. In JSON, lines and columns both count from 0.

use std::io::Result;

use regex_lite::Regex;
use serde_json::Value;

use super::{JsonReader, Tool, containing, positioned};
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Filter, Line, Maps, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["pyright", "basedpyright"],
    about: "Text or --outputjson",
    columns: Columns::UTF16,
    text: &[positioned(" - ", remap_line), containing(".py", remap_heading)],
    json: &[JsonReader { cues: &["\"generalDiagnostics\""], read: remap_json }],
};

const LAYOUT: Layout = Layout {
    path: "/file",
    message: "/message",
    numbers: ["/range/start/line", "/range/start/character", "/range/end/line", "/range/end/character"],
    first: (0, 0),
    columns: Columns::UTF16,
};

fn diagnostic() -> &'static Regex {
    pattern!(
        r"^(?<indent> *)(?<path>.+?):(?<line>\d+):(?<column>\d+) - (?<message>(error|warning|information|note): .*)$"
    )
}

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    filter.replace_match(line, diagnostic(), Columns::UTF16, |found, groups, message| {
        format!("{}{found} - {message}", &groups["indent"])
    })
}

/// The bare path above a file's diagnostics.
fn remap_heading(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    if !line.text.ends_with(".py") || filter.maps.file_if_path(&line.text).is_none() {
        return Ok(false);
    }
    let next = filter.peek(0)?.unwrap_or_default().to_owned();
    let groups = diagnostic().captures(&next).filter(|groups| groups["path"] == line.text);
    let found = groups.and_then(|groups| filter.maps.locate(&groups, Columns::UTF16));
    filter.replace(line, found.map(|(found, _)| found.shown_path("")))?;
    Ok(true)
}

fn remap_json(document: &mut Value, maps: &mut Maps<'_>) {
    for record in json::list(document, "/generalDiagnostics") {
        LAYOUT.remap(record, maps);
    }
}

//! pyright and basedpyright: `  /abs/m.py:2:17 - error: message`. Columns count UTF-16 units, from 1 in
//! text. In JSON, lines and columns both count from 0.

use anyhow::Result;
use regex_lite::Regex;
use serde_json::Value;

use super::Format;
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Filter, Line, Maps, pattern};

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

pub(super) fn remap_line(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    filter.replace_match(line, diagnostic(), Columns::UTF16, |found, groups, message| {
        format!("{}{found} - {message}", &groups["indent"])
    })
}

/// The bare path above a file's diagnostics.
pub(super) fn remap_heading(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    if !line.text.ends_with(".py") || filter.maps.file_if_mapped(&line.text).is_none() {
        return Ok(false);
    }
    let next = filter.peek(0)?.unwrap_or_default().to_owned();
    let groups = diagnostic().captures(&next).filter(|groups| groups["path"] == line.text);
    let found = groups.and_then(|groups| filter.maps.locate(&groups, Columns::UTF16));
    filter.replace(line, found.map(|(found, _)| found.path().to_owned()))?;
    Ok(true)
}

pub(super) fn remap_json(document: &mut Value, maps: &mut Maps, _: Option<Format>) {
    for record in json::list(document, "/generalDiagnostics") {
        LAYOUT.remap(record, maps);
    }
}

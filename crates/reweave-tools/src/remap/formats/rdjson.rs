//! reviewdog's JSON, as ruff writes it: it counts characters.

use serde_json::Value;

use super::JsonReader;
use crate::columns::Columns;
use crate::remap::Maps;
use crate::remap::json::{self, Layout};

pub(super) const READER: JsonReader = JsonReader { cues: &["\"diagnostics\""], read: remap };

const DIAGNOSTIC: Layout = Layout {
    path: "/location/path",
    message: "/message",
    numbers: [
        "/location/range/start/line",
        "/location/range/start/column",
        "/location/range/end/line",
        "/location/range/end/column",
    ],
    first: (1, 1),
    columns: Columns::CHARS,
};

const SUGGESTION: Layout = Layout {
    numbers: ["/range/start/line", "/range/start/column", "/range/end/line", "/range/end/column"],
    ..DIAGNOSTIC
};

fn remap(document: &mut Value, maps: &mut Maps<'_>) {
    // Other tools keep to the format's own unit.
    let is_ruff = document.pointer("/source/name").is_some_and(|name| name == "ruff");
    let columns = if is_ruff { Columns::CHARS } else { Columns::BYTES };
    for record in json::list(document, "/diagnostics") {
        let Some((found, file)) = Layout { columns, ..DIAGNOSTIC }.remap(record, maps) else { continue };
        if !(Layout { columns, ..SUGGESTION }).remap_edits(
            json::list(record, "/suggestions"),
            &file,
            found.path(),
        ) {
            record["suggestions"] = Value::Array(Vec::new());
        }
    }
}

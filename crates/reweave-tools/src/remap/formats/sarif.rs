//! SARIF, as ruff and ty write it: they count characters, whatever the standard's default.

use serde_json::Value;

use super::Format;
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Found, Generated, Maps, urls};

const LOCATION: Layout = Layout {
    path: "/physicalLocation/artifactLocation/uri",
    message: "/message/text",
    numbers: [
        "/physicalLocation/region/startLine",
        "/physicalLocation/region/startColumn",
        "/physicalLocation/region/endLine",
        "/physicalLocation/region/endColumn",
    ],
    first: (1, 1),
    columns: Columns::CHARS,
};

const REPLACEMENT: Layout = Layout {
    numbers: [
        "/deletedRegion/startLine",
        "/deletedRegion/startColumn",
        "/deletedRegion/endLine",
        "/deletedRegion/endColumn",
    ],
    ..LOCATION
};

pub(super) fn remap(document: &mut Value, maps: &mut Maps, format: Option<Format>) {
    for run in json::list(document, "/runs") {
        let Some(tool) = run.pointer("/tool/driver/name").and_then(Value::as_str) else { continue };
        if format.is_none() && !["ruff", "ty"].contains(&tool) {
            maps.warn(format!(
                "cannot tell how {tool} counts columns; `--format ruff` takes them for characters"
            ));
            continue;
        }
        json::list(run, "/results").iter_mut().for_each(|result| remap_result(result, maps));
    }
}

fn remap_result(result: &mut Value, maps: &mut Maps) {
    let mut main = None;
    for list in ["/locations", "/relatedLocations"] {
        for location in json::list(result, list) {
            let moved = LOCATION.remap(location, maps);
            main = main.or(moved);
        }
    }
    let Some((found, file)) = main else { return };
    if let Some(Value::String(message)) = result.pointer_mut(LOCATION.message) {
        *message = file.with_source_lines(message).into_owned();
    }
    if let Some(Value::Array(fixes)) = result.get_mut("fixes") {
        fixes.retain_mut(|fix| {
            json::list(fix, "/artifactChanges").iter_mut().all(|it| remap_change(it, &found, &file))
        });
    }
}

fn remap_change(change: &mut Value, found: &Found, file: &Generated) -> bool {
    if let Some(Value::String(uri)) = change.pointer_mut("/artifactLocation/uri") {
        *uri = urls::spelled_like(uri, found.path());
    }
    REPLACEMENT.remap_edits(json::list(change, "/replacements"), file, found.path())
}

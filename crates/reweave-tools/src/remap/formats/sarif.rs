//! SARIF. A run says how it counts columns in `columnKind`; if it does not, the tool's name does.

use std::rc::Rc;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

use super::{JsonReader, columns_of, tsc};
use crate::columns::Columns;
use crate::remap::json::{self, Layout};
use crate::remap::{Found, Generated, Maps, paths};

pub(super) const READER: JsonReader = JsonReader { cues: &["\"physicalLocation\"", "sarif-"], read: remap };

/// The path is a URI, and is not where a [`Layout`] looks for it.
const REGION: Layout = Layout {
    path: "/uri",
    message: "/message/text",
    numbers: ["/startLine", "/startColumn", "/endLine", "/endColumn"],
    first: (1, 1),
    columns: Columns::CHARS,
};

const UNSAFE_IN_URI: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'<').add(b'>').add(b'?');

struct Run<'a, 'm> {
    maps: &'a mut Maps<'m>,
    /// None if the unit is not known.
    columns: Option<Columns>,
    /// The run's `originalUriBaseIds` and `artifacts`.
    bases: Value,
    artifacts: Value,
}

fn remap(document: &mut Value, maps: &mut Maps<'_>) {
    for run in json::list(document, "/runs") {
        let columns = match run["columnKind"].as_str() {
            Some("unicodeCodePoints") => Some(Columns::CHARS),
            Some("utf16CodeUnits") => Some(tsc::COLUMNS),
            _ => columns_of(run["tool"]["driver"]["name"].as_str().unwrap_or_default(), maps),
        };
        let mut context = Run {
            maps,
            columns,
            bases: run["originalUriBaseIds"].clone(),
            artifacts: run["artifacts"].clone(),
        };
        json::list(run, "/results").iter_mut().for_each(|result| context.remap_result(result));
    }
}

impl Run<'_, '_> {
    fn remap_result(&mut self, result: &mut Value) {
        let mut main = None;
        for list in ["/locations", "/relatedLocations", "/codeFlows", "/stacks"] {
            json::list(result, list).iter_mut().for_each(|item| self.remap_within(item, &mut main));
        }
        let Some((found, file)) = main else { return };
        if let Some(Value::String(message)) = result.pointer_mut(REGION.message) {
            *message = file.with_source_lines(message).into_owned();
        }
        if let Some(Value::Array(fixes)) = result.get_mut("fixes") {
            fixes.retain_mut(|fix| {
                json::list(fix, "/artifactChanges").iter_mut().all(|it| self.remap_change(it, &found))
            });
        }
    }

    /// Moves every location in `value`, and keeps the first in `main`. The parser has bounded the depth.
    fn remap_within(&mut self, value: &mut Value, main: &mut Option<(Found, Rc<Generated>)>) {
        if value.get("physicalLocation").is_some() {
            let moved = self.remap_location(value);
            *main = main.take().or(moved);
        } else if let Value::Array(items) = value {
            items.iter_mut().for_each(|item| self.remap_within(item, main));
        } else if let Value::Object(fields) = value {
            fields.values_mut().for_each(|field| self.remap_within(field, main));
        }
    }

    fn remap_location(&mut self, location: &mut Value) -> Option<(Found, Rc<Generated>)> {
        let place = location.get_mut("physicalLocation")?;
        let (file, span) = (self.file(&place["artifactLocation"])?, REGION.read(&place["region"])?);
        if span.column.is_some() && self.columns.is_none() {
            self.maps.warn_of_unknown_tool(&file);
            return None;
        }
        let found = self.maps.finding(&file, span, self.columns.unwrap_or(REGION.columns))?;
        point_to(&mut place["artifactLocation"], &found);
        write_region(&mut place["region"], &found, &file);
        place.as_object_mut()?.shift_remove("contextRegion");
        if let Some(Value::String(message)) = location.pointer_mut(REGION.message) {
            *message = file.with_source_lines(message).into_owned();
        }
        Some((found, file))
    }

    /// Returns whether the change can still be applied.
    fn remap_change(&mut self, change: &mut Value, main: &Found) -> bool {
        let Some(file) = self.file(&change["artifactLocation"]) else { return true };
        point_to(&mut change["artifactLocation"], main);
        json::list(change, "/replacements").iter_mut().all(|replacement| {
            let place = REGION
                .read(&replacement["deletedRegion"])
                .filter(|span| span.end.is_some())
                .zip(self.columns);
            let found = place.and_then(|(span, columns)| file.locate_edit(span, columns));
            let found = found.filter(|found| found.path() == main.path());
            found.map(|found| write_region(&mut replacement["deletedRegion"], &found, &file)).is_some()
        })
    }

    fn file(&mut self, artifact: &Value) -> Option<Rc<Generated>> {
        let listed = || self.artifacts.get(artifact["index"].as_u64()? as usize).map(|it| &it["location"]);
        let artifact = if artifact.get("uri").is_some() { artifact } else { listed()? };
        let base = artifact["uriBaseId"].as_str().and_then(|id| self.bases[id]["uri"].as_str());
        let uri = artifact["uri"].as_str()?;
        let uri = format!("{}{uri}", base.filter(|_| !paths::is_url(uri)).unwrap_or_default());
        let is_path = paths::is_url(&uri) || self.maps.is_here(&uri);
        self.maps.file(&if is_path {
            uri.as_str().into()
        } else {
            percent_decode_str(&uri).decode_utf8_lossy()
        })
    }
}

fn point_to(artifact: &mut Value, found: &Found) {
    let Some(fields) = artifact.as_object_mut() else { return };
    fields.shift_remove("index");
    let mut uri = paths::spelled_like("file:", found.path());
    if paths::is_url(&uri) {
        fields.shift_remove("uriBaseId");
    } else {
        uri = utf8_percent_encode(&uri, UNSAFE_IN_URI).to_string();
    }
    fields.insert("uri".to_owned(), uri.into());
}

fn write_region(region: &mut Value, found: &Found, file: &Generated) {
    REGION.write(region, found, file);
    let Some(fields) = region.as_object_mut() else { return };
    // These speak of the generated text.
    fields.retain(|key, _| {
        !["snippet", "charOffset", "charLength", "byteOffset", "byteLength"].contains(&key.as_str())
    });
    if let Some((line, _)) = found.span.end.filter(|end| end.0 != found.span.line) {
        fields.insert("endLine".to_owned(), line.into());
    }
}

//! ESLint's JSON. Its default text is [`grouped`](super::grouped). Columns count as in tsc.

use serde_json::{Value, json};

use super::{JsonReader, Tool, tsc};
use crate::remap::Maps;
use crate::remap::json::{self, Layout};

pub(super) const TOOL: Tool = Tool {
    names: &["eslint"],
    about: "Stylish or json",
    columns: tsc::COLUMNS,
    text: &[],
    json: &[JsonReader { cues: &["\"ruleId\""], read: remap_json }],
};

/// A message has no path of its own.
const LAYOUT: Layout = Layout {
    path: "/filePath",
    message: "/message",
    numbers: ["/line", "/column", "/endLine", "/endColumn"],
    first: (1, 1),
    columns: tsc::COLUMNS,
};

const LISTS: [&str; 2] = ["/messages", "/suppressedMessages"];

fn remap_json(document: &mut Value, maps: &mut Maps<'_>) {
    if let Value::Array(results) = document {
        *results = results
            .drain(..)
            .flat_map(|mut result| by_source(&mut result, maps).unwrap_or_else(|| vec![result]))
            .collect();
    }
}

/// A result holds the messages of one file, so that of a bundle becomes one for each source.
fn by_source(result: &mut Value, maps: &mut Maps<'_>) -> Option<Vec<Value>> {
    result.get("messages")?.get(0)?;
    let file = LAYOUT.file(result, maps)?;
    let lists = LISTS.map(|list| result.pointer_mut(list).map(|list| std::mem::replace(list, json!([]))));
    // The text is the generated one.
    result.as_object_mut()?.retain(|key, _| key != "source" && key != "output");
    let mut results = serde_json::Map::new();
    for (list, mut messages) in LISTS.into_iter().zip(lists.map(Option::unwrap_or_default)) {
        for message in json::list(&mut messages, "") {
            let found = LAYOUT.read(message).and_then(|span| maps.finding(&file, span, LAYOUT.columns));
            if let Some(found) = &found {
                LAYOUT.write(message, found, &file);
                // Fixes are offsets into the generated text.
                message.as_object_mut()?.retain(|key, _| key != "fix" && key != "suggestions");
            }
            let path = found.as_ref().map_or(result["filePath"].as_str()?, |found| found.path());
            let own = results.entry(path).or_insert_with(|| result.clone());
            own["filePath"] = path.into();
            own.pointer_mut(list)?.as_array_mut()?.push(message.take());
        }
    }
    results.values_mut().for_each(recount);
    Some(results.into_values().collect())
}

fn recount(result: &mut Value) {
    for (total, severity, field) in [
        ("errorCount", 2, "severity"),
        ("fatalErrorCount", 2, "fatal"),
        ("warningCount", 1, "severity"),
        ("fixableErrorCount", 2, "fix"),
        ("fixableWarningCount", 1, "fix"),
    ] {
        let messages = json::list(result, LISTS[0]).iter();
        let count = messages
            .filter(|message| message["severity"] == severity && message.get(field).is_some())
            .count();
        if let Some(total) = result.get_mut(total) {
            *total = count.into();
        }
    }
}

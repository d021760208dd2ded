//! Edits of several files.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::{Value, json};

use crate::document::{Document, Versions};
use crate::protocol::{Answer, content_modified, objects, refusal, take};
use crate::session::Session;
use crate::view::Snapshot;
use crate::write_back::{Asked, Carried, Carrier};

/// Merges the server's `WorkspaceEdit`s into one for the editor. `carry` turns the edits of outputs
/// into edits of sources, or refuses.
pub(super) fn translate(
    session: &Session,
    view: &Snapshot,
    edits: Vec<Value>,
    carry: impl FnOnce(Asked) -> Result<Carried, String>,
) -> Answer {
    let mut files: BTreeMap<String, (Rc<Document>, Vec<Value>)> = BTreeMap::new();
    for mut change in edits.into_iter().flat_map(changes_of) {
        let file = take(&mut change, "textDocument");
        if file.is_null() {
            return Err(refusal("it would create, move or delete a file"));
        }
        let document =
            view.of_server(&file["uri"]).ok_or_else(|| refusal(format!("{} cannot be read", file["uri"])))?;
        let is_other_version =
            |versions: Versions| file["version"].is_number() && file["version"] != versions.server;
        if !session.view.is_current(&document) || document.versions.is_some_and(is_other_version) {
            return Err(content_modified());
        }
        let (_, edits) = files.entry(document.place.uri.clone()).or_insert((document, Vec::new()));
        edits.extend(objects(take(&mut change, "edits")));
    }
    let read = |(document, edits): (Rc<Document>, Vec<Value>)| {
        let edits = Carrier::new(view, &document).read(edits.into())?;
        Ok((document, edits))
    };
    let Carried(files) =
        files.into_values().map(read).collect::<Result<_, _>>().and_then(carry).map_err(refusal)?;
    if !files.values().all(|(document, _)| session.view.is_current(document)) {
        return Err(content_modified());
    }
    let changes = files.values().map(|(it, edits)| document_change(it, Carrier::new(view, it).write(edits)));
    Ok(for_editor(session, changes.collect()))
}

/// Both shapes of a `WorkspaceEdit`, as its `documentChanges`.
fn changes_of(mut edit: Value) -> Vec<Value> {
    match (take(&mut edit, "documentChanges"), take(&mut edit, "changes")) {
        (Value::Null, Value::Object(changes)) => changes
            .into_iter()
            .map(|(uri, edits)| json!({ "textDocument": { "uri": uri }, "edits": edits }))
            .collect(),
        (changes, _) => objects(changes).collect(),
    }
}

pub(super) fn document_change(document: &Document, edits: Value) -> Value {
    let version = document.versions.map(|versions| versions.editor);
    json!({ "textDocument": { "uri": document.place.uri, "version": version }, "edits": edits })
}

/// The shape with versions if the editor knows it, since it can then refuse edits that come too late.
pub(super) fn for_editor(session: &Session, changes: Vec<Value>) -> Value {
    if session.editor_can["workspace"]["workspaceEdit"]["documentChanges"] == true {
        return json!({ "documentChanges": changes });
    }
    let by_uri = |mut change: Value| {
        Some((change["textDocument"]["uri"].as_str()?.to_owned(), take(&mut change, "edits")))
    };
    json!({ "changes": Value::Object(changes.into_iter().filter_map(by_uri).collect()) })
}

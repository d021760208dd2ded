//! "Show generated code": a file's output, opened where the cursor went.

use reweave::{SourceId, TextRange};
use serde_json::{Value, json};

use crate::language::Translation;
use crate::protocol::{Answer, Text, refusal};
use crate::session::{Call, Session, Urgency};
use crate::uri;

pub(super) const COMMAND: &str = "reweave.showGenerated";
pub(super) const KIND: &str = "source.showGenerated";

pub(super) fn action(Call { document, view, params, .. }: &Call) -> Option<Value> {
    let title = format!("Show the generated .{}", view.language.target_extension);
    let command = json!({ "title": title, "command": COMMAND, "arguments": [document.place.uri, params["range"]["start"]] });
    document.place.is_source.then(|| json!({ "title": title, "kind": KIND, "command": command }))
}

/// The arguments are a URI and a position. The result is the `Location` that is shown.
pub(super) fn show(session: &mut Session, arguments: &Value) -> Answer {
    let view = session.view.snapshot();
    let document =
        session.document_to_ask_about(&view, &arguments[0]).filter(|document| document.place.is_source);
    let document = document.ok_or_else(|| refusal(format!("{} is not a source file", arguments[0])))?;
    let source = document.map().source(SourceId::FIRST).clone();
    let built = match &view.language.preview {
        Some(preview) => Translation::of(source, preview, &|path| view.text_of(path)).into(),
        None => document.translation.clone(),
    };
    built.refuse_if_broken(&document.whole().file_name()).map_err(refusal)?;
    let path = session.shadow.preview_path(&document.place);
    session
        .shadow
        .write(&path, built.text())
        .map_err(|error| refusal(format!("cannot write {}: {error}", path.display())))?;

    let id = if document.host.is_some() { built.id_of(&document.place.path) } else { Some(SourceId::FIRST) };
    let cursor = document.source.read_position(&arguments[1]).unwrap_or_default();
    let caret = id.map(|id| built.map.to_output(id, cursor).offset()).unwrap_or_default();
    let output = Text::new(built.map.output(), session.view.units.editor);
    let (uri, range) = (uri::from_path(&path), output.range(TextRange::empty(caret)));
    if session.editor_can["window"]["showDocument"]["support"] == true {
        session.ask_editor(
            "window/showDocument",
            json!({ "uri": uri, "takeFocus": true, "selection": range }),
            |_, _| {},
        );
    } else {
        let place = format!("{}:{}", path.display(), output.line_col(caret).one_based());
        session.tell_user(Urgency::Info, &format!("the generated code is at {place}"));
    }
    Ok(json!({ "uri": uri, "range": range }))
}

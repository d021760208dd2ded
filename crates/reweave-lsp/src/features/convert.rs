//! Converts target-language code to the source language, with the reverse pipeline.
//!
//! Its map says which text stays in place, so the edits are no larger than the rewrites, and those in a
//! selection can be made alone.

use reweave::{SourceId, TextRange, TextSize};
use serde_json::{Value, json};

use super::workspace_edit::{document_change, for_editor};
use crate::document::{Document, Place};
use crate::language::Translation;
use crate::protocol::Answer;
use crate::session::{Call, Session, Urgency};
use crate::uri;
use crate::write_back::{Carrier, Edit, apply};

pub(super) const KIND: &str = "refactor.rewrite";
pub(super) const WARN: &str = "reweave.warn";

pub(super) fn actions(session: &Session, call: &Call, selection: TextRange) -> Vec<Value> {
    let Call { view, document, .. } = call;
    let is_target = view.language.is_target(&document.place.path);
    let applies = is_target || document.place.is_source && !selection.is_empty();
    let Some(reverse) = view.language.reverse.as_ref().filter(|_| applies && document.host.is_none()) else {
        return Vec::new();
    };
    let reversed =
        Translation::of(document.map().source(SourceId::FIRST).clone(), reverse, &|path| view.text_of(path));
    if reversed.error().is_some() {
        return Vec::new();
    }
    let all = edits_of(document, &reversed);
    let selected = Some(selected(document, &reversed, &all, selection)).filter(|edits| !edits.is_empty());
    let choices = [("selection", selected), ("file", is_target.then_some(all))];
    choices.into_iter().filter_map(|(what, edits)| action(session, call, &reversed, what, &edits?)).collect()
}

fn action(
    session: &Session,
    call: &Call,
    reversed: &Translation,
    what: &str,
    edits: &[Edit],
) -> Option<Value> {
    let Call { view, document, .. } = call;
    let as_source = Place { is_source: true, ..document.place.clone() };
    if view.translate(&as_source, apply(document.source.as_str(), edits)?).error().is_some() {
        return None;
    }
    let extension = &view.language.source_extension;
    let mut changes = vec![document_change(document, Carrier::new(view, document).write(edits))];
    let mut action = json!({ "title": format!("Convert the {what} to .{extension}"), "kind": KIND });
    if document.place.is_source {
        action["edit"] = for_editor(session, changes);
        return Some(action);
    }
    // With new syntax in it, the file is no longer in the target language.
    let operations = session.editor_can["workspace"]["workspaceEdit"]["resourceOperations"].as_array()?;
    let renamed = Some(document.place.path.with_extension(extension)).filter(|path| !path.exists())?;
    operations.iter().find(|operation| *operation == "rename")?;
    changes
        .push(json!({ "kind": "rename", "oldUri": document.place.uri, "newUri": uri::from_path(&renamed) }));
    action["edit"] = json!({ "documentChanges": changes });
    if !reversed.diagnostics.is_empty() {
        let warnings: Vec<_> = reversed.diagnostics.iter().map(ToString::to_string).collect();
        action["command"] = json!({ "title": "Show the warnings", "command": WARN, "arguments": warnings });
    }
    Some(action)
}

/// An editor runs an action's command after its edit, which is when the warnings matter.
pub(super) fn warn(session: &mut Session, warnings: &Value) -> Answer {
    for warning in warnings.as_array().into_iter().flatten().filter_map(Value::as_str) {
        session.tell_user(Urgency::Warning, warning);
    }
    Ok(Value::Null)
}

/// One edit for each gap between the runs that were copied in place.
fn edits_of(document: &Document, reversed: &Translation) -> Vec<Edit> {
    let (mut edits, mut read, mut written) = (Vec::new(), TextSize::new(0), TextSize::new(0));
    let in_place =
        reversed.map.segments().filter(|segment| segment.origin().is_copied() && segment.sites().is_empty());
    let runs =
        in_place.filter_map(|segment| Some((document.own(segment.origin().span()?)?, segment.output())));
    let ends = [document.source.as_str(), reversed.text()].map(|text| TextRange::empty(TextSize::of(text)));
    for (input, output) in runs.chain([ends.into()]) {
        if input.start() >= read {
            let (range, text) = (
                TextRange::new(read, input.start()),
                &reversed.text()[TextRange::new(written, output.start())],
            );
            edits.extend(
                (document.source.as_str()[range] != *text).then(|| Edit { range, text: text.to_owned() }),
            );
            (read, written) = (input.end(), output.end());
        }
    }
    edits
}

/// The edits in the selected lines, and in the rest of any construct that reaches into them.
fn selected(document: &Document, reversed: &Translation, all: &[Edit], selection: TextRange) -> Vec<Edit> {
    let source = &document.source;
    let Some(last) = selection.end().checked_sub(1.into()).filter(|_| !selection.is_empty()) else {
        return Vec::new();
    };
    let mut reach = source.line_at(selection.start()).cover(source.line_at(last));
    loop {
        let anchors = reversed
            .map
            .segments_from(document.span(reach))
            .filter_map(|segment| document.own(segment.origin().span()?));
        let wider = anchors.fold(reach, TextRange::cover);
        if std::mem::replace(&mut reach, wider) == wider {
            break;
        }
    }
    // A line that is only removed is a helper or an import, which code outside the selection may still use.
    let starts_line = |offset| source.line_at(offset).start() == offset;
    let is_clean_up = |edit: &Edit| {
        edit.text.is_empty() && starts_line(edit.range.start()) && starts_line(edit.range.end())
    };
    all.iter().filter(|edit| edit.range.intersect(reach).is_some() && !is_clean_up(edit)).cloned().collect()
}

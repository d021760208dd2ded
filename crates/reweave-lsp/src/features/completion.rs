//! Help while typing: completion and signatures.

use lsp_server::RequestId;
use reweave::{Bias, Source, TextSize};
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::{objects, take};
use crate::session::{Call, Session};
use crate::write_back::Carrier;

/// The last list, as the server sent it: it finds an item again by the positions in it.
#[derive(Default)]
pub(crate) struct Completions {
    number: u64,
    items: Vec<Value>,
    uri: Value,
}

pub(super) fn complete(session: &mut Session, call: Call) {
    let question = question_while_typing(&call);
    session.relay(call, question, |session, call, mut results| {
        let Some(mut list) = results.pop() else { return Ok(Value::Null) };
        let is_incomplete = list["isIncomplete"] == true;
        let items: Vec<_> = objects(if list.is_array() { list } else { take(&mut list, "items") }).collect();
        let (number, carrier) = (session.completions.number + 1, Carrier::new(&call.view, &call.document));
        let translated = items.iter().enumerate().filter_map(|(index, item)| {
            let mut item = translate(call, &carrier, item.clone())?;
            item["data"] = json!([number, index]);
            Some(item)
        });
        let translated: Value = translated.collect();
        session.completions = Completions { number, items, uri: call.document.place.uri.as_str().into() };
        Ok(json!({ "isIncomplete": is_incomplete, "items": translated }))
    });
}

/// What is being typed is to the left of the cursor, and one copy of it is enough.
fn question_while_typing(call: &Call) -> Vec<Value> {
    let carets =
        call.offset().map(|offset| call.document.carets_leaning(offset, Bias::Left)).unwrap_or_default();
    carets.into_iter().take(1).map(|caret| call.question_at(caret)).collect()
}

/// None if the item is a generated name, or any of its edits cannot be carried back.
fn translate(Call { view, document, .. }: &Call, carrier: &Carrier<'_>, mut item: Value) -> Option<Value> {
    for field in ["/label", "/insertText", "/filterText", "/textEdit/newText"] {
        if let Some(Value::String(text)) = item.pointer_mut(field) {
            *text = document.with_original_names(text);
            if view.language.generated_name_in(text, document.source.as_str()).is_some() {
                return None;
            }
        }
    }
    for field in ["/detail", "/documentation", "/labelDetails/detail", "/labelDetails/description"] {
        item.pointer_mut(field).into_iter().for_each(|prose| view.reword(document, prose));
    }
    for field in ["/textEdit/range", "/textEdit/insert", "/textEdit/replace"] {
        if let Some(range) = item.pointer_mut(field) {
            *range = document.range_by(Document::name, range)?;
        }
    }
    if let edits @ Value::Array(_) = take(&mut item, "additionalTextEdits") {
        item["additionalTextEdits"] = carrier.additions(edits)?;
    }
    // Only the editor's own commands can be run.
    if !item["command"]["command"].as_str().is_some_and(|command| command.starts_with("editor.")) {
        take(&mut item, "command");
    }
    Some(item)
}

/// The server was told that only prose may come late, so no position has to be mapped again.
pub(super) fn resolve(session: &mut Session, id: RequestId, mut item: Value) {
    let last = &session.completions;
    let original = item["data"][1].as_u64().and_then(|index| last.items.get(index as usize));
    let found =
        original.filter(|_| item["data"][0] == last.number).cloned().zip(session.view.known(&last.uri));
    let Some((original, document)) =
        found.filter(|_| session.server_can["completionProvider"]["resolveProvider"] == true)
    else {
        return session.answer(id, Ok(item));
    };
    let view = session.view.snapshot();
    session.ask_server(Some(id.clone()), "completionItem/resolve", original, move |session, answer| {
        let answer = answer.map(|mut resolved| {
            for field in ["documentation", "detail"] {
                if let Some(prose) = resolved.get_mut(field) {
                    view.reword(&document, prose);
                    item[field] = prose.take();
                }
            }
            item
        });
        session.answer(id, answer);
    });
}

pub(super) fn signature_help(session: &mut Session, call: Call) {
    let question = question_while_typing(&call);
    session.relay(call, question, |_, call, mut results| {
        let Some(mut help) = results.pop() else { return Ok(Value::Null) };
        for signature in help.get_mut("signatures").and_then(Value::as_array_mut).into_iter().flatten() {
            reword_signature(call, signature);
        }
        Ok(help)
    });
}

/// A parameter is given as a piece of its signature's label, or as offsets into it in the server's unit.
fn reword_signature(Call { view, document, .. }: &Call, signature: &mut Value) -> Option<()> {
    let old = Source::new("", signature["label"].as_str()?);
    let new = Source::new("", view.as_written(document, old.text()?));
    signature["label"] = new.text()?.into();
    let parameters = signature.get_mut("parameters")?.as_array_mut()?.iter_mut();
    for label in parameters.filter_map(|parameter| parameter.get_mut("label")) {
        view.reword(document, label);
        for offset in label.as_array_mut().into_iter().flatten() {
            let bytes = old.line_index()?.from_units(offset.as_u64()?.try_into().ok()?, view.units.server)?;
            let before = view.as_written(document, old.text()?.get(..bytes.into())?);
            let bytes = TextSize::of(&before).min(new.len());
            *offset = new.line_index()?.to_units(bytes, view.units.editor).into();
        }
    }
    Some(())
}

//! The author's declarations, in one file or in all.

use lsp_server::RequestId;
use serde_json::Value;

use crate::document::Document;
use crate::protocol::{distinct, objects, take};
use crate::session::{Call, Session};
use crate::view::Snapshot;
use crate::words;

pub(super) fn in_document(session: &mut Session, call: Call) {
    let question = call.question([]);
    session.relay(call, vec![question], |_, call, results| {
        let (flat, nested) =
            results.into_iter().flat_map(objects).partition::<Vec<_>, _>(|it| it.get("location").is_some());
        let flat = flat.into_iter().filter_map(|symbol| located(&call.view, symbol));
        let flat = flat.filter(|symbol| !is_of_another_part(call, symbol));
        Ok(distinct(flat.chain(outline(&call.document, nested.into()))).into())
    });
}

pub(super) fn in_workspace(session: &mut Session, id: RequestId, params: Value) {
    session.scan_now();
    let view = session.view.snapshot();
    session.ask_server(Some(id.clone()), "workspace/symbol", params, move |session, answer| {
        let translate =
            |symbols| distinct(objects(symbols).filter_map(|symbol| located(&view, symbol))).into();
        session.answer(id, answer.map(translate));
    });
}

/// One output may hold the text of several files.
fn is_of_another_part(Call { document, .. }: &Call, symbol: &Value) -> bool {
    !document.translation.reads.is_empty() && symbol["location"]["uri"] != document.place.uri
}

/// The children of a generated symbol take its place. The JSON reader bounds the depth.
fn outline(document: &Document, symbols: Value) -> Vec<Value> {
    let mut kept = Vec::new();
    for mut symbol in objects(symbols) {
        let children = outline(document, take(&mut symbol, "children"));
        let output = |field| document.output.read_range(&symbol[field]);
        let Some(name) = output("selectionRange").and_then(|range| document.name(range)) else {
            kept.extend(children);
            continue;
        };
        let whole =
            output("range").and_then(|range| document.hull(range)).map_or(name, |hull| hull.cover(name));
        (symbol["range"], symbol["selectionRange"]) =
            (document.source.range(whole), document.source.range(name));
        symbol["name"] = document.with_original_names(symbol["name"].as_str().unwrap_or_default()).into();
        symbol["children"] = distinct(children).into();
        kept.push(symbol);
    }
    kept
}

/// Such a symbol's range may be all of its declaration, so it is the author's if its name is in there.
fn located(view: &Snapshot, mut symbol: Value) -> Option<Value> {
    let document = view.behind(&symbol["location"])?;
    let output = document.output.read_range(&symbol["location"]["range"])?;
    let (range, name) = (document.hull(output)?, document.with_original_names(symbol["name"].as_str()?));
    if document.exact(output).is_none() {
        words::occurrences(&document.source.as_str()[range], &name).next()?;
    }
    symbol["location"] = document.location(range);
    symbol["name"] = name.into();
    if symbol["containerName"].as_str().is_some_and(&view.language.is_generated) {
        take(&mut symbol, "containerName");
    }
    Some(symbol)
}

//! Inlay hints, beside the author's own text only.

use reweave::TextRange;
use serde_json::Value;

use crate::document::Document;
use crate::protocol::{distinct, objects, take};
use crate::session::{Call, Session};
use crate::write_back::Carrier;

const PARAMETER: u8 = 2;

pub(super) fn inlay_hints(session: &mut Session, call: Call) {
    let wanted = call.document.source.read_range(&call.params["range"]).unwrap_or_default();
    let question = call
        .document
        .cover(wanted)
        .map(|range| call.question([("range", call.document.output.range(range))]));
    session.relay(call, question.into_iter().collect(), move |_, call, results| {
        let carrier = Carrier::new(&call.view, &call.document);
        let hints = results.into_iter().flat_map(objects);
        Ok(distinct(hints.filter_map(|hint| translate(call, &carrier, wanted, hint))).into())
    });
}

/// A label is a string, or a list of parts.
fn text_of(label: &Value) -> String {
    let parts = label.as_array().into_iter().flatten().map(|part| &part["value"]);
    parts.chain([label]).filter_map(Value::as_str).collect()
}

fn translate(
    Call { view, document, .. }: &Call,
    carrier: &Carrier<'_>,
    wanted: TextRange,
    mut hint: Value,
) -> Option<Value> {
    let at = TextRange::empty(document.output.read_position(&hint["position"])?);
    let offset = document.exact(at).filter(|range| wanted.contains_range(*range))?.start();
    // A hint follows a name or a `(`. At the end of a quote, that is a name which a pass has reused.
    let before =
        document.map().segment_at(at.start().checked_sub(1.into())?).filter(|it| it.origin().is_copied())?;
    let is_inside = at.start() < before.output().end();
    if !is_inside && !before.sites().is_empty() {
        return None;
    }
    hint["position"] = document.source.position(offset);
    take(&mut hint, "data");
    let whole = view.as_written(document, &text_of(&hint["label"]));
    view.reword(document, &mut hint["label"]);
    // What stands for a generated name may take in its neighbours, such as type arguments.
    if whole != text_of(&hint["label"]) {
        hint["label"] = whole.into();
    }
    for part in hint["label"].as_array_mut().into_iter().flatten() {
        take(part, "command");
        if let Some(location) = view.location(Document::hull, &take(part, "location")) {
            part["location"] = location;
        }
    }
    // The call that a parameter's name would be written into may be a generated one.
    let may_edit = is_inside && (hint["kind"] != PARAMETER || !document.place.is_source);
    if let (edits @ Value::Array(_), true) = (take(&mut hint, "textEdits"), may_edit) {
        carrier.additions(edits).into_iter().for_each(|edits| hint["textEdits"] = edits);
    }
    Some(hint)
}

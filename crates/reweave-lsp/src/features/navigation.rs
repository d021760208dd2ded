//! Hover, the go-to requests, references and highlights. Each is asked at every copy of the cursor.

use std::collections::HashSet;

use serde_json::Value;

use crate::document::{Document, Rule};
use crate::protocol::{distinct, objects, take};
use crate::session::{Call, Session};

pub(super) fn hover(session: &mut Session, call: Call) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, Call { view, document, .. }, results| {
        let Some(mut hover) = results.into_iter().find(Value::is_object) else { return Ok(Value::Null) };
        if let Some(range) = document.range_by(Document::hull, &take(&mut hover, "range")) {
            hover["range"] = range;
        }
        view.reword(document, &mut hover["contents"]);
        Ok(hover)
    });
}

pub(super) fn go_to(session: &mut Session, call: Call) {
    locations(session, call, Document::hull);
}

/// A use in generated code is no reference of the author's, even if that code has a hull.
pub(super) fn references(session: &mut Session, call: Call) {
    locations(session, call, Document::name);
}

fn locations(session: &mut Session, call: Call, rule: Rule) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, move |_, call, results| {
        let found = results.into_iter().flat_map(objects);
        Ok(distinct(found.filter_map(|location| call.view.location(rule, &location))).into())
    });
}

pub(super) fn highlights(session: &mut Session, call: Call) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, call, results| {
        // One name may be read in one copy and written in another; the first one counts.
        let mut seen = HashSet::new();
        let highlights = results.into_iter().flat_map(objects).filter_map(|mut highlight| {
            highlight["range"] = call.document.range_by(Document::name, &highlight["range"])?;
            seen.insert(highlight["range"].to_string()).then_some(highlight)
        });
        Ok(highlights.collect())
    });
}

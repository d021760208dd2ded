//! Hover, the go-to requests, references and highlights. Each is asked at every copy of the cursor.

use std::collections::HashSet;

use reweave::TextRange;
use serde_json::Value;

use super::everywhere;
use crate::document::Document;
use crate::protocol::{distinct, objects, take};
use crate::session::{Call, Session};

pub(super) fn hover(session: &mut Session, call: Call) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, call, results| {
        let Some(mut hover) = results.into_iter().find(Value::is_object) else { return Ok(Value::Null) };
        if let Some(range) = call.range_at_cursor(Document::hull, &take(&mut hover, "range")) {
            hover["range"] = range;
        }
        call.view.reword(&call.document, &mut hover["contents"]);
        Ok(hover)
    });
}

pub(super) fn go_to(session: &mut Session, call: Call) {
    if let Some(file) = included_at_cursor(&call) {
        return session.answer(call.id, Ok(vec![file].into()));
    }
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, call, results| {
        let found = results.into_iter().flat_map(objects);
        Ok(distinct(found.filter_map(|location| call.view.location(Document::hull, &location))).into())
    });
}

/// The start of the file that a directive at the cursor includes. The server never sees that directive.
fn included_at_cursor(call @ Call { view, document, .. }: &Call) -> Option<Value> {
    let (map, cursor) = (document.map(), call.offset()?);
    let directive = map
        .includes()
        .iter()
        .find(|&&it| document.own(it).is_some_and(|it| it.contains_inclusive(cursor)))?;
    let inside = map.segments().find_map(|segment| {
        let depth = segment.sites().iter().position(|site| site == directive)?;
        segment.sites().get(depth + 1).copied().or(segment.origin().span())
    })?;
    Some(view.part(document.whole(), inside.source()).location(TextRange::default()))
}

/// A use in generated code is no reference of the author's, even if that code has a hull.
pub(super) fn references(session: &mut Session, call: Call) {
    everywhere::relay(session, call, |_, call, results| {
        let mut references = Vec::new();
        for location in results.into_iter().flat_map(objects) {
            let Some(document) = call.view.behind(&location) else {
                references.extend(call.view.location(Document::name, &location));
                continue;
            };
            let ranges = document.ranges_by(Document::name, &location["range"]);
            references.extend(ranges.map(|range| document.location(range)));
        }
        Ok(distinct(references).into())
    });
}

pub(super) fn highlights(session: &mut Session, call: Call) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, Call { document, .. }, results| {
        // One name may be read in one copy and written in another; the first one counts.
        let (mut highlights, mut seen) = (Vec::new(), HashSet::new());
        for mut highlight in results.into_iter().flat_map(objects) {
            for range in document.ranges_by(Document::name, &highlight["range"]).filter(|&it| seen.insert(it))
            {
                highlight["range"] = document.source.range(range);
                highlights.push(highlight.clone());
            }
        }
        Ok(highlights.into())
    });
}

//! The transpiler's diagnostics and the server's.
//!
//! The server is pulled if it allows that, since some do not push a file again when one that it imports
//! changes. What it pushes is kept as well: it may push the results of slow checks only.
//! The editor pulls if it can too, and can be asked to pull again; otherwise it is pushed to.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use reweave::{Diagnostic, Label, SourceId, TextRange};
use serde_json::{Value, json};

use crate::capabilities::{fit_diagnostic, is_on};
use crate::document::{Document, own};
use crate::protocol::{content_modified, distinct, is_interruption, objects, take};
use crate::session::{Call, Session};
use crate::view::Snapshot;

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const PULL: &str = "textDocument/diagnostic";

#[derive(Default)]
pub(crate) struct Diagnostics {
    pub(crate) editor_pulls: bool,
    server_is_pulled: bool,
    received: HashMap<PathBuf, Received>,
}

/// What the server last said of one version of a file, in its own terms.
struct Received {
    about: Rc<Document>,
    pushed: Vec<Value>,
    pulled: Vec<Value>,
}

impl Diagnostics {
    fn of(&self, document: &Rc<Document>) -> impl Iterator<Item = &Value> {
        let received = self.received.get(&document.place.server_path);
        let current = received.filter(|received| Rc::ptr_eq(&received.about, document));
        current.into_iter().flat_map(|received| received.pulled.iter().chain(&received.pushed))
    }

    /// The server's diagnostics that are shown in a range of the source.
    pub(super) fn originals(&self, document: &Rc<Document>, range: TextRange) -> Vec<Value> {
        let shown_at = |item: &Value| document.hull(document.output.read_range(&item["range"])?);
        self.of(document)
            .filter(|item| shown_at(item).is_some_and(|at| at.intersect(range).is_some()))
            .cloned()
            .collect()
    }

    fn about(&mut self, document: &Rc<Document>) -> &mut Received {
        let fresh = || Received { about: document.clone(), pushed: Vec::new(), pulled: Vec::new() };
        let received = self.received.entry(document.place.server_path.clone()).or_insert_with(fresh);
        if !Rc::ptr_eq(&received.about, document) {
            *received = fresh();
        }
        received
    }

    fn receive_report(&mut self, document: &Rc<Document>, mut report: Value) {
        self.about(document).pulled = objects(take(&mut report, "items")).collect();
    }
}

impl Session {
    pub(crate) fn agree_on_diagnostics(&mut self) {
        self.diagnostics.server_is_pulled = is_on(&self.server_can["diagnosticProvider"]);
        self.diagnostics.editor_pulls = self.diagnostics.server_is_pulled
            && self.editor_can["textDocument"]["diagnostic"].is_object()
            && self.editor_can["workspace"]["diagnostics"]["refreshSupport"] == true;
    }

    pub(crate) fn text_changed(&mut self, document: &Rc<Document>) {
        // Otherwise the old ones stay until the server has spoken, so that they do not flicker.
        let is_first_word = self
            .diagnostics
            .received
            .remove(&document.place.server_path)
            .is_none_or(|last| last.about.is_broken());
        if document.is_broken()
            || !self.has_server()
            || is_first_word && !document.translation.diagnostics.is_empty()
        {
            self.publish(document);
        }
        self.wake_after_pause();
    }

    /// After a pause: a change in one file may show in any other.
    pub(crate) fn refresh_diagnostics(&mut self) {
        if self.diagnostics.editor_pulls {
            return self.ask_editor("workspace/diagnostic/refresh", Value::Null, |_, _| {});
        }
        for document in self.view.open_documents() {
            if self.diagnostics.server_is_pulled && !document.is_broken() {
                let params = json!({ "textDocument": { "uri": document.place.server_uri } });
                self.ask_server(None, PULL, params, move |session, answer| match answer {
                    Ok(report) if session.view.is_current(&document) => {
                        session.diagnostics.receive_report(&document, report);
                        session.publish(&document);
                    }
                    Err(error) if is_interruption(&error) => session.wake_after_pause(),
                    _ => {}
                });
            }
        }
    }

    pub(crate) fn on_pushed_diagnostics(&mut self, mut params: Value) {
        let Some(document) = self.view.snapshot().of_server(&params["uri"]) else { return };
        let version = document.versions.map(|versions| i64::from(versions.server));
        let is_stale = params["version"].as_i64().is_some_and(|theirs| Some(theirs) != version);
        if is_stale {
            return;
        }
        let pushed: Vec<_> = objects(take(&mut params, "diagnostics")).collect();
        let received = self.diagnostics.about(&document);
        let is_news = received.pushed != pushed;
        received.pushed = pushed;
        if !self.diagnostics.server_is_pulled || is_news && document.versions.is_none() {
            self.publish(&document);
        } else if is_news {
            // They are shown together with the pulled ones.
            self.wake_after_pause();
        }
    }

    pub(crate) fn clear_diagnostics(&mut self, document: &Document) {
        self.diagnostics.received.remove(&document.place.server_path);
        self.tell_editor(
            "textDocument/publishDiagnostics",
            json!({ "uri": document.place.uri, "diagnostics": [] }),
        );
    }

    pub(crate) fn forget_server_diagnostics(&mut self) {
        self.diagnostics.server_is_pulled = false;
        for Received { about: document, .. } in std::mem::take(&mut self.diagnostics.received).into_values() {
            self.view
                .known(&document.place.uri.as_str().into())
                .iter()
                .for_each(|document| self.publish(document));
        }
        self.wake_after_pause();
    }

    fn publish(&mut self, document: &Rc<Document>) {
        // An editor pulls only the files that it has open.
        if !self.diagnostics.editor_pulls || document.versions.is_none() {
            let items = all(self, &self.view.snapshot(), document);
            let mut params = json!({ "uri": document.place.uri, "diagnostics": items });
            document.versions.into_iter().for_each(|versions| params["version"] = versions.editor.into());
            self.tell_editor("textDocument/publishDiagnostics", params);
        }
    }
}

pub(super) fn pull(session: &mut Session, call: Call) {
    let asks = session.diagnostics.server_is_pulled && !call.document.is_broken();
    let question = asks.then(|| json!({ "textDocument": { "uri": call.document.place.server_uri } }));
    session.relay(
        call,
        question.into_iter().collect(),
        |session, Call { view, document, .. }, mut results| {
            if !session.view.is_current(document) {
                return Err(content_modified());
            }
            if let Some(report) = results.pop() {
                session.diagnostics.receive_report(document, report);
            }
            Ok(report(all(session, view, document)))
        },
    );
}

pub(super) fn report(items: Vec<Value>) -> Value {
    json!({ "kind": "full", "items": items })
}

/// What the server says of text that is only partly lowered is noise.
fn all(session: &Session, view: &Snapshot, document: &Rc<Document>) -> Vec<Value> {
    let ours =
        document.translation.diagnostics.iter().map(|diagnostic| from_transpiler(document, diagnostic));
    let from_server = session.diagnostics.of(document).filter(|_| !document.is_broken()).cloned().collect();
    let items = ours.chain(translate_all(view, document, from_server));
    distinct(items.map(|item| fit_diagnostic(&session.editor_can, item)))
}

fn from_transpiler(document: &Document, diagnostic: &Diagnostic) -> Value {
    let is_here = |label: &&Label| label.source().has_same_content(document.map().source(SourceId::FIRST));
    let mut labels = diagnostic.labels().iter().filter(is_here);
    let range = document.source.range(labels.next().map(Label::range).unwrap_or_default());
    let related = labels
        .map(|label| json!({ "location": document.location(label.range()), "message": label.message() }));
    let lines: Vec<_> =
        [diagnostic.message()].into_iter().chain(diagnostic.notes()).chain(diagnostic.help()).collect();
    let mut item = json!({
        "range": range,
        "severity": if diagnostic.is_error() { ERROR } else { WARNING },
        "source": "reweave",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Value>(),
    });
    diagnostic.pass().into_iter().for_each(|pass| item["code"] = pass.into());
    item
}

pub(super) fn translate_all(view: &Snapshot, document: &Document, items: Value) -> Vec<Value> {
    distinct(objects(items).filter_map(|item| translate(view, document, item)))
}

/// Lints about generated code are no use to the author, but an error there is a fault that they should
/// hear of.
fn translate(view: &Snapshot, document: &Document, mut item: Value) -> Option<Value> {
    let output = document.output.read_range(&item["range"])?;
    let severity = item["severity"].as_u64().unwrap_or(ERROR.into());
    let shown_at = if severity > WARNING.into() { document.name(output) } else { document.hull(output) };
    let mut message = view.as_written(document, item["message"].as_str()?);
    if shown_at.is_none() {
        if severity != u64::from(ERROR) {
            return None;
        }
        message.insert_str(0, "in generated code: ");
    }
    let range = shown_at.or_else(|| own(document.map().range_to_source(output).span())).unwrap_or_default();
    (item["range"], item["message"]) = (document.source.range(range), message.into());
    take(&mut item, "data");
    let related = distinct(objects(take(&mut item, "relatedInformation")).filter_map(|mut related| {
        related["location"] = view.location(Document::hull, &related["location"])?;
        view.reword(document, &mut related["message"]);
        Some(related)
    }));
    if !related.is_empty() {
        item["relatedInformation"] = related.into();
    }
    Some(item)
}

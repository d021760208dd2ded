//! The transpiler's diagnostics and the server's.
//!
//! The server is pulled if it allows that, since some do not push a file again when one that it imports
//! changes. What it pushes is kept as well: it may push the results of slow checks only.
//! The editor pulls if it can too, and can be asked to pull again; otherwise it is pushed to.
//!
//! An included file shows what is found in it through each host that the server has open.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::TextRange;
use serde_json::{Value, json};

use super::findings::{self, Finding};
use crate::capabilities::{fit_diagnostic, is_on};
use crate::document::{Document, Place};
use crate::protocol::{content_modified, distinct, is_interruption, objects, take};
use crate::session::{Call, Session};
use crate::view::Snapshot;

const PULL: &str = "textDocument/diagnostic";

#[derive(Default)]
pub(crate) struct Diagnostics {
    pub(crate) editor_pulls: bool,
    server_is_pulled: bool,
    received: HashMap<PathBuf, Received>,
    /// By each host's path, what it last had to show in other files.
    elsewhere: BTreeMap<PathBuf, Vec<Finding>>,
    /// The files in which the editor shows pushed diagnostics.
    pushed_to: BTreeSet<PathBuf>,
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
        let current = received.filter(|received| Rc::ptr_eq(&received.about, document.whole()));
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
        let last = self.diagnostics.received.remove(&document.place.server_path);
        let is_first_word = last.as_ref().is_none_or(|last| last.about.is_broken());
        // A server need not speak again of an output that is the same.
        let kept = last.filter(|last| last.about.output.as_str() == document.output.as_str());
        let is_kept =
            kept.map(|last| *self.diagnostics.about(document) = Received { about: document.clone(), ..last });
        if document.is_broken()
            || is_kept.is_some()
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
        for document in self.documents_in_server() {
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
        let version = self.version_in_server(&document).map(i64::from);
        let is_stale = params["version"].as_i64().is_some_and(|theirs| Some(theirs) != version);
        if is_stale || self.is_withheld(&document) {
            return;
        }
        let pushed: Vec<_> = objects(take(&mut params, "diagnostics")).collect();
        let received = self.diagnostics.about(&document);
        let is_news = received.pushed != pushed;
        received.pushed = pushed;
        if !self.diagnostics.server_is_pulled || is_news && version.is_none() {
            self.publish(&document);
        } else if is_news {
            // They are shown together with the pulled ones.
            self.wake_after_pause();
        }
    }

    /// For a file that the server no longer has open.
    pub(crate) fn clear_diagnostics(&mut self, document: &Document) {
        self.forget_diagnostics(document);
        if !self.is_pulled(&document.place.path) {
            let items = self.with_those_of_hosts(&document.place.path, Vec::new());
            self.push(&document.place.path, json!({ "uri": document.place.uri, "diagnostics": items }));
        }
    }

    /// For a file that was just opened. An editor shows what was pushed beside what it pulls.
    pub(crate) fn make_way_for_pulls(&mut self, Place { path, uri, .. }: &Place) {
        if self.is_pulled(path) && self.diagnostics.pushed_to.contains(path) {
            self.push(path, json!({ "uri": uri, "diagnostics": [] }));
        }
    }

    /// An editor pulls only the files that it has open.
    fn is_pulled(&self, path: &Path) -> bool {
        self.diagnostics.editor_pulls && self.view.open_at(path).is_some()
    }

    fn push(&mut self, path: &Path, params: Value) {
        match params["diagnostics"].get(0) {
            Some(_) => self.diagnostics.pushed_to.insert(path.to_owned()),
            None => self.diagnostics.pushed_to.remove(path),
        };
        self.tell_editor("textDocument/publishDiagnostics", params);
    }

    pub(crate) fn forget_diagnostics(&mut self, document: &Document) {
        self.diagnostics.received.remove(&document.place.server_path);
        self.show_elsewhere(document, Vec::new());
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

    pub(crate) fn publish(&mut self, document: &Rc<Document>) {
        let own = self.take_stock(&self.view.snapshot(), document);
        let is_lent = document.versions.is_none() && self.version_in_server(document).is_some();
        if !is_lent {
            self.publish_file(&document.place.path, own);
        }
    }

    /// Shows what a document has for other files, and returns what it has for its own.
    fn take_stock(&mut self, view: &Snapshot, whole: &Rc<Document>) -> Vec<Value> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.findings(view, whole).partition(|it| it.path == whole.place.path);
        if self.version_in_server(whole).is_some() {
            self.show_elsewhere(whole, others);
        }
        own.into_iter().map(|finding| finding.item).collect()
    }

    /// What the server says of text that is only partly lowered is noise.
    fn findings(&self, view: &Snapshot, whole: &Rc<Document>) -> impl Iterator<Item = Finding> + use<> {
        let from_server = self.diagnostics.of(whole).filter(|_| !whole.is_broken());
        findings::all(view, whole, from_server.cloned()).into_iter()
    }

    fn show_elsewhere(&mut self, host: &Document, findings: Vec<Finding>) {
        let open = host.translation.reads.keys().filter(|path| self.view.open_at(path).is_some());
        let mut files: BTreeSet<_> =
            findings.iter().map(|finding| &finding.path).chain(open).cloned().collect();
        let old = match findings.is_empty() {
            true => self.diagnostics.elsewhere.remove(&host.place.path),
            false => self.diagnostics.elsewhere.insert(host.place.path.clone(), findings),
        };
        files.extend(old.into_iter().flatten().map(|finding| finding.path));
        let view = self.view.snapshot();
        for path in files {
            let own = view.open_at(&path).into_iter().flat_map(|open| self.findings(&view, open));
            let own = own.filter(|finding| finding.path == path).map(|finding| finding.item).collect();
            self.publish_file(&path, own);
        }
    }

    fn publish_file(&mut self, path: &Path, own: Vec<Value>) {
        let versions = self.view.open_at(path).and_then(|open| open.versions);
        if !self.is_pulled(path) {
            let items = self.with_those_of_hosts(path, own);
            let mut params = json!({ "uri": self.view.uri_of(path), "diagnostics": items });
            versions.into_iter().for_each(|versions| params["version"] = versions.editor.into());
            self.push(path, params);
        }
    }

    /// A mistake in a header is shown once, with the chain from one host.
    fn with_those_of_hosts(&self, path: &Path, own: Vec<Value>) -> Vec<Value> {
        let gist = |item: &Value| json!([item["range"], item["message"]]).to_string();
        let mut seen: BTreeSet<_> = own.iter().map(gist).collect();
        let mut items = own;
        for findings in self.diagnostics.elsewhere.values() {
            let here = findings.iter().filter(|it| it.path == path && !seen.contains(&gist(&it.item)));
            let new: Vec<_> = here.map(|finding| finding.item.clone()).collect();
            seen.extend(new.iter().map(gist));
            items.extend(new);
        }
        distinct(items.into_iter().map(|item| fit_diagnostic(&self.editor_can, item)))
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
                session.diagnostics.receive_report(document.whole(), report);
            }
            let mut own = session.take_stock(view, document.whole());
            own.retain(|_| document.host.is_none());
            Ok(report(session.with_those_of_hosts(&document.place.path, own)))
        },
    );
}

pub(super) fn report(items: Vec<Value>) -> Value {
    json!({ "kind": "full", "items": items })
}

//! Files that others include or read. The server sees an included file only inside the output of a host, and
//! answers only about outputs that are open. So where the editor has no host open, the proxy *lends* it one.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::{Digest, SourceId};
use serde_json::Value;

use super::Session;
use crate::document::Document;
use crate::uri;
use crate::view::Snapshot;

/// Both are by the server's path.
#[derive(Default)]
pub(super) struct Includes {
    /// What is open in the server and not in the editor, with the server's version.
    lent: HashMap<PathBuf, (Rc<Document>, i32)>,
    /// What is open in the editor and not in the server.
    pub(super) withheld: HashSet<PathBuf>,
    /// Whether a loan may be missing, or of no more use.
    pub(super) is_unsettled: bool,
}

impl Session {
    /// The document through which the editor's requests about a file are answered.
    pub(crate) fn document_to_ask_about(&mut self, view: &Snapshot, uri: &Value) -> Option<Rc<Document>> {
        let path = uri::to_path(uri.as_str()?)?;
        if !view.is_only_included(&path) {
            return view.at(&path).cloned();
        }
        let (host, id) = self.best_host(&path)?;
        self.lend(&host.place.server_path);
        Some(view.part(&host, id))
    }

    fn best_host(&self, path: &Path) -> Option<(Rc<Document>, SourceId)> {
        let rank = |host: &Document| {
            (
                host.versions.is_none(),
                self.version_in_server(host).is_none(),
                host.is_broken(),
                host.place.path.clone(),
            )
        };
        self.view.hosts_of(path).min_by_key(|(host, _)| rank(host)).map(|(host, id)| (host.clone(), id))
    }

    /// None unless the file is open in the server.
    pub(crate) fn version_in_server(&self, document: &Document) -> Option<i32> {
        let lent = self.includes.lent.get(&document.place.server_path).map(|&(_, version)| version);
        document.versions.map(|versions| versions.server).filter(|_| !self.is_withheld(document)).or(lent)
    }

    pub(crate) fn is_withheld(&self, document: &Document) -> bool {
        self.includes.withheld.contains(&document.place.server_path)
    }

    pub(crate) fn documents_in_server(&self) -> Vec<Rc<Document>> {
        let open = self.view.open_documents().into_iter().filter(|open| !self.is_withheld(open));
        open.chain(self.includes.lent.values().map(|(lent, _)| lent.clone())).collect()
    }

    /// Sees to it that the server has an output open, in its latest version.
    pub(crate) fn lend(&mut self, server_path: &Path) {
        let Some(document) = self.view.documents.get(server_path).filter(|it| it.versions.is_none()).cloned()
        else {
            return;
        };
        let lent = self.includes.lent.get(server_path).map(|(lent, _)| Rc::ptr_eq(lent, &document));
        if lent == Some(true) {
            return;
        }
        let version = self.next_number();
        match lent {
            Some(_) => self.change_in_server(&document, version),
            None => self.open_in_server(&document, version, self.view.language.id.as_str().into()),
        }
        self.includes.lent.insert(server_path.to_owned(), (document.clone(), version));
        self.includes.is_unsettled = true;
        self.text_changed(&document);
    }

    pub(super) fn take_back(&mut self, server_path: &Path) {
        if let Some((document, _)) = self.includes.lent.remove(server_path) {
            self.close_in_server(&document);
            self.forget_diagnostics(&document);
        }
    }

    /// Leaves the server with one host for each included file that is open. No request may be waiting for others.
    pub(super) fn settle_loans(&mut self) {
        if !self.includes.is_unsettled {
            return;
        }
        let mut needed = HashSet::new();
        for open in
            self.view.open_documents().iter().filter(|open| self.view.is_only_included(&open.place.path))
        {
            needed.extend(self.best_host(&open.place.path).map(|(host, _)| host.place.server_path.clone()));
        }
        let spare: Vec<_> =
            self.includes.lent.keys().filter(|path| !needed.contains(*path)).cloned().collect();
        spare.iter().for_each(|path| self.take_back(path));
        needed.iter().for_each(|path| self.lend(path));
        self.includes.is_unsettled = false;
    }

    /// After a file was opened, edited or closed. Of its readers, those that the server does not have open can wait.
    pub(super) fn buffer_changed(&mut self, path: &Path) {
        let readers = self.view.documents.values().filter(|it| it.translation.reads.contains_key(path));
        let (now, later): (Vec<_>, Vec<_>) =
            readers.cloned().partition(|it| self.version_in_server(it).is_some());
        if !later.is_empty() {
            self.scan_soon();
        }
        self.refresh_readers(now);
    }

    /// Transpiles again each of these that has read a file which is now different.
    pub(super) fn refresh_readers(&mut self, mut documents: Vec<Rc<Document>>) {
        let mut digests = HashMap::new();
        documents.retain(|document| {
            let digest_now = |path: &PathBuf| self.view.text_of(path).ok().map(Digest::of);
            let mut reads = document.translation.reads.iter();
            reads.any(|(path, digest)| digests.entry(path.clone()).or_insert_with_key(digest_now) != digest)
        });
        let mut changes = Vec::new();
        for Document { place, versions, source, .. } in documents.iter().map(Rc::as_ref) {
            match versions {
                Some(versions) => {
                    self.replace_open(place.clone(), versions.editor, source.as_str().to_owned())
                }
                None => changes.extend(self.mirror(&place.server_path)),
            }
        }
        self.announce(changes);
        self.follow_hosts();
    }

    /// Brings the server up to date after documents were replaced.
    fn follow_hosts(&mut self) {
        for path in Vec::from_iter(self.includes.lent.keys().cloned()) {
            if self.view.documents.contains_key(&*path) { self.lend(&path) } else { self.take_back(&path) }
        }
        for open in self.view.open_documents() {
            if !self.is_withheld(&open) && self.view.is_only_included(&open.place.path) {
                self.includes.withheld.insert(open.place.server_path.clone());
                self.close_in_server(&open);
                self.clear_diagnostics(&open);
            }
        }
        self.includes.is_unsettled |= !(self.includes.withheld.is_empty() && self.includes.lent.is_empty());
    }
}

//! Keeps the shadow like the project, and the server aware of it.
//!
//! Not every editor watches files, so the project is also looked at whenever it matters: on a save, and
//! before a request that spans files.

use std::io;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Value, json};

use super::lifecycle::Stage;
use super::{Session, Urgency};
use crate::document::Document;
use crate::shadow::{MAX_ENTRIES, Scan};
use crate::uri;

const CREATED: u8 = 1;
const CHANGED: u8 = 2;
const DELETED: u8 = 3;

impl Session {
    pub(super) fn scan_soon(&mut self) {
        self.needs_scan = true;
        self.wake_after_pause();
    }

    pub(crate) fn scan_now(&mut self) {
        self.needs_scan = true;
        self.update_shadow();
    }

    pub(super) fn update_shadow(&mut self) {
        if std::mem::take(&mut self.needs_scan) {
            self.scan();
        }
        for path in std::mem::take(&mut self.unwritten) {
            // While a file is broken, its last good output stays on disk.
            if let Some(document) = self.view.documents.get(&*path).filter(|it| !it.is_broken()).cloned() {
                self.write_output(&document);
            }
        }
    }

    pub(super) fn scan(&mut self) {
        let old = std::mem::replace(&mut self.shadow.scan, Scan::of(&self.view));
        let new = &self.shadow.scan;
        // What is gone comes first: a link may have to make way for a folder.
        let gone = old.entries.keys().filter(|path| !new.entries.contains_key(*path));
        let changed = new.entries.iter().filter(|(path, entry)| old.entries.get(*path) != Some(entry));
        let paths: Vec<_> = gone.chain(changed.map(|(path, _)| path)).cloned().collect();
        if new.is_cut_short && !old.is_cut_short {
            let message =
                format!("the workspace has over {MAX_ENTRIES} files, and the language server sees only some");
            self.tell_user(Urgency::Warning, &message);
        }
        let changes = paths.iter().filter_map(|path| self.mirror(path)).collect();
        self.announce(changes);
    }

    /// Before a file is opened that was not seen: it may be new, or lie outside the mirrored folders.
    pub(super) fn make_room_for(&mut self, path: &Path) {
        self.scan();
        if let Some(folder) = path.parent()
            && self.view.language.is_source(path)
            && !self.shadow.scan.folders.contains(folder)
        {
            let mount = self.shadow.mount(folder.to_owned(), self.view.mounts.0.len(), false);
            let added = json!([{ "uri": uri::from_path(&mount.shadow), "name": folder.to_string_lossy() }]);
            Rc::make_mut(&mut self.view.mounts).0.push(mount);
            self.scan();
            self.tell_server(
                "workspace/didChangeWorkspaceFolders",
                json!({ "event": { "added": added, "removed": [] } }),
            );
        }
    }

    /// Makes one path of the shadow what the last scan calls for, and returns the change.
    pub(super) fn mirror(&mut self, path: &Path) -> Option<Value> {
        let mut known = self.view.documents.get(path).cloned();
        let entry = self.shadow.scan.entries.get(path).map(|entry| (entry.real.clone(), entry.is_source));
        match known.take_if(|document| document.versions.is_some()) {
            Some(open) if open.place.is_source => return None,
            // A source has appeared beside the file that is built from it.
            Some(open) if matches!(entry, Some((_, true))) => {
                return self.close(&json!({ "uri": open.place.uri })).and(None);
            }
            _ if !self.shadow.holds(path) => return None,
            _ => {}
        }
        if known.is_some() {
            Rc::make_mut(&mut self.view.documents).remove(path);
        }
        let kind = if path.is_symlink() || path.exists() { CHANGED } else { CREATED };
        let written = match entry {
            Some((real, false)) => Some(self.shadow.link(path, &real)),
            Some((real, true)) => self.view.load(self.view.place(real)).map(|document| {
                Rc::make_mut(&mut self.view.documents).insert(path.into(), document.clone());
                self.shadow.write(path, document.output.as_str())
            }),
            None => None,
        };
        let Some(written) = written else {
            self.shadow.remove(path);
            return Some(change(path, DELETED));
        };
        logged(path, written).map(|()| change(path, kind))
    }

    pub(super) fn write_output(&mut self, document: &Document) {
        let path = &document.place.server_path;
        let kind = if path.exists() { CHANGED } else { CREATED };
        if logged(path, self.shadow.write(path, document.output.as_str())).is_some() {
            self.tell_server("workspace/didChangeWatchedFiles", json!({ "changes": [change(path, kind)] }));
        }
    }

    pub(super) fn announce(&mut self, changes: Vec<Value>) {
        if !changes.is_empty() && self.stage == Stage::Running {
            self.tell_server("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
            self.wake_after_pause();
        }
    }
}

fn change(path: &Path, kind: u8) -> Value {
    json!({ "uri": uri::from_path(path), "type": kind })
}

fn logged(path: &Path, outcome: io::Result<()>) -> Option<()> {
    outcome.inspect_err(|error| eprintln!("reweave: cannot write {}: {error}", path.display())).ok()
}

//! Keeps the shadow like the project, and the server aware of it.
//!
//! Not every editor watches files, so the project is also looked at whenever it matters: on a save, and
//! before a request that spans files.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Value, json};

use super::lifecycle::Stage;
use super::{Session, Urgency};
use crate::document::Document;
use crate::scan::{MAX_ENTRIES, Scan};
use crate::uri;

const CREATED: u8 = 1;
const CHANGED: u8 = 2;
const DELETED: u8 = 3;

impl Session {
    /// A scan does not look into the folders that are linked whole, so news of those is passed on.
    pub(super) fn files_changed(&mut self, changes: &Value) {
        let mut linked = Vec::new();
        for event in changes.as_array().into_iter().flatten() {
            let path = event["uri"]
                .as_str()
                .and_then(uri::to_path)
                .and_then(|path| self.view.mounts.to_shadow(&path));
            let is_linked =
                |path: &PathBuf| path.ancestors().skip(1).any(|it| self.mirrored.entries.contains_key(it));
            if let Some(path) = path.filter(is_linked) {
                // The server may know the file by either name.
                linked
                    .extend([event.clone(), json!({ "uri": uri::from_path(&path), "type": event["type"] })]);
            }
        }
        self.announce(linked);
        self.scan_soon();
    }

    pub(super) fn is_shadow_behind(&self) -> bool {
        self.needs_scan || !self.unwritten.is_empty() || self.includes.is_unsettled
    }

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
        let old = std::mem::replace(&mut self.mirrored, Scan::of(&self.view));
        let new = &self.mirrored;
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
        self.refresh_readers(self.view.documents.values().cloned().collect());
    }

    /// Before a file is opened that was not seen: it may be new, or lie outside the mirrored folders.
    pub(super) fn make_room_for(&mut self, path: &Path) {
        self.scan();
        if let Some(folder) = path.parent()
            && self.view.language.is_source(path)
            && !self.mirrored.folders.contains(folder)
        {
            self.mount_stray(folder);
        }
    }

    /// The files that are already open there get new names on the server's side.
    fn mount_stray(&mut self, folder: &Path) {
        let neighbours =
            self.view.open_documents().into_iter().filter(|it| it.place.path.parent() == Some(folder));
        let reopened: Vec<_> = neighbours
            .map(|it| {
                json!({
                    "uri": it.place.uri,
                    "languageId": self.view.language.id,
                    "version": it.versions.map(|versions| versions.editor),
                    "text": it.source.as_str(),
                })
            })
            .collect();
        for item in &reopened {
            self.close(item);
        }
        let mount = self.shadow.mount(folder.to_owned(), self.view.mounts.0.len(), false);
        let event = json!({ "added": [mount.as_workspace_folder()], "removed": [] });
        Rc::make_mut(&mut self.view.mounts).0.push(mount);
        self.scan();
        self.tell_server("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        for item in &reopened {
            self.open(item);
        }
    }

    /// Makes one path of the shadow what the last scan calls for, and returns the change.
    pub(super) fn mirror(&mut self, path: &Path) -> Option<Value> {
        let mut known = self.view.documents.get(path).cloned();
        let entry = self.mirrored.entries.get(path).map(|entry| (entry.real.clone(), entry.is_source));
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
            return self.shadow.remove(path).then(|| change(path, DELETED));
        };
        logged(path, written).map(|()| change(path, kind))
    }

    pub(super) fn write_output(&mut self, document: &Document) {
        let path = &document.place.server_path;
        let kind = if path.exists() { CHANGED } else { CREATED };
        if logged(path, self.shadow.write(path, document.output.as_str())).is_some() {
            self.announce(vec![change(path, kind)]);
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

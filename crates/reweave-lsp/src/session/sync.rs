//! Open files: the editor sends changes, and the server is sent whole outputs.

use std::rc::Rc;

use reweave::Source;
use serde_json::{Value, json};

use super::Session;
use crate::capabilities::is_on;
use crate::document::{Document, Place, Versions};
use crate::protocol::{Text, objects, take};
use crate::uri;

pub(super) struct Draft {
    place: Place,
    version: i64,
    text: Text,
}

impl Session {
    pub(super) fn open(&mut self, item: &Value) -> Option<()> {
        let (uri, text) = (item["uri"].as_str()?, item["text"].as_str()?);
        let path = uri::to_path(uri).filter(|path| !self.shadow.holds(path))?;
        self.close(item);
        if self.view.known(&item["uri"]).is_none() {
            self.make_room_for(&path);
        }
        let place = Place { uri: uri.to_owned(), ..self.view.place(path) };
        // The server has one name for a source and a file built from it, and the source has the right to it.
        match self.view.documents.get(&*place.server_path).cloned() {
            Some(rival) if rival.place.path == place.path => {}
            Some(rival) if place.is_source => drop(self.close(&json!({ "uri": rival.place.uri }))),
            Some(_) => return None,
            None => {}
        }
        self.take_back(&place.server_path);
        let (document, version) =
            self.new_version(place, item["version"].as_i64().unwrap_or_default(), text.to_owned());
        self.make_way_for_pulls(&document.place);
        let language = if document.place.is_source {
            self.view.language.id.as_str().into()
        } else {
            item["languageId"].clone()
        };
        if document.place.is_source {
            self.write_output(&document);
        }
        if self.view.is_only_included(&document.place.path) {
            self.includes.withheld.insert(document.place.server_path.clone());
            self.publish(&document);
        } else {
            self.open_in_server(&document, version, language);
        }
        self.text_changed(&document);
        self.buffer_changed(&document.place.path);
        Some(())
    }

    pub(super) fn change(&mut self, mut params: Value) -> Option<()> {
        let document = self.view.known(&params["textDocument"]["uri"])?;
        let version = params["textDocument"]["version"].as_i64().unwrap_or(document.versions?.editor + 1);
        let draft = self.drafts.remove(&document.place.server_path);
        let mut text = draft.map_or_else(|| document.source.clone(), |draft| draft.text);
        for change in objects(take(&mut params, "contentChanges")) {
            let (old, new) = (text.as_str(), change["text"].as_str().unwrap_or_default());
            let changed = match text.read_range(&change["range"]) {
                Some(range) => [&old[..range.start().into()], new, &old[range.end().into()..]].concat(),
                None => new.to_owned(),
            };
            text = Text::new(&Source::new("", changed), self.view.units.editor);
        }
        self.drafts.insert(
            document.place.server_path.clone(),
            Draft { place: document.place.clone(), version, text },
        );
        Some(())
    }

    pub(super) fn transpile_drafts(&mut self) {
        for Draft { place, version, text } in std::mem::take(&mut self.drafts).into_values() {
            let path = place.path.clone();
            self.replace_open(place, version, text.as_str().to_owned());
            self.buffer_changed(&path);
        }
    }

    pub(super) fn replace_open(&mut self, place: Place, editor_version: i64, text: String) {
        let (document, version) = self.new_version(place, editor_version, text);
        if !self.is_withheld(&document) {
            self.change_in_server(&document, version);
        }
        if document.place.is_source && !self.unwritten.contains(&document.place.server_path) {
            self.unwritten.push(document.place.server_path.clone());
        }
        self.text_changed(&document);
    }

    pub(super) fn save(&mut self, item: &Value) -> Option<()> {
        let document = self.view.known(&item["uri"])?;
        self.scan_now();
        let wanted = &self.server_can["textDocumentSync"]["save"];
        if is_on(wanted) && !self.is_withheld(&document) {
            let mut params = json!({ "textDocument": { "uri": document.place.server_uri } });
            if wanted["includeText"] == true {
                params["text"] = document.output.as_str().into();
            }
            self.tell_server("textDocument/didSave", params);
        }
        Some(())
    }

    pub(super) fn close(&mut self, item: &Value) -> Option<()> {
        let document = self.view.known(&item["uri"]).filter(|document| document.versions.is_some())?;
        Rc::make_mut(&mut self.view.documents).remove(&*document.place.server_path);
        let change = self.mirror(&document.place.server_path);
        if !self.includes.withheld.remove(&document.place.server_path) {
            self.close_in_server(&document);
        }
        self.announce(change.into_iter().collect());
        self.clear_diagnostics(&document);
        self.buffer_changed(&document.place.path);
        // It may have been closed because it was moved.
        self.scan_soon();
        Some(())
    }

    fn new_version(&mut self, place: Place, editor: i64, text: String) -> (Rc<Document>, i32) {
        let versions = Versions { editor, server: self.next_number() };
        let (key, translation) = (place.server_path.as_path().into(), self.view.translate(&place, text));
        let document = Rc::new(Document::new(place, Some(versions), translation.into(), self.view.units));
        Rc::make_mut(&mut self.view.documents).insert(key, document.clone());
        (document, versions.server)
    }

    pub(super) fn open_in_server(&self, document: &Document, version: i32, language: Value) {
        let (uri, text) = (&document.place.server_uri, document.output.as_str());
        let item = json!({ "uri": uri, "version": version, "languageId": language, "text": text });
        self.tell_server("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(super) fn change_in_server(&self, document: &Document, version: i32) {
        let file = json!({ "uri": document.place.server_uri, "version": version });
        let changes = json!([{ "text": document.output.as_str() }]);
        self.tell_server(
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": changes }),
        );
    }

    pub(super) fn close_in_server(&self, document: &Document) {
        self.tell_server(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": document.place.server_uri } }),
        );
    }
}

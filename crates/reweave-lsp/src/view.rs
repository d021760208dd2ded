//! The project at one moment. An answer is mapped with the view that its request saw.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::{ColumnUnit, Source};
use serde_json::{Value, json};

use crate::document::{Document, Place, Rule, Units};
use crate::language::{Language, Translation};
use crate::mounts::Mounts;
use crate::transport::MAX_LEN;
use crate::uri;

pub(crate) struct View {
    pub(crate) language: Rc<Language>,
    pub(crate) units: Units,
    pub(crate) mounts: Rc<Mounts>,
    /// Every source file and every open file, by the server's path.
    pub(crate) documents: Rc<HashMap<Rc<Path>, Rc<Document>>>,
    /// Other files that answers have named. Only snapshots read them, so they are never old.
    others: RefCell<HashMap<PathBuf, Option<Rc<Document>>>>,
}

impl View {
    pub(crate) fn new(language: Language) -> Self {
        let (units, mounts, documents, others) = Default::default();
        Self { language: Rc::new(language), units, mounts, documents, others }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let (language, mounts, documents) =
            (self.language.clone(), self.mounts.clone(), self.documents.clone());
        Snapshot(Self { language, units: self.units, mounts, documents, others: RefCell::default() })
    }

    /// The shadow is made before the server says how it counts.
    pub(crate) fn set_server_unit(&mut self, unit: ColumnUnit) {
        self.units.server = unit;
        for document in Rc::make_mut(&mut self.documents).values_mut() {
            let (place, translation) = (document.place.clone(), document.translation.clone());
            *document = Rc::new(Document::new(place, document.versions, translation, self.units));
        }
    }

    pub(crate) fn place(&self, path: PathBuf) -> Place {
        let is_source = self.language.is_source(&path);
        let mut server_path = self.mounts.to_shadow(&path).unwrap_or_else(|| path.clone());
        if is_source {
            server_path.set_extension(&self.language.target_extension);
        }
        Place {
            uri: uri::from_path(&path),
            path,
            server_uri: uri::from_path(&server_path),
            server_path,
            is_source,
        }
    }

    /// The source file or open file that the editor names.
    pub(crate) fn known(&self, uri: &Value) -> Option<Rc<Document>> {
        let place = self.place(uri::to_path(uri.as_str()?)?);
        self.documents.get(&*place.server_path).filter(|document| document.place.path == place.path).cloned()
    }

    pub(crate) fn open_documents(&self) -> Vec<Rc<Document>> {
        self.documents.values().filter(|document| document.versions.is_some()).cloned().collect()
    }

    /// Whether nothing has replaced this version of a file.
    pub(crate) fn is_current(&self, document: &Document) -> bool {
        let version = |document: &Document| document.versions.map(|versions| versions.server);
        match self.documents.get(&*document.place.server_path) {
            Some(now) => version(now) == version(document) && now.source.as_str() == document.source.as_str(),
            None => !document.place.is_source && document.versions.is_none(),
        }
    }

    pub(crate) fn translate(&self, place: &Place, text: String) -> Translation {
        let source = Source::new(place.path.to_string_lossy(), text);
        if place.is_source {
            Translation::of(source, &self.language.forward)
        } else {
            Translation::identity(source)
        }
    }

    /// A file as it is on disk.
    pub(crate) fn load(&self, place: Place) -> Option<Rc<Document>> {
        let translation = self.translate(&place, read(&place.path)?);
        Some(Rc::new(Document::new(place, None, translation, self.units)))
    }
}

pub(crate) struct Snapshot(View);

impl std::ops::Deref for Snapshot {
    type Target = View;

    fn deref(&self) -> &View {
        &self.0
    }
}

impl Snapshot {
    /// The file that the server names, in the shadow or outside.
    pub(crate) fn of_server(&self, uri: &Value) -> Option<Rc<Document>> {
        let path = uri::to_path(uri.as_str()?)?;
        if let Some(document) = self.documents.get(&*path) {
            return Some(document.clone());
        }
        let find = |path: &PathBuf| {
            // A server that follows a link names the real file.
            let place = self.place(self.mounts.to_real(path).unwrap_or_else(|| path.clone()));
            let open = self.documents.get(&*place.server_path).filter(|open| open.place.path == place.path);
            open.cloned().or_else(|| self.load(Place { is_source: false, ..place }))
        };
        self.others.borrow_mut().entry(path).or_insert_with_key(find).clone()
    }

    /// The editor's `Location` for one of the server's.
    pub(crate) fn location(&self, rule: Rule, location: &Value) -> Option<Value> {
        let Some(document) = self.of_server(&location["uri"]) else {
            // What cannot be read cannot be recounted, but the line is right.
            let path = uri::to_path(location["uri"].as_str()?);
            let real = path.and_then(|path| self.mounts.to_real(&path));
            let uri = real.map_or_else(|| location["uri"].clone(), |real| uri::from_path(&real).into());
            return Some(json!({ "uri": uri, "range": location["range"] }));
        };
        Some(document.location(rule(&document, document.output.read_range(&location["range"])?)?))
    }

    /// Makes the prose in a value the author's: names as they wrote them, and links to their files.
    pub(crate) fn reword(&self, document: &Document, prose: &mut Value) {
        match prose {
            Value::String(text) => *text = self.as_written(document, &self.relink(text)),
            Value::Array(parts) => parts.iter_mut().for_each(|part| self.reword(document, part)),
            _ => prose.get_mut("value").into_iter().for_each(|text| self.reword(document, text)),
        }
    }

    pub(crate) fn as_written(&self, document: &Document, text: &str) -> String {
        (self.language.as_written)(&document.with_original_names(text)).into_owned()
    }

    fn relink(&self, mut text: &str) -> String {
        let mut relinked = String::new();
        while let Some(start) = text.find("file://") {
            let (before, link) = text.split_at(start);
            let (link, after) = link.split_at(link.find([')', '>', '"', ' ', '\n']).unwrap_or(link.len()));
            let (file, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
            relinked += before;
            match self.of_server(&file.into()) {
                // The fragment is a line of the output.
                Some(document) if document.place.is_source => relinked += &document.place.uri,
                Some(document) => relinked.extend([&document.place.uri, fragment]),
                None => relinked += link,
            }
            text = after;
        }
        relinked + text
    }
}

/// A file's text as an editor holds it, without a byte order mark. None unless it is UTF-8.
fn read(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_LEN)?;
    let text = fs::read_to_string(path).ok()?;
    Some(text.strip_prefix('\u{FEFF}').map(str::to_owned).unwrap_or(text))
}

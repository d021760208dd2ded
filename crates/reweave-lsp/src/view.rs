//! The project at one moment. An answer is mapped with the view that its request saw.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use reweave::{ColumnUnit, Source, SourceId, TextRange};
use serde_json::{Value, json};

use crate::document::{Document, Place, Rule, Units};
use crate::language::{Language, Loader, Translation};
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
    /// The parts that were asked for, likewise. Each keeps its host alive, and so its key unique.
    parts: RefCell<HashMap<(*const Document, SourceId), Rc<Document>>>,
}

impl View {
    pub(crate) fn new(language: Language) -> Self {
        let (units, mounts, documents, others, parts) = Default::default();
        Self { language: Rc::new(language), units, mounts, documents, others, parts }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let (language, mounts, documents) =
            (self.language.clone(), self.mounts.clone(), self.documents.clone());
        let (others, parts) = Default::default();
        Snapshot(Self { language, units: self.units, mounts, documents, others, parts })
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
        self.at(&uri::to_path(uri.as_str()?)?).cloned()
    }

    pub(crate) fn at(&self, path: &Path) -> Option<&Rc<Document>> {
        self.documents
            .get(&*self.place(path.to_owned()).server_path)
            .filter(|document| document.place.path == path)
    }

    pub(crate) fn open_at(&self, path: &Path) -> Option<&Rc<Document>> {
        self.at(path).filter(|document| document.versions.is_some())
    }

    /// An open file keeps the editor's spelling.
    pub(crate) fn uri_of(&self, path: &Path) -> String {
        self.open_at(path).map_or_else(|| uri::from_path(path), |open| open.place.uri.clone())
    }

    /// The documents that include a file, and which source it is to each.
    pub(crate) fn hosts_of(&self, path: &Path) -> impl Iterator<Item = (&Rc<Document>, SourceId)> {
        self.documents.values().filter_map(move |host| Some((host, host.translation.id_of(path)?)))
    }

    /// Whether a file means something to the server only as a part of others.
    pub(crate) fn is_only_included(&self, path: &Path) -> bool {
        let stands_alone = self.language.is_source(path) || self.language.is_target(path);
        (self.language.is_header)(path) || !stands_alone && self.hosts_of(path).next().is_some()
    }

    /// The loader of every run: what the editor holds, or else the disk.
    pub(crate) fn text_of(&self, path: &Path) -> io::Result<String> {
        self.open_at(path).map_or_else(|| read(path), |open| Ok(open.source.as_str().to_owned()))
    }

    pub(crate) fn open_documents(&self) -> Vec<Rc<Document>> {
        self.documents.values().filter(|document| document.versions.is_some()).cloned().collect()
    }

    /// Whether nothing has replaced this version of a file.
    pub(crate) fn is_current(&self, document: &Document) -> bool {
        let version = |document: &Document| document.versions.map(|versions| versions.server);
        if let Some(host) = &document.host {
            let has_its_text = |open: &Rc<Document>| open.source.as_str() == document.source.as_str();
            return self.is_current(host) && self.open_at(&document.place.path).is_none_or(has_its_text);
        }
        match self.documents.get(&*document.place.server_path) {
            Some(now) => version(now) == version(document) && now.map().sources() == document.map().sources(),
            None => !document.place.is_source && document.versions.is_none(),
        }
    }

    pub(crate) fn translate(&self, place: &Place, text: String) -> Translation {
        self.translate_with(place, text, &|path| self.text_of(path))
    }

    pub(crate) fn translate_with(&self, place: &Place, text: String, loader: &Loader<'_>) -> Translation {
        let source = Source::new(place.path.to_string_lossy(), text);
        if place.is_source {
            Translation::of(source, &self.language.forward, loader)
        } else {
            Translation::identity(source)
        }
    }

    /// A file as it is on disk.
    pub(crate) fn load(&self, place: Place) -> Option<Rc<Document>> {
        let translation = self.translate(&place, read(&place.path).ok()?);
        Some(Rc::new(Document::new(place, None, translation.into(), self.units)))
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

    /// The document of one source of `whole`'s map. Text that is no other file's counts as its own.
    pub(crate) fn part(&self, whole: &Rc<Document>, id: SourceId) -> Rc<Document> {
        let path = whole.translation.path_of(whole.map().source(id)).filter(|_| id != SourceId::FIRST);
        let Some(path) = path else { return whole.clone() };
        let make = || {
            let open = self.open_at(path);
            let place = open.map_or_else(|| self.place(path.to_owned()), |open| open.place.clone());
            Rc::new(Document::part(whole, id, place, open.and_then(|open| open.versions), self.units))
        };
        self.parts.borrow_mut().entry((Rc::as_ptr(whole), id)).or_insert_with(make).clone()
    }

    /// The document of the file that a range of `whole`'s output came from.
    pub(crate) fn part_at(&self, whole: &Rc<Document>, range: TextRange) -> Rc<Document> {
        let span = whole.map().exact(range).or_else(|| Some(whole.map().hull(range)?.span()));
        self.part(whole, span.map_or(SourceId::FIRST, |span| span.source()))
    }

    /// The document of the file that one of the server's `Location`s came from.
    pub(crate) fn behind(&self, location: &Value) -> Option<Rc<Document>> {
        let whole = self.of_server(&location["uri"])?;
        Some(self.part_at(&whole, whole.output.read_range(&location["range"]).unwrap_or_default()))
    }

    /// The editor's `Location` for one of the server's.
    pub(crate) fn location(&self, rule: Rule, location: &Value) -> Option<Value> {
        let Some(document) = self.behind(location) else {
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

/// A file's text as an editor holds it, without a byte order mark.
fn read(path: &Path) -> io::Result<String> {
    let text = match path.metadata()? {
        file if file.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        file if !file.is_file() => return Err(io::Error::other("it is not a regular file")),
        file if file.len() > MAX_LEN => return Err(io::ErrorKind::FileTooLarge.into()),
        _ => fs::read_to_string(path)?,
    };
    Ok(text.strip_prefix('\u{FEFF}').map(str::to_owned).unwrap_or(text))
}

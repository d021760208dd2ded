//! Finds the map of each file that the input names.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use regex_lite::Captures;
use reweave_formats::Links;

use super::{Found, Generated, Span};
use crate::check::ShadowTree;
use crate::columns::Columns;
use crate::flags::DialectFlags;
use crate::{map_file, terminal};

/// Nobody expects a map in these folders, so a missing one is not worth a word.
const LIBRARIES: [&str; 6] =
    ["node_modules", "site-packages", "dist-packages", "typeshed", "lib/python3", "\\Lib\\"];

pub(crate) struct Maps {
    place: Place,
    opened: HashMap<String, (Stamp, Option<Rc<Generated>>)>,
    said: HashSet<String>,
    /// The files whose maps were stale or broken.
    faulty: HashSet<PathBuf>,
}

enum Place {
    Disk(DialectFlags),
    Shadow(Arc<ShadowTree>),
}

/// The sizes and times of a file and its map. A log can outlast many builds.
type Stamp = [Option<(u64, SystemTime)>; 2];

impl Maps {
    pub(crate) fn on_disk(dialects: DialectFlags) -> Self {
        Self::new(Place::Disk(dialects))
    }

    pub(crate) fn of_tree(tree: Arc<ShadowTree>) -> Self {
        Self::new(Place::Shadow(tree))
    }

    fn new(place: Place) -> Self {
        Self { place, opened: HashMap::new(), said: HashSet::new(), faulty: HashSet::new() }
    }

    /// Whether a map was stale or broken.
    pub(crate) fn had_faults(&self) -> bool {
        !self.faulty.is_empty()
    }

    /// The file at a path as a tool printed it. If it has no usable map, the user is told, once.
    pub(super) fn file(&mut self, path: &str) -> Option<Rc<Generated>> {
        let opened = self.file_if_mapped(path);
        let is_expected = path.starts_with('<')
            || path.starts_with("node:")
            || path.ends_with(".by")
            || LIBRARIES.iter().any(|folder| path.contains(folder));
        let is_missing = opened.is_none() && !self.faulty.contains(Path::new(path));
        if is_missing && !is_expected && matches!(self.place, Place::Disk(_)) {
            self.warn(format!("{path} has no map ({path}.map), so its positions are left as they are"));
        }
        opened
    }

    /// Like [`Self::file`], for text that may not be a path at all.
    pub(super) fn file_if_mapped(&mut self, path: &str) -> Option<Rc<Generated>> {
        let stamp = [PathBuf::from(path), map_file::map_path(path.as_ref())].map(|path| {
            let metadata = path.metadata().ok()?;
            Some((metadata.len(), metadata.modified().ok()?))
        });
        if let Some((_, opened)) = self.opened.get(path).filter(|(known, _)| *known == stamp) {
            return opened.clone();
        }
        let opened = match &self.place {
            Place::Shadow(tree) => tree.map_of(path.as_ref()).map(Generated::temporary),
            Place::Disk(_) if stamp == [None, None] => return None,
            &Place::Disk(dialects) => self.open(path.as_ref(), dialects),
        };
        self.opened.entry(path.to_owned()).insert_entry((stamp, opened.map(Rc::new))).get().1.clone()
    }

    /// The source of the position in the groups `path`, `line` and so on, and the file that it was in.
    pub(super) fn locate(
        &mut self,
        groups: &Captures<'_>,
        columns: Columns,
    ) -> Option<(Found, Rc<Generated>)> {
        let file = self.file(&groups["path"])?;
        Some((file.locate(Span::captured(groups)?, columns)?, file))
    }

    /// A text with the temporary tree's paths made the project's, if it has any.
    pub(super) fn with_real_root(&self, text: &str) -> Option<String> {
        let Place::Shadow(tree) = &self.place else { return None };
        tree.with_real_root(text)
    }

    /// Warns, unless it has said the same before.
    pub(super) fn warn(&mut self, message: String) {
        if !self.said.contains(&message) {
            terminal::warn(terminal::printable(&message));
            self.said.insert(message);
        }
    }

    fn open(&mut self, path: &Path, dialects: DialectFlags) -> Option<Generated> {
        if !has_map(path) {
            return None;
        }
        // A stack trace from elsewhere may name a file of which only the map is here.
        let entry = if path.is_file() { path.to_owned() } else { map_file::map_path(path) };
        // Joined, so that a file named `-` is not taken for standard input.
        let entry = if entry == Path::new("-") { Path::new(".").join(entry) } else { entry };
        match map_file::open(&entry, dialects) {
            Ok(file) => Some(Generated::from_file(file)),
            Err(error) => {
                self.faulty.insert(path.to_owned());
                self.warn(format!("{error:#}; its positions are left as they are"));
                None
            }
        }
    }
}

fn has_map(path: &Path) -> bool {
    let has_link = |bytes: Vec<u8>| Links::find(&String::from_utf8_lossy(&bytes)).map_url().is_some();
    map_file::map_path(path).is_file() || map_file::read_named(path).is_ok_and(has_link)
}

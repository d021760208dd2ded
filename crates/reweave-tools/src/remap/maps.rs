//! Finds the map of each file that the input names, and tells the user what stays unmapped.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use regex_lite::Captures;
use reweave_formats::MapFile;

use super::folders::{Folders, Match, has_map, share_a_map};
use super::generated::Frame;
use super::{Format, Found, Generated, Remapper, Span, Warning, paths, sources};
use crate::columns::Columns;
use crate::map_file;

const LEFT: &str = "its positions are left as they are";

pub(super) struct Maps<'a> {
    options: &'a Remapper<'a>,
    /// None if the user named none.
    folders: Option<Folders>,
    /// What `folders` has for each name that was looked for.
    targets: HashMap<String, Option<Target>>,
    opened: HashMap<Target, (Stamp, Option<Rc<Generated>>)>,
    on_warning: &'a mut dyn FnMut(Warning),
    /// The subjects that have been warned of, or found to need no warning.
    settled: HashSet<String>,
}

/// Where the map for a name is.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Target {
    /// A map, or a generated file that has one.
    entry: PathBuf,
    /// The generated file, if it is apart from the map.
    text: Option<PathBuf>,
    /// Whether `entry` was chosen on so little of a path that it may be another file's.
    is_doubtful: bool,
}

/// The sizes and times of a file and its map. A log can outlast many builds.
type Stamp = [Option<(u64, SystemTime)>; 2];

impl<'a> Maps<'a> {
    pub(super) fn new(options: &'a Remapper<'a>, on_warning: &'a mut dyn FnMut(Warning)) -> io::Result<Self> {
        let (targets, opened, settled) = Default::default();
        let mut maps = Self { options, folders: None, targets, opened, on_warning, settled };
        if !options.folders.is_empty() && options.tree.is_none() {
            maps.folders = Some(Folders::list(&options.folders, |message| maps.warn(message))?);
        }
        Ok(maps)
    }

    /// The tool that the user named.
    pub(super) fn format(&self) -> Option<Format> {
        self.options.format
    }

    /// The file with a path or URL that a tool printed. If it has no usable map, the user is told, once.
    pub(super) fn file(&mut self, name: &str) -> Option<Rc<Generated>> {
        let opened = self.file_if_mapped(name);
        if opened.is_none() && self.options.tree.is_none() && !self.settled.contains(name) {
            let path = paths::to_path(name);
            let is_expected = path.starts_with(['<', '['])
                || path.starts_with("node:")
                || path.contains("\\Lib\\")
                || self.options.source_endings.iter().any(|ending| path.ends_with(ending))
                || paths::library_depth(&paths::parts(name)).is_some();
            let place = match &self.folders {
                Some(_) => "in the folders of maps".to_owned(),
                None if Path::new(&*path).exists() => format!("({path}.map)"),
                None => "here (--maps DIR finds it for a file from elsewhere)".to_owned(),
            };
            if self.settled.insert(name.to_owned()) && !is_expected {
                self.warn(format!("{path} has no map {place}, so {LEFT}"));
            }
        }
        opened
    }

    /// Like [`Self::file`], for a file that need not be a generated one.
    pub(super) fn file_if_mapped(&mut self, name: &str) -> Option<Rc<Generated>> {
        let path = PathBuf::from(&*paths::to_path(name));
        if self.folders.is_some() && !self.targets.contains_key(name) {
            let target = self.look_in_folders(name, &path);
            self.targets.insert(name.to_owned(), target);
        }
        let own = Target { entry: path, text: None, is_doubtful: false };
        self.load(name, self.targets.get(name).cloned().flatten().unwrap_or(own))
    }

    /// Like [`Self::file_if_mapped`], for a whole line or string that may not be a path at all.
    pub(super) fn file_if_path(&mut self, text: &str) -> Option<Rc<Generated>> {
        let is_path = !text.contains(' ') || text.starts_with('/') || text.get(1..3) == Some(":\\");
        (is_path || self.is_here(text)).then(|| self.file_if_mapped(text)).flatten()
    }

    /// Whether a file of this very name is at hand, or its map is. This settles where a path starts in a line.
    pub(super) fn is_here(&self, name: &str) -> bool {
        let path = PathBuf::from(&*paths::to_path(name));
        match self.options.tree {
            Some(tree) => tree.map_of(&path).is_some(),
            None => path.is_file() || map_file::map_path(&path).is_file(),
        }
    }

    /// Whether `name` is no file here, but the folders of maps have one with its file name.
    pub(super) fn is_from_elsewhere(&self, name: &str) -> bool {
        self.folders.as_ref().is_some_and(|folders| folders.has_namesake_of(name)) && !self.is_here(name)
    }

    /// The source of a checker's position in the groups `path`, `line` and so on, and the file that it was in.
    pub(super) fn locate(
        &mut self,
        groups: &Captures<'_>,
        columns: Columns,
    ) -> Option<(Found, Rc<Generated>)> {
        let file = self.file(&groups["path"])?;
        Some((self.finding(&file, Span::captured(groups)?, columns)?, file))
    }

    /// Like [`Self::source_of`], for a checker. It read the very text that an exact map was made for, so no
    /// origin means text that stands for nothing, where a finding rightly stays.
    pub(super) fn finding(&mut self, file: &Generated, span: Span, columns: Columns) -> Option<Found> {
        if file.is_exact() && self.folders.is_none() {
            return file.locate(span, columns);
        }
        self.source_of(file, span, columns)
    }

    /// Where a span came from. If the map cannot say, the user is told, once for each file.
    pub(super) fn source_of(&mut self, file: &Generated, span: Span, columns: Columns) -> Option<Found> {
        let found = file.locate(span, columns);
        self.review(file, span, columns, found.as_ref());
        found
    }

    /// [`Generated::frames`], with the warnings of [`Self::source_of`].
    pub(super) fn frames(&mut self, file: &Generated, span: Span, columns: Columns) -> Vec<Frame> {
        let frames = file.frames(span, columns);
        // A whole line with no origin is a generated helper's, which a traceback rightly shows as it is.
        if !frames.is_empty() || span.column.is_some() || file.lacks(span) {
            self.review(file, span, columns, frames.first().map(|frame| &frame.place));
        }
        frames
    }

    fn review(&mut self, file: &Generated, span: Span, columns: Columns, found: Option<&Found>) {
        let name = file.output().name();
        match found {
            None if self.settled.insert(format!("origins in {name}")) => self.warn(if file.lacks(span) {
                format!("{name} has no line {}: the input is from another version of it", span.line)
            } else if file.output().text().is_none() && span.column.is_some() && !columns.is_utf16() {
                format!("{name} is not here, and its text is needed to count the tool's columns; {LEFT}")
            } else {
                format!("the map gives no origin for {name}:{span}; such positions are left as they are")
            }),
            Some(found)
                if self.folders.is_some()
                    && self.settled.insert(format!("changes to {}", found.path()))
                    && sources::has_changed(&found.source) =>
            {
                self.warn(format!(
                    "{} has changed since {name} was built; positions are in the old text",
                    found.path()
                ));
            }
            _ => {}
        }
    }

    /// Says that positions with columns stay, since their unit is not known.
    pub(super) fn warn_of_unknown_tool(&mut self, file: &Generated) {
        self.warn(format!(
            "cannot tell which tool wrote the positions in {}, nor how it counts columns; \
             they are left as they are unless --format names one that counts the same way",
            file.output().name()
        ));
    }

    /// A text with the temporary tree's paths made the project's, if it has any.
    pub(super) fn with_real_root(&self, text: &str) -> Option<String> {
        self.options.tree?.with_real_root(text)
    }

    /// Warns, unless it has said the same before.
    pub(super) fn warn(&mut self, message: String) {
        self.report(message, false);
    }

    fn report(&mut self, message: String, is_bad_map: bool) {
        if self.settled.insert(message.clone()) {
            (self.on_warning)(Warning { message, is_bad_map });
        }
    }

    /// Says why the file with this name is not mapped, in place of saying that it has no map.
    fn give_up<T>(&mut self, name: &str, why: String, is_bad_map: bool) -> Option<T> {
        self.settled.insert(name.to_owned());
        self.report(format!("{why}; {LEFT}"), is_bad_map);
        None
    }

    /// `path` is what `name` means on this machine.
    fn look_in_folders(&mut self, name: &str, path: &Path) -> Option<Target> {
        let folders = self.folders.as_ref()?;
        let text = path.is_file().then(|| path.to_owned());
        if let Some(entry) = folders.map_with_id_of(path).or_else(|| folders.map_with_id_in(name)) {
            return Some(Target { entry, text, is_doubtful: false });
        }
        match folders.by_ending(name) {
            Ok(Some(other)) if has_map(path) => {
                if other.is_sure && !share_a_map(path, &other.path) {
                    let other = other.path.display();
                    self.warn(format!(
                        "{name} is here with a map of its own, so that of {other} is not used"
                    ));
                }
                None
            }
            Err(_) if has_map(path) => None,
            Ok(found) => found.map(|Match { path, is_sure }| match folders.map_with_id_of(&path) {
                Some(entry) => Target { entry, text: text.or(Some(path)), is_doubtful: !is_sure },
                None => Target { entry: path, text, is_doubtful: !is_sure },
            }),
            Err(why) => self.give_up(name, why, false),
        }
    }

    fn load(&mut self, name: &str, target: Target) -> Option<Rc<Generated>> {
        let stamp = [&target.entry, &map_file::map_path(&target.entry)].map(|path| {
            let metadata = path.metadata().ok()?;
            Some((metadata.len(), metadata.modified().ok()?))
        });
        if self.opened.get(&target).is_none_or(|(known, _)| *known != stamp) {
            let opened = match self.options.tree {
                Some(tree) => tree.map_of(&target.entry).map(Generated::temporary),
                None if stamp == [None, None] => return None,
                None => self.open(name, &target),
            };
            self.opened.insert(target.clone(), (stamp, opened.map(Rc::new)));
        }
        let file = self.opened[&target].1.clone()?;
        // A file that is here has been held against the map.
        if target.is_doubtful && !(target.text.as_deref() == Some(name.as_ref()) && file.is_exact()) {
            self.warn(format!("{name} is taken for {}, though their folders differ", file.output().name()));
        }
        Some(file)
    }

    fn open(&mut self, name: &str, Target { entry, text, .. }: &Target) -> Option<Generated> {
        let is_map = self.folders.is_some() && entry.extension().is_some_and(|extension| extension == "map");
        if !is_map && !has_map(entry) {
            return None;
        }
        // A stack trace from elsewhere may name a file of which only the map is here.
        let entry = if entry.is_file() { entry.clone() } else { map_file::map_path(entry) };
        // Joined, so that a file named `-` is not taken for standard input.
        let entry = if entry == Path::new("-") { Path::new(".").join(entry) } else { entry };
        let mut file = match map_file::open_with(&entry, &self.options.read_options) {
            Ok(file) => file,
            Err(error) => return self.give_up(name, format!("{error:#}"), true),
        };
        if let Some(text) = text {
            let why =
                || format!("{} is not the file that {} was made for", text.display(), file.path().display());
            file = with_output(&file, text).or_else(|| self.give_up(name, why(), false))?;
        }
        if self.options.follows {
            file = match map_file::follow(file, &self.options.read_options) {
                Ok(file) => file,
                Err(error) => return self.give_up(name, format!("{}: {error:#}", entry.display()), true),
            };
        }
        file.warnings().iter().for_each(|warning| self.warn(format!("{}: {warning}", entry.display())));
        let mut doubts = Vec::new();
        let sources = match self.folders {
            Some(_) => {
                sources::found_here(&file, |there, here| doubts.push(format!("{there} is taken for {here}")))
            }
            None => file.sources().to_vec(),
        };
        if let Some(first) = doubts.first() {
            self.warn(format!("{}: sources are found by the ends of their paths: {first}", entry.display()));
        }
        Some(Generated::from_file(file, sources))
    }
}

/// The map with the file at `path` as its output, unless that is plainly another file.
fn with_output(file: &MapFile, path: &Path) -> Option<MapFile> {
    let other = file.clone().with_output(path, map_file::read_named(path).ok()?).ok()?;
    // A deployment may add or drop the comments that link to the map.
    let begins = |a: &str, b: &str| a.starts_with(b.trim_end());
    let texts = file.output().text().zip(other.output().text());
    texts.is_none_or(|(a, b)| begins(a, b) || begins(b, a)).then_some(other)
}

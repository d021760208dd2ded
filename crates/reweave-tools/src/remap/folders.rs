//! Finds the map of a file that is on another machine, in the folders that the user named.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::io;
use std::path::{self, Path, PathBuf};

use reweave_formats::{DebugId, Links};
use serde::Deserialize;
use walkdir::WalkDir;

use super::{paths, pattern};
use crate::map_file;

#[derive(Default)]
pub(super) struct Folders {
    /// Every file, and the file that each `NAME.map` is named after, by file name.
    files: HashMap<String, Vec<Candidate>>,
    maps: Vec<Candidate>,
    /// Filled on first need, since that reads every map.
    contents: OnceCell<Contents>,
    /// The debug id of each file that was read for one. A log can name a bundle by many URLs.
    ids: RefCell<HashMap<PathBuf, Option<DebugId>>>,
}

/// What the maps say of themselves.
#[derive(Default)]
struct Contents {
    by_id: HashMap<DebugId, Vec<PathBuf>>,
    /// By the file name in their `file` field.
    by_output: HashMap<String, Vec<Candidate>>,
}

#[derive(Clone)]
struct Candidate {
    /// A generated file, which need not exist, or a map.
    path: PathBuf,
    /// How many parts of the path lie inside the folder that the user named.
    depth: usize,
}

/// The file here that a name from elsewhere stands for.
pub(super) struct Match {
    pub(super) path: PathBuf,
    /// Whether the two paths agree as far as they can be expected to.
    pub(super) is_sure: bool,
}

/// How well a candidate fits a name. The greater one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Whether neither is an installed library's, or the library is the same.
    is_same_package: bool,
    common_parts: usize,
    /// Whether the name ends with all of the candidate's path inside its folder.
    is_whole: bool,
}

impl Folders {
    pub(super) fn list(folders: &[PathBuf], mut warn: impl FnMut(String)) -> io::Result<Self> {
        let mut all = Self::default();
        for folder in folders {
            let unreadable = |error: io::Error| {
                io::Error::new(error.kind(), format!("cannot look for maps in {}: {error}", folder.display()))
            };
            folder.read_dir().map_err(unreadable)?;
            let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
            for entry in entries.filter_entry(|entry| entry.file_name() != ".git") {
                match entry {
                    Ok(entry) if entry.file_type().is_file() => all.add(entry.depth(), entry.into_path()),
                    Err(error) if error.io_error().is_some_and(|it| it.kind() != io::ErrorKind::NotFound) => {
                        warn(format!("some maps may be missed: {error}"));
                    }
                    _ => {}
                }
            }
        }
        Ok(all)
    }

    fn add(&mut self, depth: usize, mut path: PathBuf) {
        if path.extension().is_some_and(|extension| extension == "map") {
            self.maps.push(Candidate { path: path.clone(), depth });
            path.set_extension("");
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.files.entry(name).or_default().push(Candidate { path, depth });
    }

    /// The map with the debug id that ends a generated file.
    pub(super) fn map_with_id_of(&self, generated: &Path) -> Option<PathBuf> {
        generated.is_file().then_some(())?;
        let id = *self
            .ids
            .borrow_mut()
            .entry(generated.to_owned())
            .or_insert_with(|| links(generated)?.debug_id());
        let maps = self.maps_with(id?)?;
        maps.iter().find(|&map| *map == map_file::map_path(generated)).or_else(|| one_of(maps)).cloned()
    }

    /// The map with a debug id that is spelled out in a name, as in `app.js?debugId=…`.
    pub(super) fn map_with_id_in(&self, name: &str) -> Option<PathBuf> {
        let mut ids = pattern!(r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}").find_iter(name);
        ids.find_map(|id| one_of(self.maps_with(id.as_str().parse().ok()?)?).cloned())
    }

    pub(super) fn has_namesake_of(&self, name: &str) -> bool {
        paths::parts(name).last().is_some_and(|file_name| self.files.contains_key(file_name))
    }

    /// The file whose path has the longest ending in common with `name`. The error says why none is taken.
    pub(super) fn by_ending(&self, name: &str) -> Result<Option<Match>, String> {
        let mut parts = paths::parts(name);
        // A URL with no host, such as `/js/app.js?v=3`, looks like a path.
        if let Some((path, _query)) = name.split_once('?').filter(|_| !self.has_namesake_of(name)) {
            parts = paths::parts(path);
        }
        let Some(file_name) = parts.last() else { return Ok(None) };
        let is_mapped = |it: &&Candidate| has_map(&it.path) || self.map_with_id_of(&it.path).is_some();
        let mut candidates: Vec<_> =
            self.files.get(file_name).into_iter().flatten().filter(is_mapped).collect();
        if candidates.is_empty() {
            candidates.extend(self.contents().by_output.get(file_name).into_iter().flatten());
        }
        let fits: Vec<_> = candidates.iter().map(|candidate| candidate.fit(&parts)).collect();
        let Some(&best) = fits.iter().max() else { return Ok(None) };
        let mut tied = candidates.iter().zip(fits).filter(|&(_, fit)| fit == best).map(|(it, _)| &it.path);
        let Some(path) = tied.next() else { return Ok(None) };
        if !best.is_same_package {
            return Err(format!("{name} is not taken for {}, which is in another package", path.display()));
        }
        if let Some(rival) = tied.find(|other| real_path(other) != real_path(path)) {
            return Err(format!("{name} could be {} or {}", path.display(), rival.display()));
        }
        let is_sure = best.common_parts == parts.len()
            || best.is_whole && best.common_parts > 1
            || paths::library_depth(&parts).is_some();
        Ok(Some(Match { path: path.clone(), is_sure }))
    }

    fn maps_with(&self, id: DebugId) -> Option<&[PathBuf]> {
        self.contents().by_id.get(&id).map(Vec::as_slice)
    }

    fn contents(&self) -> &Contents {
        #[derive(Deserialize)]
        struct Head {
            #[serde(rename = "debugId")]
            id: Option<String>,
            #[serde(rename = "debug_id")]
            older_id: Option<String>,
            file: Option<String>,
        }
        let head = |map: &Path| {
            let bytes = map_file::read_named(map).ok()?;
            // A byte order mark or a guard line may come first.
            serde_json::from_slice::<Head>(&bytes[bytes.iter().position(|&byte| byte == b'{')?..]).ok()
        };
        self.contents.get_or_init(|| {
            let mut contents = Contents::default();
            for (map, head) in self.maps.iter().filter_map(|map| Some((map, head(&map.path)?))) {
                if let Some(id) = head.id.or(head.older_id).and_then(|id| id.parse().ok()) {
                    contents.by_id.entry(id).or_default().push(map.path.clone());
                }
                // A map that lies beside the file that it is named after is that file's alone.
                let output = head.file.filter(|_| !map.path.with_extension("").is_file());
                if let Some(name) = output.and_then(|output| paths::parts(&output).pop()) {
                    contents.by_output.entry(name).or_default().push(map.clone());
                }
            }
            contents
        })
    }
}

impl Candidate {
    /// The file names are known to agree.
    fn fit(&self, name: &[String]) -> Fit {
        let own = paths::parts_of(&path::absolute(&self.path).unwrap_or_default());
        let folders = own.iter().rev().zip(name.iter().rev()).skip(1);
        let common_parts = 1 + folders.take_while(|(own, other)| own == other).count();
        let inside = &own[own.len().saturating_sub(self.depth)..];
        let mut depths = [name, inside].into_iter().filter_map(paths::library_depth);
        // A module at the top of `site-packages` is not one of that name inside a package.
        let is_nested =
            paths::library_depth(name) == Some(1) && paths::library_depth(inside).unwrap_or(self.depth) > 1;
        Fit {
            is_same_package: depths.all(|depth| common_parts >= depth) && !is_nested,
            common_parts,
            is_whole: common_parts >= self.depth,
        }
    }
}

/// Whether `FILE.map` is there, or the file names a map.
pub(super) fn has_map(path: &Path) -> bool {
    map_file::map_path(path).is_file() || links(path).is_some_and(|links| links.map_url().is_some())
}

fn links(path: &Path) -> Option<Links> {
    Some(Links::find_in_bytes(&map_file::read_named(path).ok()?))
}

/// The first of some maps, if the others are copies of it.
fn one_of(maps: &[PathBuf]) -> Option<&PathBuf> {
    let (first, others) = maps.split_first()?;
    others
        .iter()
        .all(|other| map_file::read_named(other).ok() == map_file::read_named(first).ok())
        .then_some(first)
}

/// Whether two generated files are one, or have copies of one map.
pub(super) fn share_a_map(a: &Path, b: &Path) -> bool {
    let map = |path| map_file::read_named(&map_file::map_path(path)).ok();
    real_path(a) == real_path(b) || map(a).is_some_and(|it| Some(it) == map(b))
}

/// One spelling for a file that folders reach in several ways. The file need not exist.
fn real_path(path: &Path) -> Option<PathBuf> {
    let path = path::absolute(path).ok()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

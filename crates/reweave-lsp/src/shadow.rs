//! The tree that the server works on. Servers import only from disk, so open files are not enough.
//!
//! It holds the output of every source file and a link to every other file. Nothing is ever written
//! through a link.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use tempfile::TempDir;

use crate::document::Place;
use crate::mounts::Mount;
use crate::view::View;

/// No dot: some servers pass over hidden folders.
const PREFIX: &str = "reweave-lsp-";

/// How many files and folders are mirrored, should someone open their whole disk.
pub(crate) const MAX_ENTRIES: usize = 200_000;

pub(crate) struct Shadow {
    /// None once it is removed.
    folder: Option<TempDir>,
    root: PathBuf,
    /// What the project held when it was last looked at.
    pub(crate) scan: Scan,
}

#[derive(Default)]
pub(crate) struct Scan {
    /// By the server's path.
    pub(crate) entries: HashMap<PathBuf, Entry>,
    /// The real folders whose files are mirrored.
    pub(crate) folders: HashSet<PathBuf>,
    pub(crate) is_cut_short: bool,
}

#[derive(PartialEq)]
pub(crate) struct Entry {
    pub(crate) real: PathBuf,
    pub(crate) is_source: bool,
    /// The time and length of a file; none for a folder that is linked whole.
    stamp: Option<(Option<SystemTime>, u64)>,
}

impl Shadow {
    pub(crate) fn new() -> io::Result<Self> {
        let folder = TempDir::with_prefix(PREFIX)?;
        // Servers resolve links in the paths that they answer with.
        let root = if cfg!(unix) { folder.path().canonicalize()? } else { folder.path().to_owned() };
        Ok(Self { folder: Some(folder), root, scan: Scan::default() })
    }

    /// A folder of the shadow for a real one. It has the same name, which may be that of a package.
    pub(crate) fn mount(&self, real: PathBuf, number: usize, is_workspace: bool) -> Mount {
        let shadow = self.root.join(number.to_string()).join(real.file_name().unwrap_or("root".as_ref()));
        fs::create_dir_all(&shadow).ok();
        Mount { real, shadow, is_workspace }
    }

    /// Where a file's generated code is put to be read, apart from what the server sees.
    pub(crate) fn preview_path(&self, place: &Place) -> PathBuf {
        self.root
            .join("generated")
            .join(place.server_path.strip_prefix(&self.root).unwrap_or("file".as_ref()))
    }

    pub(crate) fn holds(&self, path: &Path) -> bool {
        path.starts_with(&self.root)
    }

    pub(crate) fn write(&self, path: &Path, text: &str) -> io::Result<()> {
        // Renaming replaces a link instead of following it, and no server sees half a file.
        let staged = self.root.join("staged");
        self.make_room(path)?;
        fs::write(&staged, text)?;
        fs::rename(staged, path)
    }

    pub(crate) fn link(&self, path: &Path, real: &Path) -> io::Result<()> {
        self.make_room(path)?;
        fs::remove_file(path).ok();
        #[cfg(unix)]
        return std::os::unix::fs::symlink(real, path);
        #[cfg(not(unix))]
        return if real.is_file() { fs::copy(real, path).map(drop) } else { Ok(()) };
    }

    /// Removes a file, and the folders that were only there for it: they would pass for packages.
    pub(crate) fn remove(&self, path: &Path) -> bool {
        /// The number and the name of a mount.
        const KEPT_LEVELS: usize = 2;
        let is_removed = self.is_ours(path) && fs::remove_file(path).is_ok();
        let is_below_mount = |folder: &&Path| folder.iter().count() > self.root.iter().count() + KEPT_LEVELS;
        if is_removed {
            path.ancestors().skip(1).take_while(is_below_mount).try_for_each(fs::remove_dir).ok();
        }
        is_removed
    }

    pub(crate) fn remove_all(&mut self) {
        self.folder = None;
    }

    fn make_room(&self, path: &Path) -> io::Result<()> {
        match path.parent().filter(|_| self.is_ours(path)) {
            Some(folder) => fs::create_dir_all(folder),
            None => Err(io::Error::other("it is not in the shadow, or behind a link")),
        }
    }

    fn is_ours(&self, path: &Path) -> bool {
        let mut folders = path.ancestors().skip(1).take_while(|folder| *folder != self.root);
        self.folder.is_some() && self.holds(path) && !folders.any(Path::is_symlink)
    }
}

impl Scan {
    pub(crate) fn of(view: &View) -> Self {
        let mut scan = Self::default();
        let mut queue: Vec<_> =
            view.mounts.0.iter().rev().map(|mount| (mount.real.clone(), mount.is_workspace)).collect();
        while let Some((folder, descends)) = queue.pop() {
            if !scan.folders.insert(folder.clone()) {
                continue;
            }
            for found in fs::read_dir(&folder).into_iter().flatten().flatten() {
                if scan.entries.len() + scan.folders.len() >= MAX_ENTRIES {
                    return Self { is_cut_short: true, ..scan };
                }
                let path = found.path();
                let Ok(metadata) = fs::metadata(&path) else { continue };
                if metadata.is_file() {
                    scan.add(view, path, Some((metadata.modified().ok(), metadata.len())));
                } else if metadata.is_dir() && descends {
                    if path.is_symlink() || (view.language.holds_packages)(&path) {
                        scan.add(view, path, None);
                    } else if !is_passed_over(&path) {
                        queue.push((path, true));
                    }
                }
            }
        }
        scan
    }

    /// A source file wins over a file with the name of its output, which is most likely built from it.
    fn add(&mut self, view: &View, real: PathBuf, stamp: Option<(Option<SystemTime>, u64)>) {
        let Some(mut path) = view.mounts.to_shadow(&real) else { return };
        let is_source = stamp.is_some() && view.language.is_source(&real);
        if is_source {
            path.set_extension(&view.language.target_extension);
        }
        if is_source || !self.entries.contains_key(&path) {
            self.entries.insert(path, Entry { real, is_source, stamp });
        }
    }
}

/// Hidden folders, caches, and shadows.
fn is_passed_over(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.starts_with(PREFIX) || folder.join("CACHEDIR.TAG").exists()
}

//! Which files of the workspace the shadow mirrors: the output of every source, and a link to every other.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::view::View;

pub(crate) const SHADOW_PREFIX: &str = "reweave-lsp-";

/// How many files and folders are mirrored, should someone open their whole disk.
pub(crate) const MAX_ENTRIES: usize = 200_000;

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
    name.starts_with('.') || name.starts_with(SHADOW_PREFIX) || folder.join("CACHEDIR.TAG").exists()
}

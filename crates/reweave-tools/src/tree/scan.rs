//! Finds the files of a source tree.

use std::collections::HashMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, ensure};
use walkdir::{DirEntry, WalkDir};

const LEFT_ALONE: [&str; 8] = [".git", ".hg", ".svn", ".jj", ".bzr", "_darcs", "CVS", "__pycache__"];

/// A folder that holds one of these is a virtual environment or some tool's cache.
const MARKERS: [&str; 3] = ["pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"];

/// Links can lead to one folder by exponentially many paths without ever forming a loop.
const MAX_LINKS_TO_A_FOLDER: usize = 100;

#[derive(Default)]
pub struct Scan {
    /// In the order of their paths.
    pub files: Vec<SourceFile>,
    /// The root and the folders that were entered, each starting with the root.
    pub(crate) folders: Vec<PathBuf>,
    /// What cannot be a source, with the reason.
    pub(crate) skipped: Vec<String>,
    /// What could not be read.
    pub errors: Vec<Error>,
}

pub struct SourceFile {
    /// From the root of the tree.
    pub relative: PathBuf,
    pub(crate) metadata: Metadata,
}

/// Walks `root` through links, but not into version control, environments, caches or `output`.
pub fn scan(root: &Path, output: Option<&Path>) -> Result<Scan> {
    let metadata = root.metadata().with_context(|| format!("cannot read {}", root.display()))?;
    ensure!(
        metadata.is_dir(),
        "{} is not a folder; the command `transpile` takes single files",
        root.display()
    );
    let output = output.and_then(|output| output.canonicalize().ok());
    let mut scan = Scan { folders: vec![root.to_owned()], ..Scan::default() };
    let mut visits = HashMap::new();
    let walk = WalkDir::new(root).min_depth(1).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(|entry| !is_left_alone(entry, output.as_deref())) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                count_link(&entry, &mut visits)?;
                scan.folders.push(entry.into_path());
            }
            Ok(entry) if !entry.file_type().is_file() => scan.skip(entry.path(), "it is not a regular file"),
            Ok(entry) => match entry.path().metadata() {
                Ok(metadata) => {
                    scan.files
                        .push(SourceFile { relative: entry.path().strip_prefix(root)?.to_owned(), metadata });
                }
                // It was there a moment ago, as an editor's temporary file is.
                Err(error) => scan.skip(entry.path(), &error.to_string()),
            },
            Err(error) => scan.fail(&error, root),
        }
    }
    Ok(scan)
}

impl Scan {
    fn skip(&mut self, path: &Path, reason: &str) {
        self.skipped.push(format!("skipped {}: {reason}", path.display()));
    }

    fn fail(&mut self, error: &walkdir::Error, root: &Path) {
        let path = error.path().unwrap_or(root);
        match error.io_error() {
            None => self.skip(path, "the link leads back to a folder that holds it"),
            Some(_) if path.is_symlink() && !path.exists() => self.skip(path, "the link leads nowhere"),
            Some(cause) => self.errors.push(anyhow!("cannot read {}: {cause}", path.display())),
        }
    }
}

fn is_left_alone(entry: &DirEntry, output: Option<&Path>) -> bool {
    let is_output = || output.is_some() && entry.path().canonicalize().ok().as_deref() == output;
    let is_marked = || MARKERS.iter().any(|marker| entry.path().join(marker).exists());
    LEFT_ALONE.iter().any(|name| entry.file_name() == *name)
        || entry.file_type().is_dir() && (is_marked() || is_output())
}

fn count_link(entry: &DirEntry, visits: &mut HashMap<PathBuf, usize>) -> Result<()> {
    if let Some(Ok(real)) = entry.path_is_symlink().then(|| entry.path().canonicalize()) {
        let count = visits.entry(real).or_default();
        *count += 1;
        ensure!(
            *count <= MAX_LINKS_TO_A_FOLDER,
            "{}: symbolic links lead to this folder in more than {MAX_LINKS_TO_A_FOLDER} ways",
            entry.path().display()
        );
    }
    Ok(())
}

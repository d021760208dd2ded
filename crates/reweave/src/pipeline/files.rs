//! The other files that a run reads.

use std::io;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;
use reweave_map::Source;
use rustc_hash::FxBuildHasher;

use crate::{Diagnostic, Label, Limits};

pub(super) type Loader<'a> = dyn Fn(&Path) -> io::Result<String> + 'a;

/// Every file that was asked for. Each is loaded once, so all passes see the same text.
#[derive(Default)]
pub(super) struct Files(IndexMap<PathBuf, io::Result<Source>, FxBuildHasher>);

impl Files {
    pub(super) fn read(
        &mut self,
        path: PathBuf,
        loader: Option<&Loader<'_>>,
        limits: Limits,
    ) -> io::Result<Source> {
        let load = |path: &PathBuf| {
            let text =
                loader.ok_or_else(|| io::Error::other("this run has no loader; see `Run::loader`"))?(path)?;
            if text.len() > limits.text_len as usize {
                let message = format!("it has {} bytes, past the limit of {}", text.len(), limits.text_len);
                return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
            }
            Ok(Source::new(path.to_string_lossy(), text))
        };
        let loaded = self.0.entry(path).or_insert_with_key(load);
        loaded.as_ref().cloned().map_err(|error| io::Error::new(error.kind(), error.to_string()))
    }

    pub(super) fn into_paths(self) -> Vec<PathBuf> {
        self.0.into_keys().collect()
    }
}

pub(super) fn unreadable(path: &Path, error: &io::Error, at: Label) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{}`: {error}", path.display())).with_label(at)
}

/// What `path` means in the file called `name`.
pub(super) fn beside(name: &str, path: &Path) -> PathBuf {
    tidy(&Path::new(name).parent().map_or_else(|| path.into(), |folder| folder.join(path)))
}

/// Takes out `.` and `..` as a URL does, so that one file has one name.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

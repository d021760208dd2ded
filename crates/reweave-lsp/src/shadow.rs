//! The temporary tree in which a language server or a checker sees generated code in place of sources.
//! Both import only from disk. The proxy and the `check` command each decide what goes into theirs.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::{NamedTempFile, TempDir};

use crate::document::Place;
use crate::mounts::Mount;

/// A tree that is removed when it is dropped. Nothing is ever written through one of its links, so the
/// real files are safe.
pub struct Shadow {
    /// None once it is removed.
    folder: Option<TempDir>,
    root: PathBuf,
}

impl Shadow {
    /// An empty tree. Its `prefix` should not start with a dot: servers and checkers pass over such folders.
    pub fn new(prefix: &str) -> io::Result<Self> {
        let no_folder = |error| io::Error::other(format!("cannot make a temporary folder: {error}"));
        let folder = TempDir::with_prefix(prefix).map_err(no_folder)?;
        // Tools resolve links in the paths that they answer with, but do not write `\\?\` on Windows.
        Ok(Self { root: dunce::canonicalize(&folder)?, folder: Some(folder) })
    }

    /// A folder of the shadow for a real one. It has the same name, which may be that of a package.
    pub fn mount(&self, real: PathBuf, number: usize, is_workspace: bool) -> Mount {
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

    /// Writes a file, from any thread.
    pub fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
        self.make_room(path)?;
        // Renaming replaces a link instead of following it, and no server sees half a file.
        let mut staged = NamedTempFile::new_in(&self.root)?;
        staged.write_all(contents.as_ref())?;
        Ok(staged.into_temp_path().persist(path)?)
    }

    /// Links to a real file or folder. Where there are no links, a file is copied and a folder left out.
    pub fn link(&self, path: &Path, real: &Path) -> io::Result<()> {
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

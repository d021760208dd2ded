//! Finds the outside programs that commands start.

use std::env;
use std::path::{Path, PathBuf};

pub(crate) fn active_environment() -> Option<PathBuf> {
    env::var_os("VIRTUAL_ENV").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// A program of a Python virtual environment.
pub(crate) fn in_environment(environment: &Path, name: &str) -> Option<PathBuf> {
    in_folder(&environment.join(if cfg!(windows) { "Scripts" } else { "bin" }), name)
}

pub(crate) fn on_path(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).find_map(|folder| in_folder(&folder, name))
}

fn in_folder(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = std::path::absolute(folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))).ok()?;
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 == 0 {
        return None;
    }
    metadata.is_file().then_some(path)
}

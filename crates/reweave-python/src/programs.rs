//! Finds the outside programs that the commands start.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub(crate) fn active_environment() -> Option<PathBuf> {
    env::var_os("VIRTUAL_ENV").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// A program of a virtual environment. On Windows it may end in `.exe`, `.cmd` and so on.
pub(crate) fn in_environment(environment: &Path, name: impl AsRef<OsStr>) -> Option<PathBuf> {
    which::which(environment.join(if cfg!(windows) { "Scripts" } else { "bin" }).join(name.as_ref())).ok()
}

pub(crate) fn python() -> Result<PathBuf> {
    if let Some(environment) = active_environment() {
        return in_environment(&environment, "python").with_context(|| {
            format!(
                "the active virtual environment, {}, has no Python: make it again, or use --python",
                environment.display()
            )
        });
    }
    let names = ["python3", "python"].into_iter().chain(cfg!(windows).then_some("py"));
    first_real(names.filter_map(|name| which::which_all(name).ok()).flatten())
        .context("there is no `python3` on PATH: install Python 3.10 or newer, or name one with --python")
}

/// Windows comes with a `python3` that only opens its Store, unless Python was installed from there.
fn first_real(found: impl Iterator<Item = PathBuf>) -> Option<PathBuf> {
    let mut alias = None;
    for program in found {
        if !program.parent().is_some_and(|folder| folder.ends_with("Microsoft/WindowsApps")) {
            return Some(program);
        }
        alias.get_or_insert(program);
    }
    alias
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stores_python_is_the_last_resort() {
        let [store, real] =
            ["Local/Microsoft/WindowsApps/python3.exe", "Python312/python.exe"].map(PathBuf::from);
        assert_eq!(first_real([store.clone(), real.clone()].into_iter()), Some(real));
        assert_eq!(first_real([store.clone()].into_iter()), Some(store));
    }
}

//! The Python half, embedded.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use reweave::Digest;
use tempfile::NamedTempFile;

macro_rules! files {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("../../python/", $name))),)*] };
}

const FILES: &[(&str, &str)] = files![
    "_reweave_runner/__init__.py",
    "_reweave_runner/adapters/__init__.py",
    "_reweave_runner/adapters/coverage_py.py",
    "_reweave_runner/adapters/discovery.py",
    "_reweave_runner/adapters/processes.py",
    "_reweave_runner/adapters/pytest_plugin.py",
    "_reweave_runner/adapters/scripts.py",
    "_reweave_runner/adapters/sources.py",
    "_reweave_runner/adapters/stacks.py",
    "_reweave_runner/cache.py",
    "_reweave_runner/children.py",
    "_reweave_runner/imports.py",
    "_reweave_runner/positions.py",
    "_reweave_runner/start.py",
    "_reweave_runner/translation.py",
    "_reweave_runner/transpiler.py",
    "_reweave_runner/uncaught.py",
    "boot.py",
    "site/sitecustomize.py",
];

/// Puts the files into a folder of `cache` that is named after their contents, and returns the script
/// that starts them. Cleaners delete single files, so each is checked every time.
pub(super) fn unpack(cache: &Path) -> io::Result<PathBuf> {
    let all: String = FILES.iter().flat_map(|&(name, text)| [name, text]).collect();
    let folder = cache.join(format!("runner-{}", Digest::of(all)));
    for (name, text) in FILES {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
            let parent = path.parent().unwrap_or(&folder);
            fs::create_dir_all(parent)?;
            let mut draft = NamedTempFile::new_in(parent)?;
            draft.write_all(text.as_bytes())?;
            draft.persist(path)?;
        }
    }
    Ok(folder.join("boot.py"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_python_file_is_embedded() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("python");
        let on_disk = test_support::files_under(&root, "py");
        assert_eq!(on_disk, FILES.iter().map(|(name, _)| root.join(name)).collect::<Vec<_>>());
    }
}

//! What the language server must know of Python.

use std::path::Path;

/// Adding `, TypeVar` to `from typing import Any` is `from typing import TypeVar`.
pub(crate) fn restate_import(line: &str, addition: &str) -> Option<String> {
    let (module, _) = line.strip_prefix("from ")?.split_once(" import ")?;
    let names = addition.trim_matches([',', ' ']);
    addition.contains(',').then(|| format!("from {module} import {names}"))
}

/// A virtual or conda environment, or a folder of other tools' packages.
pub(crate) fn holds_packages(folder: &Path) -> bool {
    ["pyvenv.cfg", "conda-meta"].iter().any(|marker| folder.join(marker).exists())
        || ["site-packages", "node_modules"].iter().any(|name| folder.ends_with(name))
}

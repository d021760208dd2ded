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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_added_to_an_import_becomes_an_import() {
        let restated = restate_import("from typing import Any", ", TypeVar");
        assert_eq!(restated.as_deref(), Some("from typing import TypeVar"));
        assert_eq!(restate_import("import os", ", sys"), None);
    }
}

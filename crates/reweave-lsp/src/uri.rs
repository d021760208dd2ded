//! `file:` URIs. Programs escape them differently, so files are compared by path.

use std::path::{Path, PathBuf};

use url::Url;

/// `path` is absolute, as every path is that came from a URI or from the shadow.
pub(crate) fn from_path(path: &Path) -> String {
    Url::from_file_path(path).map(String::from).unwrap_or_default()
}

/// None unless it names a file by a path that never steps up, and so stays in any folder that it is moved
/// to. The parser resolves plain `..` parts, but not one that an escaped slash hides.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let path = Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()?;
    path.iter().all(|part| part != "..").then(|| path.components().collect())
}

//! The names by which tools and maps call files: paths of any system, and URLs.

use std::borrow::Cow;
use std::path::Path;

use percent_encoding::percent_decode_str;
use url::Url;

/// Installed packages lie in these folders.
const PACKAGE_FOLDERS: [&str; 4] = ["node_modules", "site-packages", "dist-packages", "typeshed"];

pub(super) fn is_url(name: &str) -> bool {
    super::pattern!(r"^[a-zA-Z][\w+.-]+://").is_match(name)
}

/// The path that a name means on this machine. Another URL than a `file:` one stays as it is.
pub(super) fn to_path(name: &str) -> Cow<'_, str> {
    let path = name.starts_with("file:").then(|| Url::parse(name).ok()?.to_file_path().ok()).flatten();
    path.map_or(name.into(), |path| path.to_string_lossy().into_owned().into())
}

/// A path, spelled as a URL if `model` is a `file:` one.
pub(super) fn spelled_like(model: &str, path: &str) -> String {
    let url = model.starts_with("file:").then(|| Url::from_file_path(path).ok()).flatten();
    url.map_or_else(|| path.to_owned(), String::from)
}

/// The folders and the file name, without a URL's host and query, and without `.` and `..`.
pub(super) fn parts(name: &str) -> Vec<String> {
    let url = name.contains("://").then(|| Url::parse(name).ok()).flatten();
    let path = url.as_ref().map_or(name.into(), |url| percent_decode_str(url.path()).decode_utf8_lossy());
    path.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).map(str::to_owned).collect()
}

pub(super) fn parts_of(path: &Path) -> Vec<String> {
    parts(&path.to_string_lossy())
}

/// For a file of an installed package or of a standard library: how many of the last `parts` are its name
/// there. `site-packages/shop/cart.py` has two. A standard library's files count the library's folder too.
pub(super) fn library_depth(parts: &[String]) -> Option<usize> {
    let packages = parts.iter().rev().position(|part| PACKAGE_FOLDERS.contains(&part.as_str()));
    let is_standard = |pair: &[String]| match [pair[0].as_str(), pair[1].as_str()] {
        ["usr", "include"] => true,
        ["lib" | "lib64", version] => version.starts_with("python3"),
        [python, "Lib"] => python.to_ascii_lowercase().starts_with("python"),
        _ => false,
    };
    packages.or_else(|| Some(parts.windows(2).rev().position(is_standard)? + 1))
}

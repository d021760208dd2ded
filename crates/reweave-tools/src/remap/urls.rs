//! Some tools name files by `file:` URLs, and get them back that way.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'<').add(b'>').add(b'?');

/// The path that a name means.
pub(super) fn to_path(name: &str) -> Cow<'_, str> {
    let Some(url) = name.strip_prefix("file://") else { return name.into() };
    let url = url.split(['?', '#']).next().unwrap_or(url);
    percent_decode_str(if cfg!(windows) { url.trim_start_matches('/') } else { url }).decode_utf8_lossy()
}

/// A path, spelled as a URL if `model` is one.
pub(super) fn spelled_like(model: &str, path: &str) -> String {
    if model.starts_with("file://") && std::path::Path::new(path).is_absolute() {
        let path = path.replace(std::path::MAIN_SEPARATOR, "/");
        format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
    } else {
        path.to_owned()
    }
}

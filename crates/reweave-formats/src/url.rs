//! A map names files by URLs relative to itself. This turns paths into those and back, by text alone.

use std::path::{Component, Path, PathBuf};

use ::url::Url;
use percent_encoding::percent_decode_str;

/// The URL by which a map in `folder` names the file at `path`.
///
/// Relative paths start at the working directory. Only what a URL parser would misread is escaped.
///
/// ```
/// use std::path::Path;
///
/// let url = reweave_formats::relative_url(Path::new("/app/src/día #1.by"), Path::new("/app/dist"));
/// assert_eq!(url, "../src/día %231.by");
/// ```
pub fn relative_url(path: &Path, folder: &Path) -> String {
    let (mut path, mut folder) = (normalize(path), normalize(folder));
    if path.has_root() != folder.has_root() || folder.starts_with("..") {
        (path, folder) = (absolute(&path), absolute(&folder));
    }
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 && path.has_root() {
        return from_path(&path.to_string_lossy());
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    from_path(&up.chain(down).collect::<Vec<_>>().join("/"))
}

/// The URL that stands for a path as it is.
pub(crate) fn from_path(path: &str) -> String {
    let url = escape(&path.replace(std::path::MAIN_SEPARATOR, "/"));
    match scheme(&url) {
        None => url,
        // Only a path that starts with a drive is absolute and looks as if it had a scheme.
        Some(_) => Url::from_file_path(path).map_or_else(|()| format!("./{url}"), String::from),
    }
}

/// Whether a name is a URL such as `webpack:///a.js`, and not a path.
pub(crate) fn is_absolute_url(name: &str) -> bool {
    scheme(name).is_some_and(|scheme| scheme.len() > 1 && name[scheme.len()..].starts_with(":/"))
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// A folder and each one above it, up to the root of the file system. They are relative if it is.
pub(crate) fn folders_from(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folders =
        std::iter::successors(Some(normalize(folder)), |folder| Some(normalize(&folder.join(".."))));
    folders.take(absolute(folder).components().count())
}

/// Each way to cut a path into a folder and the rest, with the longest rest first.
pub(crate) fn endings(path: &Path) -> impl Iterator<Item = (&Path, &Path)> {
    let starts: Vec<_> = path.ancestors().skip(1).collect();
    starts.into_iter().rev().filter_map(move |start| Some((start, path.strip_prefix(start).ok()?)))
}

pub(crate) fn absolute(path: &Path) -> PathBuf {
    normalize(&std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned()))
}

/// The files that a map in `folder` may mean by `url`, likeliest first: most tools write plain paths, and
/// the standard says URLs. There are none for a URL such as `webpack:///a.js`.
pub(crate) fn to_paths(url: &str, folder: &Path) -> Vec<PathBuf> {
    let Some(decoded) = to_path(url, folder) else { return Vec::new() };
    if !url.contains(['%', '\\', '?', '#']) {
        return vec![decoded];
    }
    let literal = scheme(url).is_none().then(|| normalize(&folder.join(url)));
    let mut paths: Vec<_> =
        [literal, Some(decoded), to_path(split_query(url).0, folder)].into_iter().flatten().collect();
    paths.dedup();
    paths
}

/// The file that a map in `folder` means by `url`, or `None` for a URL such as `webpack:///a.js`.
///
/// A query or fragment stays in the name, since `a.vue?type=script` is another text than `a.vue`.
pub(crate) fn to_path(url: &str, folder: &Path) -> Option<PathBuf> {
    let url = &url.replace('\\', "/");
    let path = match scheme(url) {
        None if url.is_empty() || url.starts_with("//") => return None,
        None => url,
        Some(scheme) if scheme.eq_ignore_ascii_case("file") => {
            let url = Url::parse(&url.replace('?', "%3F").replace('#', "%23")).ok()?;
            return url.to_file_path().ok();
        }
        // Tools on Windows write `C:\src\a.ts` as it is.
        Some(drive) if drive.len() == 1 && cfg!(windows) => url,
        Some(_) => return None,
    };
    Some(normalize(&folder.join(unescape(path))))
}

/// Undoes percent escapes. Most tools write plain paths, so whatever is no escape stays as it is.
pub(crate) fn unescape(url: &str) -> String {
    percent_decode_str(url).decode_utf8().map_or_else(|_| url.to_owned(), Into::into)
}

/// Makes a path with `/` separators safe as a URL.
fn escape(path: &str) -> String {
    let mut url = String::with_capacity(path.len());
    for (offset, character) in path.char_indices() {
        // Parsers trim spaces at the ends of a URL, and take a backslash for a slash.
        let is_trimmed = character == ' ' && (offset == 0 || offset + 1 == path.len());
        if is_trimmed || character.is_ascii_control() || matches!(character, '%' | '#' | '?' | '\\') {
            url.push_str(percent_encoding::percent_encode_byte(character as u8));
        } else {
            url.push(character);
        }
    }
    url
}

/// The URL that means in the folder `to` what `url` means in `from`.
pub(crate) fn rebase(url: &str, from: &Path, to: &Path) -> String {
    if url.is_empty() || url.starts_with(['/', '\\']) || scheme(url).is_some() {
        return url.to_owned();
    }
    let url = &url.replace('\\', "/");
    let way_back = relative_url(from, to);
    let joined =
        without_dots(&if way_back.is_empty() { url.to_owned() } else { format!("{way_back}/{url}") });
    // A way that climbs out of `to` and down into it again can be shorter.
    let (way, name) = url.split_at(split_query(url).0.rfind('/').map_or(0, |slash| slash + 1));
    let direct = match to_path(&format!("./{way}"), from).map(|folder| relative_url(&folder, to)) {
        Some(way) if !way.is_empty() => format!("{way}/{name}"),
        _ if scheme(name).is_some() => format!("./{name}"),
        _ => name.to_owned(),
    };
    let depth = |url: &str| url.matches('/').count();
    if !name.is_empty() && !way.contains('%') && depth(&direct) < depth(&joined) { direct } else { joined }
}

/// Resolves a reference against a base, as in RFC 3986. The base may itself be relative.
pub(crate) fn resolve(base: &str, reference: &str) -> String {
    if scheme(reference).is_some() {
        return reference.to_owned();
    }
    let (base_scheme, rest) = base.split_at(scheme(base).map_or(0, |scheme| scheme.len() + 1));
    if reference.starts_with("//") {
        return format!("{base_scheme}{reference}");
    }
    let (rest, _) = split_query(rest);
    let host_len = rest.strip_prefix("//").map_or(0, |host| 2 + host.find('/').unwrap_or(host.len()));
    let (host, base_path) = rest.split_at(host_len);
    let (path, query) = split_query(reference);
    let path = match base_path.rfind('/') {
        _ if path.is_empty() => base_path.to_owned(),
        _ if path.starts_with('/') => path.to_owned(),
        Some(slash) => format!("{}{path}", &base_path[..=slash]),
        None if host.is_empty() => path.to_owned(),
        None => format!("/{path}"),
    };
    format!("{base_scheme}{host}{}{query}", without_dots(&path))
}

pub(crate) fn split_query(url: &str) -> (&str, &str) {
    url.split_at(url.find(['?', '#']).unwrap_or(url.len()))
}

fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    let is_valid = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    is_valid.then_some(scheme)
}

/// Removes `.` and `..` from the path of a URL, but for the `..` that lead a relative one.
fn without_dots(path: &str) -> String {
    let (root, relative) = path.split_at(usize::from(path.starts_with('/')));
    let mut kept = Vec::new();
    for part in relative.split('/') {
        match part {
            "." => {}
            ".." if kept.last().is_some_and(|&last| last != "..") => _ = kept.pop(),
            ".." if !root.is_empty() => {}
            _ => kept.push(part),
        }
    }
    if matches!(relative.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    format!("{root}{}", kept.join("/"))
}

/// Removes `.` and `..` from a path, as a URL parser would: without following links.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match (part, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}

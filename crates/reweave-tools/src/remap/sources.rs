//! Finds a map's sources here, when it names them as a bundler or another machine knew them.

use std::path::{Path, PathBuf};

use reweave::Source;
use reweave_formats::MapFile;

use super::paths;
use crate::map_file;

/// The sources of `file`, each under the path of its file here if there is one. `doubt` hears of each file
/// that was taken on little evidence.
pub(super) fn found_here(file: &MapFile, mut doubt: impl FnMut(&str, &str)) -> Vec<Source> {
    let found = |(index, source): (u32, &Source)| {
        let spelling = file.source_map().source_url(index).filter(|_| !Path::new(source.name()).is_file())?;
        let parts = paths::parts(&spelling);
        let has_content = source.digest().is_some();
        // With no content to compare, a file name alone says too little.
        let fewest = paths::library_depth(&parts).map_or(if has_content { 1 } else { 2 }, |depth| depth + 1);
        (fewest.min(parts.len()).max(1)..=parts.len()).rev().find_map(|count| {
            let ending = PathBuf::from_iter(&parts[parts.len() - count..]);
            let folders = file.path().ancestors().skip(1).chain([Path::new("")]);
            let mut files = folders.filter_map(|folder| read(&folder.join(&ending)));
            let here = files.find(|here| !has_content || is_same(here, source))?;
            if !has_content && count < parts.len() {
                doubt(source.name(), here.name());
            }
            Some(if source.text().is_some() {
                source.renamed(here.name())
            } else {
                here.with_line_ends(source.line_ends())
            })
        })
    };
    let found: Vec<_> = (0..).zip(file.sources()).map(found).collect();
    found
        .into_iter()
        .zip(file.sources())
        .map(|(here, source)| here.unwrap_or_else(|| source.clone()))
        .collect()
}

/// Whether the file at a source's path has other lines than the text that the map holds.
pub(super) fn has_changed(source: &Source) -> bool {
    source.text().is_some() && read(source.name().as_ref()).is_some_and(|here| !is_same(&here, source))
}

fn read(path: &Path) -> Option<Source> {
    let text = String::from_utf8(map_file::read_named(path).ok()?).ok()?;
    Some(Source::new(path.strip_prefix(".").unwrap_or(path).to_str()?, text))
}

/// A checkout may have other line ends than the build had.
fn is_same(here: &Source, source: &Source) -> bool {
    match here.text().zip(source.text()) {
        Some((a, b)) => a.trim_start_matches('\u{feff}').lines().eq(b.trim_start_matches('\u{feff}').lines()),
        None => here.has_same_content(source),
    }
}

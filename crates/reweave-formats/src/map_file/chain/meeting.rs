//! What is known of the file between two steps: its paths and its text.

use std::path::{Component, Path, PathBuf};

use reweave_map::Source;

use crate::error::{Error, ErrorKind};
use crate::map_file::MapFile;
use crate::map_file::texts::beside;
use crate::source_map::BOM;
use crate::{link, url};

impl MapFile {
    /// The paths that the output may go by.
    pub(super) fn output_paths(&self) -> impl Iterator<Item = PathBuf> {
        let named = Some(self.output.name()).filter(|name| !name.is_empty()).map(PathBuf::from);
        named.into_iter().chain(beside(&self.path))
    }

    /// Whether `source` has the output's file name, in whatever folder.
    pub(super) fn is_namesake(&self, source: &Source) -> bool {
        let name = Path::new(url::split_query(source.name()).0).file_name();
        self.output_paths()
            .any(|path| [name, Path::new(source.name()).file_name()].contains(&path.file_name()))
    }

    /// Whether `source` is known to hold another text than the output.
    pub(super) fn has_other_text(&self, source: &Source) -> bool {
        let are_known = self.output.digest().is_some() && source.digest().is_some();
        are_known && !is_same_text(&self.output, source) && !self.may_have_gained_links(source)
    }

    /// Without the text, a linking comment at its end cannot be told from a change.
    fn may_have_gained_links(&self, source: &Source) -> bool {
        self.is_exact() && source.text().is_none() && source.len() > self.output.len()
    }

    /// Fails if `joint`, a source of `later`, cannot be this map's output, and gives a warning if it may not be.
    pub(super) fn check_meets(&self, later: &Self, joint: &Source) -> Result<Option<Error>, Error> {
        if self.output.digest().is_none() || joint.digest().is_none() || is_same_text(&self.output, joint) {
            return Ok(None);
        }
        let (earlier, reader, name) = (self.path.display(), later.path.display(), joint.name());
        let message = format!("`{reader}` was made from another `{name}` than the output of `{earlier}`");
        // A foreign map's output is only what lies beside it now, which a later step may have overwritten.
        if self.may_have_gained_links(joint) || !self.is_exact() && self.is_namesake(joint) {
            return Ok(Some(Error::new(ErrorKind::Ambiguous, "", format_args!("it seems that {message}"))));
        }
        Err(Error::new(ErrorKind::Stale, "", format_args!("the maps do not meet: {message}")))
    }

    /// The file that a source is, unless it has no name or is named by a URL such as `webpack:///a.js`.
    pub(super) fn source_path(&self, source: usize) -> Option<&Path> {
        url::to_path(&self.standard.source_url(source as u32)?, Path::new(""))?;
        Some(Path::new(self.sources[source].name()))
    }

    /// The path that a source's name spells, without the root that only its tool knew.
    ///
    /// It is `src/a.js` for `webpack://app/./src/a.js?1f`, and also for a plain `src/a.js`.
    pub(super) fn source_tail(&self, source: usize) -> Option<PathBuf> {
        let name = self.standard.source_url(source as u32)?.replace('\\', "/");
        let path = match url::split_query(&name).0.split_once("://") {
            Some((_, rest)) => {
                let (_namespace, path) = rest.split_once("/./").or_else(|| rest.split_once('/'))?;
                path.strip_prefix("[project]/").unwrap_or(path)
            }
            None => url::split_query(&name).0,
        };
        let path = url::normalize(Path::new(&url::unescape(path)));
        Some(
            path.components()
                .filter(|part| !matches!(part, Component::RootDir | Component::Prefix(_)))
                .collect(),
        )
    }
}

/// Whether two texts are known to be equal, but for linking comments and a byte order mark.
pub(super) fn is_same_text(a: &Source, b: &Source) -> bool {
    match a.text().zip(b.text()) {
        Some((a, b)) => essence(a) == essence(b),
        None => a.digest().is_some() && a.digest() == b.digest(),
    }
}

/// A text without what tools add to it or drop from it in passing.
pub(super) fn essence(text: &str) -> &str {
    link::without_links(text.strip_prefix(BOM).unwrap_or(text))
}

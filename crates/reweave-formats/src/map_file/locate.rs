//! Finds the map of a generated file.

use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind};
use crate::link::Links;
use crate::url;

/// Where a generated file keeps its map.
pub(super) enum Place {
    /// In the generated file itself, which has this path, as this JSON.
    Inline(PathBuf, String),
    /// In the file that its link names: the first of these that can be read.
    Linked(Vec<PathBuf>),
    /// It has no link, so here if anywhere.
    Beside(PathBuf),
}

impl Place {
    pub(super) fn of_map(generated: &Path, links: &Links) -> Result<Self, Error> {
        if let Some(json) = links.inline_map()? {
            return Ok(Self::Inline(generated.to_owned(), json));
        }
        let Some(link) = links.map_url() else {
            return Ok(Self::Beside(generated.with_added_extension("map")));
        };
        let paths = url::to_paths(link, url::folder_of(generated));
        if paths.is_empty() {
            let message = format!("`{link}` is not a local file");
            return Err(Error::new(ErrorKind::Unsupported, "sourceMappingURL", message));
        }
        Ok(Self::Linked(paths))
    }

    /// The path and the contents of the map. Only a map that nothing names may be missing.
    pub(super) fn read(
        self,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Option<(PathBuf, Vec<u8>)>, Error> {
        let paths = match self {
            Self::Inline(path, json) => return Ok(Some((path, json.into_bytes()))),
            Self::Beside(path) => return Ok(read(&path).ok().map(|contents| (path, contents))),
            Self::Linked(paths) => paths,
        };
        let mut found = Ok(None);
        for path in paths {
            match read(&path) {
                Ok(contents) => return Ok(Some((path, contents))),
                Err(error) => found = Err(unreadable(&path, &error)),
            }
        }
        found
    }
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::MissingText, "", format_args!("cannot read `{}`: {error}", path.display()))
}

//! Map files on disk: the one way to open one, and to write one beside its text.

#[cfg(feature = "cli")]
mod flags;

use std::env;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use reweave_formats::{Chain, MapFile, ReadOptions};

#[cfg(feature = "cli")]
pub(crate) use self::flags::{ContentFlags, MapFlags, OutputFlags, open, show_warnings};
use crate::input;
pub(crate) use crate::input::read_named;
use crate::output::folder_of;

/// Opens a map, or a generated file that has one, with its texts. A stale map is an error.
pub(crate) fn open_with(path: &Path, options: &ReadOptions) -> Result<MapFile> {
    // The user's own path may be a pipe, unlike those that the map goes on to name.
    let mut contents = Some(input::read_bytes(path)?);
    let real = real_place(path).filter(|_| path.is_file());
    let read = |named: &Path| contents.take().map_or_else(|| read_named(named), Ok);
    MapFile::open(real.as_deref().unwrap_or(path), options, read).with_context(|| input::name(path))
}

/// The map from the output of `file` to the files that nothing generated. Its warnings start with those of `file`.
pub(crate) fn follow(file: MapFile, options: &ReadOptions) -> Result<MapFile> {
    Ok(follow_chain(Chain::new([file])?, options)?.join()?)
}

/// Adds the map of each source that has one on disk.
pub(crate) fn follow_chain(chain: Chain, options: &ReadOptions) -> Result<Chain> {
    Ok(chain.follow(options, read_named, |path| real_place(path).unwrap_or_else(|| path.to_owned()))?)
}

/// `OUT.map`.
pub(crate) fn map_path(output: &Path) -> PathBuf {
    output.with_added_extension("map")
}

/// Where a file really is, if a link leads to its folder. A `..` in a map starts from there, for the
/// operating system and for Node. The file and its folders need not exist yet.
pub(crate) fn real_place(path: &Path) -> Option<PathBuf> {
    let folder = folder_of(path);
    let link = folder.ancestors().find(|ancestor| ancestor.is_symlink())?;
    let real = dunce::canonicalize(link).ok()?.join(path.strip_prefix(link).ok()?);
    let here = env::current_dir().ok().filter(|_| !path.components().any(|part| part == Component::RootDir));
    Some(here.and_then(|here| Some(real.strip_prefix(here).ok()?.to_owned())).unwrap_or(real))
}

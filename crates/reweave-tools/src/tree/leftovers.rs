//! Finds what earlier builds left in the output folder, and this one does not write.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use reweave_formats::{MapFile, ReadOptions};

use super::jobs::Job;
use super::report::Outcome;
use super::{Build, scan};
use crate::map_file::{map_path, read_named, real_place};
use crate::output::Staged;

pub(super) enum Leftover {
    /// An output whose own map names a source that does not exist.
    Orphan,
    /// Our map for an output that now has none.
    OldMap,
    /// A file that a killed build had not yet put in its place.
    Temporary,
}

impl Build {
    pub(super) fn leftovers(&self, jobs: &[Job], outcomes: &[Outcome]) -> Vec<(PathBuf, Leftover)> {
        let Some(folder) = &self.output else { return Vec::new() };
        let written =
            outcomes.iter().flat_map(|it| &it.outputs).filter_map(|it| it.strip_prefix(folder).ok());
        let claimed: HashSet<_> =
            jobs.iter().flat_map(Job::outputs).chain(written.map(Path::to_owned)).collect();
        let direction = self.transpiler.direction();
        let extensions =
            direction.further.iter().map(|it| &it.extension).chain([&direction.output_extension]);
        let endings: Vec<_> = extensions.map(|extension| format!(".{extension}")).collect();
        let is_generated = |file: &Path| endings.iter().any(|it| file.to_string_lossy().ends_with(it));
        let leftover = |file: &Path| {
            let path = folder.join(file);
            let kind = match file.extension() {
                _ if Staged::is_temporary(file) => Leftover::Temporary,
                _ if is_generated(file) && has_lost_its_source(&path) => Leftover::Orphan,
                Some(found) if found == "map" && claimed.contains(&file.with_extension("")) => {
                    our_map(&path).map(|_| Leftover::OldMap)?
                }
                _ => return None,
            };
            Some((path, kind))
        };
        let files = scan(folder, Some(&self.source)).unwrap_or_default().files;
        files
            .iter()
            .filter(|file| !claimed.contains(&file.relative))
            .filter_map(|file| leftover(&file.relative))
            .collect()
    }
}

/// Whether the map of `output` shows that it was made from `source`, and that nobody has changed it since.
pub(super) fn is_made_from(output: &Path, source: &Path) -> bool {
    let output = real_place(output).unwrap_or_else(|| output.to_owned());
    // The sources have changed, which must not count.
    let is_own =
        |path: &Path| [output.file_name(), map_path(&output).file_name()].contains(&path.file_name());
    let read = |path: &Path| if is_own(path) { read_named(path) } else { Err(ErrorKind::NotFound.into()) };
    let map = MapFile::open(&output, &ReadOptions::lenient(), read).ok().filter(MapFile::is_exact);
    let first = map.as_ref().and_then(|map| map.sources().first());
    first.is_some_and(|first| same_file::is_same_file(first.name(), source).unwrap_or(false))
}

/// The other sources of its map were only included.
fn has_lost_its_source(output: &Path) -> bool {
    let is_gone =
        |map: MapFile| map.sources().first().is_none_or(|source| !Path::new(source.name()).exists());
    our_map(&map_path(output)).is_some_and(is_gone)
}

pub(super) fn our_map(path: &Path) -> Option<MapFile> {
    MapFile::read(path, read_named(path).ok()?, &ReadOptions::lenient()).ok().filter(MapFile::is_exact)
}

//! Finds what earlier builds left in the output folder, and this one does not write.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use reweave_formats::{MapFile, ReadOptions};

use super::jobs::Job;
use super::{Build, scan};
use crate::map_file::{map_path, read_named};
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
    pub(super) fn leftovers(&self, jobs: &[Job]) -> Vec<(PathBuf, Leftover)> {
        let Some(folder) = &self.output else { return Vec::new() };
        let claimed: HashSet<_> = jobs.iter().flat_map(Job::outputs).collect();
        let generated = format!(".{}", self.transpiler.direction().output_extension);
        let leftover = |file: &Path| {
            let path = folder.join(file);
            let kind = match file.extension() {
                _ if Staged::is_temporary(file) => Leftover::Temporary,
                _ if file.to_string_lossy().ends_with(&generated) && has_lost_its_source(&path) => {
                    Leftover::Orphan
                }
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

fn has_lost_its_source(output: &Path) -> bool {
    let is_gone = |map: MapFile| map.sources().iter().all(|source| !Path::new(source.name()).exists());
    our_map(&map_path(output)).is_some_and(is_gone)
}

fn our_map(path: &Path) -> Option<MapFile> {
    MapFile::read(path, read_named(path).ok()?, &ReadOptions::lenient()).ok().filter(MapFile::is_exact)
}

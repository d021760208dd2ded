//! Finds what an earlier build made from sources that have gone since.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use reweave_formats::{MapFile, ReadOptions};

use super::jobs::Job;
use super::{Build, scan};
use crate::map_file::{map_path, read_named};

impl Build<'_> {
    /// The outputs that no job claims, and whose own map names a source that does not exist.
    pub(super) fn orphans(&self, jobs: &[Job]) -> Vec<PathBuf> {
        let Some(folder) = self.output() else { return Vec::new() };
        let claimed: HashSet<_> = jobs.iter().flat_map(Job::outputs).collect();
        let files = scan(folder, Some(self.source)).unwrap_or_default().files;
        let unclaimed = files.iter().map(|file| &file.relative).filter(|file| !claimed.contains(*file));
        let extension = self.transpiler.extensions().output;
        let generated = unclaimed.filter(|file| file.extension().is_some_and(|found| found == extension));
        generated.map(|file| folder.join(file)).filter(|file| has_lost_its_source(file)).collect()
    }
}

fn has_lost_its_source(output: &Path) -> bool {
    let path = map_path(output);
    let map =
        read_named(&path).ok().and_then(|json| MapFile::read(&path, json, &ReadOptions::lenient()).ok());
    map.is_some_and(|map| {
        map.is_exact() && map.sources().iter().all(|source| !Path::new(source.name()).exists())
    })
}

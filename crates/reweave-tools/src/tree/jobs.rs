//! Decides what each file of a tree becomes.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Error, anyhow};

use super::Build;
use super::scan::SourceFile;
use crate::map_file::map_path;

/// One input and the files it yields. Paths are relative to the two roots.
pub(crate) struct Job {
    pub(crate) source: SourceFile,
    pub(crate) output: PathBuf,
    map: Option<PathBuf>,
    pub(crate) action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Transpile,
    Copy,
}

impl Job {
    fn new(source: SourceFile, Build { transpiler, save_options, .. }: &Build) -> Self {
        if transpiler.takes(&source.relative) {
            let output = transpiler.output_path(&source.relative);
            Self { map: save_options.map_file(&output), output, source, action: Action::Transpile }
        } else {
            Self { output: source.relative.clone(), map: None, source, action: Action::Copy }
        }
    }

    pub(crate) fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        [self.output.clone()].into_iter().chain(self.map.clone())
    }
}

/// The jobs whose outputs are theirs alone, and an error for each output that two inputs claim.
pub(crate) fn assign(files: Vec<SourceFile>, build: &Build) -> (Vec<Job>, Vec<Error>) {
    let root = &build.source;
    let is_built = |file: &SourceFile| !(build.transpiler.direction().is_header)(&root.join(&file.relative));
    let mut jobs: Vec<_> = files.into_iter().filter(is_built).map(|file| Job::new(file, build)).collect();
    drop_replaced_maps(&mut jobs);
    let folders: HashSet<&Path> = jobs.iter().flat_map(|job| job.output.ancestors().skip(1)).collect();
    let mut claims = HashMap::new();
    let mut contested = HashSet::new();
    let mut errors = Vec::new();
    for (index, job) in jobs.iter().enumerate() {
        for output in job.outputs() {
            let rival = match claims.insert(output.clone(), index) {
                Some(other) => {
                    contested.insert(other);
                    &jobs[other].source.relative
                }
                None if folders.contains(output.as_path()) => &output,
                None => continue,
            };
            contested.insert(index);
            errors.push(anyhow!(
                "{} and {} would both be written to {}; rename or remove one",
                root.join(rival).display(),
                root.join(&job.source.relative).display(),
                output.display()
            ));
        }
    }
    let alone = jobs.into_iter().enumerate().filter(|(index, _)| !contested.contains(index));
    (alone.map(|(_, job)| job).collect(), errors)
}

/// The old map of a file that is transpiled, or of what it becomes, would describe nothing in the output.
fn drop_replaced_maps(jobs: &mut Vec<Job>) {
    let transpiled = jobs.iter().filter(|job| job.action == Action::Transpile);
    let replaced: HashSet<_> =
        transpiled.flat_map(|job| [&job.source.relative, &job.output]).map(|file| map_path(file)).collect();
    jobs.retain(|job| !replaced.contains(&job.source.relative));
}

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
    /// The further outputs that a run may have, unless another input has a claim to one of their files.
    pub(super) further: Vec<PathBuf>,
    /// The files of those others, each with that input.
    pub(super) taken: Vec<(PathBuf, PathBuf)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Transpile,
    Copy,
}

impl Job {
    fn new(source: SourceFile, Build { transpiler, save_options, .. }: &Build) -> Self {
        let (output, map, action) = if transpiler.takes(&source.relative) {
            let output = transpiler.output_path(&source.relative);
            (output.clone(), save_options.map_file(&output), Action::Transpile)
        } else {
            (source.relative.clone(), None, Action::Copy)
        };
        Self { source, output, map, action, further: Vec::new(), taken: Vec::new() }
    }

    /// The files that it yields whatever its text.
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
    let above = jobs.iter().flat_map(|job| job.output.ancestors().skip(1));
    let folders: HashSet<_> = above.map(Path::to_owned).collect();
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
                None if folders.contains(&output) => &output,
                None => continue,
            };
            contested.insert(index);
            errors.push(contest(root, rival, job, &output));
        }
    }
    // Only a run tells whether it has a further output, so these claims give way to all others.
    let direction = build.transpiler.direction();
    for index in 0..jobs.len() {
        for further in &direction.further {
            if jobs[index].action == Action::Copy {
                break;
            }
            let text = direction.beside(&jobs[index].output, &further.extension);
            let rival_for = |file: PathBuf| {
                let claimant = claims.get(&file).map(|&other: &usize| &jobs[other].source.relative);
                let rival = claimant.or(folders.get(&file))?.clone();
                Some((file, rival))
            };
            let files = [text.clone()].into_iter().chain(build.save_options.map_file(&text));
            let taken: Vec<_> = files.filter_map(rival_for).collect();
            if taken.is_empty() {
                claims.insert(text.clone(), index);
                jobs[index].further.push(text);
            }
            jobs[index].taken.extend(taken);
        }
    }
    let alone = jobs.into_iter().enumerate().filter(|(index, _)| !contested.contains(index));
    (alone.map(|(_, job)| job).collect(), errors)
}

pub(super) fn contest(root: &Path, rival: &Path, job: &Job, output: &Path) -> Error {
    anyhow!(
        "{} and {} would both be written to {}; rename or remove one",
        root.join(rival).display(),
        root.join(&job.source.relative).display(),
        output.display()
    )
}

/// The old map of a file that is transpiled, or of what it becomes, would describe nothing in the output.
fn drop_replaced_maps(jobs: &mut Vec<Job>) {
    let transpiled = jobs.iter().filter(|job| job.action == Action::Transpile);
    let replaced: HashSet<_> =
        transpiled.flat_map(|job| [&job.source.relative, &job.output]).map(|file| map_path(file)).collect();
    jobs.retain(|job| !replaced.contains(&job.source.relative));
}

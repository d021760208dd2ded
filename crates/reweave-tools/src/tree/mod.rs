//! Transpiles a tree of files into another, on all cores.

mod destination;
mod jobs;
mod leftovers;
mod reads;
mod report;
mod scan;
mod watch;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use reweave::Diagnostic;

use self::destination::{Change, Destination};
use self::jobs::{Action, Job};
use self::leftovers::{Leftover, is_made_from, our_map};
pub use self::report::BuildReport;
use self::report::{Outcome, Said};
pub use self::scan::scan;
use crate::map_file::map_path;
use crate::output::permissions::Umask;
use crate::{Error, SaveOptions, Transpiler};

/// Transpiles a folder into another, as the `build` command does.
///
/// Files that are not sources are copied. Version-control folders, virtual environments, caches and the
/// output folder are left alone, and an output that is up to date is not written again.
///
/// ```
/// use reweave_tools::{Build, Language};
///
/// # let folder = tempfile::tempdir()?;
/// # let (src, dist) = (folder.path().join("src"), folder.path().join("dist"));
/// # std::fs::create_dir(&src)?;
/// # let language = Language::new("dc", "c", reweave::Pipeline::new());
/// std::fs::write(src.join("main.dc"), "int x;\n")?;
/// let report = Build::new(language.transpiler(), &src).output(&dist).run()?;
///
/// assert!(report.succeeded());
/// assert_eq!(report.to_string(), "1 transpiled");
/// assert!(dist.join("main.c").is_file() && dist.join("main.c.map").is_file());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Build {
    transpiler: Transpiler,
    source: PathBuf,
    output: Option<PathBuf>,
    check: bool,
    save_options: SaveOptions,
    threads: usize,
    progress: Box<dyn Fn(usize, usize) + Send + Sync>,
}

/// What a tree holds now.
struct Survey {
    jobs: Vec<Job>,
    /// Those without a job too.
    inputs: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    report: BuildReport,
}

impl Build {
    /// A build of the folder `source`. Until it has an [`output`](Self::output), it only finds out whether
    /// every file transpiles.
    pub fn new(transpiler: Transpiler, source: impl Into<PathBuf>) -> Self {
        let (source, save_options, progress) = (source.into(), SaveOptions::new(), Box::new(|_, _| {}));
        Self { transpiler, source, output: None, check: false, save_options, threads: 0, progress }
    }

    /// Sets the folder to write to.
    pub fn output(self, folder: impl Into<PathBuf>) -> Self {
        Self { output: Some(folder.into()), ..self }
    }

    /// Sets whether to write nothing, and to report which outputs are [out of date](BuildReport::outdated).
    pub fn check(self, check: bool) -> Self {
        Self { check, ..self }
    }

    /// Sets how each text is saved with its map.
    pub fn save_options(self, save_options: SaveOptions) -> Self {
        Self { save_options, ..self }
    }

    /// Sets how many threads to use. With 0, the default, there is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets a function that is told how many files are done, and of how many: first 0, and then after each.
    pub fn progress(self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Box::new(progress), ..self }
    }

    /// Builds every file. A bad one is in the report, and does not stop the rest.
    ///
    /// # Errors
    ///
    /// The source folder cannot be read, or the output folder cannot be made or is the source folder.
    pub fn run(&self) -> Result<BuildReport, Error> {
        let pool = self.pool().map_err(Error)?;
        let Survey { jobs, inputs, mut report, .. } = self.survey().map_err(Error)?;
        let destination = pool.install(|| self.destination(&inputs));
        let outcomes = pool.install(|| self.perform(&Vec::from_iter(&jobs), &destination, &mut report));
        for (path, leftover) in self.leftovers(&jobs, &outcomes) {
            let advice = match leftover {
                Leftover::Temporary if !destination.dry_run && destination.remove(&path) => continue,
                Leftover::Temporary => "a build that was killed; delete it",
                Leftover::Orphan => "a source that is gone; delete it and its map",
                Leftover::OldMap => "a build that wrote a map there; delete it",
            };
            // Only a warning: with its source gone, an output may be all that is left of it.
            report.note(vec![Diagnostic::warning(format!("{} is left from {advice}", path.display()))]);
            report.outdated.extend(self.check.then_some(path));
        }
        Ok(report)
    }

    fn pool(&self) -> Result<ThreadPool> {
        // As much stack as a main thread has, so that a build takes whatever a single run does.
        let pool = ThreadPoolBuilder::new().stack_size(8 << 20).num_threads(self.threads);
        pool.build().context("cannot start the threads")
    }

    fn survey(&self) -> Result<Survey> {
        ensure!(!self.save_options.has_one_map_file(), "the maps of a build cannot all go to one file");
        self.output.iter().try_for_each(|output| self.prepare(output))?;
        let mut report = BuildReport::new(self.output.is_some());
        let scan = scan(&self.source, self.output.as_deref())?;
        let inputs: Vec<_> = scan.files.iter().map(|file| self.source.join(&file.relative)).collect();
        report.inputs.extend(inputs.iter().chain(&scan.folders).cloned());
        report.inputs.extend(self.transpiler.settings_files(&self.source));
        let (jobs, contests) = jobs::assign(scan.files, self);
        report.note(scan.skipped.into_iter().map(Diagnostic::warning).collect());
        scan.errors
            .into_iter()
            .chain(contests)
            .for_each(|error| _ = report.record(Action::Copy, Said::default(), Err(error)));
        Ok(Survey { jobs, inputs, folders: scan.folders, report })
    }

    fn prepare(&self, output: &Path) -> Result<()> {
        ensure!(
            output.is_dir() || !output.exists(),
            "cannot write into {}: it is not a folder",
            output.display()
        );
        if !self.check && self.source.is_dir() {
            // Only a folder that exists can be told apart from the sources: think of `new/../src`.
            fs::create_dir_all(output).with_context(|| format!("cannot write {}", output.display()))?;
        }
        ensure!(
            !(output.is_dir() && self.source.is_dir() && same_file::is_same_file(output, &self.source)?),
            "cannot build {} into itself: its outputs would be taken for inputs; name another folder",
            self.source.display()
        );
        Ok(())
    }

    fn destination(&self, inputs: &[PathBuf]) -> Destination {
        let inputs = inputs.par_iter().filter_map(|input| input.canonicalize().ok()).collect();
        Destination { inputs, dry_run: self.check || self.output.is_none(), umask: Umask::current() }
    }

    fn input_of(&self, job: &Job) -> PathBuf {
        self.source.join(&job.source.relative)
    }

    fn perform(&self, jobs: &[&Job], destination: &Destination, report: &mut BuildReport) -> Vec<Outcome> {
        // The largest go first, so that no core ends up alone with one.
        let mut queue: Vec<_> = jobs.iter().copied().enumerate().collect();
        queue.sort_by_key(|(_, job)| std::cmp::Reverse(job.source.metadata.len()));
        let (count, total) = (Mutex::new(0), queue.len());
        (self.progress)(0, total);
        let work = |(index, job): (usize, &Job)| {
            let mut said = Said::default();
            let result = self.build_file(job, destination, &mut said);
            let mut count = count.lock().unwrap_or_else(PoisonError::into_inner);
            *count += 1;
            (self.progress)(*count, total);
            (index, job.action, said, result)
        };
        let mut done: Vec<_> = queue.into_iter().par_bridge().map(work).collect();
        done.sort_by_key(|&(index, ..)| index);
        done.into_iter().map(|(_, action, said, result)| report.record(action, said, result)).collect()
    }

    fn build_file(&self, job: &Job, destination: &Destination, said: &mut Said) -> Result<Change> {
        let source = self.input_of(job);
        if job.action == Action::Copy {
            let Some(output) = self.output.as_ref().map(|it| it.join(&job.output)) else {
                return Ok(Change::None);
            };
            let change = destination.copy(&source, &output, &job.source.metadata)?;
            said.outputs = vec![output];
            return Ok(change);
        }
        let (direction, reads) = (self.transpiler.direction(), RefCell::default());
        let run = self.transpiler.run_file_with(&source, &|path| reads::load(path, &reads), None);
        said.reads = reads.take();
        said.diagnostics =
            run.as_ref().map_or_else(|error| error.diagnostics(), |it| it.diagnostics()).into();
        said.note = run.as_ref().ok().and_then(&*direction.note).map(|note| (note, source.clone()));
        let (Ok(run), Some(folder)) = (run, &self.output) else { return Ok(Change::None) };

        let rendered = self.save_options.render_run(&run, direction, &folder.join(&job.output))?;
        said.diagnostics.extend(rendered.warnings);
        let outputs: Vec<_> = rendered.files.iter().map(|(path, _)| path.clone()).collect();
        let is_yielded = |file: &PathBuf| outputs.contains(&folder.join(file));
        if let Some((file, rival)) = job.taken.iter().find(|(file, _)| is_yielded(file)) {
            return Err(jobs::contest(&self.source, rival, job, file));
        }
        let mut change = destination.write(&rendered.files, &job.source.metadata, run.files_read())?;
        let dropped = job.further.iter().filter(|file| !is_yielded(file)).map(|file| folder.join(file));
        for stale in dropped.filter(|path| is_made_from(path, &source)) {
            change = if destination.dry_run {
                Change::Needed(stale)
            } else {
                remove_with_map(&stale, destination)?
            };
        }
        said.outputs = outputs;
        Ok(change)
    }
}

fn remove_with_map(output: &Path, destination: &Destination) -> Result<Change> {
    let map = Some(map_path(output)).filter(|map| our_map(map).is_some());
    for path in [output].into_iter().chain(map.as_deref()) {
        ensure!(
            destination.remove(path),
            "cannot remove {}, which its source no longer yields",
            path.display()
        );
    }
    Ok(Change::Written)
}

impl fmt::Debug for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Build")
            .field("source", &self.source)
            .field("output", &self.output)
            .finish_non_exhaustive()
    }
}

//! Transpiles a tree of files into another, on all cores.

mod destination;
mod jobs;
mod leftovers;
mod report;
mod scan;
mod watch;

use std::path::{Path, PathBuf};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use self::destination::{Change, Destination};
use self::jobs::{Action, Job};
use self::leftovers::Leftover;
pub(crate) use self::report::Report;
pub(crate) use self::scan::scan;
use crate::map_file::MapFlags;
use crate::output::permissions::Umask;
use crate::transpiler::Transpiler;
use crate::{diagnostics, terminal};

pub(crate) struct Build<'a> {
    pub(crate) source: &'a Path,
    pub(crate) mode: Mode<'a>,
    pub(crate) transpiler: &'a Transpiler,
    pub(crate) map_flags: &'a MapFlags,
    pub(crate) columns: reweave::ColumnUnit,
    /// Leave out the progress bar and the summary.
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Mode<'a> {
    /// Bring this folder up to date.
    Write(&'a Path),
    /// Write nothing, and report what is out of date in this folder.
    Compare(&'a Path),
    /// Only find out whether every file transpiles.
    Verify,
}

/// What a tree holds now.
struct Survey {
    jobs: Vec<Job>,
    /// Those without a job too.
    inputs: Vec<PathBuf>,
    report: Report,
}

impl Build<'_> {
    /// Builds every file. A bad one is in the report, and does not stop the rest.
    pub(crate) fn run(&self) -> Result<Report> {
        let Survey { jobs, inputs, mut report } = self.survey()?;
        let destination = self.destination(&inputs);
        self.perform(jobs.iter(), &destination, &mut report);
        for (path, leftover) in self.leftovers(&jobs) {
            let advice = match leftover {
                Leftover::Temporary if !destination.dry_run && destination.remove(&path) => continue,
                Leftover::Temporary => "a build that was killed; delete it",
                Leftover::Orphan => "a source that is gone; delete it and its map",
                Leftover::OldMap => "a build that wrote a map there; delete it",
            };
            report.leftover(&path, advice, self.mode);
        }
        Ok(report)
    }

    fn output(&self) -> Option<&Path> {
        match self.mode {
            Mode::Write(folder) | Mode::Compare(folder) => Some(folder),
            Mode::Verify => None,
        }
    }

    fn survey(&self) -> Result<Survey> {
        let mut report = Report::new(self.mode);
        let scan = scan(self.source, self.output())?;
        let inputs = scan.files.iter().map(|file| self.source.join(&file.relative)).collect();
        let (jobs, contests) = jobs::assign(scan.files, self);
        scan.skipped.into_iter().for_each(|reason| report.warn(reason));
        scan.errors.into_iter().chain(contests).for_each(|error| report.fail(error));
        Ok(Survey { jobs, inputs, report })
    }

    fn destination(&self, inputs: &[PathBuf]) -> Destination {
        let inputs = inputs.par_iter().filter_map(|input| input.canonicalize().ok()).collect();
        Destination { inputs, dry_run: !matches!(self.mode, Mode::Write(_)), umask: Umask::current() }
    }

    fn perform<'j>(
        &self,
        jobs: impl Iterator<Item = &'j Job>,
        destination: &Destination,
        report: &mut Report,
    ) {
        // The largest go first, so that no core ends up alone with one.
        let mut queue: Vec<_> = jobs.enumerate().collect();
        queue.sort_by_key(|(_, job)| std::cmp::Reverse(job.source.metadata.len()));
        let progress = self.progress_bar(queue.len());
        let work = |(index, job): (usize, &Job)| {
            let mut warnings = Vec::new();
            let result = self.build_file(job, destination, &mut warnings);
            progress.inc(1);
            (index, job.action, warnings, result)
        };
        let mut done: Vec<_> = queue.into_iter().par_bridge().map(work).collect();
        progress.finish_and_clear();

        done.sort_by_key(|&(index, ..)| index);
        for (_, action, warnings, result) in done {
            report.record(action, warnings, result);
        }
    }

    fn build_file(&self, job: &Job, destination: &Destination, warnings: &mut Vec<String>) -> Result<Change> {
        let source = self.source.join(&job.source.relative);
        let output = self.output().map(|folder| folder.join(&job.output));
        if job.action == Action::Copy {
            return output
                .map_or(Ok(Change::None), |output| destination.copy(&source, &output, &job.source.metadata));
        }
        let transpiled = self
            .transpiler
            .run_file(&source)
            .map_err(|error| diagnostics::failure(error.diagnostics(), self.columns))?;
        warnings.extend(diagnostics::draw(transpiled.diagnostics(), self.columns));
        let Some(output) = output else { return Ok(Change::None) };
        let files = self.map_flags.files(transpiled.map(), &output)?;
        let map_file = self.map_flags.path_beside(&output);
        warnings.extend(
            self.map_flags.warning(transpiled.map(), map_file.as_deref()).map(terminal::warning_text),
        );
        destination.write(&files, &job.source.metadata)
    }

    /// It draws only on a terminal.
    fn progress_bar(&self, length: usize) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files");
        ProgressBar::new(length as u64).with_style(style.expect("the template is valid"))
    }
}

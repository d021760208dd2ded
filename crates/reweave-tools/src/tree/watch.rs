//! Rebuilds what changes. The watcher polls, which works alike through links, on network mounts and with
//! editors that save by renaming.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::Result;
use notify::{Config, Event, PollWatcher, RecursiveMode, Watcher};

use super::destination::Destination;
use super::jobs::Job;
use super::reads::stamp;
use super::report::{Outcome, Verdict};
use super::{Build, BuildReport, Survey};
use crate::Error;

const SHORTEST_PAUSE: Duration = Duration::from_millis(150);

/// What became of each input. Paths start with the source and output folders.
type Built = HashMap<PathBuf, Outcome>;

impl Build {
    /// Builds every file, and then whatever changes, until `on_report` breaks. It is given the report of
    /// each round.
    ///
    /// A round builds the sources that are new or changed, those that read a file which has changed or
    /// appeared, and those whose outputs were deleted. A change to a settings file builds all. An output is
    /// removed when its source is deleted or no longer yields it.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), in any round.
    pub fn watch(&self, mut on_report: impl FnMut(BuildReport) -> ControlFlow<()>) -> Result<(), Error> {
        self.keep_building(&mut on_report).map_err(Error)
    }

    fn keep_building(&self, on_report: &mut dyn FnMut(BuildReport) -> ControlFlow<()>) -> Result<()> {
        let (pool, mut changes) = (self.pool()?, Changes::new()?);
        let (mut built, mut changed, mut last_notices) = (Built::new(), HashSet::new(), None);
        loop {
            let Survey { jobs, inputs, folders, mut report } = self.survey()?;
            let mut watched: HashSet<_> = folders.into_iter().collect();
            watched.extend(self.transpiler.settings_files(&self.source));
            // A file that came into a new folder before it was watched shows only in another survey.
            let new = changes.watch(&watched);
            if !new.is_empty() {
                changed.extend(new);
                continue;
            }
            let due = self.due(&jobs, &built, &changed);
            let notices = Some(report.diagnostics().map(ToString::to_string).collect::<Vec<_>>());
            let destination = pool.install(|| self.destination(&inputs));
            report.removed = self.remove_orphans(&built, &jobs, &destination);
            let has_news = !due.is_empty() || report.removed > 0 || notices != last_notices;
            let outcomes = pool.install(|| self.perform(&due, &destination, &mut report));
            for (job, outcome) in due.iter().zip(outcomes) {
                self.remember(job, outcome, &mut built, &destination);
            }
            // An input that has lost its job to a rival is due when it has one again.
            let assigned: HashSet<_> = jobs.iter().map(|job| self.input_of(job)).collect();
            built.retain(|input, _| assigned.contains(input));
            last_notices = notices;
            if has_news && on_report(report).is_break() {
                return Ok(());
            }
            changed = self.wait(&mut changes, &built)?;
        }
    }

    fn due<'j>(&self, jobs: &'j [Job], built: &Built, changed: &HashSet<PathBuf>) -> Vec<&'j Job> {
        let settings = self.transpiler.language().settings_file_name();
        let has_new_settings = settings.is_some_and(|name| changed.iter().any(|path| path.ends_with(name)));
        let is_due = |job: &&Job| {
            let input = self.input_of(job);
            let Some(last) = built.get(&input) else { return true };
            let has_rival = last.outputs.iter().any(|path| self.is_taken(job, path));
            has_new_settings
                || changed.contains(&input)
                || last.verdict == Verdict::CouldNotWrite
                || has_rival
        };
        jobs.iter().filter(is_due).collect()
    }

    fn is_taken(&self, job: &Job, path: &Path) -> bool {
        self.output.iter().any(|folder| job.taken.iter().any(|(file, _)| folder.join(file) == path))
    }

    /// A job that failed keeps its old outputs. One that is done loses those that it no longer yields, even if
    /// they have no map to tell by.
    fn remember(&self, job: &Job, mut outcome: Outcome, built: &mut Built, destination: &Destination) {
        let input = self.input_of(job);
        let mut old = built.remove(&input).map(|last| last.outputs).unwrap_or_default();
        old.retain(|path| !self.is_taken(job, path) && !outcome.outputs.contains(path));
        if outcome.verdict != Verdict::Done {
            let usual = self.output.iter().flat_map(|folder| job.outputs().map(|file| folder.join(file)));
            outcome.outputs = if old.is_empty() { usual.collect() } else { old };
        } else if !destination.dry_run {
            old.iter().for_each(|path| _ = destination.remove(path));
        }
        built.insert(input, outcome);
    }

    /// Returns the paths that have changed, and the inputs that have lost an output or read an old file.
    fn wait(&self, changes: &mut Changes, built: &Built) -> Result<HashSet<PathBuf>> {
        let mut pause = SHORTEST_PAUSE;
        loop {
            thread::sleep(pause);
            let started = Instant::now();
            let mut changed = changes.poll()?;
            let written = built.iter().filter(|(_, it)| it.verdict == Verdict::Done && !self.check);
            let lost = written.filter(|(_, it)| !it.outputs.iter().all(|path| path.exists()));
            changed.extend(lost.map(|(input, _)| input.clone()));
            // The watcher cannot tell of a file that is missing, or of a change since a run read it.
            let mut stamps = HashMap::new();
            for (input, Outcome { reads, .. }) in built {
                if reads.iter().any(|(path, then)| stamps.entry(path).or_insert_with(|| stamp(path)) != then)
                {
                    changed.insert(input.clone());
                }
            }
            let settings = self.transpiler.settings_files(&self.source);
            changed.extend(settings.filter(|file| !changes.watched.contains(file)));
            if !changed.is_empty() {
                return Ok(changed);
            }
            // A large tree is looked at less often, to keep to a tenth of one core.
            pause = SHORTEST_PAUSE.max(started.elapsed() * 10);
        }
    }

    /// Removes the outputs of inputs that are files no longer, and counts those inputs. Folders that this
    /// empties go too, since a file may be about to take their name.
    fn remove_orphans(&self, built: &Built, jobs: &[Job], destination: &Destination) -> usize {
        let Some(folder) = self.output.as_ref().filter(|_| !self.check) else { return 0 };
        let claimed: HashSet<_> = jobs.iter().flat_map(Job::outputs).map(|path| folder.join(path)).collect();
        let remove = |path: &&PathBuf| {
            let is_removed = !claimed.contains(*path) && destination.remove(path);
            let is_inside = |above: &&Path| is_removed && *above != folder;
            path.ancestors().skip(1).take_while(is_inside).try_for_each(fs::remove_dir).ok();
            is_removed
        };
        let gone = built.iter().filter(|(input, _)| !input.is_file());
        gone.filter(|(_, it)| it.outputs.iter().filter(remove).count() > 0).count()
    }
}

/// Watches folders one by one, so that it stays out of those that a build leaves alone.
struct Changes {
    watcher: PollWatcher,
    events: Receiver<notify::Result<Event>>,
    watched: HashSet<PathBuf>,
}

impl Changes {
    fn new() -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let watcher = PollWatcher::new(sender, Config::default().with_manual_polling())?;
        Ok(Self { watcher, events, watched: HashSet::new() })
    }

    /// Watches these paths and no others, and returns those that are new.
    fn watch(&mut self, paths: &HashSet<PathBuf>) -> Vec<PathBuf> {
        self.watched
            .extract_if(|path| !paths.contains(path))
            .for_each(|gone| _ = self.watcher.unwatch(&gone));
        // A path that has just gone cannot be watched.
        let starts = |path: &&PathBuf| self.watcher.watch(path, RecursiveMode::NonRecursive).is_ok();
        let new: Vec<_> = paths.difference(&self.watched).filter(starts).cloned().collect();
        self.watched.extend(new.iter().cloned());
        new
    }

    /// What cannot be read is left to the next survey to report.
    fn poll(&mut self) -> Result<HashSet<PathBuf>> {
        self.watcher.poll_blocking()?;
        Ok(self.events.try_iter().flatten().flat_map(|event| event.paths).collect())
    }
}

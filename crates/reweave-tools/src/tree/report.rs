use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use reweave::Diagnostic;

use super::destination::Change;
use super::jobs::Action;
use super::reads::Reads;

/// What a [`Build`](crate::Build) did, in an order that does not depend on which thread did it. It prints as
/// a summary, such as `2 transpiled, 1 copied, 1 failed`.
#[derive(Clone, Debug)]
pub struct BuildReport {
    started: Instant,
    finished: Instant,
    has_output: bool,
    /// Those of one file are together.
    pub(crate) diagnostics: Vec<Vec<Diagnostic>>,
    /// The sources that each note is about.
    notes: BTreeMap<String, Vec<PathBuf>>,
    pub(super) outdated: Vec<PathBuf>,
    pub(super) inputs: BTreeSet<PathBuf>,
    transpiled: usize,
    copied: usize,
    untouched: usize,
    failed: usize,
    pub(super) removed: usize,
}

impl BuildReport {
    /// Whether no file failed, and none was [out of date](Self::outdated).
    pub fn succeeded(&self) -> bool {
        self.failed == 0 && self.outdated.is_empty()
    }

    /// The errors and warnings of all files.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().flatten()
    }

    /// Each of the language's [notes](crate::Language::build_note), with the sources that it is about.
    pub fn notes(&self) -> impl Iterator<Item = (&str, &[PathBuf])> {
        self.notes.iter().map(|(note, sources)| (note.as_str(), sources.as_slice()))
    }

    /// The outputs that a [check](crate::Build::check) found missing, different or left over.
    pub fn outdated(&self) -> &[PathBuf] {
        &self.outdated
    }

    /// The files and folders of the source tree, the settings files, and the other files that were read. While none
    /// of them changes, a build has nothing to do. A build script can print each after `cargo::rerun-if-changed=`.
    ///
    /// In a round of [`watch`](crate::Build::watch), only the sources that it built add what they read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(PathBuf::as_path)
    }

    /// How long it took to find and build the files.
    pub fn time(&self) -> Duration {
        self.finished - self.started
    }

    pub(super) fn new(has_output: bool) -> Self {
        let now = Instant::now();
        Self {
            started: now,
            finished: now,
            has_output,
            diagnostics: Vec::new(),
            notes: BTreeMap::new(),
            outdated: Vec::new(),
            inputs: BTreeSet::new(),
            transpiled: 0,
            copied: 0,
            untouched: 0,
            failed: 0,
            removed: 0,
        }
    }

    /// A mistake in the settings file fails every source, and is told once.
    pub(super) fn note(&mut self, diagnostics: Vec<Diagnostic>) {
        let is_repeat = match (&diagnostics[..], self.diagnostics.last().map(Vec::as_slice)) {
            ([new], Some([last])) => new.labels().is_empty() && new.message() == last.message(),
            _ => diagnostics.is_empty(),
        };
        self.diagnostics.extend((!is_repeat).then_some(diagnostics));
        self.finished = Instant::now();
    }

    pub(super) fn record(
        &mut self,
        action: Action,
        Said { diagnostics: mut said, note, reads, outputs }: Said,
        result: Result<Change>,
    ) -> Outcome {
        self.inputs.extend(reads.iter().filter(|(_, stamp)| stamp.is_some()).map(|(path, _)| path.clone()));
        if let Some((note, source)) = note {
            self.notes.entry(note).or_default().push(source);
        }
        said.extend(result.as_ref().err().map(|error| Diagnostic::error(format!("{error:#}"))));
        let verdict = match &result {
            Err(_) => Verdict::CouldNotWrite,
            Ok(_) if said.iter().any(Diagnostic::is_error) => Verdict::BadSource,
            Ok(_) => Verdict::Done,
        };
        match result.ok().filter(|_| verdict == Verdict::Done) {
            None => self.failed += 1,
            Some(Change::None) => self.untouched += 1,
            Some(Change::Written) if action == Action::Copy => self.copied += 1,
            Some(Change::Written) => self.transpiled += 1,
            Some(Change::Needed(path)) => self.outdated.push(path),
        }
        self.note(said);
        Outcome { verdict, reads, outputs }
    }
}

/// What one job has to tell.
#[derive(Default)]
pub(super) struct Said {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// With the job's source.
    pub(super) note: Option<(String, PathBuf)>,
    pub(super) reads: Reads,
    pub(super) outputs: Vec<PathBuf>,
}

/// How one job ended.
pub(super) struct Outcome {
    pub(super) verdict: Verdict,
    pub(super) reads: Reads,
    /// The files that it has in the output folder, with that folder in front. None unless it is done.
    pub(super) outputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Done,
    BadSource,
    CouldNotWrite,
}

impl fmt::Display for BuildReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.transpiled, "transpiled"),
            (self.copied, "copied"),
            (self.removed, "removed"),
            (self.untouched, if self.has_output { "up to date" } else { "checked" }),
            (self.outdated.len(), "out of date"),
            (self.failed, "failed"),
        ];
        let nonzero = counts.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> = nonzero.map(|(count, label)| format!("{count} {label}")).collect();
        f.write_str(&if parts.is_empty() { "nothing to do".to_owned() } else { parts.join(", ") })
    }
}

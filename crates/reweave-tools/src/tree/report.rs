//! What a build did, in an order that does not depend on which thread did it.

use std::path::Path;
use std::time::Instant;

use anyhow::{Error, Result};

use super::Mode;
use super::destination::Change;
use super::jobs::Action;
use crate::terminal;

pub(crate) struct Report {
    started: Instant,
    /// What the summary calls a file that needed no work.
    untouched_label: &'static str,
    messages: Vec<String>,
    transpiled: usize,
    copied: usize,
    untouched: usize,
    outdated: usize,
    failed: usize,
    pub(super) removed: usize,
}

impl Report {
    pub(super) fn new(mode: Mode<'_>) -> Self {
        Self {
            started: Instant::now(),
            untouched_label: if matches!(mode, Mode::Verify) { "checked" } else { "up to date" },
            messages: Vec::new(),
            transpiled: 0,
            copied: 0,
            untouched: 0,
            outdated: 0,
            failed: 0,
            removed: 0,
        }
    }

    pub(crate) fn succeeded(&self) -> bool {
        self.failed == 0 && self.outdated == 0
    }

    /// Prints every message, and the summary unless `quiet`.
    pub(crate) fn show(&self, quiet: bool) {
        self.messages.iter().for_each(terminal::message);
        if !quiet {
            terminal::message(format_args!(
                "{} in {:.2} s",
                self.summary(),
                self.started.elapsed().as_secs_f64()
            ));
        }
    }

    pub(super) fn messages(&self) -> &[String] {
        &self.messages
    }

    pub(super) fn warn(&mut self, text: String) {
        self.messages.push(terminal::warning_text(text));
    }

    pub(super) fn fail(&mut self, error: Error) {
        self.failed += 1;
        self.messages.push(terminal::error_text(&error));
    }

    /// A build only warns: what it did not write in this run is not its own to delete.
    pub(super) fn leftover(&mut self, output: &Path, advice: &str, mode: Mode<'_>) {
        self.outdated += usize::from(matches!(mode, Mode::Compare(_)));
        self.warn(format!("{} is left from {advice}", output.display()));
    }

    pub(super) fn record(&mut self, action: Action, warnings: Vec<String>, result: Result<Change>) {
        self.messages.extend(warnings);
        match result {
            Ok(Change::None) => self.untouched += 1,
            Ok(Change::Written) if action == Action::Copy => self.copied += 1,
            Ok(Change::Written) => self.transpiled += 1,
            Ok(Change::Needed(path)) => {
                self.outdated += 1;
                self.messages.push(format!("out of date: {}", path.display()));
            }
            Err(error) => self.fail(error),
        }
    }

    fn summary(&self) -> String {
        let counts = [
            (self.transpiled, "transpiled"),
            (self.copied, "copied"),
            (self.removed, "removed"),
            (self.untouched, self.untouched_label),
            (self.outdated, "out of date"),
            (self.failed, "failed"),
        ];
        let nonzero = counts.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> = nonzero.map(|(count, label)| format!("{count} {label}")).collect();
        if parts.is_empty() { "nothing to do".to_owned() } else { parts.join(", ") }
    }
}

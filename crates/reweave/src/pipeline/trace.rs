//! Watching a run, phase by phase.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use reweave_map::{ProvenanceMap, Source};

use crate::{Diagnostic, EditSummary, TrackedBuffer};

/// Watches a run. Printing, diffing and timing are observers, so passes hold no debugging code.
pub trait Observer {
    /// A phase, a further round of it, or a foreign step is about to start.
    fn before_phase(&mut self, _name: &str, _buffer: &TrackedBuffer) {}

    /// It is done.
    fn after_phase(&mut self, _phase: &PhaseTrace) {}

    /// The run has failed.
    fn failed(&mut self, _diagnostics: &[Diagnostic]) {}
}

/// What one phase, one round of it, or one foreign step did.
#[derive(Clone, Debug)]
pub struct PhaseTrace {
    pub(super) name: Arc<str>,
    /// With the phase's edits still pending.
    pub(super) before: TrackedBuffer,
    pub(super) after: TrackedBuffer,
    pub(super) timing: Timing,
    pub(super) step_map: OnceLock<ProvenanceMap>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Timing {
    pub(super) parse: Duration,
    pub(super) passes: Vec<(Arc<str>, Duration)>,
    pub(super) commit: Duration,
}

impl PhaseTrace {
    /// The name of the phase or step.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that it was given.
    pub fn input(&self) -> &Source {
        self.before.output()
    }

    /// The text that it made.
    pub fn output(&self) -> &Source {
        self.after.output()
    }

    /// The map from its output to the author's sources.
    pub fn map(&self) -> &ProvenanceMap {
        self.after.map()
    }

    /// The map from its output to its input alone, which is the first source unless it is a foreign step.
    pub fn step_map(&self) -> &ProvenanceMap {
        self.step_map.get_or_init(|| {
            let mut replay = TrackedBuffer::over(self.before.woven.rebased(), self.before.limits.lifted());
            replay.pending = self.before.pending.clone();
            replay.commit().expect("the same edits were accepted on the same text");
            replay.map().clone()
        })
    }

    /// Its edits, as they were issued, with offsets in its input.
    pub fn edits(&self) -> impl Iterator<Item = EditSummary> {
        self.before.pending.summaries()
    }

    /// The passes that ran, and the time that each took.
    pub fn passes(&self) -> impl Iterator<Item = (&str, Duration)> {
        self.timing.passes.iter().map(|(pass, time)| (&**pass, *time))
    }

    /// The time spent parsing; next to none if an earlier tree was reused.
    pub fn parse_time(&self) -> Duration {
        self.timing.parse
    }

    /// The time spent applying the edits, or in a foreign step.
    pub fn commit_time(&self) -> Duration {
        self.timing.commit
    }

    /// The time spent in all.
    pub fn total_time(&self) -> Duration {
        self.timing.parse + self.passes().map(|(_, time)| time).sum::<Duration>() + self.timing.commit
    }
}

//! Watching a run, phase by phase.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use reweave_map::{ProvenanceMap, Source};

use crate::{Diagnostic, EditSummary, TrackedBuffer};

/// Is called as a run proceeds. Use it to print, diff or time phases, so that passes need no debugging code.
pub trait Observer {
    /// Called before each phase, each further round of a repeated phase, and each external step.
    fn before_phase(&mut self, _name: &str, _buffer: &TrackedBuffer) {}

    /// Called when that phase, round or step has finished.
    fn after_phase(&mut self, _phase: &PhaseTrace) {}

    /// Called when the run fails.
    fn failed(&mut self, _diagnostics: &[Diagnostic]) {}
}

/// A record of one phase, one round of a repeated phase, or one external step.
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

    /// The text before the phase.
    pub fn input(&self) -> &Source {
        self.before.output()
    }

    /// The text after the phase.
    pub fn output(&self) -> &Source {
        self.after.output()
    }

    /// The map from the phase's output all the way back to the author's sources.
    pub fn map(&self) -> &ProvenanceMap {
        self.after.map()
    }

    /// The map from the phase's output to its input only. The input is this map's first source, except for an
    /// external step, whose map has its own order.
    pub fn step_map(&self) -> &ProvenanceMap {
        self.step_map.get_or_init(|| {
            let mut replay = TrackedBuffer::over(self.before.woven.rebased(), self.before.limits.lifted());
            replay.pending = self.before.pending.clone();
            replay.commit().expect("the same edits were accepted on the same text");
            replay.map().clone()
        })
    }

    /// The edits that the passes queued. Their offsets refer to the phase's input.
    pub fn edits(&self) -> impl Iterator<Item = EditSummary> {
        self.before.pending.summaries()
    }

    /// The passes that ran, and the time that each took.
    pub fn passes(&self) -> impl Iterator<Item = (&str, Duration)> {
        self.timing.passes.iter().map(|(pass, time)| (&**pass, *time))
    }

    /// The time spent parsing. It is almost zero if an earlier tree was reused.
    pub fn parse_time(&self) -> Duration {
        self.timing.parse
    }

    /// The time spent applying the edits, or running the external step.
    pub fn commit_time(&self) -> Duration {
        self.timing.commit
    }

    /// The total time.
    pub fn total_time(&self) -> Duration {
        self.timing.parse + self.passes().map(|(_, time)| time).sum::<Duration>() + self.timing.commit
    }
}

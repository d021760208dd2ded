//! Passes, phases and pipelines.

mod blame;
mod context;
mod front_end;
mod loan;
mod names;
mod output;
mod pass;
mod phase;
mod run;
mod steps;
mod tolerance;
mod trace;

use std::sync::Arc;

use reweave_map::{ProvenanceMap, Source};
use rustc_hash::FxHashSet;

pub use self::context::Context;
pub use self::front_end::{FrontEnd, SyntaxError};
pub use self::loan::Borrows;
pub use self::output::{Output, PipelineError};
pub use self::pass::Pass;
pub use self::phase::Phase;
pub use self::run::Run;
use self::run::Stage;
pub use self::steps::StepError;
use self::steps::{ForeignStep, Verify};
pub use self::trace::{Observer, PhaseTrace};
use crate::{Limits, TrackedBuffer};

/// Phases in order, each on the last one's text. Build it once and run it from any thread.
///
/// `E` is what a run borrows from its caller; see [`FrontEnd::Env`]. Text that did not change is not
/// parsed again. The [crate's front page](crate) has an example.
pub struct Pipeline<E: ?Sized + 'static = ()> {
    stages: Vec<Box<dyn Stage<E>>>,
    limits: Option<Limits>,
}

impl<E: ?Sized> Pipeline<E> {
    /// A pipeline that does nothing yet.
    pub fn new() -> Self {
        Self { stages: Vec::new(), limits: None }
    }

    /// Adds a phase.
    #[must_use]
    pub fn phase<F: FrontEnd<Env = E>>(self, phase: Phase<F>) -> Self {
        self.stage(phase)
    }

    /// Checks that the text so far parses. A fault is shown at the author's source, with the pass that
    /// caused it.
    #[must_use]
    pub fn verify<F: FrontEnd<Env = E>>(self, front_end: F) -> Self {
        self.stage(Verify(front_end))
    }

    /// Adds a step that is not ours, such as a minifier or a formatter. `step` gets the text so far and
    /// returns a map from the new text, which the map holds, to that. The map is composed in, and its
    /// generated text is put down to `name`.
    #[must_use]
    pub fn step(
        self,
        name: impl Into<Arc<str>>,
        step: impl Fn(&Source, &E) -> Result<ProvenanceMap, StepError> + Send + Sync + 'static,
    ) -> Self {
        self.stage(ForeignStep { name: name.into(), run: step })
    }

    /// Adds all stages of another pipeline.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.stages.extend(next.stages);
        Self { limits: self.limits.or(next.limits), ..self }
    }

    /// Sets the bounds on the input and on each commit.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// The names of the passes and steps that can be [skipped](Run::skip), once each, in the order in which
    /// they first run.
    pub fn passes(&self) -> impl Iterator<Item = &str> {
        let mut seen = FxHashSet::default();
        self.stages.iter().flat_map(|stage| stage.pass_names()).filter(move |&name| seen.insert(name))
    }

    /// Starts a run with an environment, and perhaps with further options.
    pub fn with<'a>(&'a self, env: &'a E) -> Run<'a, E> {
        Run::new(self, env)
    }

    fn stage(mut self, stage: impl Stage<E> + 'static) -> Self {
        self.stages.push(Box::new(stage));
        self
    }
}

impl Pipeline {
    /// Runs a pipeline that needs no environment, with no options; see [`Run::run`].
    ///
    /// # Errors
    ///
    /// A syntax error, an error that a pass reports, a refused commit, or a failed step.
    pub fn run(&self, input: impl Into<TrackedBuffer>) -> Result<Output, PipelineError> {
        self.with(&()).run(input)
    }
}

impl<E: ?Sized> Default for Pipeline<E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<E: ?Sized> std::fmt::Debug for Pipeline<E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.passes()).finish()
    }
}

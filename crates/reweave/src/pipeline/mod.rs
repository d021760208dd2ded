//! Passes, phases and pipelines.

mod blame;
mod context;
mod files;
mod front_end;
mod includes;
mod loan;
mod names;
mod output;
mod outputs;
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
pub use self::includes::Includer;
use self::includes::Includes;
pub use self::loan::Borrows;
pub use self::output::{Output, PipelineError};
use self::outputs::Declared;
pub use self::pass::Pass;
pub use self::phase::Phase;
pub use self::run::Run;
use self::run::Stage;
pub use self::steps::StepError;
use self::steps::{ForeignStep, Verify};
pub use self::trace::{Observer, PhaseTrace};
use crate::{Limits, TrackedBuffer};

/// A sequence of phases, each of which works on the output of the one before. Build it once, and run it on
/// any number of files from any thread.
///
/// `E` is the data that the caller provides for each run; see [`FrontEnd::Env`]. If a phase changes nothing,
/// the next one does not parse the text again. The [crate's front page](crate) has an example.
pub struct Pipeline<E: ?Sized + 'static = ()> {
    stages: Vec<Box<dyn Stage<E>>>,
    outputs: Vec<Declared<E>>,
    limits: Option<Limits>,
}

impl<E: ?Sized> Pipeline<E> {
    /// Creates an empty pipeline.
    pub fn new() -> Self {
        Self { stages: Vec::new(), outputs: Vec::new(), limits: None }
    }

    /// Adds a phase.
    #[must_use]
    pub fn phase<F: FrontEnd<Env = E>>(self, phase: Phase<F>) -> Self {
        self.stage(phase)
    }

    /// Adds a stage that puts included files in place of their directives. It usually comes first.
    ///
    /// `find` gets the tree of one file, and tells the [`Includer`] the directives in it. It is called for the
    /// input and for each included file, which comes from the run's [loader](Run::loader). Later phases see one
    /// text, so they lower all files together, and write a need once for all. The directive becomes a site of the
    /// included text, and diagnostics say "included from".
    ///
    /// A missing file, a file that includes itself and a syntax error in an included file are the author's
    /// errors. So are more than 200 files inside each other, and more than 65,536 includes in all.
    ///
    /// ```
    /// use reweave::{FrontEnd, Pipeline, Source, SyntaxError};
    ///
    /// struct Lines;
    ///
    /// impl FrontEnd for Lines {
    ///     type Tree = ();
    ///     type Env = ();
    ///
    ///     fn parse(&self, _: &str, _: &(), _: &mut Vec<SyntaxError>) {}
    /// }
    ///
    /// let pipeline = Pipeline::new().includes("include", Lines, |_, cx| {
    ///     for line in cx.text().split_inclusive('\n') {
    ///         if let Some(path) = line.strip_prefix("include ") {
    ///             cx.include(cx.range_of(line), path.trim());
    ///         }
    ///     }
    /// });
    /// let run = pipeline.with(&()).loader(|_| Ok("b\n".to_owned()));
    /// let output = run.run(Source::new("main.txt", "a\ninclude part.txt\nc\n"))?;
    /// assert_eq!(output.text(), "a\nb\nc\n");
    ///
    /// let b = output.map().to_source(2.into());
    /// assert_eq!(output.map().source(b.source()).name(), "part.txt");
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn includes<F: FrontEnd<Env = E>>(
        self,
        name: impl Into<Arc<str>>,
        front_end: F,
        find: impl Fn(&F::Tree, &mut Includer<'_, F>) + Send + Sync + 'static,
    ) -> Self {
        self.stage(Includes { name: name.into(), front_end: Arc::new(front_end), find })
    }

    /// Declares a further output, such as the style sheet of a component. The commands take `name` as its file
    /// extension.
    ///
    /// A run has that output only if a pass asks for [`Context::output`]. After that pass's phase, the output
    /// goes through the stages of `rest`, which may be none, and is among the run's [outputs](Output::outputs).
    ///
    /// ```
    /// # use reweave::{FrontEnd, Phase, Pipeline, Source, SyntaxError};
    /// # struct Parser;
    /// # impl FrontEnd for Parser {
    /// #     type Tree = ();
    /// #     type Env = ();
    /// #     fn parse(&self, _: &str, _: &(), _: &mut Vec<SyntaxError>) {}
    /// # }
    /// let split = Phase::new("split", Parser).pass_fn("split", |_, cx| {
    ///     let (script, style) = (0..6, 6..9);
    ///     cx.delete(style);
    ///     cx.output("css").delete(script);
    /// });
    /// let pipeline = Pipeline::new().phase(split).output("css", Pipeline::new());
    /// let output = pipeline.run(Source::new("in", "run();p{}"))?;
    /// assert_eq!((output.text(), output.output("css").unwrap().text()), ("run();", "p{}"));
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn output(mut self, name: impl Into<Arc<str>>, rest: Self) -> Self {
        self.outputs.push(Declared { name: name.into(), stages: rest.stages });
        self.outputs.extend(rest.outputs);
        Self { limits: self.limits.or(rest.limits), ..self }
    }

    /// The names of the further [outputs](Self::output) that a run may have, once each.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        let mut seen = FxHashSet::default();
        self.outputs.iter().map(|output| &*output.name).filter(move |&name| seen.insert(name))
    }

    /// Adds a check that the text so far parses. A syntax error is reported at the author's source, with the
    /// name of the pass that caused it.
    #[must_use]
    pub fn verify<F: FrontEnd<Env = E>>(self, front_end: F) -> Self {
        self.stage(Verify(front_end))
    }

    /// Adds a step that runs an external tool, such as a minifier.
    ///
    /// `step` receives the text so far. It returns a map that has this text as a source and the tool's result
    /// as its output. That map is joined to the pipeline's own, and `name` is recorded as the writer of the
    /// text that the tool generated. For a tool that gives no map, use [`adopt`](Self::adopt).
    #[must_use]
    pub fn step(
        self,
        name: impl Into<Arc<str>>,
        step: impl Fn(&Source, &E) -> Result<ProvenanceMap, StepError> + Send + Sync + 'static,
    ) -> Self {
        self.stage(ForeignStep { name: name.into(), run: step })
    }

    /// Appends all phases and steps of another pipeline.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.stages.extend(next.stages);
        self.outputs.extend(next.outputs);
        Self { limits: self.limits.or(next.limits), ..self }
    }

    /// Sets the limits on the size of the input and on each commit.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// The names of the passes and steps that can be [skipped](Run::skip), without duplicates, in the order
    /// in which they first run.
    pub fn passes(&self) -> impl Iterator<Item = &str> {
        let mut seen = FxHashSet::default();
        let stages = self.stages.iter().chain(self.outputs.iter().flat_map(|output| &output.stages));
        stages.flat_map(|stage| stage.pass_names()).filter(move |&name| seen.insert(name))
    }

    /// Prepares a run with the environment `env`. Set any further options on the result, then call
    /// [`Run::run`].
    pub fn with<'a>(&'a self, env: &'a E) -> Run<'a, E> {
        Run::new(self, env)
    }

    fn stage(mut self, stage: impl Stage<E> + 'static) -> Self {
        self.stages.push(Box::new(stage));
        self
    }
}

impl Pipeline {
    /// Runs a pipeline that needs no environment. To set options, use [`with`](Self::with) and [`Run::run`].
    ///
    /// # Errors
    ///
    /// If the text has a syntax error, a pass reports an error, a commit fails, or an external step fails.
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

use reweave::{Diagnostic, Pipeline, PipelineError, Source};

use crate::{Target, Transpiled};

/// How to transpile. Passes read it as their [environment](reweave::Context::env).
///
/// ```
/// use reweave_by::{Options, Target};
///
/// let options = Options::new().with_target(Target::PY312).skip(["lazy-imports"]);
/// assert!(options.skips("lazy-imports"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    target: Target,
    running_python: Option<Target>,
    skipped: Vec<String>,
    enabled: Vec<String>,
    reader: Reader,
    keep_going: bool,
    trace: bool,
    max_tokens: Option<usize>,
}

/// So many tokens are about 40 MB of ordinary code, and fit in a gigabyte.
const MAX_TOKENS: usize = 6_000_000;

/// Who the Python is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reader {
    /// An interpreter.
    #[default]
    Interpreter,
    /// Any type checker. Imports are not deferred, so they keep their types, and the preamble's names all
    /// start with `_by_`, so they hide no import that the author forgot. The text is not meant to be run.
    Checker,
    /// As [`Checker`](Self::Checker), with ty's own intersection types, and with a `_replace` for named tuples
    /// that ty lets change a field's value.
    Ty,
}

impl Options {
    /// The default passes, for Python 3.10.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the oldest Python that the output must run on.
    #[must_use]
    pub fn with_target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Says which Python is about to run the output. Syntax that is newer than the target is then warned of
    /// only if this Python lacks it.
    #[must_use]
    pub fn with_running_python(self, version: Target) -> Self {
        Self { running_python: Some(version), ..self }
    }

    /// Leaves out these passes, so that their syntax stays as written. An unknown name fails the run.
    #[must_use]
    pub fn skip(mut self, passes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.skipped.extend(passes.into_iter().map(Into::into));
        self
    }

    /// Switches on passes that are off by default, as `future-annotations` is. A skip overrules it.
    #[must_use]
    pub fn enable(mut self, passes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.enabled.extend(passes.into_iter().map(Into::into));
        self
    }

    /// Sets who the Python is for.
    #[must_use]
    pub fn with_reader(self, reader: Reader) -> Self {
        Self { reader, ..self }
    }

    /// Sets whether to go on past errors, as an editor wants; see [`reweave::Run::keep_going`].
    #[must_use]
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Sets whether to keep what each phase did, for [`reweave::Output::trace`].
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Sets how many tokens a text may have, before and after it is lowered. The default is six million.
    ///
    /// The memory that transpiling takes follows the tokens, so a longer text is refused before it is parsed.
    #[must_use]
    pub fn with_max_tokens(self, tokens: usize) -> Self {
        Self { max_tokens: Some(tokens), ..self }
    }

    pub(crate) fn max_tokens(&self) -> usize {
        self.max_tokens.unwrap_or(MAX_TOKENS)
    }

    /// The oldest Python that the output must run on.
    pub fn target(&self) -> Target {
        self.target
    }

    pub(crate) fn running_python(&self) -> Option<Target> {
        self.running_python
    }

    /// Who the Python is for.
    pub fn reader(&self) -> Reader {
        self.reader
    }

    /// Whether this pass is left out.
    pub fn skips(&self, pass: &str) -> bool {
        self.skipped.iter().any(|skipped| skipped == pass)
    }

    /// Whether this pass was switched on.
    pub fn enables(&self, pass: &str) -> bool {
        self.enabled.iter().any(|enabled| enabled == pass)
    }

    /// Runs a pipeline from `.by` to Python, such as [`forward`](crate::forward) with more phases.
    ///
    /// # Errors
    ///
    /// A mistake in the program, unless the run [keeps going](Self::keep_going); an unknown pass name; a
    /// source without text.
    pub fn run(&self, pipeline: &Pipeline<Self>, source: Source) -> Result<Transpiled, PipelineError> {
        source.require_text().map_err(|missing| Diagnostic::error(missing.to_string()))?;
        if let Some(unknown) = self.enabled.iter().find(|&name| pipeline.passes().all(|pass| pass != name)) {
            return Err(Diagnostic::error(format!("there is no pass `{unknown}` to enable")).into());
        }
        let run = pipeline.with(self).skip(&self.skipped).keep_going(self.keep_going).trace(self.trace);
        run.run(source).map(Transpiled::new)
    }

    /// Runs a pipeline from Python to `.by`, such as [`reverse`](crate::reverse()) with more phases.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_reverse(
        &self,
        pipeline: &Pipeline<Self>,
        source: Source,
    ) -> Result<Transpiled, PipelineError> {
        self.run(pipeline, source).map(Transpiled::reversed)
    }
}

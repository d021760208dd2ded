use std::fmt;

use reweave_map::ProvenanceMap;

use crate::{Diagnostic, PhaseTrace, TrackedBuffer};

/// What a run made: the text, and the map that no pass had to build.
#[derive(Clone, Debug)]
pub struct Output {
    pub(super) buffer: TrackedBuffer,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) trace: Vec<PhaseTrace>,
}

impl Output {
    /// The generated text.
    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    /// The map of the whole pipeline.
    pub fn map(&self) -> &ProvenanceMap {
        self.buffer.map()
    }

    /// The warnings, and in a run that [kept going](crate::Run::keep_going) the errors too.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the run kept going past an error, so that the text is only partly lowered.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// What each phase did; empty unless the run was [traced](crate::Run::trace).
    pub fn trace(&self) -> &[PhaseTrace] {
        &self.trace
    }

    /// The text with its provenance, to include it in a template.
    pub fn buffer(&self) -> &TrackedBuffer {
        &self.buffer
    }
}

/// Feeds one pipeline's output to another, or to more edits.
impl From<Output> for TrackedBuffer {
    fn from(output: Output) -> Self {
        output.buffer
    }
}

/// A run that failed. `Display` gives one line for each error.
#[derive(Clone, Debug)]
pub struct PipelineError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl PipelineError {
    /// All that was reported until the run stopped: at least one error, and any warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The errors alone.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }
}

/// A failure with one error, for what a caller refuses before the run. A warning becomes an error.
impl From<Diagnostic> for PipelineError {
    fn from(error: Diagnostic) -> Self {
        Self { diagnostics: vec![error.into_error()] }
    }
}

impl fmt::Display for PipelineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.errors()
            .enumerate()
            .try_for_each(|(index, error)| write!(f, "{}{error}", if index == 0 { "" } else { "\n" }))
    }
}

impl std::error::Error for PipelineError {}

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use reweave_map::ProvenanceMap;

use crate::{Diagnostic, PhaseTrace, TrackedBuffer};

/// The result of a run: the generated text, its map, and any warnings.
#[derive(Clone, Debug)]
pub struct Output {
    buffer: TrackedBuffer,
    diagnostics: Arc<[Diagnostic]>,
    files_read: Arc<[PathBuf]>,
    trace: Vec<PhaseTrace>,
    pub(super) others: Vec<(Arc<str>, Output)>,
}

impl Output {
    pub(super) fn new(buffer: TrackedBuffer, trace: Vec<PhaseTrace>) -> Self {
        Self { buffer, diagnostics: Arc::default(), files_read: Arc::default(), trace, others: Vec::new() }
    }

    pub(super) fn with_reports(mut self, diagnostics: Arc<[Diagnostic]>, files_read: Arc<[PathBuf]>) -> Self {
        for (_, other) in &mut self.others {
            (other.diagnostics, other.files_read) = (diagnostics.clone(), files_read.clone());
        }
        Self { diagnostics, files_read, ..self }
    }

    /// The generated text.
    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    /// The map between the generated text and the author's sources, across all phases.
    pub fn map(&self) -> &ProvenanceMap {
        self.buffer.map()
    }

    /// The warnings. If the run [kept going](crate::Run::keep_going), its errors are here too.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the run kept going after an error. If so, only part of the text was transformed.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Every path that the run asked its [loader](crate::Run::loader) for, found or not, in order. When one of
    /// these files changes or appears, the output is out of date. The input itself is not among them.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// The [further outputs](crate::Pipeline::output) that passes asked for, with their names.
    ///
    /// Each has a text, a map and a trace of its own. The diagnostics and the files read are those of the whole run.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = (&str, &Self)> {
        self.others.iter().map(|(name, output)| (&**name, output))
    }

    /// The further output with this name, if a pass asked for it.
    pub fn output(&self, name: &str) -> Option<&Self> {
        self.outputs().find(|(known, _)| *known == name).map(|(_, output)| output)
    }

    /// What each phase did. It is empty unless the run was [traced](crate::Run::trace).
    pub fn trace(&self) -> &[PhaseTrace] {
        &self.trace
    }

    /// The generated text together with its origins. Put it in a template to include it in another text.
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

/// The errors of a failed run. `Display` prints one line for each.
#[derive(Clone, Debug)]
pub struct PipelineError {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) files_read: Arc<[PathBuf]>,
}

impl PipelineError {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics, files_read: Arc::default() }
    }

    /// As [`Output::files_read`], until the run stopped. A change to one of them may mend the error.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// Everything that was reported before the run stopped: at least one error, and any warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The errors, without the warnings.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }
}

/// A failure with one error, for what a caller refuses before the run. A warning becomes an error.
impl From<Diagnostic> for PipelineError {
    fn from(error: Diagnostic) -> Self {
        Self::new(vec![error.into_error()])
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

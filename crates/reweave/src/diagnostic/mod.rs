//! Messages that point at the author's source.

mod draw;

use std::fmt;

use reweave_map::{ColumnUnit, OneBased, Precision, ProvenanceMap, SiteKind, Source, SourceSpan, TextRange};

pub use self::draw::Drawing;
use crate::driver::DropKind;

/// An error or warning about the author's program or about a pass. Its labels point into the author's source.
///
/// `Display` prints one line, `file:line:column: error: message`. [`draw`](Self::draw) adds source excerpts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    pass: Option<String>,
    labels: Vec<Label>,
    notes: Vec<String>,
    help: Option<String>,
    pub(crate) drop_kind: Option<DropKind>,
}

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The output is missing, or cannot be trusted.
    Error,
    /// The output may not be what the author meant.
    Warning,
}

impl Diagnostic {
    /// Creates an error. Use [`with_label`](Self::with_label) to give it a location.
    pub fn error(message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self {
            severity,
            message,
            pass: None,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            drop_kind: None,
        }
    }

    /// Creates a warning. Use [`with_label`](Self::with_label) to give it a location.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn into_error(self) -> Self {
        Self { severity: Severity::Error, ..self }
    }

    pub(crate) fn map_labels(self, change: impl FnMut(Label) -> Label) -> Self {
        Self { labels: self.labels.into_iter().map(change).collect(), ..self }
    }

    /// Adds a location. The first one added is the main one.
    #[must_use]
    pub fn with_label(mut self, label: Label) -> Self {
        self.labels.push(label);
        self
    }

    /// Sets the pass that reported or caused the problem.
    #[must_use]
    pub fn with_pass(self, pass: impl Into<String>) -> Self {
        Self { pass: Some(pass.into()), ..self }
    }

    /// Adds a note with background information.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets a suggestion for fixing the problem.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Whether this is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The description of the problem.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The pass that reported or caused the problem. It is `None` for a syntax error that the author made.
    pub fn pass(&self) -> Option<&str> {
        self.pass.as_deref()
    }

    /// The locations, with the main one first.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The notes, in the order in which they were added.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    /// The suggestion for fixing the problem, if any.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Lays the diagnostic out with source excerpts and carets, for printing.
    pub fn draw(&self) -> Drawing<'_> {
        Drawing::new(self)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.labels.first().map_or(Ok(()), |label| write!(f, "{}: ", label.place(ColumnUnit::Utf16)))?;
        write!(f, "{}: {}", self.severity, self.message)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A range of a source that a [`Diagnostic`] points at, with an optional message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    source: Source,
    range: TextRange,
    precision: Precision,
    message: String,
    chain: Vec<(SiteKind, Label)>,
}

impl Label {
    /// Points at a range of a source.
    pub fn new(source: Source, range: TextRange) -> Self {
        Self { source, range, precision: Precision::Exact, message: String::new(), chain: Vec::new() }
    }

    /// Maps a range of `map`'s output back to the source, and points there.
    pub fn in_output(map: &ProvenanceMap, range: TextRange) -> Self {
        let found = map.range_to_source(range);
        let at = |span: SourceSpan| Self::new(map.source(span.source()).clone(), span.range());
        let chain = map.chain(found.sites()).into_iter().map(|(kind, site)| (kind, at(site))).collect();
        Self { precision: found.precision(), chain, ..at(found.span()) }
    }

    /// Adds a step at the outer end of its [chain](Self::chain).
    pub(crate) fn reached_from(mut self, kind: SiteKind, site: &Self) -> Self {
        self.chain.push((kind, Self::new(site.source.clone(), site.range)));
        self
    }

    /// Sets the message shown beside the carets.
    #[must_use]
    pub fn with_message(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// The source that the label points into.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The byte range in that source.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Whether the range is exactly the text in question, the text that it was generated from, or only the
    /// nearest text that has a source.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The message shown beside the carets. It may be empty.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The macro calls and includes that brought the text to its place, from the innermost; see
    /// [`ProvenanceMap::chain`]. It is empty for text that stands where the author wrote it, in the main file.
    pub fn chain(&self) -> impl ExactSizeIterator<Item = (SiteKind, &Self)> + DoubleEndedIterator {
        self.chain.iter().map(|(kind, site)| (*kind, site))
    }

    /// The line and column where the label starts, or `None` if the source has no text.
    pub fn position(&self, columns: ColumnUnit) -> Option<OneBased> {
        Some(self.source.line_index()?.line_col(self.range.start(), columns).one_based())
    }

    fn place(&self, columns: ColumnUnit) -> String {
        match self.position(columns) {
            Some(position) => format!("{}:{position}", self.source.name()),
            None => format!("{}, byte {:?}", self.source.name(), self.range.start()),
        }
    }
}

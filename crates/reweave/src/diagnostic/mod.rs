//! Messages that point at the author's source.

mod draw;

use std::fmt;

use reweave_map::{ColumnUnit, OneBased, Precision, ProvenanceMap, SiteKind, Source, SourceSpan, TextRange};

pub use self::draw::Drawing;
use crate::driver::DropKind;

/// A message about the author's program or about a pass, with its places in the author's source.
///
/// `Display` gives one line, `file:line:column: error: message`; [`draw`](Self::draw) adds excerpts.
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

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// There is no output to be trusted.
    Error,
    /// The output may not be what the author meant.
    Warning,
}

impl Diagnostic {
    /// An error, so far without a place.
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

    /// A warning, so far without a place.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn into_error(self) -> Self {
        Self { severity: Severity::Error, ..self }
    }

    pub(crate) fn map_labels(self, change: impl FnMut(Label) -> Label) -> Self {
        Self { labels: self.labels.into_iter().map(change).collect(), ..self }
    }

    /// Adds a place. The first is the main one.
    #[must_use]
    pub fn with_label(mut self, label: Label) -> Self {
        self.labels.push(label);
        self
    }

    /// Names the pass that reports it or is to blame.
    #[must_use]
    pub fn with_pass(self, pass: impl Into<String>) -> Self {
        Self { pass: Some(pass.into()), ..self }
    }

    /// Adds a fact that helps to understand it.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Says how to mend it.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// How bad it is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The pass that reports it or is to blame. The author's syntax errors have none.
    pub fn pass(&self) -> Option<&str> {
        self.pass.as_deref()
    }

    /// Its places, the main one first.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The facts that were added to it.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The message with excerpts and carets, to be printed.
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

/// A place that a [`Diagnostic`] points at.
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

    /// Points at where a range of `map`'s output came from.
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

    /// Sets the text beside the carets.
    #[must_use]
    pub fn with_message(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// The source that it points into.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes that it points at.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Whether the range is the very text that is meant, stands for it, or is only near it.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The text beside the carets; may be empty.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The macro calls and includes that brought the text to its place, from the innermost; see
    /// [`ProvenanceMap::chain`]. It is empty for text that stands where the author wrote it, in the main file.
    pub fn chain(&self) -> impl ExactSizeIterator<Item = (SiteKind, &Self)> + DoubleEndedIterator {
        self.chain.iter().map(|(kind, site)| (*kind, site))
    }

    /// The line and column at which it starts, if the source's text is at hand.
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

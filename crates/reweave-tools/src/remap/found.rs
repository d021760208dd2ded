use std::fmt;

use reweave::{ColumnUnit, LineCol, SiteKind, Source, TextRange};

use super::lines::inert;
use super::{Span, paths};
use crate::columns::Columns;

/// A place in a source. It prints as `path:line` or `path:line:column`.
pub(super) struct Found {
    pub(super) source: Source,
    /// In the asker's columns, with the parts that the question had.
    pub(super) span: Span,
    /// None without the source's text.
    pub(super) range: Option<TextRange>,
    /// The macro calls and then the includes that brought the text into the output, from the innermost.
    pub(super) chain: Vec<(SiteKind, Found)>,
}

impl Found {
    pub(super) fn at(source: &Source, range: TextRange, columns: Columns) -> Option<Self> {
        Some(Self {
            source: source.clone(),
            span: Span::of(source, range, columns)?,
            range: Some(range),
            chain: Vec::new(),
        })
    }

    /// From a position of the standard. Without the text, its column cannot be converted and is kept.
    pub(super) fn at_position(source: &Source, position: LineCol, columns: Columns) -> Option<Self> {
        if let Some(offset) = source.line_index().and_then(|lines| lines.offset(position, ColumnUnit::Utf16))
        {
            return Self::at(source, TextRange::empty(offset), columns);
        }
        Some(Self {
            source: source.clone(),
            span: Span::between(position, position),
            range: None,
            chain: Vec::new(),
        })
    }

    pub(super) fn path(&self) -> &str {
        self.source.name()
    }

    /// The path for a line of text, as a URL if the tool's name for the generated file was one.
    pub(super) fn shown_path(&self, model: &str) -> String {
        // At the start of a line, these would be commands to a CI service.
        let guard = if self.path().trim_start().starts_with("::") || self.path().starts_with("##") {
            "./"
        } else {
            ""
        };
        format!("{guard}{}", inert(&paths::spelled_like(model, self.path())))
    }

    pub(super) fn sites(&self, kind: SiteKind) -> impl Iterator<Item = &Self> {
        self.chain.iter().filter(move |step| step.0 == kind).map(|step| &step.1)
    }

    /// For each step of the chain a line end, `prefix`, and text such as `included from m.src:2:1`.
    pub(super) fn chain_rows(&self, prefix: &str) -> String {
        self.chain.iter().map(|(kind, site)| format!("\n{prefix}{kind} {site}")).collect()
    }

    /// The text of the line that it starts on.
    pub(super) fn line(&self) -> Option<&str> {
        Columns::BYTES.line(&self.source, self.span.line - 1)
    }
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.shown_path(""), self.span)
    }
}

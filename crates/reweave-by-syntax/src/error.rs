//! Syntax errors, and the choice of those worth showing.

use std::borrow::Cow;
use std::fmt;

use rowan::TextRange;

use crate::SyntaxKind;
use crate::lexer::Token;

/// A fault in the text, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    range: TextRange,
    message: Cow<'static, str>,
    is_too_large: bool,
}

impl SyntaxError {
    pub(crate) fn new(range: TextRange, message: impl Into<Cow<'static, str>>) -> Self {
        Self { range, message: message.into(), is_too_large: false }
    }

    pub(crate) fn too_large(limit: String) -> Self {
        let message = format!("the file is longer than the limit of {limit}").into();
        Self { range: TextRange::default(), message, is_too_large: true }
    }

    /// Whether the text was refused for its length, and not parsed at all.
    pub fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    /// The text at fault. It is empty where something is missing at the end of a line.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// An error and the index of the token at which it was found.
pub(crate) type Fault = (u32, SyntaxError);

/// How many faults the lexer and the parser each record, so that a file of noise costs little.
pub(crate) const MAX_FAULTS: usize = 1000;

/// Keeps the first fault of each logical line, in source order: the others mostly follow from it.
pub(crate) fn first_of_each_line(mut faults: Vec<Fault>, tokens: &[Token]) -> Vec<SyntaxError> {
    if faults.is_empty() {
        return Vec::new();
    }
    let line_ends: Vec<u32> = (0..)
        .zip(tokens)
        .filter(|(_, token)| token.kind == SyntaxKind::EndOfLine)
        .map(|(at, _)| at)
        .collect();
    for (at, _) in &mut faults {
        *at = line_ends.partition_point(|end| end < at) as u32;
    }
    faults.sort_by_key(|&(line, _)| line);
    faults.dedup_by_key(|&mut (line, _)| line);
    faults.into_iter().map(|(_, error)| error).collect()
}

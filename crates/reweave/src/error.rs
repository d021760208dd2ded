use std::fmt;

use crate::{Diagnostic, EditId};

/// The reason why a commit failed. It names the passes involved, points at the author's source, and suggests
/// a fix.
#[derive(Clone, Debug)]
pub struct EditError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: EditErrorKind,
    edits: Vec<EditId>,
    passes: Vec<String>,
    diagnostic: Diagnostic,
}

/// The ways in which a commit can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditErrorKind {
    /// A range is out of bounds, ends before it starts, splits a character, or belongs to a different text.
    /// Hoisting an empty range is also this error.
    BadRange,
    /// Two ranges overlap, and neither contains the other.
    Overlap,
    /// Two edits replace, overwrite or move the same range in different ways, at the same depth.
    Conflict,
    /// Two edits have the same key, but their texts differ by more than white space.
    KeyConflict,
    /// An edit lies inside a `replace` or `hoist` that does not quote it, so it would have no effect.
    LostEdit,
    /// Another edit removes the place that a hoist or prepend writes to.
    LostDestination,
    /// A quote refers to text inside a range that another edit replaces and does not keep.
    StaleQuote,
    /// A template quotes a range that contains the template's own output, directly or through other edits.
    Cycle,
    /// The result would exceed one of the [`Limits`](crate::Limits).
    TooLarge,
}

impl EditError {
    pub(crate) fn new(
        kind: EditErrorKind,
        edits: Vec<EditId>,
        passes: Vec<String>,
        diagnostic: Diagnostic,
    ) -> Self {
        let diagnostic =
            passes.first().into_iter().fold(diagnostic, |diagnostic, pass| diagnostic.with_pass(pass));
        Self(Box::new(Details { kind, edits, passes, diagnostic }))
    }

    /// The kind of error.
    pub fn kind(&self) -> EditErrorKind {
        self.0.kind
    }

    /// The edits involved, in the order in which the message mentions them.
    pub fn edits(&self) -> &[EditId] {
        &self.0.edits
    }

    /// The names of the passes involved, without duplicates.
    pub fn passes(&self) -> impl Iterator<Item = &str> {
        self.0.passes.iter().map(String::as_str)
    }

    /// The error as a [`Diagnostic`], which can be printed with source excerpts.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.diagnostic.fmt(f)
    }
}

impl std::error::Error for EditError {}

impl fmt::Display for EditErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::BadRange => "bad range",
            Self::Overlap => "overlap",
            Self::Conflict => "conflict",
            Self::KeyConflict => "key conflict",
            Self::LostEdit => "lost edit",
            Self::LostDestination => "lost destination",
            Self::StaleQuote => "stale quote",
            Self::Cycle => "cycle",
            Self::TooLarge => "too large",
        })
    }
}

use std::fmt;

use crate::{Diagnostic, EditId};

/// Why a commit was refused. It names the passes involved, shows their places in the author's source,
/// and says how to mend it.
#[derive(Clone, Debug)]
pub struct EditError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: EditErrorKind,
    edits: Vec<EditId>,
    passes: Vec<String>,
    diagnostic: Diagnostic,
}

/// The ways in which edits can fail to have a single meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditErrorKind {
    /// A range is out of bounds, inverted, inside a character or of another text; or nothing is hoisted.
    BadRange,
    /// Two ranges cross.
    Overlap,
    /// Two different replacements, overwrites or moves are on one range at one depth.
    Conflict,
    /// One key has texts that differ by more than white space.
    KeyConflict,
    /// A replace or hoist around an edit neither quotes it nor drops it on purpose.
    LostEdit,
    /// The place of a hoist or prepend is gone.
    LostDestination,
    /// A quote reaches, from outside, into text that another edit throws away.
    StaleQuote,
    /// A template ends up quoting itself.
    Cycle,
    /// The result would pass one of the [`Limits`](crate::Limits).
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

    /// What kind of fault it is.
    pub fn kind(&self) -> EditErrorKind {
        self.0.kind
    }

    /// The edits involved, in the order in which the message names them.
    pub fn edits(&self) -> &[EditId] {
        &self.0.edits
    }

    /// The passes involved, once each.
    pub fn passes(&self) -> impl Iterator<Item = &str> {
        self.0.passes.iter().map(String::as_str)
    }

    /// The message, the places and the help, ready to be drawn.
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

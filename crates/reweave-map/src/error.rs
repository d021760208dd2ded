use std::fmt;

use crate::TextRange;
use crate::scopes::ScopesError;

/// Why a map could not be built, composed or queried.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapError {
    /// A segment or mark does not match the texts.
    #[non_exhaustive]
    BadSegment {
        /// Its output range.
        output: TextRange,
        /// What is wrong with it.
        reason: String,
    },
    /// A text differs from the one that the map was made for.
    #[non_exhaustive]
    Stale {
        /// The text's name.
        name: String,
    },
    /// Two maps cannot be composed, because the output of the first is not a source of the second.
    #[non_exhaustive]
    DoNotMeet {
        /// The name of the first map's output.
        output: String,
    },
    /// The operation needs a text that was not found, or was not given.
    #[non_exhaustive]
    MissingText {
        /// The text's name.
        name: String,
    },
    /// The result would exceed a limit.
    #[non_exhaustive]
    TooLarge {
        /// A description of the limit.
        limit: String,
    },
    /// A map needs at least one source.
    NoSources,
    /// The scopes do not fit the texts.
    Scopes(ScopesError),
}

impl fmt::Display for MapError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadSegment { output, reason } => {
                write!(f, "bad segment at output bytes {output:?}: {reason}")
            }
            Self::Stale { name } => {
                write!(f, "the map is stale: `{name}` is not the text that it was made for")
            }
            Self::DoNotMeet { output } => {
                let output = if output.is_empty() { String::new() } else { format!(", `{output}`,") };
                write!(f, "the maps do not meet: the first one's output{output} is no source of the second")
            }
            Self::MissingText { name } => write!(f, "the text of `{name}` is needed, but is not at hand"),
            Self::TooLarge { limit } => write!(f, "the map would pass the limit of {limit}"),
            Self::NoSources => f.write_str("the map has no sources"),
            Self::Scopes(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for MapError {}

impl From<ScopesError> for MapError {
    fn from(error: ScopesError) -> Self {
        match error {
            ScopesError::TooLarge => Self::TooLarge { limit: "work spent on its scopes".into() },
            _ => Self::Scopes(error),
        }
    }
}

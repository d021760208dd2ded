//! The crate's one error type, and the collector that makes a reader strict or lenient.

use std::fmt::{self, Write};
use std::path::Path;

use reweave_map::{MapError, Source};

use crate::limits::MAX_TEXT_BYTES;

/// A problem in a map. It says what is wrong, in which field, and where in that field.
///
/// When you read a map [leniently](crate::ReadOptions::lenient), the warnings have this type too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    field: String,
    offset: Option<usize>,
    message: String,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not JSON.
    Syntax,
    /// A field breaks the rules of its format, or contradicts another.
    Invalid,
    /// The input is valid in several dialects, and the caller did not choose one.
    Ambiguous,
    /// The input has a version or form that this release cannot read.
    Unsupported,
    /// The input exceeds one of the documented limits.
    TooLarge,
    /// A text differs from the one that the map was made for.
    Stale,
    /// The operation needs a text that was not found, or was not given.
    MissingText,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, field: impl Into<String>, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, field: field.into(), offset: None, message: message.to_string() }))
    }

    pub(crate) fn invalid(field: impl Into<String>, message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, field, message)
    }

    pub(crate) fn missing_text(source: &Source) -> Self {
        let name =
            if source.name().is_empty() { "a file without a name" } else { &format!("`{}`", source.name()) };
        Self::new(
            ErrorKind::MissingText,
            "",
            format_args!("the text of {name} is needed, but is not at hand"),
        )
    }

    pub(crate) fn too_long() -> Self {
        Self::new(
            ErrorKind::TooLarge,
            "",
            format_args!("the file is past the limit of {MAX_TEXT_BYTES} bytes"),
        )
    }

    /// Names the byte of the field's string at which the fault lies.
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// Says that the field belongs to the object at `parent`.
    pub(crate) fn inside(mut self, parent: &str) -> Self {
        let dot = if self.0.field.is_empty() || self.0.field.starts_with('[') { "" } else { "." };
        self.0.field = format!("{parent}{dot}{}", self.0.field);
        self
    }

    pub(crate) fn with_note(mut self, note: &str) -> Self {
        self.0.message = format!("{}; {note}", self.0.message);
        self
    }

    /// Says which file the fault is in, where that is not the one that the caller gave.
    pub(crate) fn in_file(&self, path: &Path) -> Self {
        Self::new(self.kind(), "", format_args!("{}: {self}", path.display()))
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The path of the field that has the problem, such as `sections[2].map.mappings`.
    pub fn field(&self) -> Option<&str> {
        Some(self.0.field.as_str()).filter(|field| !field.is_empty())
    }

    /// The byte offset of the problem in the field's string. For a JSON syntax error, it is the offset in the
    /// document.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The message of a fault in the JSON itself gives a line and a column instead.
        match (self.field(), self.offset().filter(|_| self.kind() != ErrorKind::Syntax)) {
            (Some(field), Some(offset)) => write!(f, "`{field}`, at byte {offset}: ")?,
            (Some(field), None) => write!(f, "`{field}`: ")?,
            (None, _) => {}
        }
        // Messages quote names from the map, which must not break a line or steer a terminal.
        self.0.message.chars().try_for_each(|character| match character.is_control() {
            true => write!(f, "{}", character.escape_debug()),
            false => f.write_char(character),
        })
    }
}

impl std::error::Error for Error {}

impl From<MapError> for Error {
    fn from(error: MapError) -> Self {
        let kind = match error {
            MapError::Stale { .. } | MapError::DoNotMeet { .. } => ErrorKind::Stale,
            MapError::MissingText { .. } => ErrorKind::MissingText,
            MapError::TooLarge { .. } => ErrorKind::TooLarge,
            _ => ErrorKind::Invalid,
        };
        Self::new(kind, "", error)
    }
}

/// Collects the faults that the standard lets a reader go past.
#[derive(Debug)]
pub(crate) struct Problems {
    strict: bool,
    found: Vec<Error>,
}

impl Problems {
    /// A map can hold a fault in every segment; nobody reads more than the first few.
    const MOST_KEPT: usize = 100;

    pub(crate) fn new(strict: bool) -> Self {
        Self { strict, found: Vec::new() }
    }

    /// Whether further reports would be dropped, so that a hot loop need not word them.
    pub(crate) fn is_full(&self) -> bool {
        !self.strict && self.found.len() > Self::MOST_KEPT
    }

    /// Runs `read` on the object at `parent`, and says so in all that it reports.
    pub(crate) fn inside<T>(
        &mut self,
        parent: &str,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut inner = Self::new(self.strict);
        let result = read(&mut inner).map_err(|error| error.inside(parent));
        inner.found.into_iter().for_each(|found| self.warn(found.inside(parent)));
        result
    }

    /// Fails if reading is strict; otherwise notes the fault, and the caller goes on.
    pub(crate) fn report(&mut self, error: Error) -> Result<(), Error> {
        if self.strict {
            return Err(error);
        }
        self.warn(error);
        Ok(())
    }

    /// Notes something that is no fault even to a strict reader.
    pub(crate) fn warn(&mut self, warning: Error) {
        if self.found.len() < Self::MOST_KEPT {
            self.found.push(warning);
        } else if self.found.len() == Self::MOST_KEPT {
            self.found.push(Error::invalid("", "there are more faults, which are not listed"));
        }
    }

    pub(crate) fn into_vec(self) -> Vec<Error> {
        self.found
    }
}

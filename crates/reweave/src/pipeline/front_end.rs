use reweave_map::TextRange;

use crate::Preamble;

/// Turns text into a tree, and holds what is particular to a language. Any parser will do.
pub trait FrontEnd: Send + Sync + 'static {
    /// What passes read. For rowan, see [`rowan::Tree`](crate::rowan::Tree).
    type Tree: 'static;

    /// What a run borrows from its caller, such as options or a type checker's database; else `()`.
    type Env: ?Sized + 'static;

    /// Parses `text`, adding its faults to `errors`. Even then it returns as much of a tree as it can,
    /// for runs that [keep going](crate::Run::keep_going).
    fn parse(&self, text: &str, env: &Self::Env, errors: &mut Vec<SyntaxError>) -> Self::Tree;

    /// Finds the faults of `text`, for [`Pipeline::verify`](crate::Pipeline::verify). Override it if
    /// that can be done without a tree.
    fn check(&self, text: &str, env: &Self::Env, errors: &mut Vec<SyntaxError>) {
        self.parse(text, env, errors);
    }

    /// Where prepended text goes. By default first, but after a byte order mark.
    fn preamble(&self, text: &str, _tree: &Self::Tree) -> Preamble {
        Preamble::start_of(text)
    }

    /// Whether `other` would parse a text to the same tree, which can then be reused while the text is
    /// unchanged. By default that holds for front ends without fields.
    fn parses_like(&self, _other: &Self) -> bool {
        size_of_val(self) == 0
    }

    /// Whether the parser is known to refuse some valid programs, as a tree-sitter grammar does.
    ///
    /// Its errors in the author's text are then one warning, and the run goes on. Later phases and
    /// [`verify`](crate::Pipeline::verify) blame a pass only for errors that the author's text did not have.
    fn is_tolerant(&self) -> bool {
        false
    }
}

/// A fault that a [`FrontEnd`] found in the text that it was given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub(super) range: TextRange,
    pub(super) message: String,
}

impl SyntaxError {
    /// A fault at a range of the parsed text.
    pub fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { range, message: message.into() }
    }

    /// Where it is.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

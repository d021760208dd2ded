use reweave_map::TextRange;

use crate::{Preamble, Ranged};

/// Connects a parser to reweave, and holds whatever else is specific to its language. Any parser will do.
pub trait FrontEnd: Send + Sync + 'static {
    /// The syntax tree that passes read. For rowan, see [`rowan::Tree`](crate::rowan::Tree).
    type Tree: 'static;

    /// The data that the caller provides for each run, such as options or a type checker's database. Use `()`
    /// if there is none.
    type Env: ?Sized + 'static;

    /// Parses `text`, and adds any syntax errors to `errors`.
    ///
    /// If there are errors, return as much of the tree as you can. Runs that [keep
    /// going](crate::Run::keep_going) use it.
    fn parse(&self, text: &str, env: &Self::Env, errors: &mut Vec<SyntaxError>) -> Self::Tree;

    /// Finds the syntax errors in `text`, for [`Pipeline::verify`](crate::Pipeline::verify). By default it
    /// calls `parse`. Override it if you can check the text without building a tree.
    fn check(&self, text: &str, env: &Self::Env, errors: &mut Vec<SyntaxError>) {
        self.parse(text, env, errors);
    }

    /// Where prepended text goes. The default is the start of the text, after any byte order mark.
    fn preamble(&self, text: &str, _tree: &Self::Tree) -> Preamble {
        Preamble::start_of(text)
    }

    /// Whether `other` parses every text to the same tree as `self`. If so, a phase reuses the previous
    /// phase's tree when the text has not changed. By default this is true only for front ends that have no
    /// fields.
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

    /// The tree's own copy of the parsed text, if it keeps one. [`Context::range_of`](crate::Context::range_of) then
    /// takes slices of a node's text too.
    fn copy_of_text<'tree>(&self, _tree: &'tree Self::Tree) -> Option<&'tree str> {
        None
    }
}

/// A syntax error that a [`FrontEnd`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub(super) range: TextRange,
    pub(super) message: String,
    pub(super) is_about_size: bool,
}

impl SyntaxError {
    /// Creates an error at a range of the parsed text.
    pub fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { range, message: message.into(), is_about_size: false }
    }

    /// Creates an error for a text that is past one of the parser's limits. No pass is blamed for it.
    pub fn too_large(message: impl Into<String>) -> Self {
        Self { is_about_size: true, ..Self::new(TextRange::default(), message) }
    }

    /// Like [`new`](Self::new), for a token, a node or a range of integers. If the range ends before it starts,
    /// only its start is used.
    ///
    /// ```
    /// let error = reweave::SyntaxError::at(4..7, "expected a number");
    /// assert_eq!(error.range(), reweave::TextRange::new(4.into(), 7.into()));
    /// ```
    pub fn at<M>(range: impl Ranged<M>, message: impl Into<String>) -> Self {
        let bytes = range.byte_range();
        Self::new(TextRange::new(bytes.start.into(), bytes.end.max(bytes.start).into()), message)
    }

    /// The range of the parsed text where the error is.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// The description of the error.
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

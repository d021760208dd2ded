//! A scope as the author wrote it.

use std::ops::Range;
use std::sync::Arc;

use text_size::TextSize;

use super::Location;

/// A function, class, block or module in a source, with the variables that it declares.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OriginalScope<P = TextSize> {
    pub(super) source: u32,
    pub(super) start: P,
    pub(super) end: P,
    pub(super) parent: Option<usize>,
    pub(super) name: Option<Arc<str>>,
    pub(super) kind: Option<Arc<str>>,
    pub(super) is_stack_frame: bool,
    pub(super) variables: Vec<Arc<str>>,
}

impl<P: Copy> OriginalScope<P> {
    /// Creates a scope that covers `extent` in the source with index `source`. It has no name or parent yet.
    pub fn new(source: u32, extent: Range<P>) -> Self {
        Self {
            source,
            start: extent.start,
            end: extent.end,
            parent: None,
            name: None,
            kind: None,
            is_stack_frame: false,
            variables: Vec::new(),
        }
    }

    /// Puts the scope inside the one at index `parent`.
    pub fn with_parent(self, parent: usize) -> Self {
        Self { parent: Some(parent), ..self }
    }

    /// Sets the end. Use it if you read a scope's children before you know where the scope ends.
    pub fn set_end(&mut self, end: P) {
        self.end = end;
    }

    /// Sets the name that stack traces show.
    pub fn with_name(self, name: impl Into<Arc<str>>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the label that debuggers show, such as `Function` or `Block`.
    pub fn with_kind(self, kind: impl Into<Arc<str>>) -> Self {
        Self { kind: Some(kind.into()), ..self }
    }

    /// Sets whether the scope can be called, and so has a frame in stack traces.
    pub fn with_stack_frame(self, is_stack_frame: bool) -> Self {
        Self { is_stack_frame, ..self }
    }

    /// Adds variables.
    pub fn with_variables(mut self, variables: impl IntoIterator<Item: Into<Arc<str>>>) -> Self {
        self.variables.extend(variables.into_iter().map(Into::into));
        self
    }

    /// The index of the source.
    pub fn source(&self) -> u32 {
        self.source
    }

    /// Where the scope starts.
    pub fn start(&self) -> P {
        self.start
    }

    /// The first position after the scope.
    pub fn end(&self) -> P {
        self.end
    }

    /// The index of the scope around this one.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The name that a stack trace shows.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The label that a debugger shows.
    pub fn kind(&self) -> Option<&str> {
        self.kind.as_deref()
    }

    /// Whether the scope can be called, and so has a frame in stack traces.
    pub fn is_stack_frame(&self) -> bool {
        self.is_stack_frame
    }

    /// The names of the variables that the scope declares.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(AsRef::as_ref)
    }

    pub(super) fn renumbered(&self, new_sources: &[u32]) -> Self {
        Self { source: self.location().renumbered(new_sources).source, ..self.clone() }
    }

    pub(super) fn location(&self) -> Location<P> {
        Location::new(self.source, self.start)
    }
}

//! A range of the output, and where it keeps the author's variables.

use std::ops::Range;
use std::sync::Arc;

use text_size::TextSize;

use super::Location;

/// A range of the output that was generated from an original scope, or that is a function in the output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeneratedRange<P = TextSize> {
    pub(super) start: P,
    pub(super) end: P,
    pub(super) parent: Option<usize>,
    pub(super) definition: Option<usize>,
    pub(super) frame_type: FrameType,
    pub(super) call_site: Option<Location<P>>,
    pub(super) bindings: Vec<Binding<P>>,
}

impl<P: Copy> GeneratedRange<P> {
    /// Creates a range that covers `extent`. It has no parent or original scope yet.
    pub fn new(extent: Range<P>) -> Self {
        Self {
            start: extent.start,
            end: extent.end,
            parent: None,
            definition: None,
            frame_type: FrameType::None,
            call_site: None,
            bindings: Vec::new(),
        }
    }

    /// Puts the range inside the one at index `parent`.
    pub fn with_parent(self, parent: usize) -> Self {
        Self { parent: Some(parent), ..self }
    }

    /// Sets the end. Use it if you read a range's children before you know where the range ends.
    pub fn set_end(&mut self, end: P) {
        self.end = end;
    }

    /// Sets the index of the original scope that this range was generated from.
    pub fn with_definition(self, definition: usize) -> Self {
        Self { definition: Some(definition), ..self }
    }

    /// Sets whether the range is a function in the output.
    pub fn with_frame_type(self, frame_type: FrameType) -> Self {
        Self { frame_type, ..self }
    }

    /// Marks the range as a function body that was inlined for the call at `call_site`.
    pub fn with_call_site(self, call_site: Location<P>) -> Self {
        Self { call_site: Some(call_site), ..self }
    }

    /// Sets the bindings: one for each variable of the original scope, in the same order.
    pub fn with_bindings(self, bindings: impl IntoIterator<Item = Binding<P>>) -> Self {
        Self { bindings: bindings.into_iter().collect(), ..self }
    }

    /// Where the range starts.
    pub fn start(&self) -> P {
        self.start
    }

    /// The first position after the range.
    pub fn end(&self) -> P {
        self.end
    }

    /// The index of the range around this one.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The index of the original scope that this range was generated from.
    pub fn definition(&self) -> Option<usize> {
        self.definition
    }

    /// Whether the range is a function of the output.
    pub fn frame_type(&self) -> FrameType {
        self.frame_type
    }

    /// The call that the range was inlined for.
    pub fn call_site(&self) -> Option<Location<P>> {
        self.call_site
    }

    /// One binding for each variable of the original scope. The list may be empty if no variable is
    /// available.
    pub fn bindings(&self) -> &[Binding<P>] {
        &self.bindings
    }

    /// Moves every position of the output that the range holds.
    pub(super) fn move_with(&mut self, place: impl Fn(P) -> P) {
        (self.start, self.end) = (place(self.start), place(self.end));
        for (from, _) in self.bindings.iter_mut().flat_map(|binding| &mut binding.changes) {
            *from = place(*from);
        }
    }

    /// Points at the same scope by its new index, or at none if the scope is gone.
    pub(super) fn redefine(&mut self, definition: Option<usize>) {
        self.definition = definition;
        if definition.is_none() {
            self.bindings.clear();
            self.call_site = None;
        }
    }
}

/// Whether a [`GeneratedRange`] is a function in the output, and so appears in the output's stack traces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrameType {
    /// Not a function: a module, a block or an inlined body.
    #[default]
    None,
    /// A function whose calls belong in the author's stack trace.
    Original,
    /// A function that the compiler generated, for example from a loop body. Stack traces leave out the call
    /// to it.
    Hidden,
}

/// How to get a variable's value within a range: an expression in the output's language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding<P = TextSize> {
    pub(super) initial: Option<Arc<str>>,
    pub(super) changes: Vec<(P, Option<Arc<str>>)>,
}

impl<P: Copy + Ord> Binding<P> {
    /// The variable has the value of `expression`.
    pub fn to(expression: impl Into<Arc<str>>) -> Self {
        Self { initial: Some(expression.into()), changes: Vec::new() }
    }

    /// The variable's value is unavailable, for example because it was optimised away.
    pub fn unavailable() -> Self {
        Self { initial: None, changes: Vec::new() }
    }

    /// From `position` on, the variable has the value of `expression`, or is unavailable.
    pub fn change_at(&mut self, position: P, expression: Option<Arc<str>>) {
        self.changes.push((position, expression));
    }

    /// The expression at the start of the range; `None` if the variable is unavailable there.
    pub fn initial(&self) -> Option<&str> {
        self.initial.as_deref()
    }

    /// Each position at which the expression changes, in order, with the new expression.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (P, Option<&str>)> {
        self.changes.iter().map(|(position, expression)| (*position, expression.as_deref()))
    }

    /// The expression that applies at `position`.
    pub fn at(&self, position: P) -> Option<&str> {
        self.shared_at(position).map(AsRef::as_ref)
    }

    pub(super) fn shared_at(&self, position: P) -> Option<&Arc<str>> {
        let passed = self.changes.partition_point(|(from, _)| *from <= position);
        self.changes[..passed].last().map_or(&self.initial, |(_, expression)| expression).as_ref()
    }
}

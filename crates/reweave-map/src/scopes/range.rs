//! A range of the output, and where it keeps the author's variables.

use std::ops::Range;
use std::sync::Arc;

use text_size::TextSize;

use super::Location;

/// A stretch of the output that stands for an original scope, or is a function of its own.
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
    /// An outermost range over `extent` that stands for nothing yet.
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

    /// Moves the end, for callers that meet a range's children before they learn where it ends.
    pub fn set_end(&mut self, end: P) {
        self.end = end;
    }

    /// Says that the range stands for the original scope at index `definition`.
    pub fn with_definition(self, definition: usize) -> Self {
        Self { definition: Some(definition), ..self }
    }

    /// Says whether the range is a function of the output.
    pub fn with_frame_type(self, frame_type: FrameType) -> Self {
        Self { frame_type, ..self }
    }

    /// Says that the range is a body inlined for the call at `call_site`.
    pub fn with_call_site(self, call_site: Location<P>) -> Self {
        Self { call_site: Some(call_site), ..self }
    }

    /// Gives one binding for each variable of the definition, in its order.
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

    /// The index of the original scope that the range stands for.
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

    /// One binding for each variable of the definition, or none at all if no variable is available.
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

/// Whether a [`GeneratedRange`] is a function of the output, and so shows in its stack traces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrameType {
    /// Not a function: a module, a block or an inlined body.
    #[default]
    None,
    /// A function whose calls belong in the author's stack trace.
    Original,
    /// A function that the compiler made, say from a loop body. The call to it is left out.
    Hidden,
}

/// The expression, in the output's language, that yields a variable's value within a range.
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

    /// The variable's value is nowhere to be had.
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

    /// The expression in force at `position`.
    pub fn at(&self, position: P) -> Option<&str> {
        self.shared_at(position).map(AsRef::as_ref)
    }

    pub(super) fn shared_at(&self, position: P) -> Option<&Arc<str>> {
        let passed = self.changes.partition_point(|(from, _)| *from <= position);
        self.changes[..passed].last().map_or(&self.initial, |(_, expression)| expression).as_ref()
    }
}

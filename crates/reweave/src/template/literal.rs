use std::sync::Arc;

use crate::Ranged;
use crate::span::Span;

/// Literal text with control over what it maps to. Use it where the default is wrong: a plain string in a
/// template maps to the whole range of its edit.
///
/// ```
/// use reweave::{Origin, Source, TrackedBuffer, literal, template};
///
/// let mut buffer = TrackedBuffer::new(Source::new("in", "f(x)"));
/// buffer.edit("log").replace(0..4, template![literal("log(); ").synthetic(), 0..4]);
/// buffer.commit()?;
/// assert_eq!(buffer.map().segment_at(0.into()).unwrap().origin(), Origin::Synthetic);
/// # Ok::<(), reweave::EditError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Literal {
    pub(crate) text: String,
    pub(crate) style: Style,
}

/// Creates a [`Literal`]. It acts like a plain string until you call one of its methods.
pub fn literal(text: impl Into<String>) -> Literal {
    Literal { text: text.into(), style: Style::PLAIN }
}

impl Literal {
    /// Maps the text to `anchor` instead of to the range of its edit.
    #[must_use]
    pub fn standing_for<M>(mut self, anchor: impl Ranged<M>) -> Self {
        self.style.anchor = Anchor::Range(anchor.byte_range().into());
        self
    }

    /// Maps the text to nothing in the source.
    #[must_use]
    pub fn synthetic(self) -> Self {
        self.standing_for(0..0)
    }

    /// Records `original` as the name that the author wrote here, for debuggers and stack traces.
    #[must_use]
    pub fn named(mut self, original: impl Into<Arc<str>>) -> Self {
        self.style.name = Name::Given(original.into());
        self
    }

    pub(crate) fn named_after_anchor(mut self) -> Self {
        self.style.name = Name::OfAnchor;
        self
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub(crate) anchor: Anchor,
    pub(crate) name: Name,
    /// The anchor was found by a diff.
    pub(crate) is_inferred: bool,
    /// The text was found to be the very bytes of its anchor, and is written as an inferred copy of them.
    pub(crate) is_copy: bool,
}

impl Style {
    pub(crate) const PLAIN: Self =
        Self { anchor: Anchor::Home, name: Name::None, is_inferred: false, is_copy: false };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// The range of the edit, or of its place.
    Home,
    /// Empty for synthetic text.
    Range(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Name {
    None,
    Given(Arc<str>),
    OfAnchor,
}

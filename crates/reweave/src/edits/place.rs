use reweave_map::{Digest, TextSize};

use super::Depth;
use crate::span::Span;
use crate::{Ranged, Template};

/// A position that text is inserted at or hoisted to.
///
/// Usually you want [`before`](Self::before) or [`after`](Self::after) a range. Text at such a place is
/// moved, copied and deleted together with that range.
///
/// An offset also converts to a place. If it lies inside a range that another edit replaces, it must be
/// strictly inside one of that edit's quotes, and not at the quote's start or end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(RawPlace, Option<Digest>);

/// A [`Place`] as edits store it, without the tree that it was taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RawPlace {
    Offset(u32),
    Preamble,
    Side { range: Span, depth: Depth, after: bool },
}

impl Place {
    /// Just before a range.
    pub fn before<M>(range: impl Ranged<M>) -> Self {
        Self::side(&range, false)
    }

    /// Just after a range.
    pub fn after<M>(range: impl Ranged<M>) -> Self {
        Self::side(&range, true)
    }

    /// The [preamble](Preamble), at the top of the file. Text that is hoisted there comes after any prepended
    /// text.
    pub fn preamble() -> Self {
        Self(RawPlace::Preamble, None)
    }

    /// Sets the tree depth of the range that this place is before or after. See
    /// [`Edit::depth`](crate::Edit::depth).
    #[must_use]
    pub fn with_depth(mut self, depth: u32) -> Self {
        if let RawPlace::Side { depth: own, .. } = &mut self.0 {
            *own = Depth::new(depth);
        }
        self
    }

    fn side<M>(range: &impl Ranged<M>, after: bool) -> Self {
        let place = match Span::from(range.byte_range()) {
            empty if empty.is_empty() => RawPlace::Offset(empty.start),
            span => RawPlace::Side { range: span, depth: Depth::new(range.tree_depth().unwrap_or(0)), after },
        };
        Self(place, range.tree_digest())
    }

    /// Notes its tree for the edit that is being written to `arena`.
    pub(super) fn raw_in(self, arena: &mut Template) -> RawPlace {
        arena.note_tree(self.1);
        self.0
    }
}

impl From<u32> for Place {
    fn from(offset: u32) -> Self {
        Self(RawPlace::Offset(offset), None)
    }
}

impl From<TextSize> for Place {
    fn from(offset: TextSize) -> Self {
        Self(RawPlace::Offset(offset.into()), None)
    }
}

/// Where prepended text goes. That is the top of the file, but a language may have lines that must stay
/// first, such as a shebang or a docstring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preamble {
    pub(crate) offset: u32,
    pub(crate) lead: String,
}

impl Preamble {
    /// Puts the preamble at `offset`.
    pub fn at(offset: TextSize) -> Self {
        Self { offset: offset.into(), lead: String::new() }
    }

    /// Puts the preamble at the start of `text`, after its byte order mark if it has one. This is the
    /// default.
    pub fn start_of(text: &str) -> Self {
        Self::at(if text.starts_with('\u{feff}') { TextSize::of('\u{feff}') } else { 0.into() })
    }

    /// Sets text to write before the preamble, such as a line break that the header lacks. It is left out if
    /// the preamble is empty.
    #[must_use]
    pub fn with_lead(self, lead: impl Into<String>) -> Self {
        Self { lead: lead.into(), ..self }
    }
}

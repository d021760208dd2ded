use reweave_map::{Digest, TextSize};

use super::Depth;
use crate::span::Span;
use crate::{Ranged, Template};

/// Where text is inserted or hoisted to.
///
/// Prefer the side of a range: it moves, is copied and dies with that range. A bare offset inside an
/// edited range survives only strictly inside one of that edit's quotes. Offsets convert to places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(Site, Option<Digest>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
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

    /// Where the language puts its preamble. Hoists land there after the prepends.
    pub fn preamble() -> Self {
        Self(Site::Preamble, None)
    }

    /// Sets the depth of the range whose side this is; see [`Edit::depth`](crate::Edit::depth).
    #[must_use]
    pub fn with_depth(mut self, depth: u32) -> Self {
        if let Site::Side { depth: own, .. } = &mut self.0 {
            *own = Depth::new(depth);
        }
        self
    }

    fn side<M>(range: &impl Ranged<M>, after: bool) -> Self {
        let site = match Span::from(range.byte_range()) {
            empty if empty.is_empty() => Site::Offset(empty.start),
            span => Site::Side { range: span, depth: Depth::new(range.tree_depth().unwrap_or(0)), after },
        };
        Self(site, range.tree_digest())
    }

    /// Its site, for the edit that is being written to `arena`.
    pub(super) fn site_in(self, arena: &mut Template) -> Site {
        arena.note_tree(self.1);
        self.0
    }
}

impl From<u32> for Place {
    fn from(offset: u32) -> Self {
        Self(Site::Offset(offset), None)
    }
}

impl From<TextSize> for Place {
    fn from(offset: TextSize) -> Self {
        Self(Site::Offset(offset.into()), None)
    }
}

/// Where a language puts prepended text: after a shebang, a docstring or directives, say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preamble {
    pub(crate) offset: u32,
    pub(crate) lead: String,
}

impl Preamble {
    /// The preamble goes at `offset`.
    pub fn at(offset: TextSize) -> Self {
        Self { offset: offset.into(), lead: String::new() }
    }

    /// The preamble goes first in `text`, but after its byte order mark. This is the default.
    pub fn start_of(text: &str) -> Self {
        Self::at(if text.starts_with('\u{feff}') { TextSize::of('\u{feff}') } else { 0.into() })
    }

    /// Sets text to write first if there is any preamble, such as a missing line break.
    #[must_use]
    pub fn with_lead(self, lead: impl Into<String>) -> Self {
        Self { lead: lead.into(), ..self }
    }
}

use std::sync::Arc;

use reweave_map::{Labels, Origin, Source, SourceId, SourceSpan};

use super::Piece;
use crate::index::index_type;

index_type!(TagId);

/// What many pieces have in common. Pieces hold its number, so copying one touches no reference count.
#[derive(Clone)]
pub(crate) struct Tag {
    pub(crate) text: Text,
    pub(crate) kind: Kind,
    pub(crate) labels: Labels,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Copied(SourceId),
    Derived(SourceId),
    Synthetic,
}

impl Kind {
    pub(crate) fn of(origin: Origin) -> Self {
        match origin.span() {
            Some(span) if origin.is_copied() => Self::Copied(span.source()),
            Some(span) => Self::Derived(span.source()),
            None => Self::Synthetic,
        }
    }

    /// The kind of text that stands for text of this kind.
    pub(crate) fn derived(self) -> Self {
        if let Self::Copied(source) = self { Self::Derived(source) } else { self }
    }

    pub(crate) fn map_source(self, change: impl FnOnce(SourceId) -> SourceId) -> Self {
        match self {
            Self::Copied(source) => Self::Copied(change(source)),
            Self::Derived(source) => Self::Derived(change(source)),
            Self::Synthetic => Self::Synthetic,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Text {
    /// The text that a buffer started from.
    Given(Source),
    /// All literal text of one commit.
    Written(Arc<str>),
}

impl Tag {
    #[inline]
    pub(crate) fn text(&self) -> &str {
        match &self.text {
            Text::Given(source) => source.text().unwrap_or_default(),
            Text::Written(text) => text,
        }
    }

    #[inline]
    pub(crate) fn text_of(&self, piece: Piece) -> &str {
        &self.text()[piece.bytes()]
    }

    #[inline]
    pub(crate) fn origin(&self, piece: Piece) -> Origin {
        let span = |source| SourceSpan::new(source, piece.input().text_range());
        match self.kind {
            Kind::Copied(source) => Origin::Copied(span(source)),
            Kind::Derived(source) => Origin::Derived(span(source)),
            Kind::Synthetic => Origin::Synthetic,
        }
    }
}

const PAGE: usize = 64;

/// An append-only table that clones share. Appending to a shared one copies one page, not all.
#[derive(Clone, Default)]
pub(crate) struct Tags {
    pages: Arc<Vec<Arc<Vec<Tag>>>>,
    site_count: u64,
}

impl Tags {
    pub(crate) fn len(&self) -> usize {
        self.pages.last().map_or(0, |last| (self.pages.len() - 1) * PAGE + last.len())
    }

    /// The number of sites in all tags.
    pub(crate) fn site_count(&self) -> u64 {
        self.site_count
    }

    #[inline]
    pub(crate) fn get(&self, tag: TagId) -> &Tag {
        &self.pages[tag.index() / PAGE][tag.index() % PAGE]
    }

    pub(crate) fn push(&mut self, tag: Tag) -> TagId {
        self.site_count += tag.labels.sites().len() as u64;
        let pages = Arc::make_mut(&mut self.pages);
        match pages.last_mut().filter(|last| last.len() < PAGE) {
            Some(last) => Arc::make_mut(last).push(tag),
            None => pages.push(Arc::new(vec![tag])),
        }
        TagId::new(self.len() - 1)
    }
}

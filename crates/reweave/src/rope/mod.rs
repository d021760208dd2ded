//! A persistent B-tree of pieces. Each piece names its bytes and their origin, and owns neither.

mod builder;
mod cursor;
mod splice;
mod tags;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use reweave_map::__private::{Hull, HullSummary};

pub(crate) use self::builder::RopeBuilder;
pub(crate) use self::cursor::{Cursor, Visitor};
pub(crate) use self::tags::{Kind, Tag, TagId, Tags, Text};
use crate::span::Span;

const MAX_PIECES: usize = 48;
const MIN_PIECES: usize = MAX_PIECES / 3;
const MAX_CHILDREN: usize = 8;

#[derive(Clone)]
pub(crate) struct Rope {
    root: Arc<Node>,
}

/// A run of bytes with one origin. Never empty.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) len: u32,
    /// Where its bytes start in its tag's text.
    pub(crate) text: u32,
    pub(crate) tag: TagId,
    /// Where the copied range or the anchor starts in its tag's source.
    pub(crate) input: u32,
    /// The length of the anchor; `COPIED` for a copy, so that slicing need not look up the tag.
    pub(crate) anchor_len: u32,
}

impl Piece {
    pub(crate) const COPIED: u32 = u32::MAX;

    /// Written text, with its anchor in the tag's source. That is empty for synthetic text.
    #[inline]
    pub(crate) fn literal(text: Span, tag: TagId, anchor: Span) -> Self {
        Self { len: text.len(), text: text.start, tag, input: anchor.start, anchor_len: anchor.len() }
    }

    #[inline]
    pub(crate) fn slice(self, part: Span) -> Self {
        let input = if self.anchor_len == Self::COPIED { self.input + part.start } else { self.input };
        Self { len: part.len(), text: self.text + part.start, input, ..self }
    }

    /// Where it is in its tag's text.
    #[inline]
    pub(crate) fn bytes(self) -> std::ops::Range<usize> {
        Span::new(self.text, self.text + self.len).indices()
    }

    #[inline]
    pub(crate) fn input(self) -> Span {
        let len = if self.anchor_len == Self::COPIED { self.len } else { self.anchor_len };
        Span::new(self.input, self.input + len)
    }
}

/// All leaves are equally deep. Only nodes on the right edge may be less than a third full.
#[derive(Clone)]
pub(crate) struct Node {
    len: u32,
    pieces: u32,
    height: u8,
    hull: OnceLock<HullSummary>,
    body: Body,
}

#[derive(Clone)]
enum Body {
    Leaf(Vec<Piece>),
    Branch(Vec<Child>),
}

#[derive(Clone)]
struct Child {
    /// Where the child ends, counted from the start of its parent.
    end: u32,
    node: Arc<Node>,
}

impl Rope {
    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.root.len
    }

    pub(crate) fn piece_count(&self) -> usize {
        self.root.pieces as usize
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.root, &other.root)
    }

    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.root)
    }

    pub(crate) fn for_each_leaf(&self, mut visit: impl FnMut(&[Piece])) {
        self.root.for_each_leaf(&mut visit);
    }
}

impl Node {
    fn for_each_leaf(&self, visit: &mut impl FnMut(&[Piece])) {
        match &self.body {
            Body::Leaf(pieces) => visit(pieces),
            Body::Branch(children) => children.iter().for_each(|child| child.node.for_each_leaf(visit)),
        }
    }

    /// Computed on first use: most nodes never lie wholly inside an anchor.
    fn hull(&self, tags: &Tags) -> &HullSummary {
        self.hull.get_or_init(|| {
            let mut fold = HullFold { hull: Hull::default(), tags };
            fold.add_parts(self);
            fold.hull.into_summary()
        })
    }
}

/// Folds what it visits into a hull.
pub(crate) struct HullFold<'tags> {
    pub(crate) hull: Hull,
    pub(crate) tags: &'tags Tags,
}

impl HullFold<'_> {
    fn add_parts(&mut self, node: &Node) {
        match &node.body {
            Body::Leaf(pieces) => pieces.iter().for_each(|&piece| self.piece(piece)),
            Body::Branch(children) => {
                for child in children {
                    if !self.whole(&child.node) {
                        self.add_parts(&child.node);
                    }
                }
            }
        }
    }
}

impl Visitor for HullFold<'_> {
    #[inline]
    fn piece(&mut self, piece: Piece) {
        let tag = self.tags.get(piece.tag);
        if let Some(span) = tag.origin(piece).span() {
            self.hull.add(span, &tag.labels);
        }
    }

    fn whole(&mut self, node: &Arc<Node>) -> bool {
        self.hull.add_summary(node.hull(self.tags))
    }
}

use std::sync::Arc;

use super::{Body, Node, Piece};
use crate::span::Span;

/// Receives the contents of a range, left to right.
pub(crate) trait Visitor {
    /// A piece, cut to fit the range.
    fn piece(&mut self, piece: Piece);

    /// Offers a subtree that lies inside the range. If it is declined, its parts are visited.
    fn whole(&mut self, _node: &Arc<Node>) -> bool {
        false
    }
}

impl<F: FnMut(Piece)> Visitor for F {
    #[inline]
    fn piece(&mut self, piece: Piece) {
        self(piece);
    }
}

/// Reads ranges of a rope. It remembers where it was, so ranges in rising order need no search.
pub(crate) struct Cursor<'rope> {
    root: &'rope Node,
    leaf: &'rope [Piece],
    leaf_span: Span,
    /// A piece of `leaf`, and the offset at which it starts.
    index: usize,
    start: u32,
}

impl<'rope> Cursor<'rope> {
    pub(super) fn new(root: &'rope Node) -> Self {
        Self { root, leaf: &[], leaf_span: Span::default(), index: 0, start: 0 }
    }

    /// The piece that holds the byte at `offset`, and the offset at which it starts.
    #[inline]
    pub(crate) fn seek(&mut self, offset: u32) -> (Piece, u32) {
        if !self.in_leaf(offset) {
            self.descend(Span::at(offset), &mut |_| {});
        }
        while offset < self.start {
            self.index -= 1;
            self.start -= self.leaf[self.index].len;
        }
        while offset >= self.start + self.leaf[self.index].len {
            self.start += self.leaf[self.index].len;
            self.index += 1;
        }
        (self.leaf[self.index], self.start)
    }

    #[inline]
    pub(crate) fn visit(&mut self, Span { start: mut at, end }: Span, visitor: &mut impl Visitor) {
        while at < end {
            if !self.in_leaf(at) {
                at = self.descend(Span::new(at, end), visitor);
                continue;
            }
            let (piece, start) = self.seek(at);
            let until = end.min(start + piece.len);
            visitor.piece(piece.slice(Span::new(at - start, until - start)));
            at = until;
        }
    }

    #[inline]
    fn in_leaf(&self, offset: u32) -> bool {
        self.leaf_span.start <= offset && offset < self.leaf_span.end
    }

    /// Goes down to the leaf at the start of `range`, unless the visitor takes subtrees on the way.
    /// Returns the offset that it has got to.
    fn descend(&mut self, range: Span, visitor: &mut impl Visitor) -> u32 {
        // Nodes on the right edge are not offered: they may be too empty to sit in the middle of a rope.
        let limit = range.end.min(self.root.len - 1);
        let (mut node, mut base) = (self.root, 0);
        loop {
            let children = match &node.body {
                Body::Branch(children) => children,
                Body::Leaf(pieces) => {
                    (self.leaf, self.leaf_span) = (pieces, Span::new(base, base + node.len));
                    (self.index, self.start) = (0, base);
                    return range.start;
                }
            };
            let index = children.partition_point(|child| base + child.end <= range.start);
            let start = base + index.checked_sub(1).map_or(0, |before| children[before].end);
            let offered = children[index..]
                .iter()
                .take_while(|child| start == range.start && base + child.end <= limit);
            if let Some(last) = offered.take_while(|child| visitor.whole(&child.node)).last() {
                return base + last.end;
            }
            (node, base) = (&children[index].node, start);
        }
    }
}

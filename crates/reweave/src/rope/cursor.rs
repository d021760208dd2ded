use std::sync::Arc;

use super::{Body, Node, Piece, TagId};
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
    /// A piece of `leaf`, its index there, and the bytes that it covers.
    piece: Piece,
    index: usize,
    span: Span,
}

impl<'rope> Cursor<'rope> {
    pub(super) fn new(root: &'rope Node) -> Self {
        let nowhere = Span::default();
        Self {
            root,
            leaf: &[],
            leaf_span: nowhere,
            piece: Piece::literal(nowhere, TagId::new(0), nowhere),
            index: 0,
            span: nowhere,
        }
    }

    /// The piece that holds the byte at `offset`, and the offset at which it starts.
    #[inline(always)]
    pub(crate) fn seek(&mut self, offset: u32) -> (Piece, u32) {
        if !(self.span.start <= offset && offset < self.span.end) {
            self.move_to(offset);
        }
        (self.piece, self.span.start)
    }

    /// The piece that holds all of a non-empty `range`, cut to fit it.
    #[inline(always)]
    pub(crate) fn piece_holding(&mut self, range: Span) -> Option<Piece> {
        let (piece, start) = self.seek(range.start);
        (range.end <= self.span.end).then(|| piece.slice(Span::new(range.start - start, range.end - start)))
    }

    /// The bytes and the number of pieces of the leaf that holds all of `range`, which starts within the text.
    pub(crate) fn leaf_holding(&mut self, range: Span) -> Option<(Span, usize)> {
        self.enter_leaf_at(range.start);
        self.leaf_span.holds(range).then_some((self.leaf_span, self.leaf.len()))
    }

    #[inline(always)]
    pub(crate) fn visit(&mut self, range: Span, visitor: &mut impl Visitor) {
        if range.is_empty() {
            return;
        }
        if self.span.holds(range) {
            let start = self.span.start;
            visitor.piece(self.piece.slice(Span::new(range.start - start, range.end - start)));
        } else {
            self.visit_several(range, visitor);
        }
    }

    fn visit_several(&mut self, Span { start: mut at, end }: Span, visitor: &mut impl Visitor) {
        while at < end {
            if !self.in_leaf(at) {
                at = self.descend(Span::new(at, end), visitor);
                continue;
            }
            let (first, start) = self.seek(at);
            visitor.piece(first.slice(Span::new(at - start, end.min(self.span.end) - start)));
            let (mut index, mut span) = (self.index, self.span);
            while let Some(&piece) = self.leaf.get(index + 1).filter(|_| span.end < end) {
                (index, span) = (index + 1, Span::new(span.end, span.end + piece.len));
                visitor.piece(Piece { len: span.end.min(end) - span.start, ..piece });
            }
            self.stand_on(index, span);
            at = span.end;
        }
    }

    #[inline]
    fn enter_leaf_at(&mut self, offset: u32) {
        if !self.in_leaf(offset) {
            self.descend(Span::at(offset), &mut |_| {});
        }
    }

    fn move_to(&mut self, offset: u32) {
        self.enter_leaf_at(offset);
        let (mut index, mut span) = (self.index, self.span);
        while offset < span.start {
            index -= 1;
            span = Span::new(span.start - self.leaf[index].len, span.start);
        }
        while offset >= span.end {
            index += 1;
            span = Span::new(span.end, span.end + self.leaf[index].len);
        }
        self.stand_on(index, span);
    }

    #[inline]
    fn stand_on(&mut self, index: usize, span: Span) {
        (self.piece, self.index, self.span) = (self.leaf[index], index, span);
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
                    self.stand_on(0, Span::new(base, base + pieces[0].len));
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

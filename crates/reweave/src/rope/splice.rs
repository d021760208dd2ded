//! Swaps one leaf. Nodes that no other rope shares are changed in place, which saves rebuilding the path.

use std::sync::Arc;

use super::{Body, MIN_PIECES, Node, Rope, RopeBuilder};
use crate::span::Span;

impl Rope {
    /// Puts `part` in place of `range`, which is one leaf or the whole rope.
    pub(crate) fn splice(&mut self, range: Span, part: Self) {
        if range.len() == self.len() {
            *self = part;
        } else if part.root.height == 0 && part.piece_count() >= MIN_PIECES {
            swap_leaf(&mut self.root, range.start, part.root);
        } else {
            let (mut rope, mut old) = (RopeBuilder::default(), self.cursor());
            old.visit(Span::new(0, range.start), &mut rope);
            part.cursor().visit(Span::new(0, part.len()), &mut rope);
            old.visit(Span::new(range.end, self.len()), &mut rope);
            *self = rope.finish();
        }
    }
}

/// Puts `leaf` in place of the one that starts at `offset`, and returns that.
fn swap_leaf(node: &mut Arc<Node>, offset: u32, leaf: Arc<Node>) -> Arc<Node> {
    if node.height == 0 {
        return std::mem::replace(node, leaf);
    }
    let (node, new_len, new_pieces) = (Arc::make_mut(node), leaf.len, leaf.pieces);
    let Body::Branch(children) = &mut node.body else { unreachable!("nodes above height 0 are branches") };
    let index = children.partition_point(|child| child.end <= offset);
    let start = children[..index].last().map_or(0, |before| before.end);
    let old = swap_leaf(&mut children[index].node, offset - start, leaf);
    children[index..].iter_mut().for_each(|child| child.end = child.end - old.len + new_len);
    (node.len, node.pieces) = (node.len - old.len + new_len, node.pieces - old.pieces + new_pieces);
    node.hull.take();
    old
}

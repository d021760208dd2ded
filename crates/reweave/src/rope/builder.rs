use std::sync::{Arc, OnceLock};

use super::{Body, Child, MAX_CHILDREN, MAX_PIECES, MIN_PIECES, Node, Piece, Rope, Visitor};

/// The pieces in a leaf of a rope that is written anew from end to end, where allocating is much of the cost.
const BULK_PIECES: usize = 4 * MAX_PIECES;

/// Builds a rope left to right from pieces and from whole subtrees of other ropes, which it shares.
#[derive(Default)]
pub(crate) struct RopeBuilder {
    /// The pieces after all of `levels`.
    pieces: Vec<Piece>,
    /// At index `h`, nodes of height `h` that wait for a parent. Higher ones come first in the text.
    levels: Vec<Vec<Child>>,
    /// The bytes and the pieces in `levels`.
    len: u64,
    count: u64,
    is_bulk: bool,
}

impl RopeBuilder {
    /// Makes large leaves. An edit that falls in one later cuts it into leaves of the usual size.
    pub(crate) fn bulk() -> Self {
        Self { is_bulk: true, ..Self::default() }
    }

    /// The bytes and the pieces so far.
    pub(crate) fn size(&self) -> (u64, u64) {
        (self.len + total_len(&self.pieces), self.count + self.pieces.len() as u64)
    }

    /// The same, but for at most one leaf. It takes no counting.
    #[inline]
    pub(crate) fn least_size(&self) -> (u64, u64) {
        (self.len, self.count)
    }

    #[inline]
    pub(crate) fn push(&mut self, piece: Piece) {
        if self.pieces.len() == self.pieces.capacity() {
            self.make_room();
        }
        self.pieces.push(piece);
    }

    /// The caller has checked that the length and the number of pieces fit in 32 bits.
    pub(crate) fn finish(mut self) -> Rope {
        if self.levels.is_empty() {
            let len = total_len(&self.pieces);
            return Rope { root: leaf(self.pieces, len) };
        }
        if !self.pieces.is_empty() {
            self.seal_leaf();
        }
        let mut height = 0;
        while height + 1 < self.levels.len() || self.levels[height].len() > 1 {
            self.seal_branch(height);
            height += 1;
        }
        Rope { root: self.levels[height].swap_remove(0).node }
    }

    #[cold]
    fn make_room(&mut self) {
        let full = if self.is_bulk { BULK_PIECES } else { MAX_PIECES };
        if self.pieces.len() >= full {
            self.seal_leaf();
        }
        self.pieces.reserve_exact(full - self.pieces.len());
    }

    /// Seals all that waits below `height`, unless that would make a node too empty. Then the caller
    /// must push smaller things, which fill it up.
    fn clear_below(&mut self, height: usize) -> bool {
        if !self.pieces.is_empty() {
            if self.pieces.len() < MIN_PIECES && !self.borrow_pieces() {
                return false;
            }
            self.seal_leaf();
        }
        for level in 0..height {
            let Some(waiting) = self.levels.get(level).map(Vec::len) else { break };
            if 0 < waiting && waiting < MAX_CHILDREN.div_ceil(3) && !self.borrow_children(level) {
                return false;
            }
            self.seal_branch(level);
        }
        true
    }

    /// Reopens the leaf before the waiting pieces, and shares its pieces out between the two.
    fn borrow_pieces(&mut self) -> bool {
        let Some(Child { node, .. }) = self.levels.first_mut().and_then(Vec::pop) else { return false };
        let Body::Leaf(before) = &node.body else { unreachable!("nodes of height 0 are leaves") };
        let (kept, lent) = before.split_at(split_point(before.len(), self.pieces.len(), MAX_PIECES));
        self.pieces.splice(..0, lent.iter().copied());
        (self.len, self.count) = (self.len - total_len(lent), self.count - lent.len() as u64);
        if !kept.is_empty() {
            self.adopt(leaf(kept.to_vec(), total_len(kept)));
        }
        true
    }

    /// The same for the nodes that wait at `level`.
    fn borrow_children(&mut self, level: usize) -> bool {
        let Some(Child { node, .. }) = self.levels.get_mut(level + 1).and_then(Vec::pop) else {
            return false;
        };
        let Body::Branch(before) = &node.body else { unreachable!("nodes above height 0 are branches") };
        let waiting = std::mem::take(&mut self.levels[level]);
        let (kept, lent) = before.split_at(split_point(before.len(), waiting.len(), MAX_CHILDREN));
        kept.iter().for_each(|child| self.adopt(child.node.clone()));
        self.seal_branch(level);
        lent.iter().chain(&waiting).for_each(|child| self.adopt(child.node.clone()));
        true
    }

    fn seal_leaf(&mut self) {
        let pieces = std::mem::take(&mut self.pieces);
        let len = total_len(&pieces);
        (self.len, self.count) = (self.len + len, self.count + pieces.len() as u64);
        self.adopt(leaf(pieces, len));
    }

    fn seal_branch(&mut self, level: usize) {
        let Some(len) = self.levels[level].last().map(|last| last.end) else { return };
        let children = std::mem::take(&mut self.levels[level]);
        let pieces = children.iter().fold(0, |count: u32, child| count.wrapping_add(child.node.pieces));
        let height = level as u8 + 1;
        self.adopt(Arc::new(Node {
            len,
            pieces,
            height,
            hull: OnceLock::new(),
            body: Body::Branch(children),
        }));
    }

    fn adopt(&mut self, node: Arc<Node>) {
        let level = usize::from(node.height);
        if self.levels.len() <= level {
            self.levels.resize_with(level + 1, Vec::new);
        }
        if self.levels[level].len() == MAX_CHILDREN {
            self.seal_branch(level);
        }
        let waiting = &mut self.levels[level];
        waiting.reserve_exact(MAX_CHILDREN - waiting.len());
        let end = waiting.last().map_or(0, |last| last.end).wrapping_add(node.len);
        waiting.push(Child { end, node });
    }
}

fn total_len(pieces: &[Piece]) -> u64 {
    pieces.iter().map(|piece| u64::from(piece.len)).sum()
}

fn leaf(pieces: Vec<Piece>, len: u64) -> Arc<Node> {
    Arc::new(Node {
        len: len as u32,
        pieces: pieces.len() as u32,
        height: 0,
        hull: OnceLock::new(),
        body: Body::Leaf(pieces),
    })
}

/// How many of its items a node keeps when it lends to a smaller neighbour: none if all fit in one.
fn split_point(own: usize, neighbours: usize, max: usize) -> usize {
    if own + neighbours <= max { 0 } else { (own + neighbours) / 2 }
}

impl Visitor for RopeBuilder {
    #[inline]
    fn piece(&mut self, piece: Piece) {
        self.push(piece);
    }

    fn whole(&mut self, node: &Arc<Node>) -> bool {
        let shared = self.clear_below(node.height.into());
        if shared {
            self.len += u64::from(node.len);
            self.count += u64::from(node.pieces);
            self.adopt(node.clone());
        }
        shared
    }
}

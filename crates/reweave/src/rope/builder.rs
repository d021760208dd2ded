use std::sync::{Arc, OnceLock};

use super::{Body, Child, Node, Piece, Rope, Visitor};

const MAX_PIECES: usize = 48;
const MAX_CHILDREN: usize = 12;

/// Builds a rope left to right from pieces and from whole subtrees of other ropes, which it shares.
#[derive(Default)]
pub(crate) struct RopeBuilder {
    /// The pieces after all of `levels`.
    pieces: Vec<Piece>,
    /// At index `h`, nodes of height `h` that wait for a parent. Higher ones come first in the text.
    levels: Vec<Vec<Child>>,
    len: u64,
    count: u64,
}

impl RopeBuilder {
    #[inline]
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(crate) fn piece_count(&self) -> u64 {
        self.count
    }

    #[inline]
    pub(crate) fn push(&mut self, piece: Piece) {
        if self.pieces.len() == self.pieces.capacity() {
            self.make_room();
        }
        self.len += u64::from(piece.len);
        self.count += 1;
        self.pieces.push(piece);
    }

    /// The caller has checked that the length and the number of pieces fit in 32 bits.
    pub(crate) fn finish(mut self) -> Rope {
        if !self.pieces.is_empty() || self.levels.is_empty() {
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
        if self.pieces.len() >= MAX_PIECES {
            self.seal_leaf();
        }
        self.pieces.reserve_exact(MAX_PIECES - self.pieces.len());
    }

    /// Seals all that waits below `height`, unless that would make a node too empty. Then the caller
    /// must push smaller things, which fill it up.
    fn clear_below(&mut self, height: usize) -> bool {
        match self.pieces.len() {
            0 => {}
            few if few < MAX_PIECES / 3 => return false,
            _ => self.seal_leaf(),
        }
        for level in 0..height {
            match self.levels.get(level).map_or(0, Vec::len) {
                0 => {}
                few if few < MAX_CHILDREN / 3 => return false,
                _ => self.seal_branch(level),
            }
        }
        true
    }

    fn seal_leaf(&mut self) {
        let pieces = std::mem::take(&mut self.pieces);
        let (len, count) =
            (pieces.iter().fold(0, |len: u32, piece| len.wrapping_add(piece.len)), pieces.len() as u32);
        self.adopt(Arc::new(Node {
            len,
            pieces: count,
            height: 0,
            hull: OnceLock::new(),
            body: Body::Leaf(pieces),
        }));
    }

    fn seal_branch(&mut self, level: usize) {
        let children = std::mem::take(&mut self.levels[level]);
        let Some(len) = children.last().map(|last| last.end) else { return };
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

use std::ops::Range;
use std::sync::Arc;
use std::{fmt, iter};

use reweave::{Digest, Ranged, TextRange, TextSize};

use crate::Tree;
use crate::tree::Entry;

/// A node of a [`Tree`]. It is a range to edit, and in a template it is a quote.
///
/// Edits of a node and of its parent may have the same range; the node's then goes inside. A commit
/// refuses a node of any other text than the one that its phase was given.
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    pub(crate) tree: &'tree Tree,
    pub(crate) index: u32,
}

impl<'tree> Node<'tree> {
    pub(crate) fn new(tree: &'tree Tree, index: u32) -> Self {
        Self { tree, index }
    }

    pub(crate) fn entry(&self) -> &'tree Entry {
        &self.tree.0.entries[self.index as usize]
    }

    /// Its name in the grammar, such as `"if_statement"`, or for a plain token the token, such as `"{"`.
    pub fn kind(&self) -> &'tree str {
        self.tree.0.language.node_kind_for_id(self.entry().kind).unwrap_or_default()
    }

    /// Whether it is a rule of the grammar, and not a plain token such as a bracket or keyword.
    pub fn is_named(&self) -> bool {
        self.entry().is_named
    }

    /// Whether it may stand anywhere, as a comment may.
    pub fn is_extra(&self) -> bool {
        self.entry().is_extra
    }

    /// Whether it is or holds text that the grammar could not read.
    pub fn has_error(&self) -> bool {
        self.entry().has_error
    }

    /// The bytes that it covers.
    pub fn range(&self) -> TextRange {
        self.entry().range
    }

    /// Its text as the author wrote it, without masks.
    pub fn text(&self) -> &'tree str {
        &self.tree.text()[self.range()]
    }

    /// The node that holds it. The root has none.
    pub fn parent(&self) -> Option<Self> {
        (self.index > 0).then(|| Self::new(self.tree, self.entry().parent))
    }

    /// Its parent, that one's parent, and so on to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<'tree> {
        iter::successors(self.parent(), Self::parent)
    }

    /// Its children, with plain tokens and comments.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Self> + use<'tree> {
        let mut next = Self::new(self.tree, self.index + 1);
        (0..self.entry().children).map(move |_| {
            let child = next;
            next.index = child.entry().end;
            child
        })
    }

    /// Its children without plain tokens and comments.
    pub fn named_children(&self) -> impl Iterator<Item = Self> + use<'tree> {
        self.children().filter(|child| child.is_named() && !child.is_extra())
    }

    /// Its first child in the field of this name, such as the `"condition"` of an `if`.
    pub fn field(&self, name: &str) -> Option<Self> {
        self.children().find(|child| child.field_name() == Some(name))
    }

    /// The field of its parent that it is in.
    pub fn field_name(&self) -> Option<&'tree str> {
        self.tree.0.language.field_name_for_id(self.entry().field)
    }

    /// Itself and all nodes inside it, in the order of the text, outer before inner.
    pub fn descendants(&self) -> impl DoubleEndedIterator<Item = Self> + use<'tree> {
        let tree = self.tree;
        (self.index..self.entry().end).map(move |index| Self::new(tree, index))
    }

    /// Like [`descendants`](Self::descendants), but goes inside only those nodes that `enters` accepts.
    pub fn walk<F: FnMut(&Self) -> bool>(&self, mut enters: F) -> impl Iterator<Item = Self> + use<'tree, F> {
        let end = self.entry().end;
        iter::successors(Some(*self), move |node| {
            let next = if enters(node) { node.index + 1 } else { node.entry().end };
            (next < end).then(|| Self::new(node.tree, next))
        })
    }
}

impl Ranged for Node<'_> {
    fn byte_range(&self) -> Range<u32> {
        self.range().byte_range()
    }

    fn tree_depth(&self) -> Option<u32> {
        Some(self.entry().depth)
    }

    fn tree_len(&self) -> Option<TextSize> {
        Some(self.tree.0.source.len())
    }

    fn tree_digest(&self) -> Option<Digest> {
        self.tree.0.source.digest()
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && Arc::ptr_eq(&self.tree.0, &other.tree.0)
    }
}

impl Eq for Node<'_> {}

impl std::hash::Hash for Node<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.kind(), self.range())
    }
}

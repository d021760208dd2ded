//! Support for syntax trees of [rowan](https://docs.rs/rowan/0.16) 0.16.
//!
//! Nodes, tokens and typed nodes all implement [`Ranged`], so you can edit and quote them directly. [`Tree`]
//! finds all nodes of a kind quickly. No other module depends on rowan.

use std::cell::OnceCell;
use std::ops::Range;

use ::rowan::ast::AstNode;
use ::rowan::{GreenNodeData, Language, NodeOrToken, SyntaxElement, SyntaxNode, SyntaxToken};
use reweave_map::{TextRange, TextSize};

use crate::Ranged;
use crate::ranged::Typed;
use crate::span::NONE;

/// A rowan tree with an index of its nodes by kind. The tree is walked only once, however many passes search
/// it.
///
/// Use it as your [`FrontEnd::Tree`](crate::FrontEnd::Tree), or as a field of it.
pub struct Tree<L: Language> {
    root: SyntaxNode<L>,
    index: OnceCell<Index<L>>,
}

struct Index<L: Language> {
    /// Every node, in preorder.
    entries: Vec<Entry<L>>,
    /// For each raw kind, its entries.
    by_kind: Vec<Vec<u32>>,
}

struct Entry<L: Language> {
    range: TextRange,
    parent: u32,
    /// Its position among its parent's children.
    child: u32,
    /// Made on demand: a handle costs an allocation, and most nodes interest no pass.
    node: OnceCell<SyntaxNode<L>>,
}

impl<L: Language> Tree<L> {
    /// Wraps the root of a tree. The index is built on first use.
    pub fn new(root: SyntaxNode<L>) -> Self {
        Self { root, index: OnceCell::new() }
    }

    /// The root.
    pub fn root(&self) -> &SyntaxNode<L> {
        &self.root
    }

    /// All nodes of type `T`, in source order. A parent comes before its children.
    pub fn nodes<T: AstNode<Language = L>>(&self) -> impl Iterator<Item = T> {
        self.nodes_where(T::can_cast).filter_map(T::cast)
    }

    /// All nodes of one kind, in source order. A parent comes before its children.
    pub fn nodes_of_kind(&self, kind: L::Kind) -> impl Iterator<Item = SyntaxNode<L>> {
        self.nodes_where(move |other| other == kind)
    }

    fn nodes_where(&self, wanted: impl Fn(L::Kind) -> bool) -> impl Iterator<Item = SyntaxNode<L>> {
        let index = self.index.get_or_init(|| Index::new(&self.root));
        let present = (0..).zip(&index.by_kind).filter(|(_, entries)| !entries.is_empty());
        let lists = present.filter(|&(raw, _)| wanted(L::kind_from_raw(::rowan::SyntaxKind(raw))));
        let mut found: Vec<u32> = lists.flat_map(|(_, entries)| entries).copied().collect();
        found.sort();
        found.into_iter().filter_map(|entry| index.node(entry))
    }
}

impl<L: Language> Index<L> {
    fn new(root: &SyntaxNode<L>) -> Self {
        let (green, mut index) = (root.green(), Self { entries: Vec::new(), by_kind: Vec::new() });
        let mut offset = root.text_range().start();
        let mut stack = vec![(index.add(&green, offset, NONE, 0), (0..).zip(green.children()))];
        while let Some((parent, children)) = stack.last_mut() {
            match children.next() {
                Some((child, NodeOrToken::Node(node))) => {
                    let entry = index.add(node, offset, *parent, child);
                    stack.push((entry, (0..).zip(node.children())));
                }
                Some((_, NodeOrToken::Token(token))) => offset += token.text_len(),
                None => _ = stack.pop(),
            }
        }
        index.entries[0].node = OnceCell::from(root.clone());
        index
    }

    fn add(&mut self, node: &GreenNodeData, offset: TextSize, parent: u32, child: u32) -> u32 {
        let (kind, entry) = (usize::from(node.kind().0), self.entries.len() as u32);
        if self.by_kind.len() <= kind {
            self.by_kind.resize_with(kind + 1, Vec::new);
        }
        self.by_kind[kind].push(entry);
        self.entries.push(Entry {
            range: TextRange::at(offset, node.text_len()),
            parent,
            child,
            node: OnceCell::new(),
        });
        entry
    }

    fn node(&self, entry: u32) -> Option<SyntaxNode<L>> {
        let (mut entry, mut path) = (&self.entries[entry as usize], Vec::new());
        while entry.node.get().is_none() {
            path.push(entry);
            entry = &self.entries[entry.parent as usize];
        }
        path.into_iter().try_rfold(entry.node.get()?.clone(), |parent, entry| {
            let child = entry.child as usize;
            // The search by range is logarithmic, but cannot tell empty nodes from their neighbours.
            let by_range = parent.child_or_token_at_range(entry.range).filter(|found| found.index() == child);
            let node = by_range.or_else(|| parent.children_with_tokens().nth(child))?.into_node()?;
            Some(entry.node.get_or_init(|| node).clone())
        })
    }
}

impl<L: Language> std::fmt::Debug for Tree<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.root.fmt(f)
    }
}

/// The number of nodes from `node` up to the root, and the end of that root.
fn lineage<L: Language>(node: Option<SyntaxNode<L>>) -> (u32, Option<TextSize>) {
    let (count, root) = std::iter::successors(node, SyntaxNode::parent)
        .fold((0, None), |(count, _), node| (count + 1, Some(node)));
    (count, root.map(|root| root.text_range().end()))
}

macro_rules! ranged_elements {
    ($($type:ident),+) => {$(
        impl<L: Language> Ranged for $type<L> {
            #[inline]
            fn byte_range(&self) -> Range<u32> {
                self.text_range().byte_range()
            }

            fn tree_depth(&self) -> Option<u32> {
                Some(lineage(self.parent()).0 + 1)
            }

            fn tree_len(&self) -> Option<TextSize> {
                lineage(self.parent()).1.or(Some(self.text_range().end()))
            }
        }
    )+};
}

ranged_elements!(SyntaxNode, SyntaxToken, SyntaxElement);

impl<T: AstNode> Ranged<Typed> for T {
    #[inline]
    fn byte_range(&self) -> Range<u32> {
        self.syntax().byte_range()
    }

    fn tree_depth(&self) -> Option<u32> {
        self.syntax().tree_depth()
    }

    fn tree_len(&self) -> Option<TextSize> {
        self.syntax().tree_len()
    }
}

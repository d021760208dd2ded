use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use reweave::{Source, SyntaxError, TextRange, TextSize};
use rustc_hash::FxHashMap;
use tree_sitter::Language;

use crate::Node;

/// The syntax tree of one text. A clone is cheap.
#[derive(Clone)]
pub struct Tree(pub(crate) Arc<Parsed>);

/// tree-sitter finds a node's parent or depth by a search from the root. So the nodes are copied once,
/// in preorder, into a table where all of that is one step.
pub(crate) struct Parsed {
    pub(crate) language: Language,
    pub(crate) source: Source,
    pub(crate) entries: Vec<Entry>,
    /// For queries. None if the grammar could not be used.
    pub(crate) native: Option<tree_sitter::Tree>,
    by_native_id: OnceLock<FxHashMap<usize, u32>>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    native_id: usize,
    pub(crate) range: TextRange,
    pub(crate) parent: u32,
    /// The index after the last descendant.
    pub(crate) end: u32,
    pub(crate) children: u32,
    pub(crate) depth: u32,
    pub(crate) kind: u16,
    /// 0 for none.
    pub(crate) field: u16,
    pub(crate) is_named: bool,
    pub(crate) is_extra: bool,
    pub(crate) is_missing: bool,
    pub(crate) is_error: bool,
    pub(crate) has_error: bool,
}

impl Tree {
    pub(crate) fn new(
        language: &Language,
        text: &str,
        native: Option<tree_sitter::Tree>,
        paddings: &[Range<usize>],
    ) -> Self {
        let entries = native
            .as_ref()
            .map_or_else(|| vec![Entry { end: 1, ..Entry::default() }], |it| flatten(it, text, paddings));
        let (language, source) = (language.clone(), Source::new("", text));
        Self(Arc::new(Parsed { language, source, entries, native, by_native_id: OnceLock::new() }))
    }

    /// The text that was parsed, as the author wrote it: without masks.
    pub fn text(&self) -> &str {
        self.0.source.text().unwrap_or_default()
    }

    /// The node of the whole file.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// All nodes of one kind, such as `"call_expression"`, in the order of the text, outer before inner.
    ///
    /// # Panics
    ///
    /// If the grammar has no such kind, which would otherwise just find nothing.
    #[track_caller]
    pub fn nodes(&self, kind: &str) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let ids = [true, false].map(|is_named| self.0.language.id_for_node_kind(kind, is_named));
        assert!(ids != [0, 0], "the grammar has no kind of node called `{kind}`");
        self.root().descendants().filter(move |node| ids.contains(&node.entry().kind))
    }

    pub(crate) fn adopt(&self, native: tree_sitter::Node<'_>) -> Option<Node<'_>> {
        let index = || self.0.entries.iter().map(|entry| entry.native_id).zip(0..).collect();
        Some(Node::new(self, *self.0.by_native_id.get_or_init(index).get(&native.id())?))
    }

    /// The outermost nodes that the parser skipped or made up.
    pub(crate) fn faults(&self) -> impl Iterator<Item = Node<'_>> {
        let is_fault = |node: &Node<'_>| {
            let entry = node.entry();
            // A made-up token that the grammar hides shows only in its parent.
            entry.is_error || (entry.has_error && !node.children().any(|child| child.entry().has_error))
        };
        self.root().walk(move |node| node.entry().has_error && !is_fault(node)).filter(is_fault)
    }

    pub(crate) fn syntax_errors(&self) -> impl Iterator<Item = SyntaxError> {
        self.faults().map(|node| SyntaxError::new(node.range(), describe(node)))
    }
}

pub(crate) fn describe(fault: Node<'_>) -> String {
    const SHOWN: usize = 40;
    let (entry, text) = (fault.entry(), fault.text());
    let start = text[..text.floor_char_boundary(SHOWN)].lines().next().unwrap_or_default();
    match fault.kind() {
        kind if entry.is_missing && entry.is_named => format!("expected {}", kind.replace('_', " ")),
        kind if entry.is_missing => format!("expected `{kind}`"),
        _ if entry.is_error => format!("unexpected `{start}{}`", if start == text { "" } else { "…" }),
        kind => format!("this {} is incomplete", kind.replace('_', " ")),
    }
}

fn flatten(native: &tree_sitter::Tree, text: &str, paddings: &[Range<usize>]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::with_capacity(native.root_node().descendant_count());
    let (mut cursor, mut ancestors) = (native.walk(), Vec::<usize>::new());
    // The last token of a mask ends where the author's word does. Another may end inside a character.
    let offset = |offset| {
        let next = paddings.get(paddings.partition_point(|padding| padding.end <= offset));
        let offset = next.filter(|padding| padding.start <= offset).map_or(offset, |padding| padding.end);
        TextSize::new(text.floor_char_boundary(offset) as u32)
    };
    loop {
        let (node, index) = (cursor.node(), entries.len());
        if let Some(&parent) = ancestors.last() {
            entries[parent].children += 1;
        }
        entries.push(Entry {
            native_id: node.id(),
            range: TextRange::new(offset(node.start_byte()), offset(node.end_byte())),
            parent: ancestors.last().map_or(0, |&parent| parent as u32),
            end: index as u32 + 1,
            children: 0,
            depth: ancestors.len() as u32,
            kind: node.kind_id(),
            field: cursor.field_id().map_or(0, |field| field.get()),
            is_named: node.is_named(),
            is_extra: node.is_extra(),
            is_missing: node.is_missing(),
            is_error: node.is_error(),
            has_error: node.has_error(),
        });
        if cursor.goto_first_child() {
            ancestors.push(index);
            continue;
        }
        while !cursor.goto_next_sibling() {
            let Some(parent) = ancestors.pop() else { return entries };
            entries[parent].end = entries.len() as u32;
            cursor.goto_parent();
        }
    }
}

/// One line for each named node, to see what a grammar makes of a text.
impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().descendants().filter(Node::is_named).try_for_each(|node| {
            let margin = "  ".repeat(node.entry().depth as usize);
            let field = node.field_name().map(|name| format!("{name}: ")).unwrap_or_default();
            writeln!(f, "{margin}{field}{node:?}")
        })
    }
}

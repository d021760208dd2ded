//! A deferred statement is copied to later places, where its names must still mean the same.

use std::collections::HashMap;

use reweave::TextRange;
use reweave_tree_sitter::Node;

/// The declarations of one function by name, each with the range in which it is visible.
pub(super) struct Names<'tree>(HashMap<&'tree str, Vec<(Node<'tree>, TextRange)>>);

impl<'tree> Names<'tree> {
    pub(super) fn new(function: Node<'tree>) -> Self {
        let mut names: HashMap<_, Vec<_>> = HashMap::new();
        let nodes = function.walk(|node| node.kind() != "parameter_list");
        for name in nodes.filter(|node| is_name(node) && is_declared(node)) {
            let block =
                name.ancestors().find(|it| matches!(it.kind(), "compound_statement" | "for_statement"));
            let visible = block.map(|block| TextRange::new(name.range().start(), block.range().end()));
            names.entry(name.text()).or_default().extend(visible.map(|visible| (name, visible)));
        }
        Self(names)
    }

    /// A declaration after `statement` that would give one of its names another meaning at `place`.
    pub(super) fn hidden_at(&self, place: Node, statement: Node) -> Option<Node<'tree>> {
        statement.descendants().filter(is_name).find_map(|name| {
            let declared = self.0.get(name.text())?;
            let since =
                &declared[declared.partition_point(|(_, it)| it.start() < statement.range().start())..];
            let visible_at = |node: Node| {
                let earlier = since.iter().take_while(|(_, it)| it.start() <= node.range().start());
                earlier.filter(|(_, it)| it.contains_range(node.range())).last().map(|(name, _)| *name)
            };
            // The statement may declare the name itself.
            visible_at(place).filter(|_| visible_at(name).is_none())
        })
    }
}

fn is_name(node: &Node) -> bool {
    matches!(node.kind(), "identifier" | "type_identifier")
}

fn is_declared(name: &Node) -> bool {
    name.parent().is_some_and(|parent| match name.field_name() {
        Some("declarator") => true,
        Some("name") => parent.kind() == "enumerator" || parent.field("body").is_some(),
        _ => matches!(parent.kind(), "parenthesized_declarator" | "attributed_declarator"),
    })
}

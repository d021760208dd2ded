//! A deferred statement is copied to later places, where its names must still mean the same.

use std::collections::HashMap;
use std::iter;

use reweave::TextRange;
use reweave_tree_sitter::Node;

use super::macros::Macros;

pub(super) struct Names<'tree> {
    /// The declarations of one function by name, each with the range in which it is visible.
    declared: HashMap<&'tree str, Vec<(Node<'tree>, TextRange)>>,
    macros: &'tree Macros<'tree>,
}

impl<'tree> Names<'tree> {
    pub(super) fn new(function: Node<'tree>, macros: &'tree Macros<'tree>) -> Self {
        let mut names: HashMap<_, Vec<_>> = HashMap::new();
        let nodes = function.walk(|node| node.kind() != "parameter_list");
        for name in nodes.filter(|node| is_name(node) && is_declared(node)) {
            let block =
                name.ancestors().find(|it| matches!(it.kind(), "compound_statement" | "for_statement"));
            let visible = block.map(|block| TextRange::new(name.range().start(), block.range().end()));
            names.entry(name.text()).or_default().extend(visible.map(|visible| (name, visible)));
        }
        // The parser reads `#undef X` as a call with any text after it.
        for directive in function.descendants().filter(|node| node.kind().starts_with("preproc_")) {
            let is_undef = directive.field("directive").is_some_and(|it| it.text().ends_with("undef"));
            let field = if is_undef { "argument" } else { "name" };
            let name = directive.field(field).filter(|_| is_undef || directive.kind().ends_with("_def"));
            if let Some((name, word)) = name.and_then(|it| Some((it, it.text().split_whitespace().next()?))) {
                let same = names.entry(word).or_default();
                let at = same.partition_point(|(other, _)| other.range().start() < name.range().start());
                same.insert(at, (name, TextRange::new(name.range().start(), function.range().end())));
            }
        }
        Self { declared: names, macros }
    }

    /// A declaration after `statement` that would give one of its names another meaning at `place`.
    pub(super) fn hidden_at(&self, place: Node, statement: Node<'tree>) -> Option<Node<'tree>> {
        let names = statement.descendants().filter(is_name);
        let mut words =
            names.flat_map(|name| self.macros.expand(name.text()).into_iter().zip(iter::repeat(name)));
        words.find_map(|(word, name)| {
            let declared = self.declared.get(word)?;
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

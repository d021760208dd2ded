use std::sync::Arc;

use tree_sitter::{Language, QueryCursor, StreamingIterator};

use crate::{Node, Tree};

/// A search in [tree-sitter's notation](https://tree-sitter.github.io/tree-sitter/using-parsers/queries/).
///
/// ```
/// use reweave::{Phase, Pipeline, Source};
/// use reweave_tree_sitter::Grammar;
///
/// let c = Grammar::new(tree_sitter_c::LANGUAGE);
/// let calls = c.query(r#"(call_expression function: (identifier) @name (#eq? @name "alloc"))"#)?;
/// let phase = Phase::new("lower", c).pass_fn("alloc", move |tree, cx| {
///     for name in calls.matches(tree).iter().filter_map(|call| call.get("name")) {
///         cx.rename(name, "malloc");
///     }
/// });
/// let output = Pipeline::new().phase(phase).run(Source::new("a.c", "void f() { alloc(alloc); }"))?;
/// assert_eq!(output.text(), "void f() { malloc(alloc); }");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Query {
    language: Language,
    query: tree_sitter::Query,
    names: Arc<[String]>,
}

impl Query {
    pub(crate) fn new(language: &Language, text: &str) -> Result<Self, String> {
        let query = tree_sitter::Query::new(language, text).map_err(|error| error.to_string())?;
        // tree-sitter leaves these to its caller, and would match as if they held.
        for pattern in 0..query.pattern_count() {
            let general = query.general_predicates(pattern).first().map(|predicate| &*predicate.operator);
            if let Some(name) = general.or(query.property_predicates(pattern).first().map(|_| "is?")) {
                return Err(format!("the query has the predicate `#{name}`, which is not supported"));
            }
        }
        let names = query.capture_names().iter().map(|&name| name.to_owned()).collect();
        Ok(Self { language: language.clone(), query, names })
    }

    /// All matches in a tree, nested ones too. Predicates such as `#eq?` see the author's text.
    ///
    /// # Panics
    ///
    /// If the tree is of another grammar.
    #[track_caller]
    pub fn matches<'tree>(&self, tree: &'tree Tree) -> Vec<Match<'tree>> {
        assert!(self.language == tree.0.language, "the query was made for another grammar than the tree's");
        let Some(native) = &tree.0.native else { return Vec::new() };
        let (mut cursor, mut matches) = (QueryCursor::new(), Vec::new());
        let text_of =
            |node: tree_sitter::Node<'_>| tree.adopt(node).map(|it| it.text().as_bytes()).into_iter();
        cursor.matches(&self.query, native.root_node(), text_of).for_each(|found| {
            let captures =
                found.captures().iter().filter_map(|it| Some((it.index as usize, tree.adopt(it.node)?)));
            matches.push(Match { names: self.names.clone(), captures: captures.collect() });
        });
        matches
    }
}

/// The nodes that one match of a [`Query`] or of a [`Rule`](crate::Rule)'s pattern has captured.
#[derive(Clone, Debug)]
pub struct Match<'tree> {
    pub(crate) names: Arc<[String]>,
    /// Each with an index into the names.
    pub(crate) captures: Vec<(usize, Node<'tree>)>,
}

impl<'tree> Match<'tree> {
    /// The first node of a capture or variable. Its name is given without `@` or `$`.
    ///
    /// # Panics
    ///
    /// If the query or pattern has no such name.
    #[track_caller]
    pub fn get(&self, name: &str) -> Option<Node<'tree>> {
        self.all(name).next()
    }

    /// All nodes of a capture or variable that may hold several, such as `$$$ARGS` with its commas.
    ///
    /// # Panics
    ///
    /// As for `get`.
    #[track_caller]
    pub fn all(&self, name: &str) -> impl Iterator<Item = Node<'tree>> + use<'_, 'tree> {
        let Some(index) = self.names.iter().position(|known| known == name) else {
            panic!("nothing is captured as `{name}`; the names are {:?}", self.names)
        };
        self.nodes_of(index)
    }

    pub(crate) fn nodes_of(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + use<'_, 'tree> {
        self.captures.iter().filter(move |(of, _)| *of == index).map(|(_, node)| *node)
    }
}

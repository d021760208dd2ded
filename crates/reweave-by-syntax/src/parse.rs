//! The entry points, and their result.

use rowan::ast::AstNode;
use rowan::{GreenNode, NodeOrToken, TextRange};

use crate::builder::Builder;
use crate::parser::{self, Outline};
use crate::{PyLanguage, SyntaxError, SyntaxKind, SyntaxNode, ast};

/// Parses a file. There is always a tree, and it holds the whole text.
///
/// ```
/// use reweave_by_syntax::{Mode, parse};
///
/// let parsed = parse("f(1) = 2\nok = 3\n", Mode::Python);
/// assert_eq!(parsed.errors()[0].message(), "cannot assign to a function call");
/// assert_eq!(parsed.module().statements().count(), 2);
/// ```
pub fn parse(text: &str, mode: Mode) -> Parse {
    parse_within(text, mode, usize::MAX)
}

/// Like [`parse`], but a text of more than `max_tokens` tokens gets one error and an empty tree. A tree takes
/// memory by its tokens. White space and comments are none. The end of a line of code is one, and so are the
/// start and end of a block, and the end of the text.
pub fn parse_within(text: &str, mode: Mode, max_tokens: usize) -> Parse {
    let mut builder = Builder::new(text);
    let outline = parser::outline(text, mode, max_tokens, &mut |tokens, nodes| builder.add(tokens, nodes));
    let ((green, index), errors) = match outline {
        Ok(Outline { tokens, errors, is_too_deep: false }) => (builder.finish(&tokens), errors),
        Ok(Outline { tokens, errors, .. }) => (Builder::new(text).finish(&tokens), errors),
        Err(too_large) => (Builder::new("").finish(&[]), vec![too_large]),
    };
    Parse { green, errors, index }
}

/// Returns the errors that [`parse`] would, several times faster, as it builds no tree.
///
/// ```
/// use reweave_by_syntax::{Mode, check};
///
/// assert!(check("a ?? b", Mode::By).is_empty());
/// assert_eq!(check("a ?? b", Mode::Python)[0].message(), "`??` is .by syntax, not Python");
/// ```
pub fn check(text: &str, mode: Mode) -> Vec<SyntaxError> {
    parser::outline(text, mode, usize::MAX, &mut |_, _| {}).map_or_else(|error| vec![error], |it| it.errors)
}

/// How deep brackets, blocks, prefix operators, lambdas and conditional expressions may nest, all counted
/// together. CPython stops at 200 brackets and 100 blocks. Operators between the brackets use up some of
/// the allowance. A text that nests deeper gets one error and a tree of bare tokens.
pub(crate) const MAX_NESTING: u32 = 1000;

/// The longest text that is parsed, in bytes. A longer one gets one error and an empty tree.
pub(crate) const MAX_LEN: usize = 256 << 20;

/// The language to accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Python 3.15. A `.by` form still gets its node, and an error.
    Python,
    /// Python and the `.by` forms.
    By,
}

/// A parsed file: its tree and its errors.
#[derive(Clone, Debug)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
    /// For each kind, the ranges of its nodes.
    index: Vec<Vec<TextRange>>,
}

impl Parse {
    /// The errors in source order, at most one for each logical line.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The root of the tree.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// The root of the tree, typed.
    pub fn module(&self) -> ast::Module {
        ast::Module::cast(self.syntax()).expect("the root is a module")
    }

    /// Every node of one type, in source order, outer before inner.
    ///
    /// This does not walk the tree: it costs by the nodes that it finds.
    pub fn nodes<N: AstNode<Language = PyLanguage>>(&self) -> impl Iterator<Item = N> + use<N> {
        let kinds = SyntaxKind::ALL.iter().filter(|&&kind| N::can_cast(kind));
        let mut wanted: Vec<_> = kinds.flat_map(|&kind| self.index[kind as usize].iter().copied()).collect();
        wanted.sort_by_key(|range| (range.start(), std::cmp::Reverse(range.end())));
        let mut last: Option<SyntaxNode> = None;
        let root = self.syntax();
        wanted.into_iter().map(move |range| {
            let node = next_at(last.take(), &root, range, N::can_cast);
            last = Some(node.clone());
            N::cast(node).expect("the index lists nodes of this type")
        })
    }

    /// The text of every identifier, in source order: names, attributes, keywords of calls and all.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        let mut stack = vec![self.green.children()];
        std::iter::from_fn(move || {
            loop {
                match stack.last_mut()?.next() {
                    Some(NodeOrToken::Node(node)) => stack.push(node.children()),
                    Some(NodeOrToken::Token(token)) if token.kind() == SyntaxKind::Ident.to_raw() => {
                        return Some(token.text());
                    }
                    Some(NodeOrToken::Token(_)) => {}
                    None => drop(stack.pop()),
                }
            }
        })
    }

    /// Whether the tree has a node of this kind.
    pub fn contains(&self, kind: SyntaxKind) -> bool {
        !self.index[kind as usize].is_empty()
    }
}

/// The first node after `last`, in preorder, that has this range and a wanted kind.
fn next_at(
    last: Option<SyntaxNode>,
    root: &SyntaxNode,
    range: TextRange,
    wanted: fn(SyntaxKind) -> bool,
) -> SyntaxNode {
    let mut node = match last {
        Some(last) => last.ancestors().find(|it| it.text_range().contains_range(range)).unwrap_or(last),
        None if wanted(root.kind()) => return root.clone(),
        None => root.clone(),
    };
    loop {
        let child = node.child_or_token_at_range(range).and_then(|child| child.into_node());
        node = child.expect("the index lists nodes of this tree");
        if node.text_range() == range && wanted(node.kind()) {
            return node;
        }
    }
}
